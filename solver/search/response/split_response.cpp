#include "solver/search/response/split_response.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fluxo {
namespace {

constexpr double kSharesInWhole = 1e12;
// Enough to find a share to within the above.
constexpr int kShareBisections = 42;
// A round gives each part one new path at most, and later rounds gain little.
constexpr std::size_t kSpareShiftRounds = 4;
// A gain below this share of the sums that make it up may be rounding.
constexpr double kLeastShiftGain = 1e-12;

ArcList arcs_only_in(PathView path, PathView other) {
  ArcList arcs;
  std::ranges::copy_if(path, std::back_inserter(arcs),
                       [&](ArcId arc) { return std::ranges::count(other, arc) == 0; });
  return arcs;
}

}  // namespace

double rounded_share(double share) {
  return std::round(share * kSharesInWhole) / kSharesInWhole;
}

// What becomes of the goal as share goes from one path to another. It is convex in that share.
class SplitResponse::Transfer {
 public:
  Transfer(const SplitResponse& owner, PathView from, PathView to)
      : owner_(&owner), leaving_(arcs_only_in(from, to)), entering_(arcs_only_in(to, from)) {
    const auto cost = [&](ArcSpan arcs) {
      return owner.goal_.cost_weight * owner.graph_->unit_cost(arcs, owner.demand_.own_costs);
    };
    saved_cost_ = cost(leaving_);
    added_cost_ = cost(entering_);
  }

  bool enters(ArcSpan arcs) const {
    return std::ranges::any_of(entering_,
                               [&](ArcId arc) { return std::ranges::binary_search(arcs, arc); });
  }

  bool starts_to_gain() const { return gains_at(1 / kSharesInWhole, 1); }

  // Up to `most`. It fills arcs to their limit without the tolerance, which leaves room for
  // rounding.
  double best_share(double most) const {
    double low = 0;
    double high = most;
    for (int step = 0; step < kShareBisections; ++step) {
      const double middle = std::midpoint(low, high);
      (gains_at(middle, 1 / kFitRatio) ? low : high) = middle;
    }
    return rounded_share(low);
  }

  // 0 unless it is more than rounding.
  double gain(double share) const {
    const double volume = share * owner_->demand_.volume;
    double before = volume * saved_cost_;
    double after = volume * added_cost_;
    for_each_arc(volume, [&](double load, double change, double capacity) {
      before += value(load, capacity);
      after += value(load + change, capacity);
    });
    return after < before * (1 - kLeastShiftGain) ? before - after : 0;
  }

  void make(double share) const {
    Footprint(leaving_).add_to(*owner_->loads_, -share * owner_->demand_.volume);
    Footprint(entering_).add_to(*owner_->loads_, share * owner_->demand_.volume);
  }

 private:
  // Calls visit(load, its change, capacity).
  template <class Visit>
  void for_each_arc(double volume, Visit visit) const {
    for (const ArcId arc : leaving_) {
      visit((*owner_->loads_)[arc], -volume, owner_->graph_->capacity(arc));
    }
    for (const ArcId arc : entering_) {
      visit((*owner_->loads_)[arc], volume, owner_->graph_->capacity(arc));
    }
  }

  double value(double load, double capacity) const {
    const double overload = std::max(0.0, load - capacity);
    return owner_->priced_(load, capacity) +
           owner_->goal_.strain_price * overload * overload / capacity;
  }

  double slope(double load, double capacity) const {
    double slope = owner_->priced_.first_slope +
                   2 * owner_->goal_.strain_price * std::max(0.0, load / capacity - 1);
    for (const Curve::Kink& kink : owner_->priced_.kinks) {
      slope += load > kink.at * capacity ? kink.rise : 0;
    }
    return slope;
  }

  // Whether a little more would gain, with all capacities multiplied by `scale`.
  bool gains_at(double share, double scale) const {
    double saved = saved_cost_;
    double added = added_cost_;
    for_each_arc(share * owner_->demand_.volume, [&](double load, double change, double capacity) {
      (change < 0 ? saved : added) += slope(load + change, scale * capacity);
    });
    return added < saved * (1 - kLeastShiftGain);
  }

  const SplitResponse* owner_;
  ArcList leaving_;
  ArcList entering_;
  // Per unit of volume.
  double saved_cost_;
  double added_cost_;
};

SplitResponse::SplitResponse(const Graph& graph, const Goal& goal)
    : graph_(&graph), goal_(goal), priced_(goal.priced_curve()), response_(graph, goal) {}

void SplitResponse::set_goal(const Goal& goal) {
  goal_ = goal;
  priced_ = goal.priced_curve();
  response_.set_curve(goal);
}

double SplitResponse::kept_share(const Part& part) const {
  const auto kept = std::ranges::find(terms_.kept, part.arcs, &Part::arcs);
  return kept == terms_.kept.end() ? 0 : kept->share;
}

// Leaves each of the two with nothing, or with the least share or more.
bool SplitResponse::shift(Part& from, Part& to, bool all_or_nothing) {
  const double kept = kept_share(from);
  if (from.share <= kept) {
    return false;
  }
  const Transfer transfer(*this, from.arcs, to.arcs);
  if (!transfer.starts_to_gain() || transfer.enters(terms_.held)) {
    return false;
  }
  double share = kept == 0 ? from.share : 0;
  const double least = to.share > 0 ? 0 : kLeastShare;
  const double most = rounded_share(from.share - std::max(kept, kLeastShare));
  if (!all_or_nothing && least <= most) {
    const double some = std::clamp(transfer.best_share(from.share), least, most);
    share = transfer.gain(some) > transfer.gain(share) ? some : share;
  }
  if (share < least || transfer.gain(share) == 0) {
    return false;
  }
  transfer.make(share);
  from.share = rounded_share(from.share - share);
  to.share = rounded_share(to.share + share);
  return true;
}

// A path for the whole part needs no further one. Failing that, the least share finds any with
// room.
bool SplitResponse::shift_to_new_path(std::size_t from, std::vector<Part>& parts) {
  const auto in_use = std::ranges::count_if(parts, [](const Part& one) { return one.share > 0; });
  const bool full = static_cast<std::size_t>(in_use) >= terms_.max_paths;
  const double movable = parts[from].share - kept_share(parts[from]);
  for (const double share : {movable, movable / 2, kLeastShare}) {
    Commodity piece = demand_;
    piece.volume *= share;
    if (share < kLeastShare || share > movable || (full && share < movable) ||
        response_.improve(piece, parts[from].arcs, *loads_, path_) == 0) {
      continue;
    }
    if (Part added{0, SmallPath(path_)}; std::ranges::count(parts, added.arcs, &Part::arcs) == 0 &&
                                         shift(parts[from], added, full)) {
      parts.push_back(std::move(added));
      return true;
    }
  }
  return false;
}

bool SplitResponse::improve(const Commodity& demand, const Terms& terms, std::vector<Part>& parts,
                            PerArc<double>& loads) {
  demand_ = demand;
  terms_ = terms;
  loads_ = &loads;
  for (std::size_t round = 0; round < terms.max_paths + kSpareShiftRounds; ++round) {
    bool shifted = false;
    for (std::size_t from = 0, count = parts.size(); from < count; ++from) {
      for (Part& to : parts) {
        shifted = (&to != &parts[from] && to.share > 0 && shift(parts[from], to, false)) || shifted;
      }
      shifted = shift_to_new_path(from, parts) || shifted;
    }
    std::erase_if(parts, [](const Part& part) { return part.share == 0; });
    if (!shifted) {
      return round > 0;
    }
  }
  return true;
}

}  // namespace fluxo
