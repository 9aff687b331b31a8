#pragma once

#include <memory>

#include "solver/paths/path_check.h"
#include "solver/paths/path_finder.h"
#include "solver/periods/case_prices.h"
#include "solver/periods/list_beam.h"
#include "solver/periods/timetable.h"

namespace fluxo {

// Finds and checks ways that serve one demand through a stretch of periods. The demand is lifted
// from the timetable meanwhile. A workspace: it borrows all that it is given.
class WayOptions {
 public:
  struct Terms {
    DemandId demand{};
    Stretch stretch;
    std::span<const ListBeam::Anchor> anchors;
    // Only ways that pay less on their arcs and to the anchors are of interest.
    double cutoff = kInfinity;
    // If it is given, the search keeps off this arc, and sees the other prices only roughly.
    ArcId shunned = kNone<ArcId>;
  };

  WayOptions(Timetable& table, const CasePrices& prices, Random& random);

  // The view is valid only during the call. A way that it offers may still not be valid.
  void find(const Terms& terms, const std::function<void(PathView)>& offer);

  // Whether the way leads through in each period, and whether the demand may also take it there.
  bool exists(DemandId demand, Stretch stretch, PathView way) const;
  bool valid(DemandId demand, Stretch stretch, PathView way);
  // What a way that exists pays on its arcs.
  double price(DemandId demand, Stretch stretch, PathView way);

 private:
  // What it keeps for one period.
  struct Tools {
    explicit Tools(const Network& network)
        : check(network), lists(network.graph()), finder(network.graph(), {}) {}

    PathCheck check;
    ListCheck lists;
    PathFinder finder;
  };

  Tools& tools(std::size_t period);
  const Demand& demand_in(std::size_t period, DemandId demand) const {
    return timeline_->network(period).demands()[demand];
  }
  bool has_other_rules(std::size_t period, DemandId demand) const;
  void fill_sheets(const Terms& terms);
  void bar_arcs(std::size_t period, DemandId demand, PerArc<double>& prices);
  void find_path(const Terms& terms, const std::function<void(PathView)>& offer);

  const Timeline* timeline_;
  Timetable* table_;
  const CasePrices* prices_;
  Random* random_;
  std::vector<std::unique_ptr<Tools>> tools_;
  ListBeam beam_;
  // The first ones are in use: one for each run of periods with the same graph and rules.
  std::vector<ListBeam::Sheet> sheets_;
  std::vector<Stretch> runs_;
  Path path_;
};

}  // namespace fluxo
