#include "daemon/console/console.h"

#include "daemon/console/assets.h"
#include "daemon/console/views.h"

namespace fluxo {
namespace {

// Someone is waiting for the answer.
constexpr double kTrialSeconds = 1;

std::optional<HttpAnswer> file_page(std::string_view name) {
  const std::optional<std::string_view> text = console_asset(name);
  if (!text) {
    return std::nullopt;
  }
  const std::string_view extension = name.substr(name.rfind('.') + 1);
  return Page{.body = std::string(*text),
              .content_type = "text/" + std::string(extension == "js" ? "javascript" : extension) +
                              "; charset=utf-8"};
}

Page json_page(std::string json) {
  return {.body = std::move(json), .content_type = "application/json"};
}

}  // namespace

std::optional<HttpAnswer> Console::answer(const HttpRequest& request) const {
  constexpr std::string_view kFolder = "/console/";
  if (!request.path.starts_with(kFolder)) {
    return request.path == "/" ? file_page("index.html") : std::nullopt;
  }
  const std::string name = request.path.substr(kFolder.size());
  if (name == "state") {
    return [feed = feed_, installations = installations_, standing = engine_->standing(),
            known = request.parameter("topology")](const std::stop_token&) {
      const PublishedFront front = feed->front();
      return json_page(state_view(installations->view(), standing, front.front.get(), known));
    };
  }
  if (name == "demands") {
    return [feed = feed_, text = request.parameter("search")](const std::stop_token&) {
      return json_page(demands_view(*feed->state(), text));
    };
  }
  if (name != "failure") {
    return file_page(name);
  }
  Quota::Share turn = trials_.take();
  if (!turn) {
    return Page{429, "Another what-if is running. Try again in a second.\n"};
  }
  return [feed = feed_, turn = std::move(turn),
          link = request.parameter("link")](const std::stop_token& closing) mutable {
    const Quota::Share held = std::move(turn);
    const Snapshot state = feed->state();
    const Scenario failure{{UpdateLink{{.name = link, .down = true}}}};
    return json_page(failure_view(
        *state, what_if(state->situation(), failure, {.seconds = kTrialSeconds, .stop = closing})));
  };
}

}  // namespace fluxo
