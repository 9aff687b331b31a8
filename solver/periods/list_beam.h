#pragma once

#include <functional>
#include <map>

#include "solver/model/node_heap.h"
#include "solver/periods/timeline.h"
#include "solver/run/random.h"

namespace fluxo {

// Finds cheap segment lists that serve on several graphs at once, whose IGPs may differ. It builds
// them backwards from the target, one segment a round. Each round goes on from only a few
// waypoints: those whose rest is cheapest, with the cheapest path to them from the source.
//
// A workspace for graphs that steer, and have the same slots.
class ListBeam {
 public:
  // What the whole demand pays on each arc of one graph. Infinite if it is barred.
  struct Sheet {
    const Graph* graph = nullptr;
    PerArc<double> prices;
  };
  // A list to stay near. Each segment that only one of the two has costs the price.
  struct Anchor {
    PathView list;
    double price = 0;
  };
  struct Query {
    NodeId source{};
    NodeId target{};
    std::span<const Sheet> sheets;
    std::span<const Anchor> anchors;
    // Prices do not fall in proportion where the IGP splits a demand. So if a segment that splits
    // seems to cost more than `rough`, exact(sheet, segment) is asked.
    std::function<double(std::size_t, ArcId)> exact;
    double rough = kInfinity;
    // How many waypoints a round goes on from.
    std::size_t width = 1;
    // Only lists that pay less on their arcs and to the anchors are of interest.
    double cutoff = kInfinity;
    // A waypoint must promise to save this share of the best list so far.
    double least_saving = 0;
  };

  ListBeam(std::size_t node_count, Random& random);

  // Offers the best list of each length that beats the shorter ones. It may miss the best of all.
  void find(const Query& query, const std::function<void(PathView)>& offer);

 private:
  struct Waypoint {
    NodeId node{};
    // From here to the target.
    double rest = 0;
    double promise = 0;
  };

  const Graph& first_graph() const { return *query_->sheets.front().graph; }
  void sum_sheets();
  std::span<const NodeId> forks_at(NodeId node);
  double exact_price(Stretch sheets, ArcId segment);
  void measure_from_source(double cutoff);
  void add_tree(Stretch sheets, const PerArc<double>& prices, const Waypoint& end);
  void measure_segments_to(const Waypoint& end);
  double anchor_refund(ArcId segment) const;
  void extend(const Waypoint& end, PerNode<ArcId>& first_segments);
  void choose_waypoints(const PerNode<ArcId>& first_segments);

  Random* random_;
  NodeHeap heap_;
  // By graph and node: the nodes toward which the IGP splits right there.
  std::map<std::pair<const Graph*, NodeId>, std::vector<NodeId>> forks_;

  const Query* query_ = nullptr;
  double cutoff_ = 0;
  // What every segment pays, and the most that those on the way to a waypoint can get back.
  double segment_price_ = 0;
  double most_refund_ = 0;
  std::size_t exact_left_ = 0;
  const PerArc<double>* prices_ = nullptr;
  PerArc<double> summed_;
  PerNode<double> from_source_;
  // Of the node segment from each node to the waypoint at hand: on all sheets, and on some.
  PerNode<double> segments_;
  PerNode<double> part_;
  PerNode<double> rests_;
  // For each length, the first segment of each node's best list, if that beats its shorter ones.
  std::vector<PerNode<ArcId>> first_segments_;
  std::vector<Waypoint> waypoints_;
  Path list_;
};

}  // namespace fluxo
