#pragma once

#include <functional>

#include "solver/methods/operators.h"
#include "solver/run/budget.h"

namespace fluxo {

// The dissertation's steps for iterated_local_search(). Level n reroutes n + 1 commodities, and
// only gains are kept. The level rises after parameters.level_misses misses, and is 1 after a gain.
class LevelWalk {
 public:
  // Is shown each routing that is kept.
  using Offer = std::function<void(const Assignment&)>;

  // Borrows the operators. A perturbation takes one kick of the budget.
  LevelWalk(const Assignment& start, Fitness fitness, const Parameters& parameters,
            Operators& operators, Random random, Budget budget, Offer offer)
      : kept_(start),
        trial_(start),
        fitness_(std::move(fitness)),
        value_(fitness_(start)),
        parameters_(parameters),
        operators_(&operators),
        random_(random),
        budget_(std::move(budget)),
        offer_(std::move(offer)) {}

  bool finished() const { return level_ > parameters_.levels || budget_.exhausted(); }

  void perturb() {
    budget_.take(1);
    mutate(trial_, level_ + 1, *operators_, random_);
  }

  void descend() {
    operators_->descend(trial_, random_, budget_.deadline);
    trial_.recount();
  }

  bool acceptable() const { return fitness_(trial_) < value_; }

  void keep() {
    kept_ = trial_;
    value_ = fitness_(kept_);
    level_ = 1;
    misses_ = 0;
    offer_(kept_);
  }

  void undo() {
    trial_ = kept_;
    if (++misses_ >= parameters_.level_misses) {
      ++level_;
      misses_ = 0;
    }
  }

 private:
  Assignment kept_;
  Assignment trial_;
  Fitness fitness_;
  double value_;
  Parameters parameters_;
  Operators* operators_;
  Random random_;
  Budget budget_;
  Offer offer_;
  std::size_t level_ = 1;
  std::size_t misses_ = 0;
};

}  // namespace fluxo
