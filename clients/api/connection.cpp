#include "clients/api/connection.h"

#include <random>

#include <fmt/format.h>

namespace fluxo::api {

std::string new_request_id() {
  std::random_device source;
  return fmt::format("{:08x}{:08x}{:08x}", source(), source(), source());
}

bool predates_understands(const InputError& refusal, const google::protobuf::Descriptor& request) {
  return std::string_view(refusal.what())
      .starts_with(fmt::format("{} has no field number {} ", request.full_name(),
                               request.FindFieldByName("understands")->number()));
}

}  // namespace fluxo::api
