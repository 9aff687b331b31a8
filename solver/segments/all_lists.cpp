#include "solver/segments/all_lists.h"

#include <algorithm>

#include "solver/model/igp/igp.h"

namespace fluxo {
namespace {

// Lists from the source to any node.
constexpr std::size_t kMostBeginnings = 1000;

class ListEnumeration {
 public:
  ListEnumeration(const Graph& graph, const Commodity& commodity, ListCheck& check)
      : graph_(&graph), commodity_(commodity), check_(&check) {}

  std::optional<std::vector<Path>> run() && {
    found_.push_back({.end = commodity_.source, .shares = PerArc<double>(graph_->arc_count())});
    for (std::size_t next = 0; next < found_.size() && found_.size() <= kMostBeginnings; ++next) {
      if (found_[next].list.size() < graph_->max_segments(commodity_.source)) {
        extend(Beginning(found_[next]));
      }
    }
    if (found_.size() > kMostBeginnings) {
      return std::nullopt;
    }
    std::vector<Path> lists;
    for (Beginning& whole : found_) {
      if (whole.end == commodity_.target && check_->allows(commodity_, whole.list)) {
        lists.push_back(std::move(whole.list));
      }
    }
    return lists;
  }

 private:
  struct Beginning {
    Path list;
    NodeId end{};
    PerArc<double> shares;
    ListCheck::Reach reach;
  };

  // Node segments come first, so the IGP's own route is never left out.
  void extend(const Beginning& from) {
    for (const NodeId node : IdRange<NodeId>(graph_->node_count())) {
      if (node != from.end && graph_->igp()->toward(node).reaches(from.end)) {
        add(from, node_segment(from.end, node));
      }
    }
    for (const auto [head, arc] : graph_->out(from.end)) {
      if (!graph_->rules().node_segments_only) {
        add(from, arc);
      }
    }
  }

  void add(Beginning next, ArcId segment) {
    next.list.push_back(segment);
    next.end = graph_->end(segment);
    next.reach = next.reach + check_->reach(commodity_, {&segment, 1});
    footprint_of(*graph_, {&segment, 1}).add_to(next.shares, 1);
    const auto beats = [&](const Beginning& other) {
      const auto at_most = [](double a, double b) { return a <= b + kShareRounding; };
      return other.end == next.end && other.reach.within(next.reach) &&
             std::ranges::equal(other.shares, next.shares, at_most);
    };
    if (next.reach.delay < kInfinity && std::ranges::none_of(found_, beats)) {
      found_.push_back(std::move(next));
    }
  }

  const Graph* graph_;
  Commodity commodity_;
  ListCheck* check_;
  // By rising length.
  std::vector<Beginning> found_;
};

}  // namespace

std::optional<std::vector<Path>> list_all_lists(const Graph& graph, const Commodity& commodity,
                                                ListCheck& check) {
  return ListEnumeration(graph, commodity, check).run();
}

}  // namespace fluxo
