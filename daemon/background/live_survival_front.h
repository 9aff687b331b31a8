#pragma once

#include "daemon/background/live_problem.h"
#include "daemon/state/feed.h"
#include "solver/analysis/survival_front.h"

namespace fluxo {

// What LiveFront is under a policy that survives failures. It starts afresh in each revision, from
// the live routing.
class LiveSurvivalFront {
 public:
  // Borrows the feed.
  LiveSurvivalFront(Feed& feed, std::shared_ptr<const LiveProblem> live, std::size_t threads);

  const LiveProblem& live() const { return *live_; }
  bool published() const { return shown_ != nullptr; }
  // Whether it has settled, and its points' moves count from the live routing.
  bool finished() const { return search_.settled() && shown_ == live_->state; }

  // Seeks one more point, and publishes the front once that has both its ends. Returns whether it
  // has published.
  bool step(const std::stop_token& interrupt);

 private:
  Feed* feed_;
  std::shared_ptr<const LiveProblem> live_;
  std::size_t threads_;
  SurvivalFront search_;
  // The state beside which it was last published.
  Snapshot shown_;
};

}  // namespace fluxo
