#include "solver/live/shedding/admission.h"

#include <algorithm>
#include <array>
#include <limits>

#include "solver/live/moves/choose_moves.h"
#include "solver/live/repair/placer.h"
#include "solver/live/repair/repair.h"
#include "solver/live/repair/rerouting.h"
#include "solver/live/shedding/least_shedding.h"
#include "solver/live/shedding/relaxed_shedding.h"
#include "solver/live/shedding/shed_exchange.h"
#include "solver/live/splitting/split_moves.h"
#include "solver/model/comparison.h"
#include "solver/model/constraints.h"
#include "solver/search/policy_search.h"
#include "solver/search/response/construct.h"

namespace fluxo {
namespace {

// Each attempt is a search of its own, so only the highest priorities that are shed get one.
constexpr std::size_t kMostLevelAttempts = 4;
// An attempt ends once all fits, or after so many rounds; sooner if it is proved not to fit.
constexpr int kMostAttemptRounds = 16;
constexpr int kHopelessAttemptRounds = 5;
// Shed volumes that differ by less than this share are as good as the same.
constexpr double kHair = 1e-3;
// Kicks go on while the shed volume is this far above its bound, until so many in a row have gained
// nothing. With its exchanges, one takes as long as so many of a walk's.
constexpr double kGapWorthKicks = 0.01;
constexpr int kIdleShedKicks = 30;
constexpr std::uint64_t kKicksPerShedKick = 3000;
// Each of these takes a pass over the demands.
constexpr std::size_t kMostSplitExchanges = 8;
// Of the time that is left.
constexpr double kRelaxationShare = 0.9;
constexpr double kImprovingShare = 0.8;
constexpr double kAttemptShare = 0.5;
constexpr double kSplittingShare = 0.3;

class AdmissionSearch {
 public:
  AdmissionSearch(const Network& network, const Policy& policy, const Routing& start,
                  const Claims& claims, const AdmissionTerms& terms, Team& team)
      : network_(&network),
        policy_(&policy),
        start_(&start),
        claims_(&claims),
        terms_(terms),
        team_(&team),
        result_{start} {}

  Admission run(Budget& budget) && {
    const bool near_least = !terms_.brief && relax(budget.deadline.share(kRelaxationShare));
    attempt_levels(near_least && result_.proof.must_shed, budget);
    if (budget.deadline.passed() && !sheds_at_once(*network_)) {
      return std::move(result_);
    }
    exchange_for_splits(budget.deadline);
    const bool exact = shed_least_if_tiny();
    offer(exchange_shed(*network_, result_.routing, *claims_, moves_left(), Random(terms_.seed),
                        budget.deadline),
          {});
    if (!exact && !claims_->favours_incumbents() && !terms_.limits.max_moves &&
        sheds_at_once(*network_)) {
      kick_and_exchange(budget);
    }
    return std::move(result_);
  }

 private:
  std::int32_t priority(DemandId id) const { return network_->demands()[id].priority; }

  double tie() const { return terms_.start_in_use ? 0 : kHair; }
  bool sheds() const { return result_.routing.tally().shed_demands > 0; }

  // Rounding may shed a hair more of some rank than the start does, and far less of the next. If
  // the start is in use, it then tries again, with that rank and those above it left as they are.
  // Returns whether the first try has served.
  bool relax(const Deadline& deadline) {
    RelaxedShedding relaxed(*network_, *policy_, *claims_, *team_);
    const Deadline improving = deadline.share(kImprovingShare);
    std::optional<Routing> candidate = relaxed.improve(*start_, std::nullopt, improving);
    const auto lost =
        candidate ? claims_->first_rank_lost(*candidate, *start_, tie()) : std::nullopt;
    const bool within_limits = candidate && keeps_to_limits(*candidate);
    if (lost) {
      candidate = relaxed.improve(*start_, lost, improving);
    } else if (candidate && !terms_.start_in_use && !claims_->all_equal()) {
      result_.routing = *std::exchange(candidate, std::nullopt);
    }
    if (candidate && terms_.start_in_use) {
      take_back_needless_moves(*network_, *start_, *candidate);
      shed_to_fit(*network_, *policy_, {}, *candidate, deadline);
    }
    if (candidate) {
      consider(std::move(*candidate));
    }
    if (sheds()) {
      result_.proof.add_shedding({.least_shed = relaxed.least_shed(result_.routing, deadline)});
    }
    return within_limits && !lost;
  }

