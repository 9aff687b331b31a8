#include "solver/upgrades/market.h"

#include <cmath>

#include "solver/model/arc_groups.h"

namespace fluxo {

double Good::Member::steps_for(double needed) const {
  return std::max(0.0, std::ceil((needed / kFillRatio - capacity) / step));
}

std::vector<Good> goods_of(const Network& network, const Market& market) {
  const Graph& graph = network.graph();
  std::vector<Good> goods;
  for (const ArcGroups::Group& link : ArcGroups::links(network.arcs()).groups) {
    const auto listed = market.offers.find(link.name);
    const Market::Offer offer = listed != market.offers.end() ? listed->second : Market::Offer();
    const std::optional<double> step = offer.step ? offer.step : market.step;
    Good good{link.name, offer.price};
    for (const ArcId arc : link.arcs) {
      if (graph.usable(arc)) {
        good.members.push_back(
            {arc, graph.capacity(arc), step.value_or(market.step_share * graph.capacity(arc))});
      }
    }
    if (!good.members.empty()) {
      goods.push_back(std::move(good));
    }
  }
  return goods;
}

Steps steps_needed(std::span<const Good> goods, const Ceilings& ceilings, const Routing& routing) {
  Steps steps;
  for (const Good& good : goods) {
    double most = 0;
    for (const Good::Member& member : good.members) {
      most = std::max(most, member.steps_for(ceilings.need_of(routing, member.arc).capacity));
    }
    steps.push_back(most);
  }
  return steps;
}

double price_of(std::span<const Good> goods, const Steps& steps) {
  double price = 0;
  for (std::size_t i = 0; i < goods.size(); ++i) {
    price += steps[i] * goods[i].price;
  }
  return price;
}

}  // namespace fluxo
