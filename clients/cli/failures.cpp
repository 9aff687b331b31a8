#include <algorithm>
#include <span>

#include <fmt/format.h>

#include "clients/cli/commands.h"
#include "clients/cli/csv.h"
#include "clients/cli/daemon.h"
#include "clients/cli/files.h"
#include "clients/cli/views.h"
#include "clients/cli/wording.h"
#include "proto/wire/answers.h"
#include "proto/wire/questions.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kFailuresShown = 10;

v1::FailureSweep ask_sweep(const Options& options) {
  v1::SweepFailuresRequest request;
  request.mutable_kinds()->Add(options.failure_kinds.begin(), options.failure_kinds.end());
  const auto before = options.files.empty()
                          ? std::nullopt
                          : std::optional(solve_files(options, read_files(options, options.scale)));
  Progress progress("trying failures");
  const auto report = [&](std::size_t done, std::size_t total) {
    progress.update(fmt::format("{} of {}", done, total));
  };
  if (!before) {
    return Daemon(options.server).sweep_failures(request, report);
  }
  const SweepOptions sweeping{.scope = wire::from_wire(request),
                              .threads = options.threads.value_or(available_threads()),
                              .on_progress = report};
  const auto sweep =
      std::make_shared<const FailureSweep>(sweep_failures(*before, sweeping).value());
  return std::move(*wire::merged(wire::sweep_parts(sweep, 0)).mutable_sweep());
}

std::string failures_of_kind(const v1::FailureSweep& sweep, v1::FailureKind kind,
                             const std::string& noun, std::size_t top) {
  // Nothing can save a failed node's own demands, so they do not count here.
  const auto lost = [](const v1::Failure* one) {
    return one->summary().unrouted_demands() - one->own_demands();
  };
  std::vector<const v1::Failure*> ranked;
  std::size_t harmful = 0;
  for (const v1::Failure& failure : sweep.failures()) {
    if (failure.kind() == kind) {
      ranked.push_back(&failure);
      harmful +=
          failure.summary().overload() > 0 || lost(&failure) > sweep.before().unrouted_demands()
              ? 1U
              : 0U;
    }
  }
  std::ranges::stable_sort(ranked, std::greater<>(), [&](const v1::Failure* one) {
    return std::tuple(lost(one), one->summary().overload(), one->summary().max_utilization());
  });
  TextTable table("lrrrlr");
  table.row({"FAILURE", kind == v1::FAILURE_KIND_NODE ? "OTHERS UNROUTED" : "UNROUTED", "OVERLOAD",
             "PEAK", "ON", "MOVES"});
  for (const v1::Failure* failure : std::span(ranked).first(std::min(top, ranked.size()))) {
    const v1::Summary& summary = failure->summary();
    table.row({failure->name(), number(lost(failure)), number(summary.overload()),
               percent(summary.max_utilization()), failure->fullest_arc(),
               number(failure->moves())});
  }
  return ranked.empty()
             ? ""
             : fmt::format("\n{}, {} with overload or demands cut off; the worst first:\n{}",
                           counted(ranked.size(), noun), harmful, table.text());
}

std::string worst_cases(const v1::FailureSweep& sweep, std::size_t top) {
  TextTable table("lrrl");
  table.row({"ARC", "NOW", "WORST", "WHEN THIS FAILS"});
  for (const v1::WorstCase& arc : first_of(sweep.arcs(), top)) {
    table.row({arc.arc(), percent(arc.utilization()), percent(arc.worst_utilization()),
               arc.has_failure_kind() ? name_of(arc.failure_kind()) + " " + arc.failure() : ""});
  }
  return "\nThe arcs at their worst:\n" + table.text();
}

}  // namespace

void failures(const Options& options) {
  const v1::FailureSweep sweep = ask_sweep(options);
  if (options.json) {
    print_json(sweep);
  } else if (options.csv) {
    print(failures_csv(sweep));
  } else {
    const std::size_t top = options.top.value_or(kFailuresShown);
    print(fmt::format("With no failure: {}\n", summary_line(sweep.before())) +
          failures_of_kind(sweep, v1::FAILURE_KIND_LINK, "link", top) +
          failures_of_kind(sweep, v1::FAILURE_KIND_RISK_GROUP, "risk group", top) +
          failures_of_kind(sweep, v1::FAILURE_KIND_NODE, "node", top) + worst_cases(sweep, top));
  }
  warn_of_trouble(sweep.before(), "the routing with no failure");
  for (const v1::Failure& failure : sweep.failures()) {
    require(options.requirements, failure.summary(),
            fmt::format("the failure of {} {}", name_of(failure.kind()), quote(failure.name())),
            failure.own_demands());
  }
  require(options.requirements, sweep.before(), "the routing with no failure");
}

}  // namespace fluxo::cli