  // Tries to fit all demands, unless that is `hopeless`, and then those of each priority.
  void attempt_levels(bool hopeless, Budget& budget) {
    std::int32_t lowest = std::numeric_limits<std::int32_t>::max();
    network_->demands().for_each(
        [&](DemandId, const Demand& demand) { lowest = std::min(lowest, demand.priority); });
    if (!hopeless && sheds() && !budget.deadline.passed()) {
      result_.proof.add_shedding({.must_shed = attempt(lowest, budget)});
    }
    std::optional<std::int32_t> level = next_level(std::nullopt);
    for (std::size_t done = 0; done < kMostLevelAttempts && level > lowest && !budget.exhausted();
         ++done) {
      attempt(*level, budget);
      level = next_level(level);
    }
  }

  // Returns whether the network is small enough to try every routing.
  bool shed_least_if_tiny() {
    std::optional<Routing> least = least_shedding(*network_, result_.routing, *claims_);
    if (!least) {
      return false;
    }
    // It tries no splits.
    if (!may_split(*policy_, network_->demands())) {
      result_.proof.add_shedding(
          {.least_shed = claims_->all_equal() ? least->tally().shed_volume : 0});
      result_.proof.must_shed = least->tally().shed_demands > 0;
    }
    shed_to_fit(*network_, *policy_, {}, *least);
    consider(std::move(*least));
    return true;
  }

  // Exchanges alone get stuck where demands are large. So it forces a shed one in at the expense of
  // its equals, and lets them go on from there.
  void kick_and_exchange(Budget& budget) {
    Random random = Random(terms_.seed).fork();
    const auto may_gain = [&] {
      return result_.routing.tally().shed_volume > (1 + kGapWorthKicks) * result_.proof.least_shed;
    };
    for (int idle = 0; idle < kIdleShedKicks && may_gain() && !budget.exhausted(); ++idle) {
      budget.take(kKicksPerShedKick);
      Routing trial = result_.routing;
      const std::vector<DemandId> shed = trial.shed_demands();
      const std::array forced{random.pick(shed)};
      trial.clear(forced[0]);
      Placer(*network_, *policy_, forced, trial).place(forced);
      std::vector<DemandId> others;
      for (const DemandId id : trial.slots()) {
        if (id != forced[0]) {
          others.push_back(id);
        }
      }
      shed_to_fit(*network_, *policy_, others, trial);
      const Routing before = result_.routing;
      offer(
          exchange_shed(*network_, trial, *claims_, terms_.limits, random.fork(), budget.deadline),
          {});
      idle = claims_->sheds_less(result_.routing, before) ? -1 : idle;
    }
  }

  // The highest priority that is shed, of those below `above`.
  std::optional<std::int32_t> next_level(std::optional<std::int32_t> above) const {
    std::optional<std::int32_t> level;
    for (const DemandId id : result_.routing.shed_demands()) {
      if (!above || priority(id) < *above) {
        level = std::max(level, std::optional(priority(id)));
      }
    }
    return level;
  }

  std::uint64_t moves_to(const Routing& routing) const {
    return RoutingComparison(*network_, *start_, *network_, routing).count_moves();
  }

  // To count moves takes a pass over the demands.
  MoveLimits moves_left() const {
    return terms_.limits.max_moves ? terms_.limits.after(moves_to(result_.routing)) : terms_.limits;
  }

  bool has_barred_move(const Routing& routing) const {
    if (terms_.limits.held.empty() && terms_.limits.staying.empty()) {
      return false;
    }
    return std::ranges::any_of(rerouting_between(*start_, routing).moves, [&](const Move& move) {
      const Route& old = (*start_)[move.demand];
      return old.routed() && terms_.limits.bars(move.demand, old.footprint(), move.to.footprint());
    });
  }

  bool keeps_to_limits(const Routing& routing) const {
    return (!terms_.limits.max_moves || terms_.limits.allows(moves_to(routing))) &&
           !has_barred_move(routing);
  }

