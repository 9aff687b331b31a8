#pragma once

#include <map>

#include "solver/model/constraints.h"
#include "tests/solver/random_changes.h"

namespace fluxo::testing {

using ArcShares = std::map<ArcId, double>;

inline ArcShares whole(PathView path) {
  ArcShares shares;
  for (const ArcId arc : path) {
    shares[arc] = 1;
  }
  return shares;
}

// The IGP, slowly: distances by Floyd and Warshall, and the flow walk by walk.
class SlowIgp {
 public:
  // One way that a packet may go, and the share that does.
  struct Walk {
    ArcList arcs;
    double share = 1;
  };

  explicit SlowIgp(const Network& network)
      : network_(&network),
        distance_(network.graph().node_count(),
                  PerNode<double>(network.graph().node_count(), kInfinity)) {
    const Graph& graph = network.graph();
    for (const NodeId node : distance_.ids()) {
      distance_[node][node] = 0;
      for (const auto [head, arc] : graph.out(node)) {
        distance_[node][head] = std::min(distance_[node][head], network.arcs()[arc].metric());
      }
    }
    for (const NodeId via : distance_.ids()) {
      for (PerNode<double>& from : distance_) {
        for (const NodeId to : distance_.ids()) {
          from[to] = std::min(from[to], from[via] + distance_[via][to]);
        }
      }
    }
  }

  bool reaches(NodeId from, NodeId to) const { return distance_[from][to] < kInfinity; }

  std::vector<Walk> walks(PathView list) const {
    std::vector<Walk> walks(1);
    for (const ArcId segment : list) {
      std::vector<Walk> longer;
      for (const Walk& walk : walks) {
        follow(segment, walk, longer);
      }
      walks = std::move(longer);
    }
    return walks;
  }

  ArcShares shares(PathView list) const {
    ArcShares shares;
    for (const Walk& walk : walks(list)) {
      for (const ArcId arc : walk.arcs) {
        shares[arc] += walk.share;
      }
    }
    return shares;
  }
  ArcShares shares(NodeId source, NodeId target) const {
    return shares(Path{node_segment(source, target)});
  }

  // That force the path. More than any limit if no list that the network's rules allow does.
  std::size_t fewest_segments(PathView path) const {
    const Graph& graph = network_->graph();
    std::vector<std::size_t> fewest{0};
    for (std::size_t end = 1; end <= path.size(); ++end) {
      fewest.push_back(fewest.back() + (graph.rules().node_segments_only ? 1000 : 1));
      for (std::size_t begin = 0; begin < end; ++begin) {
        if (shares(graph.tail(path[begin]), graph.head(path[end - 1])) ==
            whole(path.subspan(begin, end - begin))) {
          fewest.back() = std::min(fewest.back(), fewest[begin] + 1);
        }
      }
    }
    return fewest.back();
  }

  // Every list between the demand's ends that its router takes.
  std::vector<Path> all_lists(const Demand& demand) const {
    const Graph& graph = network_->graph();
    std::vector<Path> lists;
    for (std::vector<Path> open(1); !open.empty();) {
      const Path list = open.back();
      open.pop_back();
      const NodeId at = list.empty() ? demand.source : graph.end(list.back());
      if (at == demand.target) {
        lists.push_back(list);
      }
      for (const ArcId segment :
           list.size() < graph.max_segments(demand.source) ? segments_from(at) : Path()) {
        open.emplace_back(list).push_back(segment);
      }
    }
    return lists;
  }

 private:
  Path segments_from(NodeId node) const {
    Path segments;
    for (const NodeId other : distance_.ids()) {
      if (other != node && reaches(node, other)) {
        segments.push_back(node_segment(node, other));
      }
    }
    for (const auto [head, arc] : network_->graph().out(node)) {
      if (!network_->graph().rules().node_segments_only) {
        segments.push_back(arc);
      }
    }
    return segments;
  }

  void follow(ArcId segment, const Walk& start, std::vector<Walk>& ends) const {
    const Graph& graph = network_->graph();
    for (std::vector<std::pair<NodeId, Walk>> open{{graph.start(segment), start}}; !open.empty();) {
      const auto [node, walk] = open.back();
      open.pop_back();
      if (node == graph.end(segment)) {
        ends.push_back(walk);
        continue;
      }
      const ArcList next =
          is_node_segment(segment) ? next_arcs(node, end_of(segment)) : ArcList{segment};
      for (const ArcId arc : next) {
        Walk& longer = open.emplace_back(graph.head(arc), walk).second;
        longer.arcs.push_back(arc);
        longer.share /= static_cast<double>(next.size());
      }
    }
  }

  ArcList next_arcs(NodeId node, NodeId target) const {
    ArcList next;
    for (const auto [head, arc] : network_->graph().out(node)) {
      if (network_->arcs()[arc].metric() + distance_[head][target] == distance_[node][target]) {
        next.push_back(arc);
      }
    }
    return next;
  }

  const Network* network_;
  PerNode<PerNode<double>> distance_;
};

// Small metrics, on some arcs only, make many ties.
inline Network with_random_metrics(const Network& network, Random& random) {
  std::vector<Change> changes;
  network.arcs().for_each([&](ArcId, const Arc& arc) {
    const double metric = random.chance(0.9) ? static_cast<double>(1 + random.below(2)) : 0;
    changes.emplace_back(UpdateArc{{.name = arc.name, .igp_metric = metric}});
  });
  return changed(network, changes);
}

inline Network random_igp_network(Random& random) {
  return with_random_metrics(random_network(random, {.nodes = 7, .arcs = 24, .demands = 10}),
                             random);
}

}  // namespace fluxo::testing
