#include "daemon/http/routes.h"

#include "daemon/metrics/metrics.h"

namespace fluxo {

HttpAnswer Routes::operator()(const HttpRequest& request) const {
  // The server starts only once the store is recovered and gRPC is up, so alive means ready.
  if (request.path == "/healthz" || request.path == "/readyz") {
    return Page{.body = "ok\n"};
  }
  if (request.path == "/metrics") {
    return [engine = engine_, calls = calls_](const std::stop_token&) {
      return Page{.body = render_metrics(*engine, *calls),
                  .content_type = "text/plain; version=0.0.4; charset=utf-8"};
    };
  }
  return console_.answer(request).value_or(
      Page{404, "fluxod serves its console at /, and /metrics, /healthz and /readyz\n"});
}

}  // namespace fluxo
