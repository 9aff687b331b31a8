#pragma once

#include <optional>
#include <vector>

#include "solver/paths/tree.h"

namespace fluxo {

// Lists the simple paths from a source to a tree's target by rising length. Each is an earlier one
// up to some node, one arc off the tree, and the tree from there on. A reusable workspace.
class NearPaths {
 public:
  explicit NearPaths(const Graph& graph) : visit_(graph.node_count()) {}

  struct Limits {
    // How much longer than the shortest a path may be.
    double excess = kInfinity;
    // How many paths are tried, counting those that turn out to have a loop.
    std::size_t tries = 0;
  };

  // From now on, and for this tree, leaves out the detours that cross the same marked arcs as the
  // tree does. A mark is a random number, or 0 for none. Borrows the marks.
  void skip_alike(const Tree& tree, const PerArc<std::uint64_t>& marks);

  // `tree` was grown with `weights`, and reaches `source`. Both are borrowed until the next start.
  void start(const Tree& tree, const PerArc<double>& weights, NodeId source, Limits limits);

  // The next path, valid until the next call.
  std::optional<PathView> next();
  // Whether next() ran out of paths, and not of tries.
  bool listed_all() const { return waiting_.empty(); }

 private:
  struct Detour {
    double excess = 0;
    // Where the shared start lies in arcs_.
    std::uint32_t begin = 0;
    std::uint32_t length = 0;
    ArcId arc = kNone<ArcId>;

    bool operator>(const Detour& other) const { return excess > other.excess; }
  };

  bool follow(const Detour& detour);
  void branch(NodeId node, double excess, std::uint32_t begin);

  const Tree* tree_ = nullptr;
  const PerArc<double>* weights_ = nullptr;
  NodeId source_{};
  Limits limits_;
  std::vector<Detour> waiting_;
  Path arcs_;
  PerNode<std::uint64_t> visit_;
  std::uint64_t walk_ = 0;
  const PerArc<std::uint64_t>* marks_ = nullptr;
  // The sum of the marks on each node's tree path.
  PerNode<std::uint64_t> signatures_;
};

}  // namespace fluxo
