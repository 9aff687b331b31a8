#include "solver/bound/packing_bound.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/paths/arc_weights.h"
#include "solver/paths/tree.h"

namespace fluxo {
namespace {

constexpr std::size_t kMostPackingPairs = 1'000'000;
// The bound is a difference of large sums. This share of them covers their rounding errors.
constexpr double kPackingAllowance = 1e-12;

// The ambition grows after a step that gains and could have been longer, and shrinks after so many
// that do not.
constexpr double kFirstPackingAmbition = 0.1;
constexpr double kLeastPackingAmbition = 5e-4;
constexpr double kAmbitionGrowth = 1.1;
constexpr double kAmbitionShrink = 0.66;
constexpr int kMissesPerShrink = 15;
// The weight halves whenever so many steps have closed less than this share of the gap.
constexpr double kFirstMostWeight = 0.2;
constexpr double kLastMostWeight = 0.003;
constexpr std::size_t kStepsPerReview = 100;
constexpr double kNotableClosing = 0.01;

// What a commodity adds to the arc at the least, beyond the arc's price and for a unit of volume.
double oversize_charge(const Curve& curve, double capacity, double price, double volume) {
  double charge = 0;
  double slope = curve.first_slope;
  for (const Curve::Kink& kink : curve.kinks) {
    slope += kink.rise;
    charge +=
        std::clamp(slope - price, 0.0, kink.rise) * std::max(0.0, 1 - kink.at * capacity / volume);
  }
  return charge;
}

}  // namespace

bool PackingBound::suits(const Problem& problem) {
  const Graph& graph = problem.graph();
  return graph.igp() == nullptr && !problem.may_split() && !problem.divided() &&
         problem.size() * (graph.arc_count() + graph.node_count()) <= kMostPackingPairs;
}

PackingBound::PackingBound(const Problem& problem, const Goal& goal, const PerArc<double>& prices,
                           Team& team)
    : problem_(&problem),
      team_(&team),
      curve_(goal.curve),
      limit_(goal.limit),
      costs_(problem.graph().arc_count(), std::vector<double>(problem.size())),
      knapsacks_(team.size()),
      packed_(costs_.size()),
      earnings_(costs_.size()),
      best_(problem.graph().node_count() * problem.size()),
      trial_(best_.size()),
      imbalance_(best_.size()),
      ambition_(kFirstPackingAmbition),
      most_weight_(kFirstMostWeight) {
  start_from(goal, prices);
  bound_ = bound_at_review_ = evaluate(best_);
  direction_ = imbalance_;
}

// The distances to a commodity's target would do, but would have it bid for an arc at every node.
// Halfway to what the distances from its source allow, it bids only near its shortest paths.
void PackingBound::start_from(const Goal& goal, const PerArc<double>& prices) {
  const Graph& graph = problem_->graph();
  const Graph turned = graph.reversed();
  Tree to_target(graph, Tree::Drains::kIgnored);
  Tree to_source(turned, Tree::Drains::kIgnored);
  ArcWeights costs(graph, goal.cost_weight, PerArc<double>(graph.arc_count()));
  const double dearest = limit_ < kInfinity ? kInfinity : curve_.last_slope();
  for (const CommodityId id : problem_->commodities()) {
    const Commodity& commodity = (*problem_)[id];
    volumes_.push_back(commodity.volume);
    PerArc<double> weights = costs.seen_by(commodity.own_costs);
    for (const ArcId arc : graph.arcs()) {
      const double capacity = graph.capacity(arc);
      const double price = std::min(prices[arc], dearest);
      const bool barred = !graph.usable(arc) || commodity.volume > limit_ * capacity;
      costs_[arc][index(id)] = barred ? kInfinity : weights[arc];
      weights[arc] = costs_[arc][index(id)] + price +
                     oversize_charge(curve_, capacity, price, commodity.volume);
    }
    to_target.grow(commodity.target, weights);
    to_source.grow(commodity.source, weights);
    const double length =
        to_target.reaches(commodity.source) ? to_target.distance(commodity.source) : 0;
    for (const NodeId node : IdRange<NodeId>(graph.node_count())) {
      best_[at(node, id)] = std::midpoint(std::min(length, to_target.distance(node)),
                                          std::max(0.0, length - to_source.distance(node)));
    }
  }
}

double PackingBound::pack(ArcId arc, const Table& potentials, Knapsack& knapsack) {
  const Graph& graph = problem_->graph();
  const double* tail = &potentials[at(graph.tail(arc), {})];
  const double* head = &potentials[at(graph.head(arc), {})];
  const double* costs = costs_[arc].data();
  const double least = curve_.first_slope;
  std::vector<Knapsack::Item> items = std::move(packed_[arc]);
  items.clear();
  for (std::uint32_t i = 0, count = static_cast<std::uint32_t>(volumes_.size()); i < count; ++i) {
    if (const double price = tail[i] - head[i] - costs[i]; price > least) {
      items.push_back({volumes_[i], price, i});
    }
  }
  const double capacity = graph.capacity(arc);
  // A shade more, since the loads are summed in another order.
  const double earned = knapsack.pack(items, {&curve_, capacity, limit_at(limit_) * capacity});
  packed_[arc] = std::move(items);
  return earned;
}

double PackingBound::evaluate(const Table& potentials) {
  const Graph& graph = problem_->graph();
  constexpr std::size_t kArcsPerTask = 8;
  team_->for_each((graph.arc_count() + kArcsPerTask - 1) / kArcsPerTask, [&](std::size_t task,
                                                                             std::size_t member) {
    const std::size_t end = std::min(graph.arc_count(), (task + 1) * kArcsPerTask);
    for (const ArcId arc : IdRange(id_at<ArcId>(task * kArcsPerTask), id_at<ArcId>(end))) {
      earnings_[arc] = graph.usable(arc) ? pack(arc, potentials, knapsacks_[member]) : 0;
    }
  });
  std::ranges::fill(imbalance_, 0);
  double bound = 0;
  double magnitude = 0;
  const auto send = [&](CommodityId id, NodeId from, NodeId to, double share) {
    imbalance_[at(from, id)] += share;
    imbalance_[at(to, id)] -= share;
    magnitude += volumes_[index(id)] *
                 (std::abs(potentials[at(from, id)]) + std::abs(potentials[at(to, id)]));
  };
  for (const CommodityId id : problem_->commodities()) {
    const Commodity& commodity = (*problem_)[id];
    bound += commodity.volume *
             (potentials[at(commodity.source, id)] - potentials[at(commodity.target, id)]);
    send(id, commodity.source, commodity.target, 1);
  }
  for (const ArcId arc : graph.arcs()) {
    bound -= earnings_[arc];
    for (const Knapsack::Item& item : packed_[arc]) {
      send(CommodityId{item.owner}, graph.tail(arc), graph.head(arc), -1);
    }
  }
  return bound - kPackingAllowance * magnitude;
}

double PackingBound::weighted_product(const Table& a, const Table& b) const {
  std::vector<double> sums(volumes_.size());
  for (std::size_t row = 0; row < a.size(); row += sums.size()) {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      sums[i] += a[row + i] * b[row + i];
    }
  }
  return std::inner_product(sums.begin(), sums.end(), volumes_.begin(), 0.0);
}

