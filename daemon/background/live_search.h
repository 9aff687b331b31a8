#pragma once

#include "daemon/background/live_problem.h"
#include "daemon/engine/engine.h"
#include "solver/live/moves/choose_moves.h"
#include "solver/search/policy_search.h"

namespace fluxo {

// The search for a better routing of one revision, which proposes what it finds to the engine. Once
// `abandon` is set, it proposes nothing. A ReadinessJudge tells it when to propose moves.
class LiveSearch {
 public:
  // Borrows the engine and the team. It keeps the problem up to date with what it publishes.
  LiveSearch(Engine& engine, std::shared_ptr<LiveProblem> live, const WarmStart& warm_start,
             Team& team, std::stop_token abandon);

  // Whether it has nothing more to do, unless it is offered a better routing.
  bool resting() const { return resting_; }
  // Whether it has a large gain, which it will publish once it has finished.
  bool withholds() const { return withholds_; }
  const Assignment& best() const { return search_.best(); }
  // The proved gap of that, or 1 if the objective is not all that may still gain.
  double gap() const;
  WarmStart warm_start() const { return search_.warm_start(); }

  // Runs one round, which `interrupt` may cut short.
  void step(const std::stop_token& interrupt);
  // Takes a routing from the front, if that is better. `last` says that no more will come.
  void offer(const Assignment& assignment, bool last);

  // When a wait ends that keeps it from a gain, such as the hold on a flapping arc. It should
  // report again then.
  Clock::time_point release() const { return release_; }
  // Proposes what is new.
  void report();

 private:
  double least_gain() const { return std::max(live_->state->policy.min_gain, live_->noise); }
  bool gains(const Figures& figures, double min_gain) const {
    return worth(policy_, figures, published()) > min_gain;
  }
  Figures published() const { return live_->published.figures(policy_); }
  // Routes that were chosen for failures give way only to the relief of an intact network.
  bool only_relieves() const { return live_->state->policy.aims_at_survival(); }
  bool may_gain() const;
  Prospect prospect() const;
  // Present while what it has found must first prove to last.
  std::optional<Clock::time_point> end_of_wait(const Prospect& found);
  bool has_made_last_choice(const ArcSet& held) const;
  // Returns whether it has published moves.
  bool report_once();
  // Takes those of the proposed moves that are in the engine's routing into the live problem.
  void record_moves(std::span<const Move> proposed, const Assignment& chosen,
                    const Routing& routing);
  std::optional<Assignment> choose(MoveLimits limits, Readiness ready);
  std::shared_ptr<const Prices> prices() const;
  bool worth_telling(const Proof& proof) const;

  Engine* engine_;
  std::shared_ptr<LiveProblem> live_;
  std::stop_token abandon_;
  // The state's, for the intact network.
  Policy policy_;
  PolicySearch search_;
  ReadinessJudge judge_;
  // The search's figures, the held arcs and its readiness, when moves were last chosen from it.
  std::optional<std::tuple<Figures, ArcSet, Readiness>> considered_;
  Clock::time_point release_ = Clock::time_point::max();
  bool resting_ = false;
  bool withholds_ = false;
  bool offers_ended_ = false;
};

}  // namespace fluxo
