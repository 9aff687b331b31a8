#pragma once

#include <functional>

#include "solver/pareto/nsga2.h"
#include "solver/pareto/refinement.h"
#include "solver/run/budget.h"

namespace fluxo {

// The dissertation's way to a front. Its steps are called in this order. A generation, or a trial
// of a refinement, takes one kick of its budget.
class ClassicFront {
 public:
  // Is called after each generation and trial.
  using OnProgress = std::function<void(const Figures& cheapest)>;

  // Borrows the start's problem, which has commodities, and the team.
  ClassicFront(const Assignment& start, Policy policy, const Parameters& parameters, Team& team,
               Random random, OnProgress on_progress);

  // Phase 1: a GA that minimises overload collects the routings that fit, and a few others.
  void collect(Budget budget);
  // Phase 2: NSGA-II with uniform crossover and random mutation.
  void evolve(Budget budget);
  void refine_by_neighbours(Budget budget);
  void refine_by_levels(Budget budget);

  // By rising cost. Never empty after collect().
  const std::vector<Individual>& front() const { return population_.front(); }

 private:
  void refine(const Neighbourhood& neighbourhood, Budget& budget);

  Assignment start_;
  Policy policy_;
  Parameters parameters_;
  Fitness overload_;
  Team* team_;
  Random random_;
  OnProgress on_progress_;
  TeamOperators operators_;
  Nsga2 population_;
};

}  // namespace fluxo