void PackingBound::step(double value) {
  const double old_old = weighted_product(direction_, direction_);
  if (old_old == 0) {
    most_weight_ = 0;  // the packed arcs are a routing, which is the best there is
    return;
  }
  const double length = ambition_ * (value - bound_) / old_old;
  for (std::size_t i = 0; i < best_.size(); ++i) {
    trial_[i] = best_[i] + length * direction_[i];
  }
  const double bound = evaluate(trial_);

  // The weight that makes the direction shortest.
  const double old_new = weighted_product(direction_, imbalance_);
  const double apart = old_old - 2 * old_new + weighted_product(imbalance_, imbalance_);
  const double weight =
      std::clamp(apart > 0 ? (old_old - old_new) / apart : 1, most_weight_ / 10, most_weight_);
  for (std::size_t i = 0; i < best_.size(); ++i) {
    direction_[i] += weight * (imbalance_[i] - direction_[i]);
  }

  if (bound > bound_) {
    bound_ = bound;
    best_.swap(trial_);
    misses_ = 0;
    ambition_ = std::min(1.0, old_new >= 0 ? kAmbitionGrowth * ambition_ : ambition_);
  } else if (++misses_ % kMissesPerShrink == 0) {
    ambition_ = std::max(kLeastPackingAmbition, kAmbitionShrink * ambition_);
  }
  if (++steps_ % kStepsPerReview == 0 &&
      bound_ - std::exchange(bound_at_review_, bound_) < kNotableClosing * (value - bound_)) {
    most_weight_ /= 2;
  }
}

void PackingBound::raise(double value, std::size_t steps, const Deadline& deadline) {
  for (; steps > 0 && bound_ < value && !finished() && !deadline.passed(); --steps) {
    step(value);
  }
}

bool PackingBound::finished() const {
  return most_weight_ < kLastMostWeight;
}

}  // namespace fluxo
