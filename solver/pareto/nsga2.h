#pragma once

#include <functional>
#include <optional>

#include "solver/pareto/individual.h"
#include "solver/run/random.h"

namespace fluxo {

// NSGA-II (Deb et al.) over cost and congestion. The caller supplies the breeding.
class Nsga2 {
 public:
  struct Settings {
    std::size_t size = 0;
    std::size_t children = 0;
    // The peak that a routing should not exceed.
    double limit = kFitRatio;
    // If set, overload costs so many fronts per unit. Otherwise less overload always ranks first.
    std::optional<double> penalty;
    // If set, parents win a tournament, and lie at most so many places apart by cost. Otherwise
    // they are drawn uniformly.
    std::optional<std::size_t> neighbours;
    // Whether crowding is worked out again after each drop, which spreads the rest more evenly.
    bool thin_gradually = false;
  };

  // Makes a child of two parents, on the given member of the team. It may give up and make none.
  using Breed = std::function<std::optional<Individual>(const Individual&, const Individual&,
                                                        Random&, std::size_t member)>;

  explicit Nsga2(const Settings& settings) : settings_(settings) {}

  std::size_t size_limit() const { return settings_.size; }
  // Adds newcomers, and keeps the best by front and crowding. Twins in the objectives count once.
  void admit(std::vector<Individual> newcomers);
  // Breeds children and admits them. Requires a member.
  void generation(const Breed& breed, Team& team, Random& random);

  // The members that no other dominates, by rising cost.
  const std::vector<Individual>& front() const { return front_; }

 private:
  struct Ranked {
    Individual individual;
    std::size_t front = 0;
    double crowding = 0;

    bool beats(const Ranked& other) const {
      return front != other.front ? front < other.front : crowding > other.crowding;
    }
  };

  // Leaves `room` members of the front, and returns their crowding.
  std::vector<double> thin(std::span<const Figures> points, std::vector<std::size_t>& front,
                           std::size_t room) const;
  std::size_t tournament(std::size_t first, std::size_t last, Random& random) const;
  std::pair<std::size_t, std::size_t> parents(Random& random) const;

  Settings settings_;
  // By rising cost.
  std::vector<Ranked> population_;
  std::vector<Individual> front_;
  std::uint64_t admitted_ = 0;
};

}  // namespace fluxo
