#include "clients/cli/flags/scenario_request.h"

#include "clients/formats/json/json_reader.h"
#include "proto/wire/policy.h"
#include "solver/model/limits.h"

namespace fluxo::cli {

v1::WhatIfRequest scenario_request(const Options& options) {
  v1::WhatIfRequest request;
  if (options.scenario_file) {
    formats::read_json(formats::read_document(*options.scenario_file), request);
  }
  if (options.scale != 1) {
    request.add_changes()->set_scale_demands(options.scale);
  }
  request.mutable_changes()->Add(options.changes.begin(), options.changes.end());
  if (options.files.empty()) {
    request.mutable_policy()->MergeFrom(wire::to_wire(options.policy));
  }
  if (options.time_limit) {
    request.set_time_limit_seconds(*options.time_limit);
  }
  return request;
}

Options with_time_limit(Options options, const v1::WhatIfRequest& request) {
  if (request.has_time_limit_seconds() && !options.iterations) {
    options.time_limit = checked_quantity("time_limit_seconds", request.time_limit_seconds());
  }
  return options;
}

}  // namespace fluxo::cli
