#pragma once

#include "daemon/engine/engine.h"
#include "daemon/engine/task.h"
#include "solver/live/calm.h"
#include "solver/search/policy_search.h"

namespace fluxo {

// The search for a better routing of one revision, which proposes what it finds to the engine. Once
// `abandon` is set, it proposes nothing.
class LiveSearch {
 public:
  // Borrows the engine and the team. It keeps the task up to date with what it publishes.
  LiveSearch(Engine& engine, std::shared_ptr<Task> task, const WarmStart& warm_start, Team& team,
             std::stop_token abandon);

  // Whether it has nothing more to do, unless it is offered a better routing.
  bool resting() const { return resting_; }
  const Assignment& best() const { return search_.best(); }
  WarmStart warm_start() const { return search_.warm_start(); }

  // Runs one round, which `interrupt` may cut short.
  void step(const std::stop_token& interrupt);
  // Takes a routing from the front, if that is better. `last` says that no more will come.
  void offer(const Assignment& assignment, bool last);

  // When the hold on a flapping arc ends that keeps it from a gain, if there is one. It should
  // report again then.
  Clock::time_point release() const { return release_; }
  // Proposes what is new.
  void report();

 private:
  double least_gain() const { return std::max(task_->state->policy.min_gain, task_->noise); }
  bool gains(const Figures& figures, double min_gain) const {
    return better(task_->state->policy, figures, task_->state->summary, min_gain);
  }
  std::optional<Assignment> choose(const MoveLimits& limits);
  bool worth_telling(const Proof& proof) const;

  Engine* engine_;
  std::shared_ptr<Task> task_;
  std::stop_token abandon_;
  PolicySearch search_;
  // The search's figures, and the held arcs, when moves were last chosen from it.
  std::optional<std::pair<Figures, Path>> considered_;
  Clock::time_point release_ = Clock::time_point::max();
  bool resting_ = false;
  bool offers_ended_ = false;
};

}  // namespace fluxo
