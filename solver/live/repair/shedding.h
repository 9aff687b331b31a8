#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "solver/model/routing.h"

namespace fluxo {

// Orders demands by their claim to be carried.
class Claims {
 public:
  // Borrows both. Among equal priorities, the demands that `incumbents` carries come first, if it
  // is given.
  explicit Claims(const Network& network, const Routing* incumbents = nullptr)
      : network_(&network), incumbents_(incumbents) {}

  bool favours_incumbents() const { return incumbents_ != nullptr; }
  // Whether all demands have one rank. It takes a pass over them.
  bool all_equal() const;
  // Higher wins.
  std::int64_t rank(DemandId demand) const {
    const bool incumbent = incumbents_ != nullptr && (*incumbents_)[demand].routed();
    return 2 * std::int64_t{network_->demands()[demand].priority} + (incumbent ? 1 : 0);
  }

  // Whether `a` sheds less volume of some rank than `b`, by more than the share `min_gain`, and no
  // more of any higher rank.
  bool sheds_less(const Routing& a, const Routing& b, double min_gain = 0) const;
  // The highest rank of which the two shed volumes that differ by more than the share `tie`, if `a`
  // sheds more of it.
  std::optional<std::int64_t> first_rank_lost(const Routing& a, const Routing& b, double tie) const;

 private:
  // What each of the two sheds of each rank, from the highest.
  using ShedVolumes = std::map<std::int64_t, std::pair<double, double>, std::greater<>>;
  ShedVolumes shed_by_rank(const Routing& a, const Routing& b) const;

  const Network* network_;
  const Routing* incumbents_;
};

// Whether it has so few demands that to shed takes too little time for a deadline to matter.
inline bool sheds_at_once(const Network& network) {
  constexpr std::size_t kMostDemands = 1000;
  return network.demands().size() <= kMostDemands;
}

// Ends all overload, and takes shed demands back. A demand that has to give way takes another path
// with room, if it has one. It is shed whole, but may be taken back as a split. No demand
// stays shed that has a path with room once those of lower
// priority give way. The `newcomers`, which are sorted, have no path to keep: among equal
// priorities they give way first. Once the deadline has passed, it only sheds, unless the network
// is small. Returns the demands whose route may have changed.
std::vector<DemandId> shed_to_fit(const Network& network, const Policy& policy,
                                  std::span<const DemandId> newcomers, Routing& routing,
                                  const Deadline& deadline = {});

}  // namespace fluxo
