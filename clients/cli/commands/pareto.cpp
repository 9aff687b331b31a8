#include "solver/analysis/pareto.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/plots/front_plot.h"
#include "clients/cli/views/csv.h"
#include "clients/cli/views/front.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/rollout.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/save_file.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/answers.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

struct ParetoArguments {
  FileFlags files;
  std::optional<std::string> select;
  std::optional<std::string> svg;
  SearchFlags search;
  PolicyUpdate policy;
  MethodFlags method;
  bool routes = false;
  api::Settings server;
  OutputFlags output;

  bool lists_routes() const { return routes && !output.json; }
};

Answer<v1::ParetoFront> front_of_files(const ParetoArguments& arguments) {
  const Network network = read_files(arguments.files);
  warn_of_missing_risk_groups(network, arguments.policy);
  const auto front = std::make_shared<const Front>(
      find_front(network, updated({}, arguments.policy),
                 FileSearch(arguments.search, arguments.method).options()));
  return {std::move(*wire::merged(wire::front_parts(front, arguments.routes)).mutable_front()),
          arguments.lists_routes() ? network_message(network) : v1::Network()};
}

Answer<v1::ParetoFront> front_of_daemon(const ParetoArguments& arguments) {
  const Progress progress("waiting for the front");
  api::Client daemon(arguments.server);
  v1::GetParetoRequest request;
  request.set_include_routes(arguments.routes);
  try {
    return {daemon.pareto(std::move(request), arguments.search.time_limit),
            arguments.lists_routes() ? daemon.network() : v1::Network()};
  } catch (const api::CallError& error) {
    if (error.kind() == api::CallError::Kind::kTimedOut) {
      throw std::runtime_error("the daemon had no answer within --time-limit");
    }
    throw;
  }
}

void select_point(const ParetoArguments& arguments) {
  std::string id = arguments.select.value();
  if (id == "knee") {
    const v1::ParetoFront front = front_of_daemon(arguments).result;
    id = std::ranges::max(front.points(), {}, &v1::ParetoPoint::knee).id();
  }
  api::Client daemon(arguments.server);
  const v1::Policy before = daemon.policy();
  const v1::SelectParetoPointResponse response = daemon.select(id);
  const v1::Commit& commit = response.commit();
  if (arguments.output.json) {
    print_json(commit);
  } else {
    TextTable table("ll");
    add_policy(response.policy(), table);
    print(table.text() + detours_text(response.detours(), arguments.routes) + commit_line(commit));
  }
  if (const v1::Policy& now = response.policy();
      before.has_failure_ceiling() &&
      (!now.has_failure_ceiling() || now.failure_ceiling() > before.failure_ceiling())) {
    warn(fmt::format("this point {} the failure ceiling, which was {}%",
                     now.has_failure_ceiling() ? "raises" : "lifts",
                     number(100 * before.failure_ceiling())));
  }
  if (!response.unsafe_arcs().empty()) {
    warn("the point's moves take " + unsafe_text(response.unsafe_arcs()));
  }
  warn_of_trouble(commit.summary());
}

void run_pareto(const ParetoArguments& arguments) {
  if (arguments.select) {
    select_point(arguments);
    return;
  }
  if (arguments.svg) {
    check_writable(*arguments.svg, arguments.files.paths);
  }
  const auto [front, network] =
      arguments.files.paths.empty() ? front_of_daemon(arguments) : front_of_files(arguments);
  if (arguments.output.json) {
    print_json(front);
  } else if (arguments.output.csv) {
    print(front_csv(front));
  } else {
    print(front_table(front) + "\n" + terminal_plot(front));
  }
  for (const v1::ParetoPoint& point : front.points()) {
    if (arguments.lists_routes()) {
      print(fmt::format("\nPoint {}:\n{}", printable(point.id()),
                        routes_table(network, point.routes(), point.unrouted())));
    }
  }
  if (arguments.svg) {
    save_file(*arguments.svg, svg_plot(front));
  }
  // A ceiling on congestion or failures is one place on the front, and no fault of the points above
  // it.
  v1::Summary cheapest = front.points(0).summary();
  cheapest.clear_congestion_ceiling_status();
  cheapest.clear_failure_ceiling_status();
  cheapest.clear_worst_utilization();
  warn_of_trouble(cheapest, front.points_size() > 1 ? "every point" : "the only point");
}

void check_pareto(const ParetoArguments& arguments) {
  if (arguments.select && (!arguments.files.paths.empty() || arguments.svg || arguments.routes ||
                           arguments.output.csv)) {
    throw misused("--select",
                  "this changes the daemon, and takes no files, --svg, --routes or --csv");
  }
  if (arguments.output.csv && arguments.routes) {
    throw misused("--csv", "this lists the points, and takes no --routes");
  }
}

}  // namespace

void add_pareto_command(const Command& fluxo) {
  const Command command =
      fluxo.add("pareto", "Show the trade between cost and congestion, or the worst failure",
                "fluxo pareto deploy/examples/backbone.json --time-limit 3");
  auto& arguments = command.runs(run_pareto);
  add_file_flags(command, arguments.files, kAskedFiles, FileCount::kAny);
  command.option("--select", "POINT", "Route on the daemon as this point does: its id, or knee",
                 arguments.select, name);
  command.option("--svg", "OUT", "Also write a plot to this file", arguments.svg, name);
  add_search_flags(command, arguments.search,
                   "On files: search this long. On the daemon: wait at most this long");
  add_scale_flag(command, arguments.files, "On files: multiply every volume by X");
  add_limit_flags(command, arguments.policy);
  add_route_kind_flags(command, arguments.policy);
  add_preset_flag(command, arguments.method);
  command.flag("--routes", "List each point's paths", arguments.routes);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output, Prints::kJsonOrCsv);
  command.check([&arguments] { check_pareto(arguments); });
  allow_only_on_files(
      command, arguments.files,
      with_route_kind_flags({"--iterations", "--threads", "--seed", "--scale", "--preset",
                             "--congestion-curve", "--utilization-ceiling", "--on-overload",
                             "--survive", "--failure-ceiling"}));
  add_parameter_flags(command, arguments.method, Searching::kFront);
}

}  // namespace fluxo::cli
