#include "clients/cli/question_arguments.h"

#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/demand.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/requirements.h"
#include "clients/cli/flags/scenario.h"
#include "clients/cli/flags/values.h"
#include "solver/analysis/failures.h"
#include "solver/model/limits.h"

namespace fluxo::cli {
namespace {

void declare_pareto(const SharedCommand& fluxo) {
  Options& options = fluxo.options();
  const SharedCommand front =
      fluxo.add("pareto", "Show the trade between cost and congestion",
                "fluxo pareto deploy/examples/backbone.json --time-limit 3");
  front.files(kAskedFiles, FileCount::kAny)
      .option("--select", "POINT", "Route on the daemon as this point does: its id, or knee",
              options.select, name)
      .option("--svg", "OUT", "Also write a plot to this file", options.svg, name)
      .search("On files: search this long. On the daemon: wait at most this long")
      .scale("On files: multiply every volume by X")
      .limits()
      .preset()
      .flag("--routes", "List each point's paths", options.routes)
      .server()
      .json(Prints::kJsonOrCsv);
  const auto select_alone = [&options] {
    if (options.select &&
        (!options.paths.empty() || options.svg || options.routes || options.output.csv)) {
      throw misused("--select",
                    "this changes the daemon, and takes no files, --svg, --routes or --csv");
    }
    if (options.output.csv && options.routes) {
      throw misused("--csv", "this lists the points, and takes no --routes");
    }
  };
  front.runs(pareto, select_alone);
  allow_only_on_files(front, options,
                      {"--iterations", "--threads", "--seed", "--scale", "--preset",
                       "--congestion-curve", "--utilization-ceiling", "--on-overload"});
  add_parameter_flags(front, options, Searching::kFront);
}

void declare_what_if(const SharedCommand& fluxo) {
  Options& options = fluxo.options();
  const SharedCommand trial =
      fluxo.add("whatif", "Try failures, drains, upgrades or other traffic, and change nothing",
                "fluxo whatif --fail-link FRA-PAR --scale 1.2 --require-max-utilization 100%");
  allow_only_on_files(trial, trial.options(), {"--iterations", "--threads", "--seed"});
  trial.runs(what_if).files(kAskedFiles, FileCount::kAny);
  add_scenario_flags(trial, trial.options().scenario);
  add_requirement_flags(trial, trial.options().requirements);
  trial
      .flag("--require-empty-drains", "Exit with status 3 if a drained element still has load",
            options.requirements.empty_drains)
      .option("--require-at", "STAGE",
              "Where those must hold: after (the default), immediate or both",
              options.requirements.stages, stages_named)
      .objective()
      .search("The longest to search (default: 2 on the daemon, 10 on files)")
      .top("List N arcs and demands (default: 5)")
      .flag("--routes", "List the re-optimised paths", options.routes)
      .server()
      .json();
}

// For a question about one routing, which on files has to be found first.
SharedCommand about_routing(const SharedCommand& command, void (*run)(const Options&)) {
  allow_only_on_files(command, command.options(),
                      {"--time-limit", "--iterations", "--threads", "--seed", "--scale",
                       "--objective", "--blend-weight", "--congestion-curve",
                       "--utilization-ceiling", "--congestion-ceiling", "--on-overload"});
  return command.files(kAskedFiles, FileCount::kAny)
      .scale("On files: multiply every volume by X")
      .objective()
      .search(
          "On files: search this long for the routing (default: until it stops gaining, at most "
          "10)")
      .server()
      .json()
      .runs(run);
}

std::uint32_t settle_count(const std::string& text) {
  return static_cast<std::uint32_t>(
      checked_between("the value", short_count(text), 0, SweepScope::kMostSettled));
}

void declare_failures(const SharedCommand& fluxo) {
  const SharedCommand sweep =
      fluxo.add("failures", "Try every single failure, and rank the worst",
                "fluxo failures --kind link --drain-link FRA-PAR --settle 3");
  allow_only_on_files(sweep, sweep.options(), {"--iterations", "--threads", "--seed"});
  sweep.runs(failures)
      .files(kAskedFiles, FileCount::kAny)
      .repeated("--kind", "K", "Fail only this: link, node or risk-group; may be repeated",
                [&kinds = fluxo.options().failure_kinds](const std::string& text) {
                  kinds.push_back(failure_kind_named(text));
                })
      .top("List N failures of each kind, and N arcs (default: 10)")
      .option("--settle", "N", "Also re-optimise after each of the N worst failures, up to 100",
              fluxo.options().settle, settle_count);
  add_scenario_flags(sweep, sweep.options().scenario);
  add_requirement_flags(sweep, sweep.options().requirements);
  sweep.objective()
      .search("The longest for all its searches (default: 10)")
      .server()
      .json(Prints::kJsonOrCsv);
}

void declare_headroom(const SharedCommand& fluxo) {
  Options& options = fluxo.options();
  const SharedCommand growth =
      fluxo.add("headroom", "Find how far traffic can grow, and where more capacity pays",
                "fluxo headroom --upgrades 5 --upgrade-by 50%");
  allow_only_on_files(growth, options,
                      {"--iterations", "--threads", "--seed", "--scale", "--utilization-ceiling"});
  growth.runs(headroom)
      .files(kAskedFiles, FileCount::kAny)
      .option("--upgrades", "N",
              "Solve again with more capacity on each of the first N arcs (default: 3)",
              options.upgrades, short_count)
      .option("--upgrade-by", "SHARE",
              "How much more, as a share of the arc's capacity (default: 100%)",
              options.upgrade_share, ratio)
      .option("--utilization-ceiling", "U|none",
              "On files: grow only until an arc is at this, such as 80%",
              options.policy.utilization_ceiling, utilization_ceiling)
      .top("List N arcs (default: 10)")
      .scale("On files: multiply every volume by X")
      .search("The longest for all its searches (default: 10)")
      .server()
      .json();
}

void declare_paths(const SharedCommand& fluxo) {
  about_routing(
      fluxo.add("explain", "Say why a demand has its path, or none", "fluxo explain 'LIS>WAW'")
          .subject("DEMAND", "The demand's id"),
      explain);

  const SharedCommand trial =
      fluxo.add("path", "Find the route that a new demand would get",
                "fluxo path LIS WAW --volume 2500 --max-delay-ms 25 --protection link");
  v1::DemandUpdate* demand = &fluxo.options().demand;
  trial
      .each("SOURCE", "", "The node where it starts",
            [=](const std::string& text) { demand->set_source(name(text)); })
      .required();
  trial
      .each("TARGET", "", "The node where it ends",
            [=](const std::string& text) { demand->set_target(name(text)); })
      .required();
  add_demand_flags(trial, trial.options().demand);
  about_routing(trial.required("--volume"), path);
}

}  // namespace

void declare_questions(const SharedCommand& fluxo) {
  declare_pareto(fluxo);
  declare_what_if(fluxo);
  declare_failures(fluxo);
  declare_headroom(fluxo);
  declare_paths(fluxo);
}

}  // namespace fluxo::cli
