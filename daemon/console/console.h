#pragma once

#include <optional>

#include "daemon/engine/engine.h"
#include "daemon/installations/installations.h"
#include "proto/program/http/page.h"
#include "proto/program/quota.h"

namespace fluxo {

// The console's files, and the data that they ask for under /console/. It changes nothing.
class Console {
 public:
  // Borrows both.
  Console(Engine& engine, Installations& installations)
      : engine_(&engine), feed_(&engine.feed()), installations_(&installations) {}

  // None if the path is not the console's.
  std::optional<HttpAnswer> answer(const HttpRequest& request) const;

 private:
  const Engine* engine_;
  const Feed* feed_;
  Installations* installations_;
  // Its what-ifs take turns, so that scrapes always find a thread.
  Quota trials_{1};
};

}  // namespace fluxo
