#include "clients/connect/pcep/empty_guard.h"

#include <algorithm>

#include "clients/connect/demands.h"

namespace fluxo::connect::pcep {

void EmptyGuard::note_forwarding(const v1::Routing& routing) {
  for (const v1::Route& route : routing.routes()) {
    const bool path = !route.arcs().empty() || !route.parts().empty();
    if (path || !route.segments().empty()) {
      by_paths_ = path;
      by_segments_ = !path;
      wiped_with_segments_ = wiped_with_segments_ && path;
      return;
    }
  }
}

bool EmptyGuard::note(const RoutingNews& news, std::size_t demands, Clock::time_point now) {
  bool sweeping = false;
  // A daemon that has been wiped may have some demands again by the time that it is reached.
  bool rewound = false;
  for (const v1::WatchRoutingResponse& update : news.updates) {
    sweeping = sweeping || update.snapshot() ||
               std::ranges::count_if(update.removed_demands(), std::not_fn(belongs_to_router)) > 1;
    if (update.routing().revision() < revision_) {
      rewound = true;
      wiped_with_segments_ = wiped_with_segments_ || by_segments_;
    }
    revision_ = update.routing().revision();
    note_forwarding(update.routing());
  }
  if (rewound || empty_) {
    until_ = now + keep_;
  }
  empty_ = demands == 0;
  return rewound || (empty_ && sweeping);
}

}  // namespace fluxo::connect::pcep
