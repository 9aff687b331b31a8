#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "solver/model/assignment.h"
#include "solver/run/random.h"
#include "solver/run/team.h"

namespace fluxo {

struct Individual {
  std::shared_ptr<const Assignment> assignment;
  Figures figures;
  // The share of congestion in the blend that it was made for.
  double weight = 0;
};

// NSGA-II (Deb et al.) over cost and congestion. The caller supplies the breeding.
class Nsga2 {
 public:
  // Makes a child of two parents, on the given member of the team. It may give up and make none.
  using Breed = std::function<std::optional<Individual>(const Individual&, const Individual&,
                                                        Random&, std::size_t member)>;

  explicit Nsga2(std::size_t size) : size_(size) {}

  // Adds newcomers, and keeps the best by front and crowding. Twins in the objectives count once.
  void admit(std::vector<Individual> newcomers);

  // Breeds as many children as the population may have members, and admits them. A second parent
  // is sought among `neighbours` members on each side of the first, by cost. Requires a member.
  void generation(const Breed& breed, std::size_t neighbours, Team& team, Random& random);

  // By rising cost.
  std::vector<Individual> first_front() const;

 private:
  struct Ranked {
    Individual individual;
    std::size_t front = 0;
    double crowding = 0;

    bool beats(const Ranked& other) const {
      return front != other.front ? front < other.front : crowding > other.crowding;
    }
  };

  std::size_t tournament(std::size_t first, std::size_t last, Random& random) const;

  std::size_t size_;
  // By rising cost.
  std::vector<Ranked> population_;
};

}  // namespace fluxo
