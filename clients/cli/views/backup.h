#pragma once

#include <string>

#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// Such as `revision 7: 4 nodes, 10 arcs and 3 demands`.
std::string contents_of(const v1::Backup& backup);

}  // namespace fluxo::cli
