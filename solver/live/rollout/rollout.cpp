#include "solver/live/rollout/rollout.h"

#include <algorithm>

namespace fluxo {
namespace {

// Arcs that are full to the brim can need thousands of steps, each with a pass over what is left.
// After so many looks at a shift, every step raises the limits, by a share that grows.
constexpr std::size_t kFreeLooks = 100'000;
constexpr std::size_t kLooksPerShift = 10;
constexpr double kFirstSlack = 1e-4;
constexpr double kSlackGrowth = 1.5;

class Stepper {
 public:
  Stepper(const Graph& graph, PerArc<double> loads, std::span<const Shift> shifts)
      : graph_(&graph),
        shifts_(shifts),
        loads_(std::move(loads)),
        limits_(graph.arc_count()),
        peaks_(graph.arc_count()) {
    for (const ArcId arc : graph.arcs()) {
      // An arc that ends up overloaded is unsafe in any order, and should hold up no other.
      limits_[arc] = std::max(graph.capacity(arc) * kFitRatio, loads_[arc] * (1 + 1e-12));
    }
    for (const Shift& shift : shifts) {
      shift.leaving().add_to(loads_, shift.volume());
    }
    const auto contested = [&](ArcId arc) { return loads_[arc] > limits_[arc]; };
    for (std::uint32_t i = 0; i < shifts.size(); ++i) {
      if (std::ranges::none_of(shifts[i].entering().arcs(), contested)) {
        step_.push_back(i);
      } else {
        (std::ranges::any_of(shifts[i].leaving().arcs(), contested) ? pending_ : last_)
            .push_back(i);
      }
    }
    for (const Shift& shift : shifts) {
      shift.entering().add_to(loads_, -shift.volume());
    }
    for (const std::uint32_t i : step_) {
      enter(shifts[i]);
    }
    std::ranges::stable_sort(pending_, std::greater<>(),
                             [&](std::uint32_t i) { return shifts[i].volume(); });
  }

  Rollout run() && {
    double slack = kFirstSlack;
    for (std::size_t looks = 0; !pending_.empty(); looks += pending_.size()) {
      start_what_fits(pending_);
      if (looks > most_looks()) {
        slack *= kSlackGrowth;
        for (double& limit : limits_) {
          limit *= 1 + slack;
        }
      } else if (step_.empty()) {
        const auto least = std::ranges::min_element(
            pending_, {}, [&](std::uint32_t i) { return excess(shifts_[i]); });
        start(*least);
        pending_.erase(least);
      }
      if (!pending_.empty()) {
        finish_step();
      }
    }
    start_what_fits(last_);
    finish_step();
    std::ranges::for_each(last_, [&](std::uint32_t i) { start(i); });
    finish_step();
    for (const ArcId arc : graph_->arcs()) {
      if (peaks_[arc] > graph_->capacity(arc) * kFitRatio) {
        rollout_.unsafe.push_back({arc, peaks_[arc] / graph_->capacity(arc)});
      }
    }
    return std::move(rollout_);
  }

  std::vector<std::uint32_t> stuck() && {
    for (std::size_t looks = 0; !pending_.empty(); looks += pending_.size()) {
      start_what_fits(pending_);
      if (step_.empty() || looks > most_looks()) {
        break;
      }
      finish_step();
    }
    if (pending_.empty()) {
      return {};
    }
    start_what_fits(last_);
    pending_.insert(pending_.end(), last_.begin(), last_.end());
    return std::move(pending_);
  }

 private:
  std::size_t most_looks() const { return kFreeLooks + kLooksPerShift * shifts_.size(); }

  // By what share the shift would take an arc above its limit.
  double excess(const Shift& shift) const {
    double most = 0;
    shift.entering().for_each([&](ArcId arc, double share) {
      most = std::max(most, (loads_[arc] + share * shift.volume()) / limits_[arc] - 1);
    });
    return most;
  }

  // An arc that has gone above its limit once may go that far again.
  void enter(const Shift& shift) {
    shift.entering().for_each([&](ArcId arc, double share) {
      loads_[arc] += share * shift.volume();
      peaks_[arc] = std::max(peaks_[arc], loads_[arc]);
      limits_[arc] = std::max(limits_[arc], loads_[arc]);
    });
  }

  void start(std::uint32_t i) {
    enter(shifts_[i]);
    step_.push_back(i);
  }

  void start_what_fits(std::vector<std::uint32_t>& waiting) {
    std::erase_if(waiting, [&](std::uint32_t i) {
      const bool fits = excess(shifts_[i]) == 0;
      if (fits) {
        start(i);
      }
      return fits;
    });
  }

  void finish_step() {
    for (const std::uint32_t i : step_) {
      shifts_[i].leaving().add_to(loads_, -shifts_[i].volume());
    }
    if (!step_.empty()) {
      rollout_.steps.push_back(std::exchange(step_, {}));
    }
  }

  const Graph* graph_;
  std::span<const Shift> shifts_;
  PerArc<double> loads_;
  PerArc<double> limits_;
  PerArc<double> peaks_;
  std::vector<std::uint32_t> step_;
  // These need room on an arc that others have to leave first. Those that are last make no such
  // room themselves, so they wait until all others are under way.
  std::vector<std::uint32_t> pending_;
  std::vector<std::uint32_t> last_;
  Rollout rollout_;
};

}  // namespace

Shift::Shift(const Graph& graph, Footprint from, Footprint to, double volume) : volume_(volume) {
  if (volume == 0) {
    return;
  }
  ArcList arcs;
  arcs.reserve(std::max(from.arcs().size(), to.arcs().size()));
  const auto more_in = [&](Footprint one, Footprint other) {
    arcs.clear();
    one.for_each([&](ArcId arc, double share) {
      if (const double more = graph.usable(arc) ? share - other.share_on(arc) : 0;
          more > kShareRounding) {
        arcs.push_back(arc);
        if (!from.whole() || !to.whole()) {
          shares_.edit().push_back(more);
        }
      }
    });
    return SmallPath(arcs);
  };
  leaving_ = more_in(from, to);
  entering_ = more_in(to, from);
}

Rollout order_shifts(const Graph& graph, PerArc<double> loads, std::span<const Shift> shifts) {
  return Stepper(graph, std::move(loads), shifts).run();
}

std::vector<std::uint32_t> stuck_shifts(const Graph& graph, PerArc<double> loads,
                                        std::span<const Shift> shifts) {
  return Stepper(graph, std::move(loads), shifts).stuck();
}

}  // namespace fluxo
