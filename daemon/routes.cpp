#include "daemon/routes.h"

#include "daemon/http/same_site.h"
#include "daemon/metrics/metrics.h"

namespace fluxo {

std::optional<Page> Routes::refusal(const HttpRequest& request) const {
  if (request.surplus) {
    return Page{503, "too many connections are open (--max-http-connections)\n"};
  }
  if (const auto cause = why_foreign(request, hosts_, gate_->certificates().get())) {
    return Page{403, *cause + "\n"};
  }
  try {
    gate_->admit({Protocol::kHttp, request.authorization, request.certificate}, Role::kRead);
    return std::nullopt;
  } catch (const AccessError& error) {
    calls_->record_refusal();
    return Page{gate_->files().tokens.empty() ? 403U : 401U, std::string(error.what()) + "\n"};
  }
}

HttpAnswer Routes::operator()(const HttpRequest& request) const {
  // The server starts only once the store is read and gRPC is up. A daemon that has lost its
  // database stays ready, or else none would be left to serve the last routing.
  constexpr double kMostLagSeconds = 5;
  if (request.path == "/healthz" || request.path == "/readyz") {
    const Standing standing = engine_->standing();
    const bool lagging =
        request.path == "/readyz" && standing.reachable && standing.lag_seconds > kMostLagSeconds;
    return lagging ? Page{503, "catching up\n"} : Page{.body = "ok\n", .keeps_connection = false};
  }
  if (std::optional<Page> refused = refusal(request)) {
    return std::move(*refused);
  }
  if (request.path == "/metrics") {
    return
        [engine = engine_, installations = installations_, calls = calls_](const std::stop_token&) {
          return metrics_page(render_metrics(*engine, *installations, *calls));
        };
  }
  return console_.answer(request).value_or(
      Page{404, "fluxod serves its console at /, and /metrics, /healthz and /readyz\n"});
}

}  // namespace fluxo
