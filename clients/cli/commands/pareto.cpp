#include "solver/analysis/pareto.h"

#include <filesystem>
#include <fstream>

#include <fmt/core.h>

#include "clients/api/client.h"
#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/search.h"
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
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

Answer<v1::ParetoFront> front_of_files(const Options& options) {
  const Network network = read_files(options);
  const auto front = std::make_shared<const Front>(
      find_front(network, updated({}, options.policy), FileSearch(options, options).options()));
  return {std::move(*wire::merged(wire::front_parts(front, options.routes)).mutable_front()),
          described(options, network)};
}

Answer<v1::ParetoFront> front_of_daemon(const Options& options) {
  const Progress progress("waiting for the front");
  api::Client daemon(options.server);
  v1::GetParetoRequest request;
  request.set_include_routes(options.routes);
  try {
    return {daemon.pareto(std::move(request), options.time_limit),
            lists_routes(options) ? daemon.network() : v1::Network()};
  } catch (const api::CallError& error) {
    if (error.kind() == api::CallError::Kind::kTimedOut) {
      throw std::runtime_error("the daemon had no answer within --time-limit");
    }
    throw;
  }
}

// Found out before the search, which may be long.
void check_writable(const std::string& path) {
  const bool existed = std::filesystem::exists(path);
  if (!std::ofstream(path, std::ios::app)) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + quote(path));
  }
  if (!existed) {
    std::filesystem::remove(path);
  }
}

void select_point(const Options& options) {
  std::string id = options.select.value();
  if (id == "knee") {
    const v1::ParetoFront front = front_of_daemon(options).result;
    id = std::ranges::max(front.points(), {}, &v1::ParetoPoint::knee).id();
  }
  const v1::SelectParetoPointResponse response = api::Client(options.server).select(id);
  const v1::Commit& commit = response.commit();
  if (options.output.json) {
    print_json(commit);
  } else {
    TextTable table("ll");
    add_policy(response.policy(), table);
    print(table.text() + detours_text(response.detours(), options.routes) + commit_line(commit));
  }
  if (!response.unsafe_arcs().empty()) {
    warn("the point's moves take " + unsafe_text(response.unsafe_arcs()));
  }
  warn_of_trouble(commit.summary());
}

}  // namespace

void pareto(const Options& options) {
  if (options.select) {
    select_point(options);
    return;
  }
  if (options.svg) {
    check_writable(*options.svg);
  }
  const auto [front, network] =
      options.paths.empty() ? front_of_daemon(options) : front_of_files(options);
  if (options.output.json) {
    print_json(front);
  } else if (options.output.csv) {
    print(front_csv(front));
  } else {
    print(front_table(front) + "\n" + terminal_plot(front));
  }
  for (const v1::ParetoPoint& point : front.points()) {
    if (lists_routes(options)) {
      print(fmt::format("\nPoint {}:\n{}", printable(point.id()),
                        routes_table(network, point.routes(), point.unrouted())));
    }
  }
  if (options.svg) {
    save_file(*options.svg, svg_plot(front));
  }
  // A ceiling on congestion is one place on the front, and no fault of the points above it.
  v1::Summary cheapest = front.points(0).summary();
  cheapest.clear_congestion_ceiling_status();
  warn_of_trouble(cheapest, front.points_size() > 1 ? "every point" : "the only point");
}

}  // namespace fluxo::cli
