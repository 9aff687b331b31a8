#include "solver/search/response/rising_response.h"

namespace fluxo {
namespace {

// A guide serves volumes down to this share of the one that it was drawn for.
constexpr double kLeastGuidedVolume = 0.1;
// The price of an overloaded arc rises with each demand, so a true guide would never be exact. One
// that is this much too long stays in use until the arc's utilisation has risen by about 0.02.
constexpr float kGuideStretch = 1.00004F;
// Guides are rounded down to single precision.
constexpr double kGuideError = 1 + 1e-6;

}  // namespace

const float* RisingResponse::guide_for(const Commodity& commodity, const PerArc<double>& loads) {
  if (commodity.own_costs != nullptr) {
    return nullptr;
  }
  Target& target = targets_[commodity.target];
  float* guide = guides_.find(commodity.target);
  // A guide takes about as long as a visit to every node, so this at most doubles the work.
  if (target.waste > targets_.size() && (guide != nullptr || !guides_.full())) {
    guide = guide != nullptr ? guide : guides_.add(commodity.target);
    response_.lift(commodity, {}, loads);
    response_.draw_guide(guide);
    for (float& distance : std::span(guide, targets_.size())) {
      distance *= kGuideStretch;
    }
    target = {.volume = kLeastGuidedVolume * commodity.volume};
  }
  return commodity.volume >= target.volume ? guide : nullptr;
}

bool RisingResponse::find(const Commodity& commodity, const PerArc<double>& loads, Path& path) {
  const float* guide = guide_for(commodity, loads);
  response_.lift(commodity, {}, loads);
  // The guide is often exact, and a search that counts on that queues next to nothing.
  if (response_.find(path, kGuideError * response_.estimate(guide), guide) < kInfinity) {
    return true;
  }
  if (response_.find(path, kInfinity, guide) == kInfinity) {
    return false;
  }
  const std::size_t visits = response_.visits();
  // A well guided search visits only the nodes of its path.
  targets_[commodity.target].waste += visits - std::min(visits, path.size());
  return true;
}

}  // namespace fluxo
