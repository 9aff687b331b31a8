#include "clients/connect/pages.h"

#include <future>

#include <boost/asio/post.hpp>

#include "solver/model/input_error.h"
#include "solver/run/deadline.h"

namespace fluxo::connect {
namespace {

// Well within the ten seconds that Prometheus waits by default.
constexpr double kLoopPatienceSeconds = 5;
// A future cannot wait for a stop as well, so it looks for one this often.
constexpr std::chrono::milliseconds kLookForStop{20};

SlowPage made_on(boost::asio::io_context& loop, std::function<Page()> make) {
  return [&loop, make = std::move(make)](const std::stop_token& closing) {
    const auto task = std::make_shared<std::packaged_task<Page()>>(make);
    std::future<Page> page = task->get_future();
    boost::asio::post(loop, [task] { (*task)(); });
    for (const Deadline end = Deadline(closing).within(kLoopPatienceSeconds); !end.passed();) {
      if (page.wait_for(kLookForStop) == std::future_status::ready) {
        return page.get();
      }
    }
    return Page{503, "the connector does not answer\n"};
  };
}

}  // namespace

HttpAnswer Pages::operator()(const HttpRequest& request) const {
  if (request.surplus) {
    return Page{503, "too many connections are open\n"};
  }
  if (request.path == "/healthz") {
    return made_on(host_->loop, [] { return Page{.body = "ok\n"}; });
  }
  if (request.path == "/readyz") {
    return made_on(host_->loop, [this] { return readiness(); });
  }
  if (request.path == "/metrics") {
    return made_on(host_->loop, [this] { return metrics(); });
  }
  return Page{404, "fluxo-connect serves /metrics, /healthz and /readyz\n"};
}

Page Pages::readiness() const {
  const std::optional<std::string> trouble = connector_->trouble();
  return trouble ? Page{503, printable(*trouble) + "\n"} : Page{.body = "ok\n"};
}

Page Pages::metrics() const {
  Exposition page;
  page.family("fluxo_connect_build_info",
              "Always 1; its labels name the release and the connector.")
      .sample(1, {{"version", FLUXO_VERSION}, {"command", command_}, {"name", host_->name}});
  page.gauge("fluxo_connect_ready", "1 if nothing keeps the connector from its job; see /readyz.",
             !connector_->trouble());
  connector_->add_metrics(page);
  return metrics_page(std::move(page).text());
}

}  // namespace fluxo::connect
