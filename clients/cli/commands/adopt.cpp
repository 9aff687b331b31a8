#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/rollout.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/wording.h"
#include "clients/formats/json/json_reader.h"
#include "fluxo/v1/schedule.pb.h"
#include "proto/wire/network.h"
#include "solver/model/routing.h"

namespace fluxo::cli {
namespace {

struct AdoptArguments {
  std::string file;
  std::string period;
  bool dry_run = false;
  bool force = false;
  api::Settings server;
  OutputFlags output;
};

v1::Schedule read_schedule(const formats::Document& document) {
  v1::Schedule schedule;
  try {
    formats::read_json(document, schedule);
    if (schedule.plans().empty() || schedule.plans_size() != schedule.periods_size()) {
      throw InputError(document.name + ": plans must have an entry for each of the periods");
    }
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) + "; is this a file from `fluxo schedule --out`?");
  }
  return schedule;
}

int place_of_period(const v1::Schedule& schedule, const std::string& name,
                    const std::string& file) {
  Suggestion suggestion(name);
  for (int i = 0; i < schedule.plans_size(); ++i) {
    if (schedule.plans(i).name() == name) {
      return i;
    }
    suggestion.consider(schedule.plans(i).name());
  }
  throw InputError(fmt::format("{} has no period {}{}; its periods run from {} to {}", file,
                               quote(name), suggestion.hint(), quote(schedule.plans(0).name()),
                               quote(schedule.plans().rbegin()->name())));
}

using ArcNames = std::set<std::string_view>;

void tell_of_some(const std::vector<std::string>& names, const std::string& noun,
                  const std::string& before, const std::string& after) {
  if (!names.empty()) {
    warn(fmt::format("{} {}, such as {}{}", before, counted(names.size(), noun),
                     quote(names.front()), after));
  }
}

bool is_out(const Network& live, ArcId arc) {
  const ArcUse use = arc_use(live, {}, arc);
  return use.down || use.drained;
}

// Whether the demand's pin still holds, and will break only once the period's arcs go out.
bool awaits_outage(const Network& live, const Demand& demand, const ArcNames& out) {
  if (!demand.constraints) {
    return false;
  }
  const std::vector<std::string>& pin = demand.constraints->pinned_arcs;
  const auto goes_out = [&](const std::string& arc) { return out.contains(arc); };
  const auto is_gone = [&](const std::string& name) {
    const std::optional<ArcId> arc = live.arcs().find(name);
    return !arc || is_out(live, *arc);
  };
  return std::ranges::any_of(pin, goes_out) && std::ranges::none_of(pin, is_gone);
}

// Of each way in which the daemon differs from what the period was planned for.
void warn_of_differences(const Network& live, const v1::Routing& planned, const ArcNames& out) {
  std::vector<std::string> names;
  live.arcs().for_each([&](ArcId id, const Arc& arc) {
    if (is_out(live, id) && !out.contains(arc.name)) {
      names.push_back(arc.name);
    }
  });
  tell_of_some(names, "arc", "the period counts on", ", that the daemon has down or drained");

  std::set<std::string_view> known;
  names.clear();
  for (const v1::Route& route : planned.routes()) {
    known.insert(route.demand());
    if (!live.demands().find(route.demand())) {
      names.push_back(route.demand());
    }
  }
  tell_of_some(names, "demand", "the daemon lacks", ", of the schedule");
  for (const v1::Unrouted& entry : planned.unrouted()) {
    known.insert(entry.demand());
  }
  names.clear();
  live.demands().for_each([&](DemandId, const Demand& demand) {
    if (!known.contains(demand.name)) {
      names.push_back(demand.name);
    }
  });
  tell_of_some(names, "demand", "the schedule lacks", "; those keep their routes");
}

void print_adoption(const v1::AdoptRoutesResponse& response, bool dry_run) {
  TextTable table("ll");
  table.row({"before", summary_line(response.before())})
      .row({"after", summary_line(response.commit().summary())})
      .row({dry_run ? "would move" : "moved", counted(response.moves(), "demand")});
  print(table.text() + detours_text(response.detours(), false) +
        (dry_run ? "This was a dry run, and nothing has changed.\n"
                 : fmt::format("This is revision {}.\n", response.commit().revision())));
}

void run_adopt(const AdoptArguments& arguments) {
  const formats::Document document = formats::read_document(arguments.file);
  const v1::Schedule schedule = read_schedule(document);
  const int place = place_of_period(schedule, arguments.period, document.name);
  api::Client daemon(arguments.server);
  const Network live = wire::from_wire(daemon.network_and_revision().network());
  v1::AdoptRoutesRequest request;
  request.set_dry_run(arguments.dry_run);
  request.set_force(arguments.force);
  const auto& arcs_out = schedule.plans(place).arcs_out();
  const ArcNames out(arcs_out.begin(), arcs_out.end());
  for (const std::string& arc : arcs_out) {
    if (live.arcs().find(arc)) {
      request.add_arcs_out(arc);
    }
  }
  std::vector<std::string> pinned;
  for (const v1::Route& route : schedule.periods(place).routes()) {
    const std::optional<DemandId> id = live.demands().find(route.demand());
    if (id && awaits_outage(live, live.demands()[*id], out)) {
      pinned.push_back(route.demand());
    } else if (id) {
      *request.add_routes() = route;
    }
  }
  tell_of_some(pinned, "demand", "a pin on an arc that is to go out holds",
               "; adopt the period again once the arc is out");
  if (request.routes().empty()) {
    throw InputError(fmt::format("the daemon has none of the demands that period {} routes{}",
                                 quote(arguments.period), pinned.empty() ? "" : ", but for those"));
  }
  warn_of_differences(live, schedule.periods(place), out);
  warn_of_trouble(schedule.periods(place).summary(),
                  fmt::format("period {}, as planned,", quote(arguments.period)));
  const v1::AdoptRoutesResponse response = daemon.adopt(std::move(request));
  arguments.output.json ? print_json(response) : print_adoption(response, arguments.dry_run);
  if (!response.unsafe_arcs().empty()) {
    warn("the moves take " + unsafe_text(response.unsafe_arcs()));
  }
  warn_of_trouble(response.commit().summary());
  if (const v1::Policy& policy = response.policy();
      !policy.has_max_moves() || policy.max_moves() > 0) {
    warn(
        "after its next change the daemon may leave these routes; `fluxo policy set --max-moves 0` "
        "keeps them");
  }
}

}  // namespace

void add_adopt_command(const Command& fluxo) {
  const Command command =
      fluxo.add("adopt", "Give the daemon the routes of one period of a schedule",
                "fluxo adopt schedule.json Tue --dry-run");
  auto& arguments = command.runs(run_adopt);
  command
      .option("FILE", "", "What `fluxo schedule --out` wrote; - is standard input", arguments.file,
              name)
      .required();
  command.option("PERIOD", "", "The period's name", arguments.period, name).required();
  command.flag("--dry-run", "Only check the routes, and show what they would do",
               arguments.dry_run);
  command.flag("--force", "Take them even if they overfill an arc, or have no safe order",
               arguments.force);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
