#pragma once

#include "daemon/background/live_front.h"
#include "solver/analysis/survival_front.h"

namespace fluxo {

// The front of cost against worst utilisation. It starts afresh in each revision, from the live
// routing, and is published once it has both its ends.
class LiveSurvivalFront final : public LiveFront {
 public:
  LiveSurvivalFront(Feed& feed, std::shared_ptr<const LiveProblem> problem, Team& team);

  bool published() const override { return shown_ != nullptr; }
  bool settled() const override { return search_.settled(); }
  // Its points' moves must count from the live routing.
  bool finished() const override { return settled() && shown_ == live().state; }
  bool step(const std::stop_token& interrupt) override;
  std::unique_ptr<LiveFront> successor(std::shared_ptr<const LiveProblem> later,
                                       const std::stop_token& abandon) &&
      override;

 private:
  SurvivalFront search_;
  // The state beside which it was last published.
  Snapshot shown_;
};

}  // namespace fluxo
