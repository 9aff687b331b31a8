#pragma once

#include <algorithm>

#include "fluxo/v1/routing.pb.h"
#include "solver/analysis/explanation.h"
#include "solver/live/rollout/detours.h"
#include "solver/live/rollout/transition.h"
#include "solver/pareto/front.h"

namespace fluxo {

// The kinds of route that a caller can read.
class Understanding {
 public:
  // For a request that has the field `understands`.
  template <class Request>
  static Understanding of(const Request& request) {
    return {std::ranges::count(request.understands(), v1::ROUTE_KIND_SPLIT) > 0,
            std::ranges::count(request.understands(), v1::ROUTE_KIND_SEGMENTS) > 0,
            std::ranges::count(request.understands(), v1::ROUTE_KIND_SURVIVAL) > 0};
  }

  // Whether the caller can read any route.
  bool complete() const { return splits_ && segments_; }
  bool covers(const Tally& tally) const {
    return (splits_ || tally.split_demands == 0) && (segments_ || tally.demands_by_igp == 0);
  }
  bool covers(const Transition& transition) const;

  // Each throws an InputError, which names a demand, if the caller would misread one of the routes.
  void check(const Network& network, const Routing& routing) const;
  void check(const Transition& transition) const;
  void check(const Front& front) const;
  void check(const Explanation& explanation) const;
  // `stopover` may be null.
  void check_detours(const Network& network, const Stopover* stopover) const;
  // Also throws if the caller would save a backup without its max_paths, colours, rules on
  // segments or survive.
  void check_backup(const Situation& situation) const;

 private:
  Understanding(bool splits, bool segments, bool survival)
      : splits_(splits), segments_(segments), survival_(survival) {}

  bool covers(const Route& route) const {
    return (splits_ || !route.installed.split()) && (segments_ || !route.installed.by_igp());
  }
  void check(const std::string& demand, const Route& route) const;

  bool splits_;
  bool segments_;
  bool survival_;
};

}  // namespace fluxo
