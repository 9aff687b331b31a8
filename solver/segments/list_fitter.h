#pragma once

#include <functional>

#include "solver/segments/list_check.h"

namespace fluxo {

// Turns a good path into a good segment list, so that whatever finds paths also finds lists. Its
// waypoints are nodes of the path. Between them the IGP may split, or go another way.
//
// A workspace for one network that steers. It borrows the graph.
class ListFitter {
 public:
  // What a share of the commodity pays on an arc. Infinite if it is barred.
  using Price = std::function<double(ArcId, double share)>;
  struct Terms {
    Price price;
    // What a steered list pays besides.
    double steering = 0;
    // Only lists that pay less are of interest.
    double cutoff = kInfinity;
  };

  explicit ListFitter(const Graph& graph) : graph_(&graph), check_(graph) {}

  // Replaces `way`, which is a simple path between the commodity's ends or is empty, by an allowed
  // list, and returns its price. The IGP's own route is always tried. Infinite if it finds none
  // below the cutoff; `way` then means nothing.
  double fit(const Commodity& commodity, const Terms& terms, Path& way);

  ListCheck& check() { return check_; }

 private:
  struct Leg {
    double price = kInfinity;
    ArcId segment = kNone<ArcId>;
    std::size_t from = 0;
  };

  // Takes it if it is allowed, and the cheapest so far.
  void consider(PathView list);
  double price_of(PathView list);
  // Infinite if it strays from the path onto what the commodity should keep off.
  double price_of_leg(ArcId segment, PathView path);
  void find_legs(PathView path);
  void follow(PathView path);
  void try_each_waypoint();

  const Graph* graph_;
  ListCheck check_;
  Spread spread_;
  const Commodity* commodity_ = nullptr;
  const Terms* terms_ = nullptr;
  Path best_;
  double least_ = kInfinity;
  Path list_;
  // The best segment between each two nodes of the path.
  std::vector<Leg> legs_;
  // The last leg of the best list of each length to each node of the path.
  std::vector<Leg> ends_;
  PerNode<double> remaining_;
};

}  // namespace fluxo
