#include <algorithm>
#include <functional>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/requirements.h"
#include "clients/cli/flags/scenario.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/views/csv.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/sweep.h"
#include "proto/wire/answers.h"
#include "proto/wire/questions.h"
#include "solver/model/network_editor.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kFailuresShown = 10;

v1::SweepFailuresRequest sweep_request(const Options& options, const v1::WhatIfRequest& scenario) {
  v1::SweepFailuresRequest request;
  request.mutable_kinds()->Add(options.failure_kinds.begin(), options.failure_kinds.end());
  *request.mutable_changes() = scenario.changes();
  if (scenario.policy().ByteSizeLong() > 0) {
    *request.mutable_policy() = scenario.policy();
  }
  request.set_settle(options.settle);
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
FailureSweep sweep_files(const Options& options, const SearchFlags& limits, SweepScope scope) {
  const Scenario scenario = std::exchange(scope.scenario, {});
  const Network network = apply_changes(read_files(options), scenario.changes).network;
  const Policy policy = updated(updated({}, options.policy), scenario.policy);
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

v1::FailureSweep ask_sweep(const Options& options) {
  const v1::WhatIfRequest scenario =
      scenario_request(options.scenario, options, options.policy, options);
  const v1::SweepFailuresRequest request = sweep_request(options, scenario);
  if (options.paths.empty()) {
    Progress progress("trying failures");
    return api::Client(options.server)
        .sweep_failures(request, {counting_on(progress), note_lost_share});
  }
  const auto sweep = std::make_shared<const FailureSweep>(
      sweep_files(options, with_time_limit(options, scenario), wire::from_wire(request)));
  return std::move(*wire::merged(wire::sweep_parts(sweep, 0)).mutable_sweep());
}

}  // namespace

void failures(const Options& options) {
  const v1::FailureSweep sweep = ask_sweep(options);
  if (options.output.json) {
    print_json(sweep);
  } else if (options.output.csv) {
    print(failures_csv(sweep));
  } else {
    print(sweep_text(sweep, options.top.value_or(kFailuresShown)));
  }
  warn_of_trouble(sweep.before(), "the routing with no failure");
  warn_of_shedding(sweep);
  for (const v1::Failure& failure : sweep.failures()) {
    require(options.requirements, failure.summary(), failure_text(failure), failure.own_demands());
  }
  require(options.requirements, sweep.before(), "the routing with no failure");
  if (any_sheds(sweep) || sweep.before().shed_demands() > 0) {
    warn_of_passing_by_shedding(options.requirements);
  }
}

}  // namespace fluxo::cli
