#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/model/change.h"
#include "solver/survival/ceilings.h"

namespace fluxo {

// The capacity that can be bought, as users state it.
struct Market {
  struct Offer {
    // Of one step.
    double price = 1;
    // In place of the market's step.
    std::optional<double> step;
  };
  // A link that does not exist yet. It is bought whole, and may then take steps like any other.
  struct Candidate {
    AddLink link;
    double price = 1;
  };

  // What a step adds to each arc of a link: this capacity, or else this share of the arc's own.
  std::optional<double> step;
  double step_share = 0.1;
  // By link. Each other link has the default offer.
  std::map<std::string, Offer> offers;
  std::vector<Candidate> candidates;
};

// A link that can take steps.
struct Good {
  struct Member {
    ArcId arc{};
    double capacity = 0;
    double step = 0;

    double capacity_with(double steps) const { return capacity + steps * step; }
    // The fewest that give it this much.
    double steps_for(double needed) const;
  };

  std::string link;
  double price = 1;
  std::vector<Member> members;
};

// How many steps each good takes. They are whole numbers.
using Steps = std::vector<double>;

// The links that have a usable arc, with those arcs.
std::vector<Good> goods_of(const Network& network, const Market& market);

// The fewest with which the routing keeps to the ceilings. Under survive it has its failure loads.
Steps steps_needed(std::span<const Good> goods, const Ceilings& ceilings, const Routing& routing);

double price_of(std::span<const Good> goods, const Steps& steps);

}  // namespace fluxo
