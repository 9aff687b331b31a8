#pragma once

#include <deque>

#include "solver/periods/period_walk.h"
#include "solver/run/budget.h"
#include "solver/run/team.h"

namespace fluxo {

// How long a search has worked on its present ways, in kicks.
class Stint {
 public:
  // For one climber, and for all of them together.
  static Stint of_one(const Timeline& timeline);
  static Stint of_all(const Timeline& timeline);

  void note(std::uint64_t kicks, bool gains) {
    kicks_ += kicks;
    gained_ = gains ? kicks_ : gained_;
  }
  // Whether it has made no notable gain for its patience, and for as long as came before the last.
  bool stuck() const { return kicks_ >= 2 * gained_ + patience_; }
  // A round that is short beside this stint, and beside that of all climbers.
  std::uint64_t round_within(const Stint& all) const;

 private:
  explicit Stint(std::uint64_t patience) : patience_(patience) {}

  std::uint64_t patience_;
  std::uint64_t kicks_ = 0;
  std::uint64_t gained_ = 0;
};

// The iterated local search over all periods, with a Leveller or a Roamer for each thread. They
// work in rounds, and trade only between those, so the result does not depend on their timing.
//
// At first all go on from the best ways so far. One that is stuck scatters those, and climbs from
// there by itself until it is stuck again. Now and then it stays with the best ways instead.
template <class Climber>
class Climb {
 public:
  // Borrows both. The climbers have the same ways, or ones that are about as good.
  Climb(std::deque<Climber>& climbers, Team& team)
      : climbers_(&climbers),
        team_(&team),
        timeline_(&climbers.front().walk().table().timeline()),
        members_(climbers.size(), {Stint::of_one(*timeline_)}),
        all_(Stint::of_all(*timeline_)),
        best_(climbers.front().walk().table().ways()),
        best_score_(climbers.front().score()),
        done_(climbers.front().done()) {}

  // Calls show(table) for each new best, and returns the last.
  template <class Show>
  Ways run(bool may_settle, Budget& budget, Show show) && {
    take_the_best(show);
    while (!done_ && !budget.exhausted() && !(may_settle && all_.stuck())) {
      const std::uint64_t kicks = budget.take(members_.front().stint.round_within(all_));
      team_->for_each(members_.size(), [&](std::size_t i, std::size_t) {
        Budget own{budget.deadline, kicks};
        members_[i].gains = (*climbers_)[i].run(own);
        members_[i].stint.note(kicks, members_[i].gains);
      });
      all_.note(kicks, take_the_best(show));
      team_->for_each(members_.size(), [&](std::size_t i, std::size_t) { go_on(i); });
    }
    return std::move(best_);
  }

 private:
  static constexpr std::size_t kStintsPerStay = 3;

  struct Member {
    Stint stint;
    std::size_t stints = 0;
    bool apart = false;
    // Whether its last round has made a notable gain.
    bool gains = false;
  };

  // Returns whether the best has gained notably.
  template <class Show>
  bool take_the_best(Show show) {
    bool gains = false;
    for (std::size_t i = 0; i < members_.size(); ++i) {
      const Climber& climber = (*climbers_)[i];
      if (auto score = climber.score(); climber.beats(score, best_score_)) {
        gains = gains || members_[i].gains;
        members_[i].apart = false;
        best_ = climber.walk().table().ways();
        best_score_ = std::move(score);
        done_ = climber.done();
        show(climber.walk().table());
      }
    }
    return gains;
  }

  void go_on(std::size_t i) {
    Member& member = members_[i];
    Climber& climber = (*climbers_)[i];
    const bool stuck = member.stint.stuck();
    if (!stuck && (member.apart || !climber.beats(best_score_, climber.score()))) {
      return;
    }
    climber.walk().go_to(best_);
    if (stuck) {
      member.stint = Stint::of_one(*timeline_);
      member.apart = (++member.stints + i) % kStintsPerStay != 1;
    }
    if (member.apart) {
      climber.walk().scatter();
    }
    climber.review();
  }

  std::deque<Climber>* climbers_;
  Team* team_;
  const Timeline* timeline_;
  std::vector<Member> members_;
  Stint all_;
  Ways best_;
  std::decay_t<decltype(std::declval<Climber>().score())> best_score_;
  bool done_;
};

}  // namespace fluxo
