#include "solver/segments/segment_lengths.h"

#include "solver/model/igp/igp.h"
#include "solver/segments/min_plus.h"

namespace fluxo {
namespace {

// Fewer are not worth waking a thread for.
constexpr std::size_t kLeastBlocksOfTargets = 2;

}  // namespace

void SegmentLengths::measure(const Graph& graph, PerArc<double> weights, Team& team) {
  weights_ = std::move(weights);
  const std::size_t nodes = graph.node_count();
  const std::size_t blocks = (nodes + kMinPlusBlock - 1) / kMinPlusBlock;
  width_ = blocks * kMinPlusBlock;
  lengths_.resize(nodes * width_);
  // A tree gives a column. A block of columns is gathered first, so that rows are written in runs.
  const auto fill = [&](std::size_t first, std::size_t last, std::size_t) {
    std::vector<double> columns(nodes * kMinPlusBlock);
    for (std::size_t base = first * kMinPlusBlock; base < last * kMinPlusBlock;
         base += kMinPlusBlock) {
      std::ranges::fill(columns, kInfinity);
      for (std::size_t lane = 0; lane < std::min(kMinPlusBlock, nodes - base); ++lane) {
        const IgpTree& tree = graph.igp()->toward(id_at<NodeId>(base + lane));
        for (const NodeId node : tree.order()) {
          double total = 0;
          for (const auto [head, arc] : tree.next(node)) {
            total += weights_[arc] + columns[index(head) * kMinPlusBlock + lane];
          }
          columns[index(node) * kMinPlusBlock + lane] =
              total / static_cast<double>(std::max<std::size_t>(tree.next(node).size(), 1));
        }
      }
      for (std::size_t node = 0; node < nodes; ++node) {
        std::copy_n(&columns[node * kMinPlusBlock], kMinPlusBlock, &lengths_[node * width_ + base]);
      }
    }
  };
  team.split(blocks, kLeastBlocksOfTargets, fill);
}

}  // namespace fluxo
