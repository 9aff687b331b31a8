#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include "solver/paths/node_tables.h"
#include "solver/paths/tree.h"

namespace fluxo {

// The outcome of a search that may give up on finding the very shortest path.
struct Found {
  // Infinite if it found none.
  double length = kInfinity;
  // No path is shorter. It equals the length unless the search gave up.
  double bound = kInfinity;

  bool any() const { return length < kInfinity; }
};

// Shortest paths within limits on hops, delay, drained elements and segments. It keeps, at each
// node, every way there that no other beats in all respects. A workspace: it borrows the graph.
class LabelSearch {
 public:
  static constexpr std::uint32_t kNoLimit = std::numeric_limits<std::uint32_t>::max();
  struct Limits {
    std::uint32_t hops = kNoLimit;
    double delay = kInfinity;
    std::uint32_t drains = kNoLimit;
    // In the shortest list that forces the path.
    std::uint32_t segments = kNoLimit;
  };
  // Infinite for an arc that is barred.
  using Weight = std::function<double(ArcId)>;
  // The least that the way from a node to the target weighs. May be empty.
  using Guide = std::function<double(NodeId)>;
  struct Query {
    NodeId source{};
    NodeId target{};
    Limits limits;
    // Only paths shorter than this are of interest.
    double cutoff = kInfinity;
  };

  explicit LabelSearch(const Graph& graph);

  // Leaves `path` alone if it finds none. With a limit on delay the problem is NP-hard, so past a
  // bound on its work it settles for the quickest path. It still finds one whenever one exists.
  Found shortest(const Query& query, const Weight& weight, const Guide& guide, Path& path);
  // Whether there is a path over the open arcs. It writes a fairly short one.
  bool any(const Query& query, const std::function<bool(ArcId)>& open, Path& path);

 private:
  static constexpr std::uint32_t kNoLabel = kNoLimit;
  // What is not limited stays 0, and so never tells two labels apart.
  struct Label {
    double weight = 0;
    double delay = 0;
    std::uint32_t hops = 0;
    std::uint32_t drains = 0;
    std::uint32_t segments = 0;
    // Where the last segment starts, if it is a node segment.
    NodeId waypoint = kNone<NodeId>;
    NodeId node{};
    ArcId via{};
    std::uint32_t parent = kNoLabel;
    // The one that was settled at this node before it.
    std::uint32_t sibling = kNoLabel;
  };

  const float* distances(NodeTables<float>& tables, NodeId target, const PerArc<double>& weights);
  Found run(const Query& query, const Weight& weight, const Guide& guide, std::size_t most_labels,
            Path& path);
  void expand(std::uint32_t parent, const Query& query, const Weight& weight, const Guide& guide);
  // Counts the segments up to a label that follows `from`. False if that breaks the limit.
  bool count_segments(const Label& from, const Query& query, Label& label) const;
  bool dominated(const Label& label) const;
  bool any_within_no_limit(const Query& query, const float* hops,
                           const std::function<bool(ArcId)>& open, Path& path);
  void start(NodeId source);
  void trace(std::uint32_t label, Path& path) const;

  const Graph* graph_;
  PerArc<double> ones_;
  PerArc<double> delays_;
  Tree tree_;
  NodeTables<float> fewest_hops_;
  NodeTables<float> least_delays_;
  // Those to the query's target. Null for what is not limited.
  const float* hops_left_ = nullptr;
  const float* delay_left_ = nullptr;
  std::vector<Label> labels_;
  std::vector<std::pair<double, std::uint32_t>> heap_;
  std::vector<std::uint32_t> waiting_;
  PerNode<std::uint32_t> last_settled_;
};

}  // namespace fluxo
