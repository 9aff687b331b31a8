#include "solver/live/shedding/first_shedding.h"

#include "solver/bound/relaxation.h"
#include "solver/live/repair/shedding.h"

namespace fluxo {
namespace {

constexpr int kPassesToProveOverload = 6;
// A search needs about so many times as long as it takes just to shed.
constexpr double kLeastPassesToGoOn = 6;
// Of the time that is left, where a search follows.
constexpr double kTakingBackShare = 0.1;

}  // namespace

bool plainly_overloaded(const Assignment& start, Team& team, const Deadline& deadline) {
  if (start.peak() <= kFitRatio) {
    return false;
  }
  Relaxation relaxation(start, peak_goal(kFitRatio), ArcPrices::Limit::kFloating, false, team);
  for (int pass = 0; pass < kPassesToProveOverload && relaxation.bound() <= kFitRatio; ++pass) {
    relaxation.pass(deadline);
  }
  return relaxation.bound() > kFitRatio;
}

bool shed_in_time(const Network& network, const Policy& policy, Routing& routing,
                  const Deadline& deadline) {
  if (sheds_at_once(network)) {
    shed_to_fit(network, policy, {}, routing);
    return true;
  }
  const Clock::time_point begin = Clock::now();
  shed_to_fit(network, policy, {}, routing, deadline.within(0));
  const double pass = seconds_since(begin);
  const bool goes_on = !deadline.earlier_by(kLeastPassesToGoOn * pass).passed();
  const Deadline taken_back = goes_on ? deadline.share(kTakingBackShare) : deadline;
  if (!taken_back.earlier_by(pass / 2).passed()) {
    shed_to_fit(network, policy, {}, routing, taken_back);
  }
  return goes_on;
}

}  // namespace fluxo
