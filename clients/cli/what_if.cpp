#include <fmt/core.h>

#include "clients/cli/answer.h"
#include "clients/cli/commands.h"
#include "clients/cli/daemon.h"
#include "clients/cli/files.h"
#include "clients/cli/views.h"
#include "clients/cli/wording.h"
#include "clients/formats/network_files.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

constexpr int kUnroutedShown = 10;

v1::WhatIfRequest what_if_request(const Options& options) {
  v1::WhatIfRequest request;
  const auto fail = [](v1::ArcGroupUpdate& arcs, const std::string& name) {
    arcs.set_name(name);
    arcs.set_down(true);
  };
  for (const std::string& link : options.failed_links) {
    fail(*request.add_changes()->mutable_update_link(), link);
  }
  for (const std::string& group : options.failed_risk_groups) {
    fail(*request.add_changes()->mutable_update_risk_group(), group);
  }
  for (const std::string& id : options.failed_nodes) {
    v1::NodeUpdate& node = *request.add_changes()->mutable_update_node();
    node.set_id(id);
    node.set_down(true);
  }
  if (options.scale != 1) {
    request.add_changes()->set_scale_demands(options.scale);
  }
  *request.mutable_policy() = wire::to_wire(options.policy);
  if (options.time_limit) {
    request.set_time_limit_seconds(*options.time_limit);
  }
  request.set_include_routes(options.routes || options.json);
  return request;
}

Answer<v1::WhatIfResult> what_if_on_files(const Options& options,
                                          const v1::WhatIfRequest& request) {
  const WhatIf answer = [&](const Network& network) {
    return fluxo::what_if(network, updated({}, options.policy),
                          {wire::from_wire(request.changes())}, FileSearch(options).options());
  }(read_files(options, 1));
  return {
      std::move(
          *wire::merged(wire::what_if_parts(answer, 0, request.include_routes())).mutable_result()),
      described(options, answer.after.network)};
}

Answer<v1::WhatIfResult> what_if_on_daemon(const Options& options,
                                           const v1::WhatIfRequest& request) {
  const Progress progress("asking the daemon");
  Daemon daemon(options.server);
  Answer<v1::WhatIfResult> answer{daemon.what_if(request)};
  if (lists_routes(options)) {
    answer.network = daemon.network();
    formats::scale_volumes(answer.network, options.scale);
  }
  return answer;
}

std::string comparison_table(const v1::WhatIfResult& result) {
  TextTable table("lrrr");
  table.row({"", "BEFORE", "IMMEDIATELY", "RE-OPTIMISED"});
  const auto row = [&](const std::string& name, const auto& cell) {
    table.row({name, cell(result.before()), cell(result.immediate()), cell(result.after())});
  };
  using Stage = const v1::Outcome&;
  row("cost", [](Stage stage) { return number(stage.summary().cost()); });
  row("congestion", [](Stage stage) { return number(stage.summary().congestion()); });
  row("peak utilisation", [](Stage stage) { return percent(stage.summary().max_utilization()); });
  row("overload", [](Stage stage) { return number(stage.summary().overload()); });
  row("unrouted demands", [](Stage stage) { return number(stage.summary().unrouted_demands()); });
  row("moved demands", [](Stage stage) { return number(stage.moves()); });
  return table.text();
}

std::string unrouted_list(const UnroutedList& unrouted) {
  if (unrouted.empty()) {
    return "";
  }
  TextTable table("ll");
  table.row({"UNROUTED", "REASON"});
  for (int i = 0; i < std::min(unrouted.size(), kUnroutedShown); ++i) {
    table.row({unrouted[i].demand(), reason_text(unrouted[i].reason())});
  }
  const int rest = unrouted.size() - kUnroutedShown;
  return "\n" + table.text() + (rest > 0 ? fmt::format("and {} more; see --routes\n", rest) : "");
}

}  // namespace

void what_if(const Options& options) {
  const v1::WhatIfRequest request = what_if_request(options);
  const auto [result, network] = options.files.empty() ? what_if_on_daemon(options, request)
                                                       : what_if_on_files(options, request);
  const v1::Outcome& after = result.after();
  if (options.json) {
    print_json(result);
  } else {
    print(comparison_table(result));
    print(options.routes ? "\n" + routes_table(network, after.routes(), after.unrouted())
                         : unrouted_list(after.unrouted()));
  }
  warn_of_trouble(after.summary(), "the re-optimised routing");
}

}  // namespace fluxo::cli
