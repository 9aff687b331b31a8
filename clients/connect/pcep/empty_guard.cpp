#include "clients/connect/pcep/empty_guard.h"

#include <algorithm>

#include "clients/connect/demands.h"

namespace fluxo::connect::pcep {

bool EmptyGuard::note(const RoutingNews& news, std::size_t demands, Clock::time_point now) {
  bool sweeping = false;
  // A daemon that has been wiped may have some demands again by the time that it is reached.
  bool rewound = false;
  for (const v1::WatchRoutingResponse& update : news.updates) {
    sweeping = sweeping || update.snapshot() ||
               std::ranges::count_if(update.removed_demands(), std::not_fn(belongs_to_router)) > 1;
    rewound = rewound || update.routing().revision() < revision_;
    revision_ = update.routing().revision();
  }
  if (rewound || empty_) {
    until_ = now + keep_;
  }
  empty_ = demands == 0;
  return rewound || (empty_ && sweeping);
}

}  // namespace fluxo::connect::pcep
