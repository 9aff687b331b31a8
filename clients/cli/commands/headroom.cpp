#include "clients/cli/views/headroom.h"

#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/igp_question.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/answers.h"
#include "proto/wire/policy.h"
#include "proto/wire/questions.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kBottlenecksShown = 10;

struct HeadroomArguments {
  FileFlags files;
  std::optional<std::uint32_t> upgrades;
  std::optional<double> upgrade_share;
  PolicyUpdate policy;
  bool igp = false;
  std::optional<std::size_t> top;
  SearchFlags search;
  api::Settings server;
  OutputFlags output;
};

// For a routing that is not in use.
v1::Headroom headroom_message(Headroom headroom, std::uint64_t revision) {
  headroom.growth_as_routed.reset();
  const auto shared = std::make_shared<const Headroom>(std::move(headroom));
  return std::move(*wire::merged(wire::headroom_parts(shared, revision)).mutable_headroom());
}

v1::Headroom ask_headroom(const HeadroomArguments& arguments) {
  v1::GetHeadroomRequest request;
  if (arguments.upgrades) {
    request.set_upgrades(*arguments.upgrades);
  }
  if (arguments.upgrade_share) {
    request.set_upgrade_share(*arguments.upgrade_share);
  }
  if (arguments.search.time_limit) {
    request.set_time_limit_seconds(*arguments.search.time_limit);
  }
  if (arguments.igp) {
    const auto [igp, revision] = igp_situation(arguments.files, arguments.policy, arguments.server);
    return headroom_message(find_headroom(igp, wire::from_wire(request), {}, arguments.policy),
                            revision);
  }
  if (arguments.files.paths.empty()) {
    if (arguments.policy != PolicyUpdate()) {
      *request.mutable_policy() = wire::to_wire(arguments.policy);
    }
    const Progress progress("asking the daemon");
    return api::Client(arguments.server).headroom(std::move(request));
  }
  Situation start = solved(read_files(arguments.files), {}, {.method = Method::kShortestPath});
  warn_of_missing_risk_groups(start.network, arguments.policy);
  start.policy = updated({}, arguments.policy);
  return headroom_message(
      find_headroom(start, wire::from_wire(request), FileSearch(arguments.search).options()), 0);
}

void run_headroom(const HeadroomArguments& arguments) {
  const v1::Headroom answer = ask_headroom(arguments);
  const v1::Growth& growth = answer.growth();
  if (arguments.output.json) {
    print_json(answer);
  } else {
    print(headroom_text(answer, arguments.top.value_or(kBottlenecksShown)));
  }
  if (answer.has_failure_ceiling() && growth.found() * kFitRatio < 1) {
    warn(arguments.igp ? "with today's traffic, the IGP is already above a ceiling in some case"
                       : "no routing was found in which today's traffic survives every failure");
  } else if (answer.has_growth() && growth.found() * kFitRatio < 1 && arguments.igp) {
    warn("with today's traffic, the IGP already fills an arc beyond its limit");
  } else if (answer.has_growth() && growth.found() * kFitRatio < 1) {
    warn(answer.growth_to_capacity().found() * kFitRatio >= 1
             ? "no routing was found in which today's traffic keeps to the ceiling on utilisation"
             : "no routing was found in which today's traffic fits");
  }
  if (answer.unrouted_demands() > 0) {
    warn(fmt::format("this leaves out {} with no path",
                     counted(answer.unrouted_demands(), "demand")));
  }
}

}  // namespace

void add_headroom_command(const Command& fluxo) {
  const Command command =
      fluxo.add("headroom", "Find how far traffic can grow, and where more capacity pays",
                "fluxo headroom --upgrades 5 --upgrade-by 50%");
  auto& arguments = command.runs(run_headroom);
  add_file_flags(command, arguments.files, kAskedFiles, FileCount::kAny);
  command.option("--upgrades", "N",
                 "Solve again with more capacity on each of the first N arcs (default: 3)",
                 arguments.upgrades, short_count);
  command.option("--upgrade-by", "SHARE",
                 "How much more, as a share of the arc's capacity (default: 100%)",
                 arguments.upgrade_share, ratio);
  command.option("--utilization-ceiling", "U|none",
                 "On files: grow only until an arc is at this, such as 80%",
                 arguments.policy.utilization_ceiling, utilization_ceiling);
  add_survival_flags(command, arguments.policy);
  add_question_method_flag(command, arguments.igp);
  add_route_kind_flags(command, arguments.policy);
  command.option("--top", "N", "List N arcs (default: 10)", arguments.top, count);
  add_scale_flag(command, arguments.files, "On files: multiply every volume by X");
  add_search_flags(command, arguments.search, "The longest for all its searches (default: 10)");
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
  allow_only_on_files(command, arguments.files,
                      with_route_kind_flags({"--iterations", "--threads", "--seed", "--scale",
                                             "--utilization-ceiling"}));
}

}  // namespace fluxo::cli
