#include "daemon/state/state.h"

#include <random>

#include <fmt/core.h>

namespace fluxo {

std::string new_lineage() {
  std::random_device source;
  return fmt::format("{:08x}{:08x}{:08x}", source(), source(), source());
}

}  // namespace fluxo
