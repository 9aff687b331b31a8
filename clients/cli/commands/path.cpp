#include <algorithm>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/demand.h"
#include "clients/cli/flags/question.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/explanation.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/network.h"

namespace fluxo::cli {
namespace {

struct PathArguments {
  v1::DemandUpdate demand;
  QuestionFlags question;
};

v1::ComputePathRequest path_request(const v1::DemandUpdate& fields) {
  v1::ComputePathRequest request;
  v1::Demand& demand = *request.mutable_demand();
  demand.set_source(fields.source());
  demand.set_target(fields.target());
  demand.set_volume(fields.volume());
  demand.set_priority(fields.priority());
  demand.set_max_delay_ms(fields.max_delay_ms());
  demand.set_max_hops(fields.max_hops());
  if (fields.has_max_paths()) {
    demand.set_max_paths(fields.max_paths());
  }
  *demand.mutable_avoid_tags() = fields.avoid_tags().names();
  *demand.mutable_require_tags() = fields.require_tags().names();
  *demand.mutable_avoid_nodes() = fields.avoid_nodes().names();
  *demand.mutable_pinned_arcs() = fields.pinned_arcs().names();
  demand.set_protection(fields.protection());
  return request;
}

void run_path(const PathArguments& arguments) {
  const v1::ComputePathRequest request = path_request(arguments.demand);
  const auto question = [&](const Situation& situation) {
    return compute_path(situation, wire::from_wire(request.demand()));
  };
  const auto ask_daemon = [&] {
    api::Client daemon(arguments.question.server);
    warn_of_holds(daemon.status());
    v1::ComputePathResponse response = daemon.compute_path(request);
    std::ranges::for_each(response.unknown_tags().names(), warn_of_unknown_tag);
    response.clear_unknown_tags();
    return response;
  };
  const v1::ComputePathResponse answer =
      arguments.question.files.paths.empty()
          ? ask_daemon()
          : ask_on_files(arguments.question, question, arguments.demand);
  if (arguments.question.output.json) {
    print_json(answer);
  } else {
    print(trial_path_text(answer));
  }
  if (answer.explanation().has_reason()) {
    warn("this demand would be unrouted");
  } else if (answer.displaced_demands() > 0) {
    warn(counted(answer.displaced_demands(), "demand") +
         " of lower priority would have to give way");
  }
  warn_of_trouble(answer.summary(), "the routing with this demand");
}

}  // namespace

void add_path_command(const Command& fluxo) {
  const Command command =
      fluxo.add("path", "Find the route that a new demand would get",
                "fluxo path LIS WAW --volume 2500 --max-delay-ms 25 --protection link");
  auto& arguments = command.runs(run_path);
  command
      .option("SOURCE", "", "The node where it starts",
              [&arguments](const std::string& text) { arguments.demand.set_source(name(text)); })
      .required();
  command
      .option("TARGET", "", "The node where it ends",
              [&arguments](const std::string& text) { arguments.demand.set_target(name(text)); })
      .required();
  add_demand_flags(command, arguments.demand);
  command["--volume"].required();
  add_question_flags(command, arguments.question);
}

}  // namespace fluxo::cli
