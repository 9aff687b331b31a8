#include "clients/cli/views/what_if.h"

#include <utility>

#include "clients/api/client.h"
#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/igp_question.h"
#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/requirements.h"
#include "clients/cli/flags/scenario.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/answers.h"
#include "proto/wire/network.h"
#include "proto/wire/questions.h"
#include "solver/model/network_editor.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kChangesShown = 5;

struct WhatIfArguments {
  FileFlags files;
  ScenarioFlags scenario;
  Requirements requirements;
  PolicyUpdate policy;
  bool igp = false;
  SearchFlags search;
  std::optional<std::size_t> top;
  bool routes = false;
  api::Settings server;
  OutputFlags output;

  bool lists_routes() const { return routes && !output.json; }
};

Answer<v1::WhatIfResult> answer_of(const WhatIfArguments& arguments, WhatIf what_if,
                                   std::uint64_t revision) {
  const auto answer = std::make_shared<const WhatIf>(std::move(what_if));
  const bool routes = arguments.routes || arguments.output.json;
  return {std::move(*wire::merged(wire::what_if_parts(answer, revision, routes)).mutable_result()),
          arguments.lists_routes() ? network_message(answer->after.network) : v1::Network()};
}

Answer<v1::WhatIfResult> what_if_on_files(const WhatIfArguments& arguments,
                                          const v1::WhatIfRequest& request) {
  const SearchFlags limits = with_time_limit(arguments.search, request);
  const Network network = read_files(arguments.files);
  warn_of_missing_risk_groups(network, arguments.policy);
  return answer_of(arguments,
                   fluxo::what_if(network, updated({}, arguments.policy), wire::from_wire(request),
                                  FileSearch(limits).options()),
                   0);
}

Answer<v1::WhatIfResult> what_if_on_igp(const WhatIfArguments& arguments,
                                        const v1::WhatIfRequest& request) {
  const auto [igp, revision] = igp_situation(arguments.files, arguments.policy, arguments.server);
  return answer_of(arguments, fluxo::what_if(igp, wire::from_wire(request), {}), revision);
}

Answer<v1::WhatIfResult> what_if_on_daemon(const WhatIfArguments& arguments,
                                           const v1::WhatIfRequest& request) {
  const Progress progress("asking the daemon");
  api::Client daemon(arguments.server);
  Answer<v1::WhatIfResult> answer{daemon.what_if(request)};
  warn_of_holds(daemon.status());
  if (arguments.lists_routes()) {
    answer.network = network_message(
        apply_changes(wire::from_wire(daemon.network()), wire::from_wire(request.changes()))
            .network);
  }
  return answer;
}

void require_at_stages(const Requirements& requirements, const v1::Summary& immediate,
                       const v1::Summary& after) {
  bool sheds = false;
  if (requirements.stages != Stages::kAfter) {
    require(requirements, immediate, "the routing immediately after");
    sheds = immediate.shed_demands() > 0;
  }
  if (requirements.stages != Stages::kImmediate) {
    require(requirements, after, "the re-optimised routing");
    sheds = sheds || after.shed_demands() > 0;
  }
  if (sheds) {
    warn_of_passing_by_shedding(requirements);
  }
}

void run_what_if(const WhatIfArguments& arguments) {
  v1::WhatIfRequest request =
      scenario_request(arguments.scenario, arguments.files, arguments.policy, arguments.search);
  request.set_include_routes(arguments.routes || arguments.output.json);
  const auto ask = arguments.files.paths.empty() ? what_if_on_daemon : what_if_on_files;
  const auto [result, network] = (arguments.igp ? what_if_on_igp : ask)(arguments, request);
  const v1::Outcome& after = result.after();
  if (arguments.output.json) {
    print_json(result);
  } else {
    const std::size_t top = arguments.top.value_or(kChangesShown);
    print(what_if_text(result, top, !arguments.igp));
    print(arguments.routes ? "\n" + routes_table(network, after.routes(), after.unrouted())
                           : unrouted_list(after.unrouted(), top));
  }
  if (arguments.igp) {
    warn_of_igp_trouble(after.summary());
    require(arguments.requirements, after.summary(), "the IGP's routing");
    return;
  }
  warn_of_trouble(after.summary(), "the re-optimised routing");
  const v1::Summary& immediate = result.immediate().summary();
  if (immediate.shed_volume() > after.summary().shed_volume() * kFitRatio) {
    warn("the routing immediately after sheds a volume of " + number(immediate.shed_volume()));
  }
  require_at_stages(arguments.requirements, immediate, after.summary());
}

}  // namespace

void add_what_if_command(const Command& fluxo) {
  const Command command =
      fluxo.add("whatif", "Try failures, drains, upgrades or other traffic, and change nothing",
                "fluxo whatif --fail-link FRA-PAR --scale 1.2 --require-max-utilization 100%");
  auto& arguments = command.runs(run_what_if);
  add_file_flags(command, arguments.files, kAskedFiles, FileCount::kAny);
  add_scenario_flags(command, arguments.scenario);
  add_requirement_flags(command, arguments.requirements);
  command.option("--require-worst-utilization", "U",
                 "Under --survive, exit with status 3 if one more failure could go above this",
                 arguments.requirements.worst_utilization, ratio);
  command.flag("--require-empty-drains", "Exit with status 3 if a drained element still has load",
               arguments.requirements.empty_drains);
  command.option("--require-at", "STAGE",
                 "Where those must hold: after (the default), immediate or both",
                 arguments.requirements.stages, stages_named);
  add_question_method_flag(command, arguments.igp, {"--require-at"});
  add_objective_flags(command, arguments.policy);
  add_route_kind_flags(command, arguments.policy);
  add_search_flags(command, arguments.search,
                   "The longest to search (default: 2 on the daemon, 10 on files)");
  command.option("--top", "N", "List N arcs and demands (default: 5)", arguments.top, count);
  command.flag("--routes", "List the re-optimised paths", arguments.routes);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
  allow_only_on_files(command, arguments.files, {"--iterations", "--threads", "--seed"});
}

}  // namespace fluxo::cli
