#pragma once

#include "daemon/engine/feed.h"
#include "daemon/http/server.h"

namespace fluxo {

// The daemon's HTTP pages.
Page page_at(std::string_view path, const Feed& feed);

}  // namespace fluxo
