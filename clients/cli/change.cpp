#include <thread>
#include <unordered_set>

#include <fmt/core.h>

#include "clients/cli/batch.h"
#include "clients/cli/commands.h"
#include "clients/cli/daemon.h"
#include "clients/cli/effect_view.h"
#include "clients/cli/files.h"
#include "clients/cli/views.h"
#include "clients/cli/wording.h"
#include "clients/formats/network_files.h"
#include "clients/formats/routers/dump_changes.h"
#include "clients/formats/series_files.h"
#include "proto/wire/answers.h"
#include "proto/wire/policy.h"
#include "solver/model/limits.h"
#include "solver/run/deadline.h"

namespace fluxo::cli {
namespace {

// A file that is not Fluxo's own leaves alone the fields that it does not state, and has no say
// on own costs. One that is, and is merged, has.
enum class Fields : std::uint8_t { kStated, kStatedAndCosts, kAll };

void set_other_fields(const v1::Demand& demand, Fields fields, v1::DemandUpdate& update) {
  const bool all = fields == Fields::kAll;
  if (all || demand.priority() != 0) {
    update.set_priority(demand.priority());
  }
  if (all || (fields == Fields::kStatedAndCosts && !demand.arc_costs().empty())) {
    *update.mutable_arc_costs()->mutable_costs() = demand.arc_costs();
  }
  if (all || demand.has_max_delay_ms()) {
    update.set_max_delay_ms(demand.max_delay_ms());
  }
  if (all || demand.has_max_hops()) {
    update.set_max_hops(demand.max_hops());
  }
  if (all || demand.has_protection()) {
    update.set_protection(demand.protection());
  }
  const auto set_list = [&](const NameList& names, v1::NameList* (v1::DemandUpdate::*field)()) {
    if (all || !names.empty()) {
      *(update.*field)()->mutable_names() = names;
    }
  };
  set_list(demand.avoid_tags(), &v1::DemandUpdate::mutable_avoid_tags);
  set_list(demand.require_tags(), &v1::DemandUpdate::mutable_require_tags);
  set_list(demand.avoid_nodes(), &v1::DemandUpdate::mutable_avoid_nodes);
  set_list(demand.pinned_arcs(), &v1::DemandUpdate::mutable_pinned_arcs);
}

v1::ApplyRequest replacement(const v1::Network& traffic, Fields fields) {
  v1::ApplyRequest request;
  v1::DemandMatrix& matrix = *request.add_changes()->mutable_replace_demands();
  for (const v1::Demand& demand : traffic.demands()) {
    if (!demand.has_volume()) {
      throw InputError(fmt::format("demand {}: volume is missing", quote(demand.id())));
    }
    v1::DemandUpdate& update = *matrix.add_demands();
    update.set_id(demand.id());
    update.set_source(demand.source());
    update.set_target(demand.target());
    update.set_volume(demand.volume());
    set_other_fields(demand, fields, update);
  }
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

// Checks the whole series first, so that a bad row cannot stop the replay half way.
std::vector<formats::Matrix> read_scaled_series(const Options& options, Daemon& daemon) {
  const v1::Network network = daemon.nodes();
  if (network.nodes().empty()) {
    throw InputError("the daemon has no network; `fluxo load FILE` loads one");
  }
  std::vector<formats::Matrix> series =
      formats::read_series(options.files.front(), options.reading, tell, network.nodes());
  for (formats::Matrix& matrix : series) {
    formats::scale_volumes(matrix.traffic, options.scale);
    for (const v1::Demand& demand : matrix.traffic.demands()) {
      checked_quantity("a volume times --scale", demand.volume());
    }
  }
  return series;
}

// False if the daemon has none of the dump's routers, and so another network.
bool update_from_dump(const Options& options, const Network& dump, Daemon& daemon,
                      std::optional<Progress>& progress) {
  const v1::Network live = daemon.network();
  if (std::ranges::none_of(live.nodes(), [&](const v1::Node& node) {
        return dump.nodes().find(node.id()).has_value();
      })) {
    return false;
  }
  const std::vector<v1::Change> changes =
      formats::changes_to_dump(live, wire::merged(wire::network_parts(dump, 0)).network());
  v1::Commit commit;
  if (changes.empty()) {
    const v1::GetStatusResponse status = daemon.status();
    commit.set_revision(status.revision());
    commit.set_version(status.version());
    *commit.mutable_summary() = status.summary();
  } else {
    auto request = flagged<v1::ApplyRequest>(options);
    request.mutable_changes()->Add(changes.begin(), changes.end());
    commit = daemon.apply(request);
  }
  progress.reset();
  if (!options.json) {
    print(fmt::format("the dump differs in {}; the demands stay\n",
                      counted(changes.size(), "element")));
  }
  report(options, commit, {Telling::kAll});
  return true;
}

std::string replay_row(std::size_t time_width, const std::array<std::string, 7>& cells) {
  return fmt::format("{:>5}  {:<{}}  {:>15}  {:>15}  {:>7}  {:>10}  {:>6}\n", cells[0],
                     printable(cells[1]), time_width, cells[2], cells[3], cells[4], cells[5],
                     cells[6]);
}

}  // namespace

void load(const Options& options) {
  std::optional<Progress> progress("loading");
  const auto [network, dump] = read_and_check(options, options.scale);
  Daemon daemon(options.server);
  if (dump && update_from_dump(options, network, daemon, progress)) {
    return;
  }
  const v1::Commit commit = daemon.replace_network(wire::network_parts(network, 0),
                                                   flagged<v1::ReplaceNetworkRequest>(options));
  progress.reset();
  if (!options.json && !options.dry_run) {
    print(fmt::format("loaded {}, {} and {}\n", counted(network.nodes().size(), "node"),
                      counted(network.arcs().size(), "arc"),
                      counted(network.demands().size(), "demand")));
  }
  report(options, commit, {Telling::kAll});
}

void load_demands(const Options& options) {
  std::optional<Progress> progress("loading");
  const formats::Document document = formats::read_document(options.files.front());
  Daemon daemon(options.server);
  auto [traffic, native, dump] =
      formats::read_network({&document, 1}, options.reading, tell, daemon.nodes().nodes());
  if (traffic.demands().empty()) {
    throw InputError(document.name + ": the file has no demands");
  }
  formats::scale_volumes(traffic, options.scale);
  const Fields own = options.merge ? Fields::kStatedAndCosts : Fields::kAll;
  const Fields fields = native ? own : Fields::kStated;
  v1::Commit commit;
  try {
    commit = daemon.apply(
        flagged(options, options.merge ? merger(traffic, fields) : replacement(traffic, fields)));
  } catch (const InputError& error) {
    throw error.at(document.name);
  }
  progress.reset();
  report(options, commit, {Telling::kAll});
}

void set_policy(const Options& options) {
  v1::SetPolicyRequest request;
  *request.mutable_update() = wire::to_wire(options.policy);
  request.set_dry_run(options.dry_run);
  const v1::SetPolicyResponse response = Daemon(options.server).set_policy(request);
  if (options.json) {
    print_json(response.policy());
    return;
  }
  TextTable table("ll");
  add_policy(response.policy(), table);
  print(table.text());
  report(options, response.commit(), {Telling::kBrief});
}

void replay(const Options& options) {
  Daemon daemon(options.server);
  const std::vector<formats::Matrix> series = read_scaled_series(options, daemon);
  const std::size_t width = std::max<std::size_t>(series.front().time.size(), 4);
  if (!options.json) {
    print(replay_row(width, {"STEP", "TIME", "COST", "CONGESTION", "PEAK", "OVERLOAD", "MOVES"}));
  }
  std::uint64_t moves_before = daemon.status().total_moves();
  std::size_t overloaded = 0;
  v1::ReplayStep line;
  for (const formats::Matrix& matrix : series) {
    const Deadline end = Deadline().within(options.interval);
    daemon.apply(replacement(matrix.traffic, Fields::kStated));
    std::this_thread::sleep_for(std::chrono::duration<double>(end.seconds_left()));
    const v1::GetStatusResponse status = daemon.status();
    const v1::Summary& summary = *line.mutable_summary() = status.summary();
    line.set_time(matrix.time);
    line.set_moves(static_cast<std::uint32_t>(status.total_moves() - moves_before));
    if (options.json) {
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
