#pragma once

#include <map>

#include "solver/pareto/individual.h"
#include "solver/search/strategy/search.h"

namespace fluxo {

// Finds points of the front by solving blends, in sweeps: first the two ends, then always the blend
// that aims at the widest gap. Each search starts from the front's best routing for its blend, and
// from the prices of the nearest blends before it.
class Seeder {
 public:
  // By rising cost, and never empty.
  using Points = std::span<const Individual>;

  // Borrows the team. Of the policy, the curve and the ceiling on utilisation count.
  Seeder(Policy policy, Team& team, Random random)
      : policy_(std::move(policy)), team_(&team), random_(random) {}

  // Takes the prices of a seeder for an earlier network, and its place in the sweep.
  void inherit(const Seeder& earlier, const Arcs& earlier_arcs, const Arcs& arcs);
  // For a seeder of the very same problem.
  void inherit_proof(const Seeder& earlier) { proof_ = earlier.proof_; }
  // Takes the prices and trees of a search of the same problem whose routing is on the front. A
  // sketch that has not begun then leaves out its end, if it has one to within a small gap.
  void take_end(const WarmStart& warm_start, double gap);
  // A sweep of only so many blends, with as little work on each as gives a routing within the
  // limit.
  void begin_sketch(std::size_t blends);
  // The front's best for each blend of this sweep, by rising cost.
  std::vector<Individual> corners(Points front) const;
  bool begun() const { return job_ || !solved_.empty(); }
  bool sketching() const { return sketch_blends_ > 0; }
  // Each depth solves the blends for longer.
  void begin_sweep(int depth);
  int depth() const { return depth_; }

  // One round of one blend's search. Requires !swept(). Returns whether that search has ended.
  bool step(Points front, Budget& budget, const Search::Observer& observer);

  bool has_ends() const { return solved_.size() >= 2; }
  bool swept(Points front) const;
  // What holds for every routing, whatever the blend.
  const Proof& proof() const { return proof_; }
  // Whether it is proved that nothing is within the limit. The front is then the nearest routings.
  bool hopeless() const { return proof_.rules_out(policy_.peak_limit()); }

 private:
  struct Job {
    double weight = 0;
    // The blend on the cheap side of its gap.
    double left = 0;
    // The value to beat, and the part of it that is at stake across the whole front.
    double first_value = 0;
    double range = 0;
    double seconds_left = 0;
    Search search;
  };

  const Figures& best_for(double weight, Points front) const;
  std::optional<double> widest_gap(Points front) const;
  PerArc<double> prices_near(double weight) const;
  void begin_job(Points front, const Deadline& deadline);
  bool near_enough() const;
  bool job_done() const;
  void end_job();

  Policy policy_;
  Team* team_;
  Random random_;
  int depth_ = 0;
  // 0 unless this sweep is a sketch.
  std::size_t sketch_blends_ = 0;
  // This sweep's blends, and for each whether the gap up to the next has proved to be empty.
  std::map<double, bool> solved_;
  // By weight, from this sweep and the last.
  std::map<double, PerArc<double>> prices_;
  std::shared_ptr<const ForestShapes> trees_;
  std::optional<Job> job_;
  Proof proof_;
};

}  // namespace fluxo
