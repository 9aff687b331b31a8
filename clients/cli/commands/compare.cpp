#include "solver/analysis/compare.h"

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/question.h"
#include "clients/cli/views/comparison.h"
#include "clients/cli/views/output.h"
#include "proto/wire/backup.h"
#include "proto/wire/questions.h"

namespace fluxo::cli {
namespace {

// On files, of the limits. The rest is for the search for growth.
constexpr double kComparedRoutingShare = 0.5;

struct CompareArguments {
  FileFlags files;
  PolicyUpdate policy;
  SearchFlags search;
  api::Settings server;
  OutputFlags output;
};

v1::Comparison compare_files(const CompareArguments& arguments) {
  const Network network = read_files(arguments.files);
  Policy policy = updated({}, arguments.policy);
  policy.on_overload = OverloadAction::kSpread;
  const FileSearch search(arguments.search);
  const Situation fluxo = solved(network, policy, search.options().share(kComparedRoutingShare));
  return wire::to_wire(compare(fluxo, search.options().share(1 - kComparedRoutingShare)), 0);
}

// A backup has the network, the policy and the routing from one snapshot.
v1::Comparison compare_daemon(const CompareArguments& arguments) {
  const v1::Backup backup = api::Client(arguments.server).backup();
  const Situation live = wire::from_wire(backup);
  return wire::to_wire(compare(live, FileSearch(arguments.search).options()),
                       backup.routing().revision());
}

void run_compare(const CompareArguments& arguments) {
  const v1::Comparison comparison =
      arguments.files.paths.empty() ? compare_daemon(arguments) : compare_files(arguments);
  if (arguments.output.json) {
    print_json(comparison);
  } else {
    print(comparison_text(comparison));
  }
}

}  // namespace

void add_compare_command(const Command& fluxo) {
  const Command command = fluxo.add("compare", "Set the IGP, CSPF and Fluxo side by side",
                                    "fluxo compare deploy/examples/backbone.json");
  auto& arguments = command.runs(run_compare);
  add_file_flags(command, arguments.files, kAskedFiles, FileCount::kAny);
  add_scale_flag(command, arguments.files, "On files: multiply every volume by X");
  add_objective_flags(command, arguments.policy);
  add_route_kind_flags(command, arguments.policy);
  add_search_flags(command, arguments.search, "The longest for Fluxo's searches (default: 10)");
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
  allow_only_on_files(
      command, arguments.files,
      with_route_kind_flags({"--scale", "--objective", "--blend-weight", "--congestion-curve",
                             "--utilization-ceiling", "--congestion-ceiling", "--survive",
                             "--failure-ceiling"}));
  command.check([command] {
    if (command.given("--on-overload")) {
      throw misused("--on-overload",
                    "a comparison carries all traffic, so that shedding flatters nobody");
    }
  });
}

}  // namespace fluxo::cli
