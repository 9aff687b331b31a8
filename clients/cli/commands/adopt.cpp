#include <algorithm>
#include <map>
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
#include "clients/formats/json/json_tree.h"
#include "fluxo/v1/schedule.pb.h"
#include "fluxo/v1/upgrades.pb.h"
#include "proto/wire/network.h"
#include "solver/model/routing.h"

namespace fluxo::cli {
namespace {

struct AdoptArguments {
  std::string file;
  std::optional<std::string> period;
  bool dry_run = false;
  bool force = false;
  api::Settings server;
  OutputFlags output;
};

// Routes to adopt.
struct Planned {
  // For messages.
  std::string name;
  v1::Routing routing;
  std::vector<std::string> arcs_out;
  std::vector<v1::Upgrade> upgrades;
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

Planned period_in(const formats::Document& document, const std::optional<std::string>& name) {
  const v1::Schedule schedule = read_schedule(document);
  Suggestion suggestion(name.value_or(""));
  for (int i = 0; i < schedule.plans_size(); ++i) {
    const v1::PeriodPlan& plan = schedule.plans(i);
    if (plan.name() == name) {
      return {"period " + quote(plan.name()),
              schedule.periods(i),
              {plan.arcs_out().begin(), plan.arcs_out().end()}};
    }
    suggestion.consider(plan.name());
  }
  throw InputError(fmt::format(
      "{} {}; its periods run from {} to {}", document.name,
      name ? fmt::format("has no period {}{}", quote(*name), suggestion.hint()) : "needs a PERIOD",
      quote(schedule.plans(0).name()), quote(schedule.plans().rbegin()->name())));
}

Planned read_planned(const AdoptArguments& arguments) {
  const formats::Document document = formats::read_document(arguments.file);
  const std::set<std::string> keys = formats::top_keys(document);
  if (keys.contains("changes")) {
    throw InputError(document.name +
                     " is a scenario, for `fluxo apply`; the routes of a plan are in what `fluxo "
                     "upgrades --json` prints");
  }
  if (!keys.contains("routes") && !keys.contains("upgrades")) {
    return period_in(document, arguments.period);
  }
  if (arguments.period) {
    throw InputError(document.name + " has one routing, and so takes no PERIOD");
  }
  v1::UpgradePlan plan;
  keys.contains("routes") ? formats::read_json(document, *plan.mutable_routing())
                          : formats::read_json(document, plan);
  return {.name = document.name,
          .routing = std::move(*plan.mutable_routing()),
          .upgrades = {plan.upgrades().begin(), plan.upgrades().end()}};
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

// Of each way in which the daemon differs from what the routes were planned for.
void warn_of_differences(const Network& live, const v1::Routing& planned, const ArcNames& out) {
  std::vector<std::string> names;
  live.arcs().for_each([&](ArcId id, const Arc& arc) {
    if (is_out(live, id) && !out.contains(arc.name)) {
      names.push_back(arc.name);
    }
  });
  tell_of_some(names, "arc", "the plan counts on", ", that the daemon has down or drained");

  std::set<std::string_view> known;
  names.clear();
  for (const v1::Route& route : planned.routes()) {
    known.insert(route.demand());
    if (!live.demands().find(route.demand())) {
      names.push_back(route.demand());
    }
  }
  tell_of_some(names, "demand", "the daemon lacks", ", of the plan");
  for (const v1::Unrouted& entry : planned.unrouted()) {
    known.insert(entry.demand());
  }
  names.clear();
  live.demands().for_each([&](DemandId, const Demand& demand) {
    if (!known.contains(demand.name)) {
      names.push_back(demand.name);
    }
  });
  tell_of_some(names, "demand", "the plan lacks", "; those keep their routes");
}

void warn_of_missing_upgrades(const Network& live, const std::vector<v1::Upgrade>& upgrades) {
  std::map<std::string_view, double> capacities;
  live.arcs().for_each([&](ArcId, const Arc& arc) {
    double& capacity = capacities[arc.link.empty() ? arc.name : arc.link];
    capacity = std::max(capacity, arc.capacity);
  });
  std::vector<std::string> links;
  for (const v1::Upgrade& upgrade : upgrades) {
    if (capacities[upgrade.link()] * kFitRatio < upgrade.capacity()) {
      links.push_back(upgrade.link());
    }
  }
  tell_of_some(links, "link", "the daemon lacks the planned capacity of", "; apply the plan first");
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
  const Planned planned = read_planned(arguments);
  api::Client daemon(arguments.server);
  const Network live = wire::from_wire(daemon.network_and_revision().network());
  v1::AdoptRoutesRequest request;
  request.set_dry_run(arguments.dry_run);
  request.set_force(arguments.force);
  const ArcNames out(planned.arcs_out.begin(), planned.arcs_out.end());
  for (const std::string& arc : planned.arcs_out) {
    if (live.arcs().find(arc)) {
      request.add_arcs_out(arc);
    }
  }
  std::vector<std::string> pinned;
  for (const v1::Route& route : planned.routing.routes()) {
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
    throw InputError(fmt::format("the daemon has none of the demands that {} routes{}",
                                 planned.name, pinned.empty() ? "" : ", but for those"));
  }
  warn_of_differences(live, planned.routing, out);
  warn_of_missing_upgrades(live, planned.upgrades);
  warn_of_trouble(planned.routing.summary(), planned.name + ", as planned,");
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
        "keeps them, until a failure breaks a path or a backup");
  }
}

}  // namespace

void add_adopt_command(const Command& fluxo) {
  const Command command =
      fluxo.add("adopt", "Give the daemon the routes of a schedule's period, or of a saved answer",
                "fluxo adopt schedule.json Tue --dry-run");
  auto& arguments = command.runs(run_adopt);
  command
      .option(
          "FILE", "",
          "What `schedule --out` wrote, or `solve` or `upgrades` with --json; - is standard input",
          arguments.file, name)
      .required();
  command.option("PERIOD", "", "For a schedule, the period's name", arguments.period, name);
  command.flag("--dry-run", "Only check the routes, and show what they would do",
               arguments.dry_run);
  command.flag("--force", "Take them even if they overfill an arc, or have no safe order",
               arguments.force);
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
