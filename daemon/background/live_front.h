#pragma once

#include <memory>

#include "daemon/background/live_search.h"

namespace fluxo {

// The search for the front of one revision, which publishes what it finds. It trades cost against
// congestion, or under survive against the worst utilisation.
class LiveFront {
 public:
  // Of the kind that the problem's policy asks for. Borrows the feed and the team.
  static std::unique_ptr<LiveFront> of(Feed& feed, std::shared_ptr<const LiveProblem> live,
                                       Team& team);

  virtual ~LiveFront() = default;
  LiveFront(const LiveFront&) = delete;
  LiveFront& operator=(const LiveFront&) = delete;

  const LiveProblem& live() const { return *live_; }
  bool is_of_kind_for(const Policy& policy) const {
    return policy.survive.any() == live_->state->policy.survive.any();
  }

  virtual bool published() const = 0;
  // Whether a little more work will give a first front, or a much better one.
  virtual bool sketching() const { return false; }
  // Whether it has stopped gaining.
  virtual bool settled() const = 0;
  // Whether it has also published all that it has.
  virtual bool finished() const = 0;

  // Publishes the front if it has changed, once it is worth showing. Returns whether it has
  // completed a piece of work.
  virtual bool step(const std::stop_token& interrupt) = 0;
  // Each gets the other's best, where that is of use. The search is of the same problem.
  virtual void trade(LiveSearch& /*search*/) {}

  // Both take a later problem whose policy asks for this kind.
  // Whether mending this front would give that problem's.
  virtual bool mends_for(const LiveProblem& /*later*/) { return false; }
  // That problem's front, with whatever it can use of this one.
  virtual std::unique_ptr<LiveFront> successor(std::shared_ptr<const LiveProblem> later,
                                               const std::stop_token& abandon) && = 0;

 protected:
  LiveFront(Feed& feed, std::shared_ptr<const LiveProblem> live, Team& team)
      : feed_(&feed), live_(std::move(live)), team_(&team) {}

  Feed& feed() const { return *feed_; }
  Team& team() const { return *team_; }

 private:
  Feed* feed_;
  std::shared_ptr<const LiveProblem> live_;
  Team* team_;
};

// Leaves only the figures of the feed's front, if that is of an earlier revision. None of its
// points can be selected, and the routings of two fronts would be most of a large network's memory.
void release_outdated_routings(Feed& feed, std::uint64_t revision);

}  // namespace fluxo
