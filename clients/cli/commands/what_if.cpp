#include "clients/cli/views/what_if.h"

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/requirements.h"
#include "clients/cli/flags/scenario.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/network.h"
#include "proto/wire/questions.h"
#include "solver/model/network_editor.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kChangesShown = 5;

Answer<v1::WhatIfResult> what_if_on_files(const Options& options,
                                          const v1::WhatIfRequest& request) {
  const SearchFlags limits = with_time_limit(options, request);
  const Network network = read_files(options);
  const auto answer = std::make_shared<const WhatIf>(
      fluxo::what_if(network, updated({}, options.policy), wire::from_wire(request),
                     FileSearch(limits).options()));
  return {
      std::move(
          *wire::merged(wire::what_if_parts(answer, 0, request.include_routes())).mutable_result()),
      described(options, answer->after.network)};
}

Answer<v1::WhatIfResult> what_if_on_daemon(const Options& options,
                                           const v1::WhatIfRequest& request) {
  const Progress progress("asking the daemon");
  api::Client daemon(options.server);
  Answer<v1::WhatIfResult> answer{daemon.what_if(request)};
  warn_of_holds(daemon.status());
  if (lists_routes(options)) {
    answer.network = described(options, apply_changes(wire::from_wire(daemon.network()),
                                                      wire::from_wire(request.changes()))
                                            .network);
  }
  return answer;
}

}  // namespace

void what_if(const Options& options) {
  v1::WhatIfRequest request = scenario_request(options.scenario, options, options.policy, options);
  request.set_include_routes(options.routes || options.output.json);
  const auto [result, network] = options.paths.empty() ? what_if_on_daemon(options, request)
                                                       : what_if_on_files(options, request);
  const v1::Outcome& after = result.after();
  if (options.output.json) {
    print_json(result);
  } else {
    const std::size_t top = options.top.value_or(kChangesShown);
    print(what_if_text(result, top));
    print(options.routes ? "\n" + routes_table(network, after.routes(), after.unrouted())
                         : unrouted_list(after.unrouted(), top));
  }
  warn_of_trouble(after.summary(), "the re-optimised routing");
  const v1::Summary& immediate = result.immediate().summary();
  if (immediate.shed_volume() > after.summary().shed_volume() * kFitRatio) {
    warn("the routing immediately after sheds a volume of " + number(immediate.shed_volume()));
  }
  bool sheds = false;
  if (options.requirements.stages != Stages::kAfter) {
    require(options.requirements, immediate, "the routing immediately after");
    sheds = immediate.shed_demands() > 0;
  }
  if (options.requirements.stages != Stages::kImmediate) {
    require(options.requirements, after.summary(), "the re-optimised routing");
    sheds = sheds || after.summary().shed_demands() > 0;
  }
  if (sheds) {
    warn_of_passing_by_shedding(options.requirements);
  }
}

}  // namespace fluxo::cli
