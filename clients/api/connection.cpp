#include "clients/api/connection.h"

#include <random>

#include <fmt/format.h>

namespace fluxo::api {

std::string new_request_id() {
  std::random_device source;
  return fmt::format("{:08x}{:08x}{:08x}", source(), source(), source());
}

}  // namespace fluxo::api
