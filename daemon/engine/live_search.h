#pragma once

#include "daemon/engine/engine.h"
#include "solver/search/search.h"

namespace fluxo {

// The search for a better routing of one revision, which proposes what it finds to the engine.
class LiveSearch {
 public:
  // Borrows the engine and the team.
  LiveSearch(Engine& engine, Snapshot state, const WarmStart& warm_start, Team& team);

  std::uint64_t revision() const { return state_->revision; }
  bool finished() const { return state_->settled; }
  WarmStart warm_start() const { return search_.warm_start(); }

  // Runs one round, which `interrupt` may cut short, and offers the result unless `abandon` is set.
  void step(const std::stop_token& interrupt, const std::stop_token& abandon);

 private:
  bool worth_telling(const Proof& proof) const;

  Engine* engine_;
  // The last state of this revision.
  Snapshot state_;
  Problem problem_;
  Assignment published_;
  Search search_;
  // The search's figures when moves were last chosen from it.
  std::optional<Figures> considered_;
};

}  // namespace fluxo
