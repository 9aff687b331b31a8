#pragma once

#include <optional>

#include "solver/live/repair/shedding.h"
#include "solver/run/deadline.h"
#include "solver/run/team.h"

namespace fluxo {

// Sheds by the relaxation in which any share of a demand may be shed. With no time in a deadline,
// it ends by counts alone.
class RelaxedShedding {
 public:
  // Borrows all.
  RelaxedShedding(const Network& network, const Policy& policy, const Claims& claims, Team& team)
      : network_(&network), policy_(&policy), claims_(&claims), team_(&team) {}

  // A routing that fits, near the least shedding at each rank in turn. The demands of rank `kept`
  // and above stay as in `start`, which fits. None if time is too short.
  std::optional<Routing> improve(const Routing& start, std::optional<std::int64_t> kept,
                                 const Deadline& deadline);

  // A volume that every routing which fits must shed, whatever the ranks. `start` fits.
  double least_shed(const Routing& start, const Deadline& deadline);

 private:
  // Those below `kept`, falling, from the first of which any is shed.
  std::vector<std::int64_t> open_ranks(const Routing& routing,
                                       std::optional<std::int64_t> kept) const;
  // Relaxes and rounds those ranks. None if time is too short.
  std::optional<Routing> turn(const Routing& start, std::optional<std::int64_t> kept,
                              std::span<const std::int64_t> ranks, const Deadline& deadline);

  const Network* network_;
  const Policy* policy_;
  const Claims* claims_;
  Team* team_;
  // Where all ranks are the same, improve() finds a rough one on its way.
  double least_shed_ = 0;
};

}  // namespace fluxo
