#include "solver/schedule/schedule.h"

#include <fmt/core.h>

#include "solver/bound/bottleneck.h"
#include "solver/model/input_error.h"
#include "solver/paths/path_check.h"
#include "solver/periods/period_search.h"
#include "solver/schedule/handover.h"
#include "solver/schedule/starts.h"

namespace fluxo {
namespace {

// Each stage's share of what the earlier ones have left of the limits: if the search over all
// periods follows, and if it does not, or has little to add.
struct StageShares {
  double steady = 0;
  double chained = 0;
};
constexpr StageShares kSharesBeforeWalking{0.02, 0.06};
constexpr StageShares kSharesAlone{0.2, 0.5};
constexpr double kUnboundChainShare = 0.85;
constexpr double kProvingShare = 0.06;
// Of a search for the highest peak's bound, the first period gets this share, the next this share
// of the rest, and so on.
constexpr double kPeakProofShare = 0.5;
// Handing the result over takes about so many times as long as making the periods did.
constexpr double kFinishPerTimeline = 5;

void check_policy(const Policy& policy, ChangeUnit unit) {
  for (const auto& [given, name] :
       {std::pair(policy.sheds(), "on_overload shed"),
        std::pair(policy.congestion_ceiling.has_value(), "congestion_ceiling")}) {
    if (given) {
      throw InputError(fmt::format("a schedule does not go with {}", name));
    }
  }
  if (unit == ChangeUnit::kSegments && policy.segments.forwarding != Forwarding::kSegments) {
    throw InputError("max_segment_changes needs forwarding segments");
  }
}

class Scheduler {
 public:
  Scheduler(const Timeline& timeline, const Policy& policy, SolveOptions options)
      : timeline_(&timeline),
        policy_(&policy),
        for_all_(policy),
        options_(std::move(options)),
        proofs_(timeline.size()) {
    for_all_.max_steered.reset();
  }

  Routings run() {
    find_starts();
    prove(part(walks() ? kProvingShare : 1));
    if (walks()) {
      walk();
    }
    return best_;
  }

  const Proof& proof(std::size_t period) const { return proofs_[period]; }

 private:
  // The walk knows nothing of failures.
  bool walks() const { return !policy_->survive.any(); }

  // For a search of one network, which may end early and leave its time to the rest.
  SolveOptions part(double share) const {
    SolveOptions options = options_.left_since(begin_).share(share);
    options.stop_when_settled = options.stop_when_settled || walks();
    options.on_progress = nullptr;
    return options;
  }

  template <class Test>
  bool all_budgets(Test test) const {
    bool all = true;
    for (std::size_t period = 1; period < timeline_->size(); ++period) {
      all = all && test(period);
    }
    return all;
  }

  void offer(Routings routings) {
    Merit merit = merit_of(*timeline_, *policy_, routings);
    if (best_.empty() || better(for_all_, merit, merit_)) {
      best_ = std::move(routings);
      merit_ = std::move(merit);
      options_.report(summarize(for_all_, merit_.figures, {}));
    }
  }

  void find_starts() {
    const Timeline& timeline = *timeline_;
    const StageShares shares = walks() ? kSharesBeforeWalking : kSharesAlone;
    if (all_budgets([&](std::size_t period) { return timeline.budget(period) == kNoBudget; })) {
      const bool levels = walks() && policy_->objective == Objective::kBalance;
      offer(chained_routings(timeline, *policy_, part(levels ? shares.chained : kUnboundChainShare),
                             proofs_));
      return;
    }
    for (const Typical typical : {Typical::kHighest, Typical::kMean}) {
      offer(steady_routings(timeline, *policy_, typical, part(shares.steady)));
    }
    if (all_budgets([&](std::size_t period) { return timeline.rigid(period); })) {
      return;
    }
    const Routings steady = best_;
    offer(chained_routings(timeline, *policy_, part(shares.chained), proofs_));
    if (!walks()) {
      offer(varied_routings(timeline, *policy_, steady, part(kUnboundChainShare), proofs_));
    }
  }

  Summary summary_of(std::size_t period, const Proof& proof) const {
    return best_[period].summary(timeline_->network(period), *policy_, proof);
  }

  double peak_by_one_demand(std::size_t period) const {
    const Network& network = timeline_->network(period);
    // There is no such bound with segments, so the problem need not be built.
    if (network.graph().steers()) {
      return 0;
    }
    Team alone(1);
    const Problem problem(network, *policy_, best_[period]);
    return least_peak_by_one_demand(Assignment(problem, best_[period], alone), 0, {});
  }

