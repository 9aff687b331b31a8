#include "clients/cli/views/headroom.h"

#include <cmath>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/answers.h"
#include "proto/wire/questions.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kBottlenecksShown = 10;

v1::Headroom ask_headroom(const Options& options) {
  v1::GetHeadroomRequest request;
  if (options.upgrades) {
    request.set_upgrades(*options.upgrades);
  }
  if (options.upgrade_share) {
    request.set_upgrade_share(*options.upgrade_share);
  }
  if (options.time_limit) {
    request.set_time_limit_seconds(*options.time_limit);
  }
  if (options.paths.empty()) {
    const Progress progress("asking the daemon");
    return api::Client(options.server).headroom(std::move(request));
  }
  const Situation start =
      solved(read_files(options), updated({}, options.policy), {.method = Method::kShortestPath});
  Headroom headroom =
      find_headroom(start, wire::from_wire(request), FileSearch(options, options).options());
  headroom.growth_as_routed.reset();  // files have no routing
  return std::move(
      *wire::merged(wire::headroom_parts(std::make_shared<const Headroom>(std::move(headroom)), 0))
           .mutable_headroom());
}

}  // namespace

void headroom(const Options& options) {
  const v1::Headroom answer = ask_headroom(options);
  const v1::Growth& growth = answer.growth();
  if (options.output.json) {
    print_json(answer);
  } else {
    print(headroom_text(answer, options.top.value_or(kBottlenecksShown)));
  }
  if (answer.has_growth() && growth.found() * kFitRatio < 1) {
    warn(answer.growth_to_capacity().found() * kFitRatio >= 1
             ? "no routing was found in which today's traffic keeps to the ceiling on utilisation"
             : "no routing was found in which today's traffic fits");
  }
  if (answer.unrouted_demands() > 0) {
    warn(fmt::format("this leaves out {} with no path",
                     counted(answer.unrouted_demands(), "demand")));
  }
}

}  // namespace fluxo::cli