  void offer(Routing candidate, std::span<const DemandId> newcomers) {
    shed_to_fit(*network_, *policy_, newcomers, candidate);
    if (!claims_->first_rank_lost(candidate, result_.routing, tie())) {
      consider(std::move(candidate));
    }
  }

  // For one that fits.
  void consider(Routing candidate) {
    if (claims_->sheds_less(candidate, result_.routing, terms_.min_gain) &&
        keeps_to_limits(candidate)) {
      result_.routing = std::move(candidate);
    }
  }

  // Tries the largest shed demands that may split, each in the place of smaller ones.
  void exchange_for_splits(const Deadline& deadline) {
    std::vector<DemandId> shed = result_.routing.shed_demands();
    std::erase_if(
        shed, [&](DemandId id) { return paths_allowed(*policy_, network_->demands()[id]) == 1; });
    sort_for_placing(*network_, shed);
    shed.resize(std::min(shed.size(), kMostSplitExchanges));
    for (const DemandId id : shed) {
      if (result_.routing[id].shed() && !deadline.passed()) {
        exchange_for(id);
      }
    }
  }

  void exchange_for(DemandId id) {
    const auto claim = [&](DemandId one) {
      return std::pair(claims_->rank(one), result_.routing[one].volume);
    };
    Routing without = result_.routing;
    std::vector<DemandId> weaker;
    for (const DemandId other : without.slots()) {
      if (other != id && (without[other].shed() || claim(other) < claim(id))) {
        weaker.push_back(other);
        without.clear(other);
      }
    }
    shed_to_fit(*network_, *policy_, {}, without);
    if (without[id].installed.split()) {
      Routing candidate = result_.routing;
      candidate.route(*network_, id, without[id].installed);
      offer(std::move(candidate), weaker);
    }
  }

  // Tries to fit all demands of this priority and above, as if there were no others. Returns
  // whether that is proved impossible.
  bool attempt(std::int32_t level, Budget& budget) {
    Routing trial = result_.routing;
    std::vector<DemandId> added;
    network_->demands().for_each([&](DemandId id, const Demand& demand) {
      if (demand.priority < level) {
        trial.clear(id);
      } else if (trial[id].shed()) {
        added.push_back(id);
      }
    });
    sort_for_placing(*network_, added);
    Placer(*network_, *policy_, added, trial).place(added);
    // Ceilings shed nothing, and so play no part here.
    Policy roomy = *policy_;
    roomy.utilization_ceiling = roomy.congestion_ceiling = std::nullopt;
    MoveLimits limits = moves_left();
    if (may_split(roomy, network_->demands())) {
      const Routing before = trial;
      budget.lend(kSplittingShare, [&](Budget& own) {
        trial = resplit(*network_, roomy, trial, limits, terms_.seed, *team_, own);
      });
      limits = limits.after(RoutingComparison(*network_, before, *network_, trial).count_moves());
    }
    const Problem problem(*network_, roomy, trial);
    const Assignment placed(problem, trial, *team_);
    PolicySearch search(placed, roomy, *team_, terms_.seed);
    Budget own{budget.deadline.share(kAttemptShare), budget.kicks};
    for (int rounds = 0;
         rounds < (search.proof().overloaded ? kHopelessAttemptRounds : kMostAttemptRounds) &&
         !search.figures().fits() && !search.optimal() && !own.exhausted();
         ++rounds) {
      search.step(own);
    }
    budget.kicks = own.kicks;
    limits.relief_only = true;
    const Assignment next = choose_moves(placed, search.best(), roomy, search.congestion_weight(),
                                         limits, budget.deadline);

    Routing candidate = result_.routing;
    make_moves(*network_, next.moves_from(candidate), candidate);
    sort_unique(added);
    offer(std::move(candidate), added);
    return search.proof().overloaded;
  }

  const Network* network_;
  const Policy* policy_;
  const Routing* start_;
  const Claims* claims_;
  AdmissionTerms terms_;
  Team* team_;
  Admission result_;
};

}  // namespace

Admission admit(const Network& network, const Policy& policy, const Routing& start,
                const Claims& claims, const AdmissionTerms& terms, Team& team, Budget& budget) {
  if (start.tally().shed_demands == 0) {
    return {start};
  }
  return AdmissionSearch(network, policy, start, claims, terms, team).run(budget);
}

}  // namespace fluxo
