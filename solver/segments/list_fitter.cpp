#include "solver/segments/list_fitter.h"

#include <algorithm>
#include <array>

#include "solver/model/igp/encoding.h"
#include "solver/model/igp/igp.h"

namespace fluxo {
namespace {

// A longer list must be cheaper by more than rounding can explain.
constexpr double kCheaperList = 1 - 1e-11;
// If the list that follows a path is this much dearer, waypoints off the path are tried too.
constexpr double kPoorFit = 1.05;

}  // namespace

double ListFitter::price_of(PathView list) {
  double total = 0;
  spread_.of(*graph_, list).for_each([&](ArcId arc, double share) {
    total += terms_->price(arc, share);
  });
  return total;
}

void ListFitter::consider(PathView list) {
  const double price = price_of(list) + (is_steered(list) ? terms_->steering : 0);
  if (price < least_ * (best_.empty() ? 1 : kCheaperList) && check_.allows(*commodity_, list)) {
    least_ = price;
    best_.assign(list.begin(), list.end());
  }
}

double ListFitter::price_of_leg(ArcId segment, PathView path) {
  const double price = price_of({&segment, 1});
  const auto strays = [&](ArcId arc) {
    return (graph_->drains(arc) > 0 || !check_.open(*commodity_, arc)) &&
           std::ranges::count(path, arc) == 0;
  };
  return !check_.unrestricted(*commodity_) &&
                 std::ranges::any_of(spread_.of(*graph_, {&segment, 1}).arcs(), strays)
             ? kInfinity
             : price;
}

void ListFitter::find_legs(PathView path) {
  const std::size_t hops = path.size();
  const bool has_middle = graph_->max_segments(commodity_->source) > 2;
  legs_.assign(hops * hops, {});
  for (std::size_t from = 0; from < hops; ++from) {
    for (std::size_t last = from == 0 || has_middle ? from : hops - 1; last < hops; ++last) {
      const ArcId by_igp = node_segment(graph_->tail(path[from]), graph_->head(path[last]));
      Leg& leg = legs_[from * hops + last] = {price_of_leg(by_igp, path), by_igp};
      if (last == from && !graph_->rules().node_segments_only) {
        const double across = terms_->price(path[from], 1);
        leg = across < leg.price * kCheaperList ? Leg{across, path[from]} : leg;
      }
    }
  }
}

// Considers the best list of each length.
void ListFitter::follow(PathView path) {
  find_legs(path);
  const std::size_t hops = path.size();
  const std::size_t row = hops + 1;
  const std::size_t most = std::min<std::size_t>(hops, graph_->max_segments(commodity_->source));
  ends_.assign((most + 1) * row, {});
  ends_.front().price = 0;
  for (std::size_t length = 1; length <= most; ++length) {
    for (std::size_t to = length; to <= hops; ++to) {
      Leg& end = ends_[length * row + to];
      for (std::size_t from = length - 1; from < to; ++from) {
        const Leg& leg = legs_[from * hops + to - 1];
        const double price = ends_[(length - 1) * row + from].price + leg.price;
        end = price < end.price ? Leg{price, leg.segment, from} : end;
      }
    }
    if (ends_[length * row + hops].price + terms_->steering < least_) {
      list_.resize(length);
      for (std::size_t left = length, at = hops; left > 0; at = ends_[left-- * row + at].from) {
        list_[left - 1] = ends_[left * row + at].segment;
      }
      consider(list_);
    }
  }
}

void ListFitter::try_each_waypoint() {
  const auto [source, target] = std::pair(commodity_->source, commodity_->target);
  const IgpTree& tree = graph_->igp()->toward(target);
  remaining_.assign(graph_->node_count(), 0);
  for (const NodeId node : tree.order().subspan(1)) {
    // An estimate, since the share that comes to each node is not known.
    const double share = 1 / static_cast<double>(tree.next(node).size());
    for (const auto [head, arc] : tree.next(node)) {
      remaining_[node] += terms_->price(arc, share) + share * remaining_[head];
    }
    if (node != source && remaining_[node] + terms_->steering < least_ &&
        graph_->igp()->toward(node).reaches(source)) {
      consider(std::array{node_segment(source, node), node_segment(node, target)});
    }
  }
}

double ListFitter::fit(const Commodity& commodity, const Terms& terms, Path& way) {
  if (!graph_->igp()->toward(commodity.target).reaches(commodity.source)) {
    return kInfinity;
  }
  commodity_ = &commodity;
  terms_ = &terms;
  best_.clear();
  least_ = terms.cutoff;
  consider(std::array{node_segment(commodity.source, commodity.target)});
  double on_path = 0;
  for (const ArcId arc : way) {
    on_path += terms.price(arc, 1);
  }
  if (!way.empty() && terms.steering < least_) {
    encode(*graph_, way, list_);
    consider(list_);
    follow(way);
    if (kPoorFit * on_path + terms.steering < least_ &&
        graph_->max_segments(commodity.source) > 1) {
      try_each_waypoint();
    }
  }
  if (least_ == kInfinity && !check_.unrestricted(commodity)) {
    const PathView any = check_.any(commodity);
    list_.assign(any.begin(), any.end());
    if (!list_.empty()) {
      consider(list_);
    }
  }
  // The IGP's own route has been priced, so what is left is still steered.
  drop_needless_waypoints(*graph_, best_);
  way = best_;
  return best_.empty() ? kInfinity : least_;
}

}  // namespace fluxo
