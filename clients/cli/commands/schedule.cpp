#include "proto/wire/schedule.h"

#include <filesystem>

#include <fmt/core.h>

#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/requirements.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/save_file.h"
#include "clients/cli/views/schedule.h"
#include "clients/formats/json/json_writer.h"
#include "clients/formats/periods/period_files.h"

namespace fluxo::cli {
namespace {

struct ScheduleArguments {
  FileFlags files;
  double scale = 1;
  // For every period but the first, in place of the files' own.
  std::optional<std::pair<ChangeUnit, std::uint64_t>> budget;
  PolicyUpdate policy;
  SearchFlags search;
  std::optional<std::string> out;
  std::optional<std::string> solution;
  Requirements requirements;
  bool routes = false;
  OutputFlags output;
};

formats::PeriodFiles read_period_files(const FileFlags& flags) {
  std::vector<formats::Document> documents;
  std::string folder;
  for (const std::string& path : flags.paths) {
    if (path == "-" || !std::filesystem::is_directory(path)) {
      documents.push_back(formats::read_document(path));
    } else if (!std::exchange(folder, path).empty()) {
      throw InputError("only one folder can hold the series");
    }
  }
  return formats::read_periods(std::move(documents), folder, flags.reading, tell);
}

wire::StatedPeriods periods_of(const formats::PeriodFiles& files,
                               const ScheduleArguments& arguments) {
  wire::StatedPeriods stated;
  try {
    stated = wire::from_wire(files.periods);
  } catch (const InputError& error) {
    throw error.at(files.source);
  }
  for (Period& period : stated.periods) {
    if (arguments.scale != 1) {
      period.changes.emplace_back(ScaleDemands{arguments.scale});
    }
    if (arguments.budget) {
      std::tie(stated.unit, period.budget) = *arguments.budget;
    }
  }
  return stated;
}

Policy policy_for(const formats::PeriodFiles& files, const ScheduleArguments& arguments) {
  Policy policy;
  if (files.challenge) {
    policy.objective = Objective::kBalance;
    policy.segments = {Forwarding::kSegments, files.challenge->max_segments, true};
  }
  const SegmentRules implied = policy.segments;
  policy = updated(policy, arguments.policy);
  if (arguments.solution && !files.challenge) {
    throw InputError("--challenge-solution needs the three files of the ROADEF challenge");
  }
  if (arguments.solution &&
      (policy.segments != implied || arguments.budget || arguments.scale != 1)) {
    throw InputError(
        "--challenge-solution needs the challenge's own traffic, budgets and rules on segments");
  }
  return policy;
}

void run_schedule(const ScheduleArguments& arguments) {
  for (const std::optional<std::string>& path : {arguments.out, arguments.solution}) {
    if (path) {
      check_writable(*path, arguments.files.paths);
    }
  }
  formats::PeriodFiles files = read_period_files(arguments.files);
  const Network network = checked_network(std::move(files.network), arguments.files);
  for (const formats::Document& table : files.outage_tables) {
    formats::add_outages({table, arguments.files.reading, tell}, network, files.times,
                         files.periods);
  }
  const auto [periods, unit] = periods_of(files, arguments);
  warn_of_missing_risk_groups(network, arguments.policy);
  const Policy policy = policy_for(files, arguments);
  const v1::Schedule schedule =
      wire::to_wire(plan_schedule(network, periods, unit.value_or(ChangeUnit::kMoves), policy,
                                  FileSearch(arguments.search, {}).options()));
  if (const v1::Routing& first = schedule.periods(0);
      first.routes().empty() && first.unrouted().empty()) {
    throw InputError("no file has demands, so there is nothing to schedule");
  }
  if (arguments.out) {
    save_file(*arguments.out, formats::to_json(schedule, formats::JsonLayout::kElementPerLine));
  }
  if (arguments.solution && files.challenge) {
    save_file(*arguments.solution, formats::challenge_solution(*files.challenge, schedule));
  }
  if (arguments.output.json) {
    print_json(schedule);
  } else {
    print(schedule_text(schedule, policy, arguments.routes));
  }
  warn_of_schedule(schedule);
  for (int i = 0; i < schedule.plans_size(); ++i) {
    require(arguments.requirements, schedule.periods(i).summary(),
            "period " + quote(schedule.plans(i).name()));
  }
}

}  // namespace

void add_schedule_command(const Command& fluxo) {
  const Command command = fluxo.add(
      "schedule", "Route a run of periods together, with few changes between them",
      "fluxo schedule deploy/examples/backbone.json deploy/examples/day.csv --max-moves 2");
  auto& arguments = command.runs(run_schedule);
  add_file_flags(command, arguments.files,
                 "The network, and a file of periods or a series with its table of outages; or the "
                 "ROADEF challenge's three files");
  const auto budget_in = [&arguments](ChangeUnit unit) {
    return [&arguments, unit](const std::string& text) {
      arguments.budget.emplace(unit,
                               text == "unlimited" || text == "none" ? kNoBudget : count(text));
    };
  };
  command.option("--max-moves", "N|unlimited",
                 "Move at most N demands before each period; 0 finds one routing for all (default: "
                 "the files' budgets, or unlimited)",
                 budget_in(ChangeUnit::kMoves));
  command
      .option("--max-segment-changes", "N|unlimited",
              "The same for the segments that lists gain and lose",
              budget_in(ChangeUnit::kSegments))
      .excludes("--max-moves");
  add_objective_flags(command, arguments.policy);
  add_segment_flags(command, arguments.policy);
  command.option("--min-gain", "G",
                 "The relative gain that a change must bring, 0 to 1 (default: 0.0001)",
                 arguments.policy.min_gain, fraction);
  add_search_flags(command, arguments.search,
                   "Search this long (default: until it stops gaining, at most 10)");
  command.option("--scale", "X", "Multiply every volume by X", arguments.scale, quantity);
  command.option("--out", "FILE", "Write the schedule, for `fluxo adopt`", arguments.out, name);
  command.option("--challenge-solution", "FILE", "Write the ROADEF challenge's solution file",
                 arguments.solution, name);
  add_requirement_flags(command, arguments.requirements);
  command.flag("--routes", "List every change, and not only the first few", arguments.routes);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
