#pragma once

#include <deque>
#include <set>

#include "clients/connect/pcep/catalog.h"
#include "fluxo/v1/service.pb.h"
#include "solver/run/deadline.h"

namespace fluxo::connect::pcep {

// The published routes that wait for their turn, in the order in which it is safe to install them.
class Steps {
 public:
  // Borrows the catalog.
  explicit Steps(Catalog& catalog) : catalog_(&catalog) {}

  // Queues an update's steps behind the others. After a failure they go first, since traffic is
  // being lost, and the earlier order was reckoned for a network that no longer is.
  // Returns whether it has any.
  bool add(const v1::WatchRoutingResponse& update, bool after_failure, Clock::time_point now);

  std::size_t waiting() const { return queue_.size(); }
  // These two require one that waits.
  bool next_repairs() const { return queue_.front().repairs; }
  // Releases the next step's routes, and returns their sources.
  std::set<std::string> begin_next();

 private:
  struct Move {
    std::string demand;
    SharedRoute route;
  };

  struct Step {
    std::vector<Move> moves;
    Clock::time_point published;
    bool repairs = false;
  };

  void drop_superseded();
  std::vector<Step> steps_of(const v1::WatchRoutingResponse& update, Clock::time_point now);

  Catalog* catalog_;
  std::deque<Step> queue_;
};

}  // namespace fluxo::connect::pcep
