#pragma once

#include <map>

#include "daemon/background/live_front.h"
#include "solver/pareto/front_search.h"

namespace fluxo {

// The front of cost against congestion. After a small change, it mends the one before it.
class LiveCongestionFront final : public LiveFront {
 public:
  LiveCongestionFront(Feed& feed, std::shared_ptr<const LiveProblem> problem, Team& team);

  bool published() const override { return !shown_.empty(); }
  bool sketching() const override { return search_.sketching(); }
  bool settled() const override { return search_.settled(); }
  bool finished() const override { return settled() && published(); }
  bool step(const std::stop_token& interrupt) override;
  void trade(LiveSearch& search) override;
  bool mends_for(const LiveProblem& later) override;
  std::unique_ptr<LiveFront> successor(std::shared_ptr<const LiveProblem> later,
                                       const std::stop_token& abandon) &&
      override;

  // The point that the policy likes best.
  const Assignment& best() const;
  // Also call it whenever the live routing has changed, for the points' moves.
  void offer(const Assignment& assignment);

 private:
  double drift_to(const LiveProblem& later);
  void publish();
  std::size_t moves_to(const Assignment& point) const;
  void count_moves(std::span<const Individual> members, Front& front);

  FrontSearch search_;
  double seconds_ = 0;
  // Of the last offer.
  std::optional<Figures> offered_;
  // What was last published: the points' moves by their serial numbers, and what goes with them.
  std::map<std::uint64_t, std::size_t> shown_;
  Snapshot shown_state_;
  bool shown_settled_ = false;
  // Of the last front in the feed, whether its own or an earlier search's.
  Clock::time_point published_at_;
  // The last problem that it was compared with, and how far that has drifted from its own.
  std::weak_ptr<const Problem> drift_problem_;
  double drift_ = 0;
};

}  // namespace fluxo
