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
    return Understanding(std::ranges::count(request.understands(), v1::ROUTE_KIND_SPLIT) > 0);
  }

  // Whether the caller can read any route.
  bool complete() const { return splits_; }
  bool covers(const Transition& transition) const;

  // Each throws an InputError, which names a demand, if the caller would misread one of the routes.
  void check(const Network& network, const Routing& routing) const;
  void check(const Transition& transition) const;
  void check(const Front& front) const;
  void check(const Explanation& explanation) const;
  // `stopover` may be null.
  void check_detours(const Network& network, const Stopover* stopover) const;
  // Also throws if the caller would save a backup without its max_paths.
  void check_backup(const Situation& situation) const;

 private:
  explicit Understanding(bool splits) : splits_(splits) {}

  bool covers(const Route& route) const { return splits_ || !route.installed.split(); }
  void check(const std::string& demand, const Route& route) const;

  bool splits_;
};

}  // namespace fluxo
