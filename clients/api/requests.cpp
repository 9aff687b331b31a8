#include "clients/api/requests.h"

#include <unordered_set>

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo::api {

v1::ApplyRequest replacement(const v1::Network& traffic, Fields fields) {
  v1::ApplyRequest request;
  *request.add_changes()->mutable_replace_demands() = formats::matrix_update(traffic, fields);
  return request;
}

v1::ApplyRequest merger(const v1::Network& traffic, Fields fields) {
  v1::ApplyRequest whole = replacement(traffic, fields);
  v1::ApplyRequest request;
  std::unordered_set<std::string> ids;
  for (v1::DemandUpdate& demand :
       *whole.mutable_changes(0)->mutable_replace_demands()->mutable_demands()) {
    if (!ids.insert(demand.id()).second) {
      throw InputError(fmt::format("demand {}: duplicate id", quote(demand.id())));
    }
    *request.add_changes()->mutable_set_demand() = std::move(demand);
  }
  return request;
}

void mark_as_change(v1::ApplyRequest& request) {
  // The API has no field for this. It gives that meaning to a policy's update, even an empty one.
  request.mutable_policy();
}

}  // namespace fluxo::api
