#include "daemon/background/live_search.h"

#include "daemon/background/errand_work.h"

namespace fluxo {
namespace {

// A new bound alone is published once it narrows the gap to this share.
constexpr double kNarrowerGap = 0.7;
// Gains are published, and the front gets its turn, only between rounds.
constexpr std::uint64_t kMostKicksPerRound = 200'000;

}  // namespace

LiveSearch::LiveSearch(Engine& engine, std::shared_ptr<LiveProblem> live,
                       const WarmStart& warm_start, Team& team, std::stop_token abandon)
    : engine_(&engine),
      live_(std::move(live)),
      abandon_(std::move(abandon)),
      policy_(live_->state->policy.intact()),
      search_(live_->published, policy_, team, live_->state->revision, warm_start),
      judge_(live_->waits, search_.figures(), Clock::now()) {}

void LiveSearch::step(const std::stop_token& interrupt) {
  Budget budget{Deadline(interrupt), kMostKicksPerRound};
  search_.step(budget);
  search_.prove(budget.deadline);
  judge_.note_round(policy_, search_.figures(), interrupt.stop_requested());
  report();
}

void LiveSearch::offer(const Assignment& assignment, bool last) {
  search_.offer(assignment);
  offers_ended_ = last;
  report();
}

bool LiveSearch::may_gain() const {
  return (!only_relieves() || live_->state->summary.hot_arcs > 0) &&
         search_.may_beat(published(), least_gain());
}

// Under the objective of the worst utilisation, its own prices are those of another objective.
std::shared_ptr<const Prices> LiveSearch::prices() const {
  const State& state = *live_->state;
  if (state.policy.objective != policy_.objective) {
    return nullptr;
  }
  return std::make_shared<const Prices>(
      Prices{state.policy, state.network.arcs(), search_.prices()});
}

bool LiveSearch::worth_telling(const Proof& proof) const {
  const Summary& now = live_->state->summary;
  const Summary then = summarize(live_->state->policy, now, proof, now);
  return then.fit != now.fit || then.utilization_ceiling != now.utilization_ceiling ||
         then.congestion_ceiling != now.congestion_ceiling ||
         then.gap().value_or(kInfinity) < kNarrowerGap * now.gap().value_or(kInfinity);
}

double LiveSearch::gap() const {
  const Figures& best = search_.figures();
  const bool objective_is_all = best.hot_arcs == 0 && best.steered == 0 &&
                                !policy_.minimises_peak() &&
                                best.congestion <= policy_.congestion_limit();
  return objective_is_all ? summarize(policy_, best, search_.proof()).gap().value_or(1) : 1;
}

Prospect LiveSearch::prospect() const {
  const State& state = *live_->state;
  const Figures& best = search_.figures();
  return {.policy = policy_,
          .published = state.summary,
          .best = best,
          .gain = worth(policy_, best, published()),
          .noise = live_->noise,
          .exhausted = search_.settled() || !search_.may_beat(best, kNotableLiveGain),
          .gap = gap()};
}

std::optional<Clock::time_point> LiveSearch::end_of_wait(const Prospect& found) {
  const Clock::time_point now = Clock::now();
  const std::optional<Clock::time_point> swing_end = judge_.end_of_swing(found, now);
  const bool only_steers_less = now < live_->steering_held &&
                                found.best.steered < found.published.steered &&
                                gain(found.policy, found.best, published(), 0) <= least_gain();
  return only_steers_less ? live_->steering_held : swing_end;
}

std::optional<Assignment> LiveSearch::choose(MoveLimits limits, Readiness ready) {
  const Policy& policy = policy_;
  if (ready == Readiness::kAll) {
    live_->waits.for_search.reset();
  }
  if (limits.max_moves == 0 || ready == Readiness::kNone || (only_relieves() && !may_gain()) ||
      considered_ == std::tuple(search_.figures(), limits.held, ready)) {
    return std::nullopt;
  }
  considered_.emplace(search_.figures(), limits.held, ready);
  const Deadline deadline(abandon_);
  const auto if_it_gains = [&](Assignment next) {
    return gains(next.figures(policy), policy.min_gain) ? std::optional(std::move(next))
                                                        : std::nullopt;
  };
  if (ready == Readiness::kRelief) {
    return judge_.try_relief()
               ? if_it_gains(choose_relief(live_->published, policy, limits, deadline))
               : std::nullopt;
  }
  // At the very peak, cost hangs on the search's luck, which a small change is no reason to chase.
  limits.ties_pay = live_->waits.for_choice;
  if (!gains(search_.figures(), least_gain())) {
    return std::nullopt;
  }
  live_->waits.for_choice = live_->waits.for_choice && !limits.held.empty();
  const auto chosen = [&] {
    return choose_moves(live_->published, search_.best(), policy, search_.congestion_weight(),
                        limits, deadline);
  };
  Assignment next = chosen();
  const auto worth_it = [&](const Figures& figures) {
    return worth(policy, figures, next.figures(policy)) > std::max(kWorthMovingAgain, limits.noise);
  };
  if (!limits.staying.empty() && worth_it(search_.figures())) {
    limits.staying.clear();
    if (Assignment freer = chosen(); worth_it(freer.figures(policy))) {
      next = std::move(freer);
    }
  }
  return if_it_gains(std::move(next));
}

// The moves that it has left out are too dear or unsafe, and no better routing will change that.
bool LiveSearch::has_made_last_choice(const ArcSet& held) const {
  return considered_ == std::tuple(search_.figures(), held, Readiness::kAll) &&
         !search_.may_beat(search_.figures(), least_gain());
}

void LiveSearch::record_moves(std::span<const Move> proposed, const Assignment& chosen,
                              const Routing& routing) {
  for (const Move& move : proposed) {
    if (routing[move.demand].installed.same_paths(move.to)) {
      for (const CommodityId id : live_->problem->parts(move.demand)) {
        live_->published.assign(id, chosen[id]);
      }
      live_->moved.push_back(move.demand);
    }
  }
}

// Moves that have no safe order together may have one in several versions.
void LiveSearch::report() {
  while (report_once()) {
    considered_.reset();
  }
}

bool LiveSearch::report_once() {
  const Snapshot state = live_->state;
  const Flaps::Hold hold = state->flaps.held(state->network, Clock::now());
  const MoveLimits limits{.max_moves = state->moves_left(),
                          .held = hold.arcs,
                          .noise = live_->noise,
                          .price = move_price(policy_, *live_->problem),
                          .safe = true,
                          .relief_only = only_relieves(),
                          .staying = live_->moved};
  const Prospect found = prospect();
  const std::optional<Clock::time_point> wait_end = end_of_wait(found);
  const Readiness ready = judge_.readiness(found, Clock::now());
  // Under a limit on moves most of the gain may never be published, and so would always wait.
  withholds_ = !limits.max_moves && hold.arcs.empty() && !wait_end && ready != Readiness::kAll &&
               found.gain > kWorthMovingAgain && !only_relieves();
  std::optional<Assignment> next = wait_end ? std::nullopt : choose(limits, ready);
  Proposal proposal{
      .revision = state->revision, .proof = search_.proof(), .restarts = state->restarts};
  proposal.proof.add_shedding(state->proof);
  proposal.proof.least_worst = state->proof.least_worst;
  if (next) {
    proposal.rerouting.moves = next->moves_from(live_->published);
  }

  // The search goes on only while it may still find a gain that could be published.
  const bool improvable = limits.max_moves != 0 && may_gain();
  const bool may_move = improvable && (next || !has_made_last_choice(hold.arcs));
  const bool was_resting =
      std::exchange(resting_, search_.settled() || (!may_move && search_.bound_settled()));
  if (resting_) {
    live_->waits.for_choice = live_->waits.for_choice && !hold.arcs.empty();
    live_->waits.for_search.reset();
  }
  const bool held_back =
      improvable && (wait_end || !hold.arcs.empty()) && gains(search_.figures(), least_gain());
  release_ =
      held_back ? std::min(hold.until, wait_end.value_or(hold.until)) : Clock::time_point::max();
  proposal.settled = resting_ && !next && (!may_move || offers_ended_) && !held_back &&
                     !any_pending(live_->errands);
  const bool news =
      next || proposal.settled || (resting_ && !was_resting) || worth_telling(proposal.proof);
  if (abandon_.stop_requested() || !news) {
    return false;
  }
  proposal.prices = prices();
  Snapshot after = engine_->propose(proposal);
  if (!live_->answers(*after)) {
    return false;
  }
  const bool moved = after->moves_spent != state->moves_spent;
  if (moved && next) {
    record_moves(proposal.rerouting.moves, *next, after->routing);
  }
  live_->published.recount();
  sort_unique(live_->moved);
  live_->state = std::move(after);
  if (moved) {
    // The new paths have only their shortest backups.
    live_->errands[Errand::kSurvive].due = calls_for(*live_, Errand::kSurvive);
  }
  // If the moves were refused, it has yet to say that it has settled.
  return moved || (next && report_once());
}

}  // namespace fluxo
