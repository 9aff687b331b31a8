#include "daemon/engine/draft.h"

#include <fmt/core.h>

#include "daemon/engine/adoption.h"
#include "solver/live/reaction.h"
#include "solver/live/repair/repair.h"
#include "solver/model/input_error.h"
#include "solver/model/network_editor.h"
#include "solver/model/under_policy.h"

namespace fluxo {

void check_revision(std::optional<std::uint64_t> expected, std::uint64_t revision) {
  if (expected && *expected != revision) {
    throw InputError(
        fmt::format("expected_revision is {}, but the current revision is {}", *expected, revision),
        InputError::Kind::kConflict);
  }
}

Applied Draft::apply(const Write& write, const StepFinder& find) {
  check_revision(write.expected_revision, state_.revision);
  const Network before = state_.network;
  Applied applied = apply_content(write, find);
  if (write.keep_states) {
    keep_states(before, applied);
  }
  if (applied.touched) {
    difference_.touched.append(*applied.touched);
  } else {
    difference_.replaced = true;
  }
  ++state_.revision;
  state_.proof = {};
  state_.moves_spent = 0;
  state_.first_moves.clear();
  state_.settled = false;
  // A limit on the moves of a reoptimization would mean little if the background went on from
  // there.
  const auto* last = std::get_if<Reoptimization>(&write.content);
  state_.frozen = std::holds_alternative<Selection>(write.content) ||
                  std::holds_alternative<Adoption>(write.content) ||
                  (std::holds_alternative<Restoration>(write.content) && applied.kept.empty()) ||
                  (last != nullptr && (last->max_moves || state_.policy.max_moves));
  return applied;
}

Applied Draft::apply_content(const Write& write, const StepFinder& find) {
  if (const auto* changes = std::get_if<std::vector<Change>>(&write.content)) {
    return edit(apply_changes(state_.network, *changes),
                write.policy ? updated(state_.policy, *write.policy) : state_.policy);
  }
  if (const auto* undo = std::get_if<Undo>(&write.content)) {
    Reversal reversal = reversal_of(state_, *undo, find);
    Applied applied = edit(std::move(reversal.edited), std::move(reversal.policy));
    applied.undo = std::move(reversal.report);
    return applied;
  }
  if (const auto* network = std::get_if<Network>(&write.content)) {
    limits_.check(*network);
    state_.network = under(state_.policy, *network, {}, &state_.network.graph());
    return {.touched = std::nullopt};
  }
  if (const auto* restoration = std::get_if<Restoration>(&write.content)) {
    restore(*restoration);
    return {.touched = std::nullopt};
  }
  if (const auto* update = std::get_if<PolicyUpdate>(&write.content)) {
    return edit({state_.network}, updated(state_.policy, *update));
  }
  if (const auto* selection = std::get_if<Selection>(&write.content)) {
    select(*selection);
  } else if (const auto* adoption = std::get_if<Adoption>(&write.content)) {
    difference_.routes = adopt_routes(*adoption, state_);
    chosen_.request = difference_.routes.size();
  } else {
    reoptimization_ = std::get<Reoptimization>(write.content);
  }
  return {};
}

Applied Draft::edit(EditedNetwork edited, Policy policy) {
  limits_.check(state_.network, edited.network, edited.touched);
  state_.network = under(policy, edited.network, edited.touched.demands);
  state_.policy = std::move(policy);
  return {.touched = std::move(edited.touched)};
}

// What it edits is among the touched already.
void Draft::keep_states(const Network& before, Applied& applied) {
  applied.kept = returns_of(Edits(before, state_.network, applied.touched));
  state_.network = without_returns(state_.network, applied.kept).network;
}

void Draft::select(const Selection& selection) {
  const std::optional<std::uint64_t> revision = revision_of_point(selection.point);
  if (revision && *revision < state_.revision) {
    throw InputError(
        fmt::format("point {} is of an outdated front: that answers revision {}, and the current "
                    "revision is {}; ask for the front again",
                    quote(selection.point), *revision, state_.revision),
        InputError::Kind::kOutdated);
  }
  if (!selection.front || selection.front->revision != state_.revision) {
    throw InputError(
        fmt::format("the front has no point {}; ask for the front again to see its points",
                    quote(selection.point)),
        InputError::Kind::kNotFound);
  }
  const Front& front = *selection.front;
  if (!front.carries_the_same(state_.routing)) {
    throw InputError(
        fmt::format("point {} is of an outdated front: the routing has changed under it; "
                    "ask for the front again",
                    quote(selection.point)),
        InputError::Kind::kOutdated);
  }
  const Front::Point& point = *front.find(selection.point);
  difference_.routes =
      make_moves(state_.network, front.moves_to(point, state_.routing), state_.routing);
  chosen_.request = difference_.routes.size();
  state_.policy = front.policy_at(point, state_.policy);
}

void Draft::restore(const Restoration& restoration) {
  limits_.check(restoration.situation.network);
  state_.network = routed_ = restoration.situation.network;
  state_.policy = restoration.situation.policy;
  state_.routing = restoration.situation.routing;
  state_.revision = std::max(state_.revision, restoration.revision);
  reoptimization_.reset();
  chosen_.request = state_.network.demands().size();
}

void Draft::repair() {
  const Network& network = state_.network;
  state_.flaps.observe(published_->network, network, state_.policy.flap_hold_seconds, Clock::now());
  if (state_.frozen && !reoptimization_) {
    return;
  }
  difference_.touched.sort();
  const ArcSet held = state_.held_arcs();
  const Reaction reaction =
      difference_.replaced
          ? react(routed_, network, state_.policy, state_.routing, held)
          : react(network, state_.policy, difference_.touched, state_.routing, held);
  state_.moves_spent = reaction.chosen.size();
  chosen_.optimization = reaction.chosen.size();
  state_.first_moves = reaction.chosen;
  note_changed(reaction.changed);
  if (reoptimization_) {
    const ReroutingTerms terms{.limits = {reoptimization_->max_moves},
                               .outdated = reoptimization_->revision + 1 != state_.revision,
                               .equals_give_way = true};
    if (const auto followed = follow(network, state_.policy,
                                     rerouting_between(state_.routing, reoptimization_->routing),
                                     terms, state_.routing)) {
      state_.moves_spent += followed->moves;
      chosen_.request += followed->moves;
      note_changed(followed->changed);
    }
  }
}

void Draft::reroute(const Routing& routing) {
  const std::vector<DemandId> changed = changed_routes(published_->routing, routing);
  state_.routing = routing;
  chosen_.request = changed.size();
  note_changed(changed);
}

void Draft::note_changed(std::span<const DemandId> demands) {
  difference_.routes.insert(difference_.routes.end(), demands.begin(), demands.end());
  sort_unique(difference_.routes);
}

void Draft::reprotect() {
  const Reaction reaction =
      react(state_.network, updated(state_.policy, {.max_moves = 0}), {}, state_.routing);
  note_changed(reaction.changed);
  start_afresh();
}

// What was proved, and searched, was for the routes as they were.
void Draft::start_afresh() {
  const Proof earlier = std::exchange(state_.proof, {});
  state_.proof.add_shedding(earlier);
  state_.settled = false;
  ++state_.restarts;
}

bool Draft::adopt(const Proposal& proposal) {
  const bool current = proposal.revision == state_.revision && proposal.restarts == state_.restarts;
  const bool lacked = state_.routing.lacks_failure_loads();
  if (proposal.reckoned) {
    state_.routing.take_failure_loads(state_.network, *proposal.reckoned);
  }
  const ReroutingTerms terms{
      .limits = {.max_moves = state_.moves_left(), .held = state_.held_arcs(), .safe = true},
      .min_gain = state_.policy.min_gain,
      .outdated = !current};
  const std::optional<Followed> followed =
      terms.limits.max_moves == 0
          ? std::nullopt
          : follow(state_.network, state_.policy, proposal.rerouting, terms, state_.routing);
  if (current) {
    const Proof earlier = std::exchange(state_.proof, proposal.proof);
    state_.proof.least_worst = std::max(state_.proof.least_worst, earlier.least_worst);
    state_.proof.add_shedding(earlier);
    state_.settled = proposal.settled;
  }
  if (proposal.prices) {
    state_.prices = proposal.prices;
  }
  if (followed) {
    chosen_.optimization = followed->moves;
    state_.moves_spent += followed->moves;
    note_changed(followed->changed);
  }
  if (followed && followed->readmitted) {
    start_afresh();
  } else if (followed && followed->redivided) {
    // The searches know each demand by its shares, but what they have proved holds for any.
    state_.settled = false;
    ++state_.restarts;
  }
  return current || followed || lacked != state_.routing.lacks_failure_loads();
}

// A demand that moves twice within one draft counts once.
void Draft::count_moves(std::uint64_t moves) {
  const std::uint64_t requested = std::min(moves, chosen_.request);
  const std::uint64_t optimized = std::min(moves - requested, chosen_.optimization);
  state_.total_moves += moves;
  state_.moves.request += requested;
  state_.moves.optimization += optimized;
  state_.moves.forced += moves - requested - optimized;
}

std::shared_ptr<const Delta> Draft::seal(const std::string& lineage) {
  state_.routing.reckon_failures_if_quick(state_.network);
  state_.summary = state_.routing.summary(state_.network, state_.policy, state_.proof);
  if (state_.revision == published_->revision && difference_.routes.empty() &&
      state_.summary == published_->summary) {
    return nullptr;
  }
  ++state_.version;
  state_.lineage = lineage;
  auto delta = std::make_shared<const Delta>(delta_between(*published_, state_, difference_));
  count_moves(delta->transition.moves);
  return delta;
}

}  // namespace fluxo
