#include "solver/model/igp/encoding.h"
#include "solver/survival/route_options.h"

namespace fluxo {
namespace {

constexpr int kListsPerKick = 6;
// The chances that an edit starts from the IGP's own route, that it drops a segment first, that it
// adds nothing after that, and that what it adds is a segment across an arc.
constexpr double kFreshListChance = 0.5;
constexpr double kDropChance = 0.6;
constexpr double kOnlyDropChance = 0.3;
constexpr double kArcSegmentChance = 0.25;
// Of the diversions, this share goes anywhere, and the rest a few hops off the route.
constexpr double kFarDiversionChance = 0.25;
constexpr std::size_t kMostDiversionHops = 3;

}  // namespace

bool ListOptions::offer_list(CommodityId id, const OfferRoute& offer) {
  const Commodity& commodity = problem_->commodities[id];
  const Graph& graph = problem_->graph();
  return !list_.empty() && is_list(graph, list_, commodity.source, commodity.target) &&
         check_.allows(commodity, list_) && offer({spread_.of(graph, list_), {}, list_});
}

bool ListOptions::offer_igp(CommodityId id, const OfferRoute& offer) {
  const Commodity& commodity = problem_->commodities[id];
  list_.assign(1, node_segment(commodity.source, commodity.target));
  return offer_list(id, offer);
}

ArcId ListOptions::arc_near(const RouteView& route, const Case* hot) {
  const Graph& graph = problem_->graph();
  if (const auto any = id_at<ArcId>(random_->below(graph.arc_count()));
      graph.usable(any) && random_->chance(kFarDiversionChance)) {
    return any;
  }
  ArcId arc =
      hot != nullptr && random_->chance(0.5) ? hot->arc : random_->pick(route.footprint.arcs());
  NodeId node = random_->chance(0.5) ? graph.tail(arc) : graph.head(arc);
  for (std::size_t hops = 1 + random_->below(kMostDiversionHops);
       hops > 0 && !graph.out(node).empty(); --hops) {
    arc = random_->pick(graph.out(node)).arc;
    node = graph.head(arc);
  }
  return arc;
}

// Two neighbours become one node segment.
void ListOptions::drop_a_segment() {
  const Graph& graph = problem_->graph();
  const auto place = list_.begin() + static_cast<std::ptrdiff_t>(random_->below(list_.size() - 1));
  *place = node_segment(graph.start(*place), graph.end(place[1]));
  list_.erase(place + 1);
}

// One segment goes by way of the arc, or of its head.
void ListOptions::divert(ArcId arc) {
  const Graph& graph = problem_->graph();
  const auto place = list_.begin() + static_cast<std::ptrdiff_t>(random_->below(list_.size()));
  const NodeId start = graph.start(*place);
  const NodeId end = graph.end(*place);
  const NodeId head = graph.head(arc);
  if (!graph.rules().node_segments_only && random_->chance(kArcSegmentChance)) {
    list_.insert(list_.erase(place),
                 {node_segment(start, graph.tail(arc)), arc, node_segment(head, end)});
  } else {
    list_.insert(list_.erase(place), {node_segment(start, head), node_segment(head, end)});
  }
}

void ListOptions::offer_lists(CommodityId id, const RouteView& route, const Case* hot,
                              const OfferRoute& offer) {
  if (is_steered(route.list) && offer_igp(id, offer)) {
    return;
  }
  const Commodity& commodity = problem_->commodities[id];
  for (int tried = 0; tried < kListsPerKick; ++tried) {
    if (random_->chance(kFreshListChance)) {
      list_.assign(1, node_segment(commodity.source, commodity.target));
    } else {
      list_.assign(route.list.begin(), route.list.end());
    }
    const bool drops = list_.size() > 1 && random_->chance(kDropChance);
    if (drops) {
      drop_a_segment();
    }
    if (!drops || !random_->chance(kOnlyDropChance)) {
      divert(arc_near(route, hot));
    }
    std::erase_if(list_, [](ArcId segment) {
      return is_node_segment(segment) && start_of(segment) == end_of(segment);
    });
    if (!same_path(list_, route.list)) {
      offer_list(id, offer);
    }
  }
}

}  // namespace fluxo
