#include "solver/analysis/failures.h"

#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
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
#include "clients/cli/views/csv.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/sweep.h"
#include "proto/wire/answers.h"
#include "proto/wire/questions.h"
#include "solver/model/limits.h"
#include "solver/model/network_editor.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kFailuresShown = 10;

struct FailuresArguments {
  FileFlags files;
  std::vector<v1::FailureKind> kinds;
  std::optional<std::size_t> top;
  // How many of the worst failures to re-optimise.
  std::uint32_t settle = 0;
  ScenarioFlags scenario;
  Requirements requirements;
  PolicyUpdate policy;
  bool igp = false;
  SearchFlags search;
  api::Settings server;
  OutputFlags output;
};

std::uint32_t settle_count(const std::string& text) {
  return static_cast<std::uint32_t>(
      checked_between("the value", short_count(text), 0, SweepScope::kMostSettled));
}

v1::SweepFailuresRequest sweep_request(const FailuresArguments& arguments,
                                       const v1::WhatIfRequest& scenario) {
  v1::SweepFailuresRequest request;
  request.mutable_kinds()->Add(arguments.kinds.begin(), arguments.kinds.end());
  *request.mutable_changes() = scenario.changes();
  if (scenario.policy().ByteSizeLong() > 0) {
    *request.mutable_policy() = scenario.policy();
  }
  request.set_settle(arguments.settle);
  if (scenario.has_time_limit_seconds()) {
    request.set_time_limit_seconds(scenario.time_limit_seconds());
  }
  return request;
}

auto counting_on(Progress& progress) {
  return [&progress](std::size_t done, std::size_t total) {
    progress.update(fmt::format("{} of {}", done, total));
  };
}

void note_lost_share(const std::runtime_error& cause) {
  note(fmt::format("one daemon does the whole sweep, since another could not do its share: {}",
                   cause.what()));
}

// Files have no routing to start from, so the network is solved with the scenario already in it.
FailureSweep sweep_files(const FailuresArguments& arguments, const SearchFlags& limits,
                         SweepScope scope) {
  const Scenario scenario = std::exchange(scope.scenario, {});
  const Network network = apply_changes(read_files(arguments.files), scenario.changes).network;
  warn_of_missing_risk_groups(network, arguments.policy);
  const Policy policy = updated(updated({}, arguments.policy), scenario.policy);
  const double share = scope.settle > 0 ? kStartShareBeforeSettling : 1;
  std::optional<FileSearch> search(limits);
  const Situation before = solved(network, policy, search->options().share(share));
  SolveOptions settling = search->options().share(1 - share);
  settling.stop = {};
  settling.on_progress = nullptr;
  search.reset();

  Progress progress("trying failures");

  return sweep_failures(before,
                        {std::move(scope), settling.threads, {}, counting_on(progress), settling})
      .value();
}

v1::FailureSweep sweep_message(FailureSweep sweep, std::uint64_t revision) {
  const auto shared = std::make_shared<const FailureSweep>(std::move(sweep));
  return std::move(*wire::merged(wire::sweep_parts(shared, revision)).mutable_sweep());
}

v1::FailureSweep ask_sweep(const FailuresArguments& arguments) {
  const v1::WhatIfRequest scenario =
      scenario_request(arguments.scenario, arguments.files, arguments.policy, arguments.search);
  const v1::SweepFailuresRequest request = sweep_request(arguments, scenario);
  if (arguments.igp) {
    const auto [igp, revision] = igp_situation(arguments.files, arguments.policy, arguments.server);
    Progress progress("trying failures");
    const std::size_t threads = arguments.search.threads.value_or(available_threads());
    return sweep_message(
        sweep_failures(igp, {wire::from_wire(request), threads, {}, counting_on(progress)}).value(),
        revision);
  }
  if (arguments.files.paths.empty()) {
    Progress progress("trying failures");
    return api::Client(arguments.server)
        .sweep_failures(request, {counting_on(progress), note_lost_share});
  }
  return sweep_message(
      sweep_files(arguments, with_time_limit(arguments.search, scenario), wire::from_wire(request)),
      0);
}

void run_failures(const FailuresArguments& arguments) {
  const v1::FailureSweep sweep = ask_sweep(arguments);
  if (arguments.output.json) {
    print_json(sweep);
  } else if (arguments.output.csv) {
    print(failures_csv(sweep));
  } else {
    print(sweep_text(sweep, arguments.top.value_or(kFailuresShown)));
  }
  if (arguments.igp) {
    warn_of_igp_trouble(sweep.before(), "the routing with no failure");
  } else {
    warn_of_trouble(sweep.before(), "the routing with no failure");
  }
  warn_of_shedding(sweep);
  for (const v1::Failure& failure : sweep.failures()) {
    require(arguments.requirements, failure.summary(), failure_text(failure),
            failure.own_demands());
  }
  require(arguments.requirements, sweep.before(), "the routing with no failure");
  if (any_sheds(sweep) || sweep.before().shed_demands() > 0) {
    warn_of_passing_by_shedding(arguments.requirements);
  }
}

}  // namespace

void add_failures_command(const Command& fluxo) {
  const Command command = fluxo.add("failures", "Try every single failure, and rank the worst",
                                    "fluxo failures --kind link --drain-link FRA-PAR --settle 3");
  auto& arguments = command.runs(run_failures);
  add_file_flags(command, arguments.files, kAskedFiles, FileCount::kAny);
  command.repeated("--kind", "K", "Fail only this: link, node or risk-group; may be repeated",
                   [&arguments](const std::string& text) {
                     arguments.kinds.push_back(failure_kind_named(text));
                   });
  command.option("--top", "N", "List N failures of each kind, and N arcs (default: 10)",
                 arguments.top, count);
  command.option("--settle", "N", "Also re-optimise after each of the N worst failures, up to 100",
                 arguments.settle, settle_count);
  add_scenario_flags(command, arguments.scenario);
  add_requirement_flags(command, arguments.requirements);
  add_question_method_flag(command, arguments.igp, {"--settle"});
  add_objective_flags(command, arguments.policy);
  add_route_kind_flags(command, arguments.policy);
  add_search_flags(command, arguments.search, "The longest for all its searches (default: 10)");
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output, Prints::kJsonOrCsv);
  allow_only_on_files(command, arguments.files, {"--iterations", "--threads", "--seed"});
}

}  // namespace fluxo::cli
