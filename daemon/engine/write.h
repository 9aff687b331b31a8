#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <stop_token>
#include <variant>
#include <vector>

#include "daemon/edits/reversal.h"
#include "daemon/state/feed.h"
#include "daemon/store/history.h"
#include "solver/live/repair/rerouting.h"
#include "solver/live/rollout/detours.h"

namespace fluxo {

namespace v1 {
class Effect;
class Route;
}  // namespace v1

struct Committed {
  std::uint64_t revision = 0;
  std::uint64_t version = 0;
  bool repeated = false;
  // Published, and at that version or later.
  Snapshot state;
  // The one before that.
  Snapshot previous;
  // Null if it is repeated, or only chose routes.
  std::shared_ptr<const v1::Effect> effect;
  // What led to `state`. Null if it is repeated.
  std::shared_ptr<const Delta> delta;
  // Null unless one was published between the two states.
  std::shared_ptr<const Stopover> stopover;
};

// An error means that nothing has changed, unless it is StoreUnreachable.
using WriteOutcome = std::variant<Committed, std::exception_ptr>;

struct Selection {
  std::string point;
  // A front that has the point. Null if there is none.
  std::shared_ptr<const Front> front;
};

// The outcome of a search that was asked for.
struct Reoptimization {
  // The one that it started from.
  std::uint64_t revision = 0;
  Routing routing;
  std::optional<std::uint64_t> max_moves;
};

// Routes that a caller has chosen. They go by names until the write has its turn.
struct Adoption {
  std::shared_ptr<const std::vector<v1::Route>> routes;
};

// A backup, with a routing that is valid for it.
struct Restoration {
  Situation situation;
  std::uint64_t revision = 0;
};

// One request to change the state.
struct Write {
  std::variant<std::vector<Change>, PolicyUpdate, Network, Selection, Reoptimization, Adoption,
               Restoration, Undo>
      content;
  // Goes with a batch of changes.
  std::optional<PolicyUpdate> policy;
  // Whether the nodes and arcs that are down or drained stay so.
  bool keep_states = false;
  // For Engine::rehearse().
  bool dry_run = false;
  std::optional<std::uint64_t> expected_revision;
  std::string request_id;
  std::uint32_t fingerprint = 0;
  // The engine adds the revision, the time, the request_id and the effect.
  HistoryEntry entry;
  // A write that is cancelled before its turn is not applied.
  std::stop_token cancelled;
  // For a write that only chooses routes, and may be empty. It is called on the engine's strand
  // with what is about to be published, and refuses the write by throwing. Such a write has a
  // commit to itself, so that this sees all that the reply will.
  std::function<void(const State& before, const State& after, const Stopover* stopover)> approve;
  // Called once, on the engine's strand.
  std::function<void(WriteOutcome)> reply;

  bool only_chooses_routes() const {
    return std::holds_alternative<Selection>(content) ||
           std::holds_alternative<Reoptimization>(content) ||
           std::holds_alternative<Adoption>(content);
  }
};

// What the background search has found for some revision.
struct Proposal {
  std::uint64_t revision = 0;
  Rerouting rerouting;
  Proof proof;
  bool settled = false;
  // Of the state that it was found for.
  std::uint64_t restarts = 0;
  // Null if it has none.
  std::shared_ptr<const Prices> prices;
  // A routing of that revision with its failure loads, if the published one lacked them.
  std::shared_ptr<const Routing> reckoned;
};

}  // namespace fluxo
