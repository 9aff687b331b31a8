#include <algorithm>
#include <array>
#include <thread>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/api/requests.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"
#include "clients/formats/network_files.h"
#include "clients/formats/sense.h"
#include "clients/formats/series_files.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"
#include "solver/run/deadline.h"

namespace fluxo::cli {
namespace {

struct ReplayArguments {
  FileFlags files;
  double interval = 1;
  api::Settings server;
  OutputFlags output;
};

// Checks the whole series first, so that a bad row cannot stop the replay half way.
std::vector<formats::Matrix> read_scaled_series(const ReplayArguments& arguments,
                                                api::Client& daemon) {
  const v1::Network network = daemon.topology();
  if (network.nodes().empty()) {
    throw InputError("the daemon has no network; `fluxo load FILE` loads one");
  }
  std::vector<formats::Matrix> series = formats::read_series(
      arguments.files.paths.front(), arguments.files.reading, tell, network.nodes());
  for (formats::Matrix& matrix : series) {
    formats::scale_volumes(matrix.traffic, arguments.files.scale);
    for (const v1::Demand& demand : matrix.traffic.demands()) {
      checked_quantity("a volume times --scale", demand.volume());
    }
  }
  // Quiet hours are no sign of a wrong unit.
  formats::check_traffic(network, formats::busiest(series).traffic,
                         tell_of(printable(arguments.files.paths.front())));
  return series;
}

std::string replay_row(std::size_t time_width, const std::array<std::string, 7>& cells) {
  return fmt::format("{:>5}  {:<{}}  {:>15}  {:>15}  {:>7}  {:>10}  {:>6}\n", cells[0],
                     printable(cells[1]), time_width, cells[2], cells[3], cells[4], cells[5],
                     cells[6]);
}

void run_replay(const ReplayArguments& arguments) {
  api::Client daemon(arguments.server);
  const std::vector<formats::Matrix> series = read_scaled_series(arguments, daemon);
  const std::size_t width = std::max<std::size_t>(series.front().time.size(), 4);
  if (!arguments.output.json) {
    print(replay_row(width, {"STEP", "TIME", "COST", "CONGESTION", "PEAK", "OVERLOAD", "MOVES"}));
  }
  std::uint64_t moves_before = daemon.status().total_moves();
  std::size_t overloaded = 0;
  v1::ReplayStep line;
  for (const formats::Matrix& matrix : series) {
    const Deadline end = Deadline().within(arguments.interval);
    daemon.apply(api::replacement(matrix.traffic, api::Fields::kStated));
    std::this_thread::sleep_for(std::chrono::duration<double>(end.seconds_left()));
    const v1::GetStatusResponse status = daemon.status();
    const v1::Summary& summary = *line.mutable_summary() = status.summary();
    line.set_time(matrix.time);
    line.set_moves(static_cast<std::uint32_t>(status.total_moves() - moves_before));
    if (arguments.output.json) {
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

}  // namespace

void add_replay_command(const Command& fluxo) {
  const Command command = fluxo.add("replay", "Play a series of demand matrices to the daemon",
                                    "fluxo replay deploy/examples/day.csv --interval 0.5");
  auto& arguments = command.runs(run_replay);
  add_file_flags(command, arguments.files,
                 "A table with times, or a folder with a file for each matrix", FileCount::kOne);
  add_scale_flag(command, arguments.files);
  command.option("--interval", "SECONDS", "Time per matrix (default: 1)", arguments.interval,
                 quantity);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
