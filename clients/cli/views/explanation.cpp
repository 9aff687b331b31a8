#include "clients/cli/views/explanation.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "clients/cli/views/installations.h"
#include "clients/cli/views/network.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "solver/model/input_error.h"
#include "solver/model/policy.h"

namespace fluxo::cli {
namespace {

std::string limit_text(const v1::Obstacle& obstacle, bool unrouted, const std::string& unit) {
  return fmt::format("{} {} {}, and its limit is {}", unrouted ? "the best path takes" : "it takes",
                     number(obstacle.value()), unit, number(obstacle.limit()));
}

std::string obstacle_text(const v1::Obstacle& obstacle, bool unrouted) {
  const std::string& arc = obstacle.arc();
  const std::string tag = quote(obstacle.tag());
  const std::string reached = fmt::format("arc {} would be at {}", arc, percent(obstacle.value()));
  switch (obstacle.kind()) {
    case v1::OBSTACLE_KIND_ARC_DOWN:
      return fmt::format("arc {} is down", arc);
    case v1::OBSTACLE_KIND_NODE_DOWN:
      return fmt::format("node {} is down", obstacle.node());
    case v1::OBSTACLE_KIND_NO_CAPACITY:
      return fmt::format("arc {} has no capacity", arc);
    case v1::OBSTACLE_KIND_DISCONNECTED:
      return "no arcs lead from its source to its target, whatever their state";
    case v1::OBSTACLE_KIND_ARC_DRAINED:
      return fmt::format("arc {} is drained", arc);
    case v1::OBSTACLE_KIND_NODE_DRAINED:
      return fmt::format("node {} is drained", obstacle.node());
    case v1::OBSTACLE_KIND_AVOIDED_TAG:
      return unrouted ? "it avoids the tag " + tag
                      : fmt::format("arc {} has the tag {}, which it avoids", arc, tag);
    case v1::OBSTACLE_KIND_MISSING_TAG:
      return unrouted ? "it requires the tag " + tag
                      : fmt::format("arc {} lacks the tag {}, which it requires", arc, tag);
    case v1::OBSTACLE_KIND_AVOIDED_NODE:
      return "it avoids node " + obstacle.node();
    case v1::OBSTACLE_KIND_MAX_DELAY:
      return limit_text(obstacle, unrouted, "ms");
    case v1::OBSTACLE_KIND_MAX_HOPS:
      return limit_text(obstacle, unrouted, "hops");
    case v1::OBSTACLE_KIND_PIN:
      return "it is pinned to its path";
    case v1::OBSTACLE_KIND_NO_BACKUP:
      return "that path would have no backup";
    case v1::OBSTACLE_KIND_FULL:
      return reached + (unrouted ? " with only its own priority and above" : "");
    case v1::OBSTACLE_KIND_CEILING:
      return fmt::format("{}, above the ceiling of {}", reached, percent(obstacle.limit()));
    case v1::OBSTACLE_KIND_OBJECTIVE:
      return "the objective would not gain: " + reached;
    case v1::OBSTACLE_KIND_CALM:
      if (unrouted) {
        return "nothing: it has a path with room, which the next write gives it";
      }
      return fmt::format(
          "{}: the move would gain {}; `fluxo reoptimize` makes such moves",
          obstacle.value() <= obstacle.limit()
              ? "min_gain"
              : "max_moves, the price of a move, noise, or a search that is still at work",
          fine_percent(obstacle.value()));
    case v1::OBSTACLE_KIND_HELD:
      return fmt::format("arc {} has been flapping, and is held", arc);
    case v1::OBSTACLE_KIND_TOO_NARROW:
      return fmt::format("arc {} is too narrow: its capacity is {}, for a volume of {}", arc,
                         number(obstacle.limit()), number(obstacle.value()));
    case v1::OBSTACLE_KIND_MAX_SEGMENTS:
      return fmt::format("{} takes {} segments, and the limit at {} is {}",
                         unrouted ? "its path with the fewest hops" : "it",
                         number(obstacle.value()), obstacle.node(), number(obstacle.limit()));
    case v1::OBSTACLE_KIND_NODE_SEGMENTS_ONLY:
      return fmt::format("no node segment forces arc {}, and the policy allows no others", arc);
    case v1::OBSTACLE_KIND_MAX_STEERED:
      return fmt::format("max_steered is {}, and that limit is reached", number(obstacle.limit()));
    case v1::OBSTACLE_KIND_NO_BETTER_LIST:
      return fmt::format(
          "no list of at most {} was found that does better than arc {}, which is {}",
          counted(static_cast<std::size_t>(obstacle.limit()), "segment"), arc,
          obstacle.value() > 0 ? "at " + percent(obstacle.value()) : "drained");
    case v1::OBSTACLE_KIND_SURVIVAL:
      return obstacle.value() > obstacle.limit() * kFitRatio
                 ? fmt::format("some failure would then take arc {} to {}; the worst now is {}",
                               arc, percent(obstacle.value()), percent(obstacle.limit()))
                 : "failures would then put more load above their ceiling";
    default:
      return "something that this release of fluxo does not know";
  }
}

void add_path(const std::string& name, const v1::Path& path, TextTable& table) {
  table.row({name, fmt::format("{}", fmt::join(path.nodes(), " > "))});
  if (!path.arcs().empty()) {
    table.row({"", fmt::format("cost {} a unit, {} ms, {}, peak {}; arcs {}", number(path.cost()),
                               number(path.delay_ms()),
                               counted(static_cast<std::size_t>(path.arcs_size()), "hop"),
                               percent(path.max_utilization()), fmt::join(path.arcs(), " "))});
  }
  if (!path.segments().empty()) {
    table.row({"", "segments " + segments_text(path.segments())});
  }
}

// Each node where it splits gets a row of its own.
void add_spread(const std::string& name, const v1::Spread& spread, TextTable& table) {
  table.row({name, igp_route_text(spread.segments())});
  table.row({"", fmt::format("cost {} a unit, at most {} ms, peak {}", number(spread.cost()),
                             number(spread.delay_ms()), percent(spread.max_utilization()))});
  std::string run;
  const auto end_run = [&] {
    if (!run.empty()) {
      table.row({"", std::exchange(run, "")});
    }
  };
  const auto& shares = spread.shares();
  for (auto at = shares.begin(); at != shares.end();) {
    const auto end = std::find_if(
        at, shares.end(), [&](const v1::ArcShare& next) { return next.source() != at->source(); });
    const bool goes_on = !run.empty() && end == at + 1 && (at - 1)->target() == at->source() &&
                         (at - 1)->share() == at->share();
    if (!goes_on) {
      end_run();
    }
    if (end == at + 1) {
      run += goes_on ? "" : fmt::format("{}: {}", percent(at->share()), at->source());
      run += " > " + at->target();
    } else {
      std::vector<std::string> ways;
      std::transform(at, end, std::back_inserter(ways), [](const v1::ArcShare& way) {
        return fmt::format("{} to {} on {}", percent(way.share()), way.target(), way.arc());
      });
      table.row({"", fmt::format("splits at {}: {}", at->source(), fmt::join(ways, ", "))});
    }
    at = end;
  }
  end_run();
}

void add_obstacles(std::string name,
                   const google::protobuf::RepeatedPtrField<v1::Obstacle>& obstacles, bool unrouted,
                   TextTable& table) {
  for (const v1::Obstacle& obstacle : obstacles) {
    table.row({std::exchange(name, ""), obstacle_text(obstacle, unrouted)});
  }
}

void add_backup(const v1::Explanation& explanation, TextTable& table) {
  auto faults = explanation.backup_obstacles();
  const bool unprotected =
      !faults.empty() && faults.rbegin()->kind() == v1::OBSTACLE_KIND_NO_BACKUP;
  if (!explanation.has_backup()) {
    if (unprotected ||
        (explanation.demand().has_protection() && !explanation.path().arcs().empty())) {
      table.row({"backup", "none found"});
    }
    return;
  }
  add_path("backup", explanation.backup(), table);
  if (unprotected) {
    faults.RemoveLast();
    table.row({"unprotected", "that backup shares something with the path that it should not"});
  }
  add_obstacles("backup unfit", faults, false, table);
}

// The shortest path and the better one, each with what keeps the demand off it.
void add_other_paths(const v1::Explanation& explanation, TextTable& table) {
  const auto same = [](const v1::Path& a, const v1::Path& b) {
    return std::ranges::equal(a.arcs(), b.arcs());
  };
  const auto crosses = [](const v1::Path& path, const v1::Obstacle& obstacle) {
    return std::ranges::count(path.arcs(), obstacle.arc()) > 0;
  };
  google::protobuf::RepeatedPtrField<v1::Obstacle> on_shortest;
  google::protobuf::RepeatedPtrField<v1::Obstacle> on_better;
  for (const v1::Obstacle& obstacle : explanation.obstacles()) {
    const bool held = obstacle.kind() == v1::OBSTACLE_KIND_HELD;
    if (!held || crosses(explanation.shortest(), obstacle)) {
      *on_shortest.Add() = obstacle;
    }
    if (held && crosses(explanation.better(), obstacle)) {
      *on_better.Add() = obstacle;
    }
  }
  if (!on_shortest.empty()) {
    add_path("shortest", explanation.shortest(), table);
    add_obstacles(explanation.has_path() ? "ruled out by" : "not all, since", on_shortest, false,
                  table);
  } else if (!explanation.has_path()) {
    add_path("shortest", explanation.shortest(), table);
  } else if (on_better.empty()) {
    table.row({"shortest", "this is its shortest path"});
  }
  if (!on_better.empty() && !same(explanation.better(), explanation.shortest())) {
    add_path("better", explanation.better(), table);
    add_obstacles("ruled out by", on_better, false, table);
  }
}

void add_explanation(const v1::Explanation& explanation, TextTable& table) {
  const v1::Demand& demand = explanation.demand();
  table.row({"traffic", fmt::format("{} from {} to {}, priority {}", number(demand.volume()),
                                    demand.source(), demand.target(), demand.priority())});
  if (const std::string constraints = constraints_text(demand); !constraints.empty()) {
    table.row({"constraints", constraints});
  }
  if (explanation.has_reason()) {
    table.row({"unrouted", reason_text(explanation.reason())});
    add_obstacles("because", explanation.obstacles(), true, table);
    return;
  }
  if (explanation.has_spread()) {
    add_spread("route", explanation.spread(), table);
    add_obstacles("pin broken", explanation.pin_obstacles(), false, table);
    if (explanation.has_igp()) {
      add_spread("unsteered", explanation.igp(), table);
    }
    add_obstacles(explanation.has_igp() ? "steered, since" : "not steered, since",
                  explanation.obstacles(), false, table);
    return;
  }
  if (explanation.has_path()) {
    add_path("path", explanation.path(), table);
  }
  for (const v1::ExplainedPart& part : explanation.parts()) {
    add_path("part, " + percent(part.share()), part.path(), table);
  }
  add_obstacles("pin broken", explanation.pin_obstacles(), false, table);
  add_backup(explanation, table);
  add_other_paths(explanation, table);
}

std::string verdict_text(const v1::ComputePathResponse& answer) {
  if (answer.fits()) {
    return "yes";
  }
  const v1::Explanation& explanation = answer.explanation();
  double peak =
      std::max(explanation.path().max_utilization(), explanation.spread().max_utilization());
  for (const v1::ExplainedPart& part : explanation.parts()) {
    peak = std::max(peak, part.path().max_utilization());
  }
  const bool only_ceiling = peak <= kFitRatio && answer.displaced_demands() == 0;
  return only_ceiling ? fmt::format("no: it is within capacity, but above the ceiling of {}",
                                    percent(explanation.utilization_ceiling()))
                      : "no";
}

}  // namespace

std::string explanation_text(const v1::Explanation& explanation) {
  TextTable table("ll");
  table.row({"demand", explanation.demand().id()});
  add_explanation(explanation, table);
  if (explanation.has_installation()) {
    add_installation(explanation.installation(), table);
  }
  return table.text();
}

std::string trial_path_text(const v1::ComputePathResponse& answer) {
  TextTable table("ll");
  add_explanation(answer.explanation(), table);
  if (!answer.explanation().has_reason()) {
    table.row({"fits", verdict_text(answer)}).row({"network then", summary_line(answer.summary())});
  }
  return table.text();
}

}  // namespace fluxo::cli
