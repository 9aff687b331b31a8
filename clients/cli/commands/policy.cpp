#include "proto/wire/policy.h"

#include <utility>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/group.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "proto/wire/network.h"

namespace fluxo::cli {
namespace {

struct PolicyShowArguments {
  api::Settings server;
  OutputFlags output;
};

void run_policy_show(const PolicyShowArguments& arguments) {
  const v1::Policy policy = api::Client(arguments.server).policy();
  if (arguments.output.json) {
    print_json(policy);
    return;
  }
  TextTable table("ll");
  add_policy(policy, table);
  print(table.text());
}

void add_policy_show(const Command& group) {
  const Command command = group.add("show", "Show the policy", "fluxo policy show");
  auto& arguments = command.runs(run_policy_show);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

struct PolicySetArguments {
  PolicyUpdate policy;
  EditFlags edit;
};

void run_policy_set(const PolicySetArguments& arguments) {
  v1::SetPolicyRequest request;
  *request.mutable_update() = wire::to_wire(arguments.policy);
  request.set_dry_run(arguments.edit.dry_run);
  api::Client daemon(arguments.edit.server);
  if (const auto& survive = arguments.policy.survive;
      survive && survive->has(FailureKind::kRiskGroup)) {
    warn_of_missing_risk_groups(wire::from_wire(daemon.network_and_revision().network()),
                                arguments.policy);
  }
  const v1::SetPolicyResponse response = daemon.set_policy(std::move(request));
  if (arguments.edit.output.json) {
    print_json(response.policy());
    return;
  }
  TextTable table("ll");
  add_policy(response.policy(), table);
  print(table.text());
  report(arguments.edit, response.commit(), {Telling::kBrief});
}

void add_policy_set(const Command& group) {
  const Command command = group.add("set", "Set parts of the policy; the rest stays",
                                    "fluxo policy set --objective congestion --max-moves 5");
  auto& arguments = command.runs(run_policy_set);
  PolicyUpdate& policy = arguments.policy;
  add_objective_flags(command, policy);
  add_route_kind_flags(command, policy);
  command.option(
      "--max-moves", "N|unlimited", "Demands that one change may move, besides broken paths",
      [&policy](const std::string& text) {
        policy.unlimited_moves = text == "unlimited";
        policy.max_moves = policy.unlimited_moves ? std::nullopt : std::optional(count(text));
      });
  command.option("--min-gain", "G",
                 "The relative gain that moves must exceed, 0 to 1 (default: 0.0001)",
                 policy.min_gain, fraction);
  command.option("--flap-hold", "SECONDS",
                 "How long a flapping link must stay up before moves return (default: 5)",
                 policy.flap_hold_seconds, quantity);
  add_edit_flags(command, arguments.edit);
  command.check([&policy] {
    if (policy == PolicyUpdate{}) {
      throw missing("A setting, such as --objective or --max-moves,");
    }
  });
}

}  // namespace

void add_policy_command(const Command& fluxo) {
  const Command group = add_group(fluxo, "policy", "Show or set how the daemon routes",
                                  "fluxo policy set --objective congestion");
  add_policy_show(group);
  add_policy_set(group);
}

}  // namespace fluxo::cli
