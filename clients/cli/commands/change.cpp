#include <thread>

#include <fmt/core.h>

#include "clients/api/client.h"
#include "clients/api/requests.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "clients/cli/views/wording.h"
#include "clients/formats/network_files.h"
#include "clients/formats/sense.h"
#include "clients/formats/series_files.h"
#include "proto/wire/policy.h"
#include "solver/model/limits.h"
#include "solver/run/deadline.h"

namespace fluxo::cli {
namespace {

// Checks the whole series first, so that a bad row cannot stop the replay half way.
std::vector<formats::Matrix> read_scaled_series(const Options& options, api::Client& daemon) {
  const v1::Network network = daemon.topology();
  if (network.nodes().empty()) {
    throw InputError("the daemon has no network; `fluxo load FILE` loads one");
  }
  std::vector<formats::Matrix> series =
      formats::read_series(options.paths.front(), options.reading, tell, network.nodes());
  for (formats::Matrix& matrix : series) {
    formats::scale_volumes(matrix.traffic, options.scale);
    for (const v1::Demand& demand : matrix.traffic.demands()) {
      checked_quantity("a volume times --scale", demand.volume());
    }
  }
  // Quiet hours are no sign of a wrong unit.
  const auto busiest = std::ranges::max_element(series, {}, [](const formats::Matrix& matrix) {
    double total = 0;
    for (const v1::Demand& demand : matrix.traffic.demands()) {
      total += demand.volume();
    }
    return total;
  });
  formats::check_traffic(network, busiest->traffic, tell_of(printable(options.paths.front())));
  return series;
}

std::string replay_row(std::size_t time_width, const std::array<std::string, 7>& cells) {
  return fmt::format("{:>5}  {:<{}}  {:>15}  {:>15}  {:>7}  {:>10}  {:>6}\n", cells[0],
                     printable(cells[1]), time_width, cells[2], cells[3], cells[4], cells[5],
                     cells[6]);
}

}  // namespace

void set_policy(const Options& options) {
  v1::SetPolicyRequest request;
  *request.mutable_update() = wire::to_wire(options.policy);
  request.set_dry_run(options.dry_run);
  const v1::SetPolicyResponse response = api::Client(options.server).set_policy(std::move(request));
  if (options.output.json) {
    print_json(response.policy());
    return;
  }
  TextTable table("ll");
  add_policy(response.policy(), table);
  print(table.text());
  report(options, response.commit(), {Telling::kBrief});
}

void replay(const Options& options) {
  api::Client daemon(options.server);
  const std::vector<formats::Matrix> series = read_scaled_series(options, daemon);
  const std::size_t width = std::max<std::size_t>(series.front().time.size(), 4);
  if (!options.output.json) {
    print(replay_row(width, {"STEP", "TIME", "COST", "CONGESTION", "PEAK", "OVERLOAD", "MOVES"}));
  }
  std::uint64_t moves_before = daemon.status().total_moves();
  std::size_t overloaded = 0;
  v1::ReplayStep line;
  for (const formats::Matrix& matrix : series) {
    const Deadline end = Deadline().within(options.interval);
    daemon.apply(api::replacement(matrix.traffic, api::Fields::kStated));
    std::this_thread::sleep_for(std::chrono::duration<double>(end.seconds_left()));
    const v1::GetStatusResponse status = daemon.status();
    const v1::Summary& summary = *line.mutable_summary() = status.summary();
    line.set_time(matrix.time);
    line.set_moves(static_cast<std::uint32_t>(status.total_moves() - moves_before));
    if (options.output.json) {
      print_json_line(line);
    } else {
      print(replay_row(width, {std::to_string(line.step()), matrix.time, number(summary.cost()),
                               number(summary.congestion()), percent(summary.max_utilization()),
                               number(summary.overload()), number(line.moves())}));
    }
    moves_before = status.total_moves();
    overloaded += summary.overload() > 0 ? 1U : 0U;
    line.set_step(line.step() + 1);
  }
  if (overloaded > 0) {
    warn(fmt::format("{} of {} ended with overload", overloaded, counted(series.size(), "step")));
  }
}

}  // namespace fluxo::cli
