#pragma once

#include <map>
#include <memory>

#include "daemon/background/live_problem.h"
#include "solver/pareto/front_search.h"

namespace fluxo {

// Leaves only the figures of the feed's front, if that is of an earlier revision. None of its
// points can be selected, and the routings of two fronts would be most of a large network's memory.
void release_outdated_routings(Feed& feed, std::uint64_t revision);

// The search for the front of one revision, which publishes what it finds.
class LiveFront {
 public:
  // Borrows the feed and the team.
  LiveFront(Feed& feed, std::shared_ptr<const LiveProblem> live, Team& team);

  const LiveProblem& live() const { return *live_; }
  const FrontSearch& search() const { return search_; }
  bool published() const { return !shown_.empty(); }
  bool settled() const { return search_.settled(); }
  // The point that the policy likes best.
  const Assignment& best() const;

  // Each of these publishes the front if it has changed, once it is worth showing.
  void inherit(std::unique_ptr<LiveFront> earlier, double drift, const std::stop_token& abandon);
  // Also call it whenever the live routing has changed, for the points' moves.
  void offer(const Assignment& assignment);
  // Returns whether it has completed a piece of work.
  bool step(const std::stop_token& interrupt);

 private:
  void publish();
  std::size_t moves_to(const Assignment& point) const;
  void count_moves(std::span<const Individual> members, Front& front);

  Feed* feed_;
  std::shared_ptr<const LiveProblem> live_;
  Team* team_;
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
};

}  // namespace fluxo
