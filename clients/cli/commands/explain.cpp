#include <algorithm>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/explanation.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/network.h"
#include "proto/wire/questions.h"

namespace fluxo::cli {
namespace {

v1::ComputePathRequest path_request(const v1::DemandUpdate& fields) {
  v1::ComputePathRequest request;
  v1::Demand& demand = *request.mutable_demand();
  demand.set_source(fields.source());
  demand.set_target(fields.target());
  demand.set_volume(fields.volume());
  demand.set_priority(fields.priority());
  demand.set_max_delay_ms(fields.max_delay_ms());
  demand.set_max_hops(fields.max_hops());
  *demand.mutable_avoid_tags() = fields.avoid_tags().names();
  *demand.mutable_require_tags() = fields.require_tags().names();
  *demand.mutable_avoid_nodes() = fields.avoid_nodes().names();
  *demand.mutable_pinned_arcs() = fields.pinned_arcs().names();
  demand.set_protection(fields.protection());
  return request;
}

// Asks about the shortest paths first, so that a bad question does not wait for the search.
template <class Question>
auto ask_of_files(const Options& options, Question question) {
  const Network network = read_files(options, options.demand);
  question(solved(network, {}, {.method = Method::kShortestPath}));
  return wire::to_wire(
      question(solved(network, updated({}, options.policy), FileSearch(options).options())), 0);
}

}  // namespace

void explain(const Options& options) {
  const auto question = [&](const Situation& situation) {
    return fluxo::explain(situation, options.name);
  };
  const v1::Explanation explanation = options.paths.empty()
                                          ? api::Client(options.server).explain(options.name)
                                          : ask_of_files(options, question);
  if (options.output.json) {
    print_json(explanation);
    return;
  }
  print(explanation_text(explanation));
}

void path(const Options& options) {
  const v1::ComputePathRequest request = path_request(options.demand);
  const auto question = [&](const Situation& situation) {
    return compute_path(situation, wire::from_wire(request.demand()));
  };
  const auto ask_daemon = [&] {
    api::Client daemon(options.server);
    warn_of_holds(daemon.status());
    v1::ComputePathResponse response = daemon.compute_path(request);
    std::ranges::for_each(response.unknown_tags().names(), warn_of_unknown_tag);
    response.clear_unknown_tags();
    return response;
  };
  const v1::ComputePathResponse answer =
      options.paths.empty() ? ask_daemon() : ask_of_files(options, question);
  if (options.output.json) {
    print_json(answer);
  } else {
    print(trial_path_text(answer));
  }
  if (!answer.explanation().has_path()) {
    warn("this demand would be unrouted");
  } else if (answer.displaced_demands() > 0) {
    warn(counted(answer.displaced_demands(), "demand") +
         " of lower priority would have to give way");
  }
  warn_of_trouble(answer.summary(), "the routing with this demand");
}

}  // namespace fluxo::cli