  // Searches periods by themselves, for their bounds. For a peak, only those that may raise it.
  void prove(const SolveOptions& options) {
    const Clock::time_point begin = Clock::now();
    std::vector<std::pair<Summary, std::size_t>> open;
    std::vector<double> by_one_demand;
    double least = 0;
    for (std::size_t period = 0; period < timeline_->size(); ++period) {
      by_one_demand.push_back(peak_by_one_demand(period));
      proofs_[period].raise_least_peak(by_one_demand.back(), *policy_);
      Summary summary = summary_of(period, proofs_[period]);
      least = std::max(least, summary.lower_bound.value_or(0));
      if (!summary.lower_bound || policy_->minimises_utilization()) {
        open.emplace_back(std::move(summary), period);
      }
    }
    std::ranges::stable_sort(open, std::greater<>(),
                             [](const auto& entry) { return entry.first.objective_value; });
    for (std::size_t i = 0; i < open.size(); ++i) {
      const auto& [before, period] = open[i];
      const bool highest = policy_->minimises_utilization();
      SolveOptions own = options.left_since(begin).share(
          std::max(highest ? kPeakProofShare : 0, 1 / static_cast<double>(open.size() - i)));
      own.iterations = options.share(1 / static_cast<double>(open.size())).iterations;
      if ((highest && before.objective_value <= least * kFitRatio) ||
          (i > 0 && own.budget().exhausted())) {
        return;
      }
      own.stop_when_settled = true;
      Proof proof = solve(timeline_->network(period), policy_for_proofs(), own).proof;
      proof.raise_least_peak(by_one_demand[period], *policy_);
      if (const std::optional<double> bound = summary_of(period, proof).lower_bound;
          bound >= before.lower_bound) {
        proofs_[period] = proof;
        least = std::max(least, bound.value_or(0));
      }
    }
  }

  // The rest of a profile has no bound, and would only take time.
  Policy policy_for_proofs() const {
    Policy policy = *policy_;
    policy.objective = policy.minimises_peak() ? Objective::kMaxUtilization : policy.objective;
    return policy;
  }

  void walk() {
    PeriodTerms terms{options_.seed, options_.stop_when_settled};
    terms.least_peak = std::ranges::max(proofs_, {}, &Proof::least_peak).least_peak;
    terms.on_progress = [&](const Figures& figures) {
      options_.report(summarize(for_all_, figures, {}));
    };
    Team team(options_.threads);
    const Ways ways = search_periods(*timeline_, for_all_, ways_of(*timeline_, best_), terms, team,
                                     options_.left_since(begin_).budget());
    for (std::size_t period = 0; period < timeline_->size(); ++period) {
      PathCheck check(timeline_->network(period));
      for (const DemandId id : timeline_->demands()) {
        // A path that stays keeps its backup and its list too, if they serve.
        if (const PathView way = ways[period][id];
            period > 0 && !way.empty() && ways[period - 1][id] == ways[period][id]) {
          install(check, id, best_[period - 1][id].installed, best_[period]);
        } else if (!way.empty()) {
          install(check, id, way, best_[period]);
        }
      }
    }
  }

  Clock::time_point begin_ = Clock::now();
  const Timeline* timeline_;
  const Policy* policy_;
  // For figures that are summed over the periods.
  Policy for_all_;
  SolveOptions options_;
  std::vector<Proof> proofs_;
  Routings best_;
  Merit merit_;
};

// A period's bound holds only for routings that are no hotter, and a sum could trade that.
void sum_up(const Policy& policy, Schedule& schedule) {
  const bool highest = policy.minimises_utilization();
  double bound = 0;
  bool bounded = !highest;
  for (const PlannedPeriod& period : schedule.periods) {
    const Summary& summary = period.summary;
    const double value = summary.objective_value;
    schedule.objective_value =
        highest ? std::max(schedule.objective_value, value) : schedule.objective_value + value;
    const double own = summary.lower_bound.value_or(0);
    bound = highest ? std::max(bound, own) : bound + own;
    bounded = highest ? bounded || summary.lower_bound
                      : bounded && summary.lower_bound && summary.hot_arcs == 0;
  }
  schedule.lower_bound = bounded ? std::optional(bound) : std::nullopt;
}

}  // namespace

Schedule plan_schedule(const Network& network, std::span<const Period> periods, ChangeUnit unit,
                       const Policy& policy, const SolveOptions& options) {
  check_policy(policy, unit);
  const Clock::time_point begin = Clock::now();
  const Timeline timeline = timeline_of(network, periods, unit, policy);
  SolveOptions own = options.left_since(begin);
  if (own.seconds) {
    own.seconds = std::max(0.0, *own.seconds - kFinishPerTimeline * seconds_since(begin));
  }
  Scheduler scheduler(timeline, policy, std::move(own));
  const Routings routings = scheduler.run();

  Schedule schedule{.unit = unit};
  for (std::size_t i = 0; i < periods.size(); ++i) {
    const Network& own_network = timeline.network(i);
    PlannedPeriod planned{{own_network, policy, routings[i],
                           routings[i].summary(own_network, policy, scheduler.proof(i))},
                          periods[i].name,
                          i > 0 ? periods[i].budget : kNoBudget,
                          changes_before(timeline, routings, i)};
    if (i > 0) {
      planned.handover = handover_between(schedule.periods.back(), planned);
    }
    schedule.periods.push_back(std::move(planned));
  }
  sum_up(policy, schedule);
  return schedule;
}

}  // namespace fluxo
