#pragma once

#include <optional>

#include "daemon/rpc/understanding.h"
#include "daemon/state/feed.h"
#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"

namespace fluxo {

// One watcher's place in the feed.
class Watch {
 public:
  // Borrows the feed.
  Watch(const Feed& feed, v1::WatchPosition after, Understanding watcher)
      : feed_(&feed), position_(std::move(after)), watcher_(watcher) {}

  // The watcher's next update, or none if it is up to date. Throws an InputError if it would
  // misread the update.
  std::optional<wire::Parts<v1::WatchRoutingResponse>> operator()();

 private:
  const Feed* feed_;
  v1::WatchPosition position_;
  Understanding watcher_;
};

}  // namespace fluxo
