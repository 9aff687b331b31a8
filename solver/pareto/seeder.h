#pragma once

#include <map>
#include <optional>

#include "solver/pareto/nsga2.h"
#include "solver/search/search.h"

namespace fluxo {

// Finds points of the front by solving blends: first the two ends, then always the blend that aims
// at the widest gap. Each search starts from its neighbours' routing and prices.
class Seeder {
 public:
  // Borrows the start's problem and the team.
  Seeder(Individual start, Curve congestion, Team& team, Random random)
      : start_(std::move(start)),
        congestion_(std::move(congestion)),
        team_(&team),
        random_(random) {}

  // Solves one more blend, roughly. Once there are enough, it solves an old one for longer.
  Individual next(Budget& budget);

  bool has_ends() const { return seeds_.size() >= 2; }
  bool complete() const { return has_ends() && (seeds_.size() >= kSeeds || !widest_gap()); }
  // Whether it is proved that nothing fits.
  bool overloaded() const { return overloaded_; }

 private:
  static constexpr std::size_t kSeeds = 16;

  struct Seed {
    Individual individual;
    PerArc<double> prices;
    int rounds = 0;
    // Whether the gap up to the next weight has proved to be empty.
    bool closed = false;
  };
  // By weight.
  using Seeds = std::map<double, Seed>;

  std::optional<double> widest_gap() const;
  Seed solve(double weight, const Individual& start, PerArc<double> prices, int rounds,
             Budget& budget);
  Individual fill_gap(double left_weight, Budget& budget);
  Individual deepen(Budget& budget);

  Individual start_;
  Curve congestion_;
  Team* team_;
  Random random_;
  Seeds seeds_;
  std::size_t deepened_ = 0;
  bool overloaded_ = false;
};

}  // namespace fluxo
