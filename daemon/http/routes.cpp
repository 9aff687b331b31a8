#include "daemon/http/routes.h"

#include "daemon/metrics/metrics.h"

namespace fluxo {

Page page_at(std::string_view path, const Feed& feed) {
  if (path == "/metrics") {
    // The front first, so that it is never newer than the state.
    const PublishedFront front = feed.front();
    return {.body = render_metrics(*feed.state(), front),
            .content_type = "text/plain; version=0.0.4; charset=utf-8"};
  }
  // The server starts only once the store is recovered and gRPC is up, so alive means ready.
  if (path == "/healthz" || path == "/readyz") {
    return {.body = "ok\n"};
  }
  return {.status = path == "/" ? 200U : 404U,
          .body = "fluxod serves /metrics, /healthz and /readyz\n"};
}

}  // namespace fluxo
