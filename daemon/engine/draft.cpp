#include "daemon/engine/draft.h"

#include <fmt/core.h>

#include "solver/model/input_error.h"
#include "solver/model/network_editor.h"
#include "solver/search/repair.h"

namespace fluxo {
namespace {

// Beyond this many changed demands, overload is left to the background search, which does better.
constexpr std::size_t kMostRelieved = 1000;

}  // namespace

void Draft::apply(const Write& write) {
  if (write.expected_revision && *write.expected_revision != state_.revision) {
    throw InputError(fmt::format("expected_revision is {}, but the current revision is {}",
                                 *write.expected_revision, state_.revision),
                     InputError::Kind::kConflict);
  }
  if (const auto* changes = std::get_if<std::vector<Change>>(&write.content)) {
    auto [network, touched] = apply_changes(state_.network, *changes);
    state_.network = std::move(network);
    difference_.touched.append(touched);
  } else if (const auto* update = std::get_if<PolicyUpdate>(&write.content)) {
    state_.policy = updated(state_.policy, *update);
  } else if (const auto* selection = std::get_if<Selection>(&write.content)) {
    select(*selection);
  } else {
    state_.network = std::get<Network>(write.content);
    difference_.replaced = true;
  }
  ++state_.revision;
  state_.proof = {};
  state_.moves_spent = 0;
  state_.settled = false;
  state_.held = std::holds_alternative<Selection>(write.content);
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
  const Front::Point& point = *front.find(selection.point);
  difference_.routes =
      make_moves(state_.network, front.moves_to(point, state_.routing), state_.routing);
  state_.policy = front.policy_at(point, state_.policy);
}

void Draft::repair() {
  const Network& network = state_.network;
  if (difference_.replaced) {
    state_.routing = carry_over(published_->network, state_.routing, network, state_.policy);
    return;
  }
  difference_.touched.sort();
  auto [changed, kept] = fluxo::repair(network, state_.policy, difference_.touched, state_.routing);
  std::vector<DemandId>& routes = difference_.routes;
  routes.insert(routes.end(), changed.begin(), changed.end());
  // A limited budget is better spent by the search, which sees all the moves it could make.
  if (!state_.policy.max_moves && kept.size() <= kMostRelieved) {
    const std::vector<DemandId> moved = relieve(network, state_.policy, kept, state_.routing);
    routes.insert(routes.end(), moved.begin(), moved.end());
  }
  sort_unique(routes);
}

bool Draft::adopt(const Proposal& proposal) {
  const bool moved = adopt_moves(proposal);
  if (proposal.revision != state_.revision) {
    return moved;
  }
  state_.proof = proposal.proof;
  state_.settled = proposal.settled;
  return true;
}

bool Draft::adopt_moves(const Proposal& proposal) {
  if (proposal.moves.empty()) {
    return false;
  }
  const Network& network = state_.network;
  Routing routing = state_.routing;
  std::vector<DemandId> moved = make_moves(network, proposal.moves, routing);
  if (moved.size() > state_.moves_left().value_or(moved.size())) {
    return false;
  }
  if (proposal.revision != state_.revision) {
    // The moves filled arcs to the brim for volumes that have changed since.
    relieve(network, state_.policy, moved, routing);
  }
  if (!better(state_.policy, routing.figures(network, state_.policy), state_.summary,
              state_.policy.min_gain)) {
    return false;
  }
  state_.routing = std::move(routing);
  state_.moves_spent += moved.size();
  difference_.routes = std::move(moved);
  return true;
}

std::shared_ptr<const Delta> Draft::seal(const std::string& lineage) {
  state_.summary = state_.routing.summary(state_.network, state_.policy, state_.proof);
  if (state_.revision == published_->revision && difference_.routes.empty() &&
      state_.summary == published_->summary) {
    return nullptr;
  }
  ++state_.version;
  state_.lineage = lineage;
  auto delta = std::make_shared<const Delta>(delta_between(*published_, state_, difference_));
  state_.total_moves += delta->moves;
  return delta;
}

}  // namespace fluxo
