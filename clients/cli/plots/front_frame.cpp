#include "clients/cli/plots/front_frame.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

// A live routing is left out if it would squeeze the front into less than this share of an axis.
constexpr double kLeastFrontShare = 0.3;

}  // namespace

Frame frame_of(const v1::ParetoFront& front, int cost_steps, int height_steps) {
  const v1::Summary& cheapest = front.points(0).summary();
  const v1::Summary& calmest = front.points().rbegin()->summary();
  const v1::Summary& live = front.live();
  const bool survives = cheapest.has_worst_utilization();
  const auto height = [&](const v1::Summary& summary) { return height_in(summary, survives); };
  const auto near = [](double least, double most, double value) {
    return kLeastFrontShare * (std::max(most, value) - std::min(least, value)) <= most - least;
  };
  const bool shows_live =
      front.has_live() && (!survives || live.has_worst_utilization()) &&
      (front.points_size() == 1 || (near(cheapest.cost(), calmest.cost(), live.cost()) &&
                                    near(height(calmest), height(cheapest), height(live))));
  const v1::Summary& extra = shows_live ? live : cheapest;
  return {
      {std::min(cheapest.cost(), extra.cost()), std::max(calmest.cost(), extra.cost()), cost_steps},
      {std::min(height(calmest), height(extra)), std::max(height(cheapest), height(extra)),
       height_steps},
      shows_live,
      survives};
}

std::string caption(const v1::ParetoFront& front) {
  std::string text = counted(static_cast<std::size_t>(front.points_size()), "point");
  if (front.has_live()) {
    text += fmt::format(" for revision {}{}", front.revision(),
                        front.settled() ? "" : ", still improving");
  }
  return front.points(0).summary().overload() > 0 ? text + "; none fits" : text;
}

std::string place_text(const v1::Summary& summary) {
  if (summary.has_worst_utilization()) {
    return fmt::format("cost {}, worst {}, peak {}", number(summary.cost()),
                       percent(summary.worst_utilization()), percent(summary.max_utilization()));
  }
  return fmt::format("cost {}, congestion {}, peak {}", number(summary.cost()),
                     number(summary.congestion()), percent(summary.max_utilization()));
}

}  // namespace fluxo::cli
