#include "solver/analysis/survival_front.h"

#include <numeric>

#include "solver/survival/survival_search.h"

namespace fluxo {
namespace {

// Two points whose worst utilisations differ by less than this share need none between them.
constexpr double kNarrowestFrontGap = 2e-3;

}  // namespace

SurvivalFront::SurvivalFront(Network network, Policy policy, std::optional<Routing> live)
    : network_(std::move(network)), policy_(std::move(policy)), live_(std::move(live)) {}

Policy SurvivalFront::policy_for(Objective objective, std::optional<double> ceiling) const {
  Policy policy = policy_;
  policy.objective = objective;
  policy.failure_ceiling = ceiling;
  return policy;
}

void SurvivalFront::step(const SolveOptions& options) {
  if (steps_ == 0) {
    const Policy cheapest = policy_for(Objective::kCost, std::nullopt);
    Solution end = live_ ? reoptimize(network_, cheapest, *live_, options)
                         : solve(network_, cheapest, options);
    proof_ = {.overloaded = end.proof.overloaded,
              .least_peak = end.proof.least_peak,
              .least_worst = end.proof.least_worst};
    offer(std::move(end.routing));
    if (live_) {
      offer(*live_);
    }
  } else if (steps_ == 1) {
    // A ceiling that is met leaves no excess to lower, and so all the rest of the time for cost.
    search_from(members_.back(), policy_for(Objective::kWorstUtilization, kHighestFailureCeiling),
                options);
  } else {
    fill_widest_gap(options);
  }
  steps_ += options.stop.stop_requested() ? 0U : 1U;
  settled_ = settled_ || steps_ == kMostSteps;
}

void SurvivalFront::search_from(const Member& start, const Policy& policy,
                                const SolveOptions& options) {
  Team team(options.threads);
  const SurvivalTerms terms{.seed = options.seed + steps_,
                            .stop_when_settled = options.stop_when_settled,
                            .proof = proof_,
                            .bounds = steps_ == 1};
  SurvivalResult found =
      search_for_survival(network_, policy, *start.routing, terms, team, options.budget());
  proof_ = found.proof;
  offer(std::move(found.routing));
}

// A gap is the span of worst utilisations between two points, or between a point and a ceiling that
// brought none. Its width counts by the cost that it might save.
void SurvivalFront::fill_widest_gap(const SolveOptions& options) {
  std::size_t safer = 0;
  double ceiling = 0;
  double widest = 0;
  for (std::size_t i = 1; i < members_.size(); ++i) {
    const double saving = members_[i].figures.cost - members_[i - 1].figures.cost;
    for (double low = members_[i].worst(); low < members_[i - 1].worst();) {
      const auto next = tried_.upper_bound(low);
      const double high =
          std::min(next == tried_.end() ? kInfinity : *next, members_[i - 1].worst());
      if (high - low > kNarrowestFrontGap * high && saving * (high - low) > widest) {
        widest = saving * (high - low);
        safer = i;
        ceiling = std::midpoint(low, high);
      }
      low = high;
    }
  }
  if (safer == 0) {
    settled_ = true;
    return;
  }
  search_from(members_[safer], policy_for(Objective::kCost, ceiling), options);
  if (!options.stop.stop_requested()) {
    tried_.insert(ceiling);
  }
}

void SurvivalFront::offer(Routing routing) {
  routing.reckon_failures(network_);
  Member member{routing.figures(network_, policy_), nullptr,
                routing.summary(network_, policy_, proof_)};
  member.summary.lower_bound.reset();
  routing.forget_failure_loads();
  member.routing = std::make_shared<const Routing>(std::move(routing));
  // Fit and protection come before both objectives.
  const auto beats = [&](const Member& a, const Member& b) {
    const std::pair order(compare_fit(a.figures, b.figures, policy_.peak_limit()),
                          a.summary.unprotected_demands);
    const std::pair even(0, b.summary.unprotected_demands);
    return order != even ? order < even
                         : a.figures.cost <= b.figures.cost * (1 + kRounding) &&
                               a.worst() <= b.worst() * (1 + kRounding);
  };
  if (std::ranges::any_of(members_, [&](const Member& other) { return beats(other, member); })) {
    return;
  }
  std::erase_if(members_, [&](const Member& other) { return beats(member, other); });
  members_.push_back(std::move(member));
  std::ranges::sort(members_, {}, [](const Member& one) { return one.figures.cost; });
}

std::vector<Front::Point> SurvivalFront::points() const {
  std::vector<Front::Point> points;
  points.reserve(members_.size());
  for (const Member& member : members_) {
    points.push_back({.summary = member.summary, .routing = member.routing});
  }
  return points;
}

}  // namespace fluxo
