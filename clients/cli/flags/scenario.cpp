#include "clients/cli/flags/scenario.h"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include "clients/cli/flags/values.h"
#include "clients/formats/json/json_reader.h"
#include "proto/wire/policy.h"
#include "solver/model/limits.h"

namespace fluxo::cli {
namespace {

using Changes = std::vector<v1::Change>;

std::vector<std::string> cells_of(const std::string& text, std::size_t least, std::size_t most,
                                  const std::string& form) {
  std::vector<std::string> cells;
  std::istringstream stream(text);
  for (std::string cell; std::getline(stream, cell, ',');) {
    cells.push_back(cell);
  }
  if (cells.size() < least || cells.size() > most) {
    throw InputError(
        fmt::format("{} is not {}; a name with a comma needs --scenario", quote(text), form));
  }
  return cells;
}

std::pair<std::string, double> setting_of(const std::string& text, const std::string& form,
                                          double (*parse)(const std::string&)) {
  const std::size_t equals = text.rfind('=');
  if (equals == std::string::npos) {
    throw InputError(fmt::format("{} is not {}", quote(text), form));
  }
  return {name(text.substr(0, equals)), parse(text.substr(equals + 1))};
}

// Tells what a scenario adds from what the network has, and from each other.
std::string prefix_for(const Changes& changes, v1::Change::KindCase kind,
                       std::ptrdiff_t per_element) {
  return fmt::format("new{}:",
                     1 + std::ranges::count(changes, kind, &v1::Change::kind_case) / per_element);
}

void add_link(const std::vector<std::string>& cells, Changes& changes) {
  const std::string prefix = prefix_for(changes, v1::Change::kAddArc, 2);
  for (const std::size_t from : {0U, 1U}) {
    v1::Arc& arc = *changes.emplace_back().mutable_add_arc();
    arc.set_source(name(cells[from]));
    arc.set_target(name(cells[1 - from]));
    arc.set_id(fmt::format("{}{}>{}", prefix, arc.source(), arc.target()));
    arc.set_link(fmt::format("{}{}-{}", prefix, cells[0], cells[1]));
    arc.set_capacity(rate(cells[2]));
    if (cells.size() > 3) {
      arc.set_cost(quantity(cells[3]));
    }
    if (cells.size() > 4) {
      arc.set_delay_ms(delay(cells[4]));
    }
  }
}

void add_demand(const std::vector<std::string>& cells, Changes& changes) {
  const std::string prefix = prefix_for(changes, v1::Change::kAddDemand, 1);
  v1::Demand& demand = *changes.emplace_back().mutable_add_demand();
  demand.set_id(fmt::format("{}{}>{}", prefix, cells[0], cells[1]));
  demand.set_source(name(cells[0]));
  demand.set_target(name(cells[1]));
  demand.set_volume(rate(cells[2]));
}

// Declares --VERB-link, --VERB-node and --VERB-risk-group. set(update) says what the verb does.
template <class Set>
void declare_verb(const Command& command, const std::string& verb, const std::string& meaning,
                  Changes* changes, Set set) {
  const auto declare = [&](const std::string& kind, const std::string& noun, auto take) {
    command.repeated(fmt::format("--{}-{}", verb, kind), "NAME",
                     fmt::format("A {} that {}", noun, meaning), take);
  };
  const auto group = [set](v1::ArcGroupUpdate& update, const std::string& text) {
    update.set_name(name(text));
    set(update);
  };
  declare("link", "link", [=](const std::string& text) {
    group(*changes->emplace_back().mutable_update_link(), text);
  });
  declare("node", "node", [=](const std::string& text) {
    v1::NodeUpdate& update = *changes->emplace_back().mutable_update_node();
    update.set_id(name(text));
    set(update);
  });
  declare("risk-group", "risk group", [=](const std::string& text) {
    group(*changes->emplace_back().mutable_update_risk_group(), text);
  });
}

}  // namespace

void add_scenario_flags(const Command& command, ScenarioFlags& scenario) {
  Changes* changes = &scenario.changes;
  using Text = const std::string&;
  command.option("--scenario", "FILE",
                 "A JSON file with `changes` and a `policy`; the flags below add to it, and those "
                 "with a name may be repeated",
                 scenario.file, name);
  command.option("--scale", "X", "Every volume grows by the factor X", scenario.scale, quantity);
  const std::string link_form = "A,B,CAPACITY[,COST[,DELAY_MS]]";
  command.repeated("--add-link", link_form,
                   "A new link, with an arc each way; its cost is 1 unless given",
                   [=](Text text) { add_link(cells_of(text, 3, 5, link_form), *changes); });
  command.repeated("--set-capacity", "LINK=C",
                   "Another capacity for each arc of a link, such as 400G", [=](Text text) {
                     const auto [link, capacity] = setting_of(text, "LINK=CAPACITY", rate);
                     v1::ArcGroupUpdate& update = *changes->emplace_back().mutable_update_link();
                     update.set_name(link);
                     update.set_capacity(capacity);
                   });
  command.repeated("--set-cost", "LINK=X", "Another cost for each arc of a link", [=](Text text) {
    const auto [link, cost] = setting_of(text, "LINK=COST", quantity);
    v1::ArcGroupUpdate& update = *changes->emplace_back().mutable_update_link();
    update.set_name(link);
    update.set_cost(cost);
  });
  command.repeated("--set-igp-metric", "LINK=X", "Another IGP metric for each arc of a link",
                   [=](Text text) {
                     const auto [link, metric] = setting_of(text, "LINK=METRIC", quantity);
                     v1::ArcGroupUpdate& update = *changes->emplace_back().mutable_update_link();
                     update.set_name(link);
                     update.set_igp_metric(metric);
                   });
  declare_verb(command, "restore", "is up and undrained again", changes, [](auto& update) {
    update.set_down(false);
    update.set_drained(false);
  });
  declare_verb(command, "fail", "fails", changes, [](auto& update) { update.set_down(true); });
  declare_verb(command, "drain", "is drained", changes,
               [](auto& update) { update.set_drained(true); });
  command.repeated("--add-demand", "A,B,VOLUME", "A new demand", [=](Text text) {
    add_demand(cells_of(text, 3, 3, "SOURCE,TARGET,VOLUME"), *changes);
  });
  command.repeated("--scale-demand", "ID=X", "A demand whose volume grows by the factor X",
                   [=](Text text) {
                     const auto [id, factor] = setting_of(text, "ID=FACTOR", quantity);
                     v1::DemandScale& scale = *changes->emplace_back().mutable_scale_demand();
                     scale.set_id(id);
                     scale.set_factor(factor);
                   });
  command.repeated("--remove-demand", "ID", "A demand that ends",
                   [=](Text text) { changes->emplace_back().set_remove_demand(name(text)); });
}

v1::WhatIfRequest scenario_request(const ScenarioFlags& scenario, const FileFlags& files,
                                   const PolicyUpdate& policy, const SearchFlags& search) {
  v1::WhatIfRequest request;
  if (scenario.file) {
    formats::read_json(formats::read_document(*scenario.file), request);
  }
  if (scenario.scale != 1) {
    request.add_changes()->set_scale_demands(scenario.scale);
  }
  request.mutable_changes()->Add(scenario.changes.begin(), scenario.changes.end());
  if (files.paths.empty()) {
    request.mutable_policy()->MergeFrom(wire::to_wire(policy));
  }
  if (search.time_limit) {
    request.set_time_limit_seconds(*search.time_limit);
  }
  return request;
}

SearchFlags with_time_limit(SearchFlags search, const v1::WhatIfRequest& request) {
  if (request.has_time_limit_seconds() && !search.iterations) {
    search.time_limit = checked_quantity("time_limit_seconds", request.time_limit_seconds());
  }
  return search;
}

}  // namespace fluxo::cli
