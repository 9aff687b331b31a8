#include "clients/cli/views/sweep.h"

#include <algorithm>
#include <functional>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "clients/cli/views/lists.h"
#include "clients/cli/views/names.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/questions.h"
#include "solver/model/input_error.h"
#include "solver/model/policy.h"

namespace fluxo::cli {
namespace {

using Failures = std::vector<const v1::Failure*>;

// Nothing can save a failed node's own demands, so they count neither in the order nor in a table.
template <class Test>
Failures worst_first(const v1::FailureSweep& sweep, Test test) {
  Failures chosen;
  for (const v1::Failure& failure : sweep.failures()) {
    if (test(failure)) {
      chosen.push_back(&failure);
    }
  }
  std::ranges::stable_sort(chosen, std::greater<>(), [](const v1::Failure* one) {
    return wire::harm_of(one->summary(), one->own_demands());
  });
  return chosen;
}

bool sheds_more(const v1::FailureSweep& sweep, const v1::Failure& failure) {
  return failure.summary().shed_volume() > sweep.before().shed_volume() * kFitRatio;
}

// A policy that sheds has no overload, so the shed volume takes that column.
std::vector<std::string> outcome_heads(std::string first, std::string unrouted, bool sheds) {
  return {std::move(first), std::move(unrouted), sheds ? "SHED VOLUME" : "OVERLOAD", "PEAK", "ON",
          "MOVES"};
}

// `outcome` is the failure itself, or where it settles.
template <class Outcome>
std::vector<std::string> outcome_cells(std::string name, const Outcome& outcome,
                                       std::uint32_t own_demands, bool sheds) {
  const v1::Summary& summary = outcome.summary();
  return {std::move(name),
          number(summary.unrouted_demands() - own_demands),
          number(sheds ? summary.shed_volume() : summary.overload()),
          percent(summary.max_utilization()),
          outcome.fullest_arc(),
          number(outcome.moves())};
}

std::string failures_of_kind(const v1::FailureSweep& sweep, v1::FailureKind kind,
                             const std::string& noun, std::size_t top) {
  const Failures ranked =
      worst_first(sweep, [&](const v1::Failure& failure) { return failure.kind() == kind; });
  const auto harmful = std::ranges::count_if(ranked, [&](const v1::Failure* one) {
    const Harm harm = wire::harm_of(one->summary(), one->own_demands());
    return harm.overload > 0 || harm.cut_off > wire::harm_of(sweep.before()).cut_off ||
           sheds_more(sweep, *one);
  });
  const bool sheds = any_sheds(sweep);
  TextTable table("lrrrlr");
  table.row(outcome_heads("FAILURE", kind == v1::FAILURE_KIND_NODE ? "OTHERS UNROUTED" : "UNROUTED",
                          sheds));
  for (const v1::Failure* failure : std::span(ranked).first(std::min(top, ranked.size()))) {
    table.row(outcome_cells(failure->name(), *failure, failure->own_demands(), sheds));
  }
  return ranked.empty()
             ? ""
             : fmt::format("\n{}, {} with {} cut off; the worst first:\n{}",
                           counted(ranked.size(), noun), harmful,
                           sheds ? "demands shed or" : "overload or demands", table.text());
}

std::string settled_failures(const v1::FailureSweep& sweep) {
  const Failures settled = worst_first(sweep, std::mem_fn(&v1::Failure::has_settled));
  const bool sheds = any_sheds(sweep);
  TextTable table("lrrrlr");
  table.row(outcome_heads("FAILURE", "UNROUTED", sheds));
  for (const v1::Failure* failure : settled) {
    table.row(outcome_cells(name_of(failure->kind()) + " " + failure->name(), failure->settled(),
                            failure->own_demands(), sheds));
  }
  return settled.empty() ? "" : "\nThe worst failures, once re-optimised:\n" + table.text();
}

std::string routers_reactions(const v1::FailureSweep& sweep, std::size_t top) {
  Failures ranked = worst_first(sweep, std::mem_fn(&v1::Failure::has_by_routers));
  std::ranges::stable_sort(ranked, std::greater<>(), [](const v1::Failure* one) {
    return one->by_routers().max_utilization();
  });
  TextTable table("lrlr");
  table.row({"FAILURE", "BY ROUTERS", "ON", "ONCE REPAIRED"});
  for (const v1::Failure* failure : std::span(ranked).first(std::min(top, ranked.size()))) {
    table.row({name_of(failure->kind()) + " " + failure->name(),
               percent(failure->by_routers().max_utilization()),
               failure->by_routers().fullest_arc(), percent(failure->summary().max_utilization())});
  }
  return ranked.empty() ? "" : "\nThe highest peaks before Fluxo has reacted:\n" + table.text();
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

std::string sweep_text(const v1::FailureSweep& sweep, std::size_t top) {
  return fmt::format("With no failure: {}\n", summary_line(sweep.before())) +
         failures_of_kind(sweep, v1::FAILURE_KIND_LINK, "link", top) +
         failures_of_kind(sweep, v1::FAILURE_KIND_RISK_GROUP, "risk group", top) +
         failures_of_kind(sweep, v1::FAILURE_KIND_NODE, "node", top) +
         routers_reactions(sweep, top) + settled_failures(sweep) + worst_cases(sweep, top);
}

std::string failure_text(const v1::Failure& failure) {
  return fmt::format("the failure of {} {}", name_of(failure.kind()), quote(failure.name()));
}

bool any_sheds(const v1::FailureSweep& sweep) {
  return std::ranges::any_of(sweep.failures(), [](const v1::Failure& failure) {
    return failure.summary().shed_demands() > 0;
  });
}

void warn_of_shedding(const v1::FailureSweep& sweep) {
  const Failures shedding = worst_first(sweep, std::bind_front(sheds_more, std::cref(sweep)));
  if (!shedding.empty()) {
    const v1::Failure& worst = *std::ranges::max(
        shedding, {}, [](const v1::Failure* one) { return one->summary().shed_volume(); });
    warn(fmt::format("{}traffic is shed under {}; {} sheds the most, a volume of {}",
                     sweep.before().shed_demands() > 0 ? "more " : "",
                     counted(shedding.size(), "failure"), failure_text(worst),
                     number(worst.summary().shed_volume())));
  }
}

}  // namespace fluxo::cli
