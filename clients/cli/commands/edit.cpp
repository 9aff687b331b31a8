#include "clients/cli/flags/edit.h"

#include <algorithm>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/formats/json/json_reader.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

// fill(change) says what the change is.
template <class Fill>
void apply_filled(const Options& options, Telling telling, Fill fill) {
  auto request = flagged<v1::ApplyRequest>(options);
  fill(*request.add_changes());
  report(options, api::Client(options.server).apply(std::move(request)), {telling});
}

// With a comma, two ends cannot be taken for the name of one of their parallel links.
std::string link_name(const Options& options) {
  return options.far_end ? options.name + "," + *options.far_end : options.name;
}

void edit_link(const Options& options, Telling telling) {
  apply_filled(options, telling, [&](v1::Change& change) {
    *change.mutable_update_link() = options.link;
    change.mutable_update_link()->set_name(link_name(options));
  });
}

void edit_node(const Options& options, Telling telling) {
  apply_filled(options, telling, [&](v1::Change& change) {
    *change.mutable_update_node() = options.node;
    change.mutable_update_node()->set_id(options.name);
  });
}

void remove_users_of(const std::string& node, const v1::Network& network,
                     v1::ApplyRequest& request) {
  const auto uses = [&](const auto& one) { return one.source() == node || one.target() == node; };
  for (const v1::Demand& demand : network.demands()) {
    if (uses(demand)) {
      request.add_changes()->set_remove_demand(demand.id());
    }
  }
  for (const v1::Arc& arc : network.arcs()) {
    if (uses(arc)) {
      request.add_changes()->set_remove_arc(arc.id());
    }
  }
}

void tell_what_stays(const v1::UndoReport& undo) {
  if (undo.left_failures()) {
    note(
        fmt::format("the failures and recoveries since revision {} stay; --failures takes those "
                    "back too",
                    undo.to_revision()));
  }
  if (undo.left_volumes()) {
    note(fmt::format("the volumes measured since revision {} stay; --volumes takes those back too",
                     undo.to_revision()));
  }
  if (!undo.routing_revisions().empty()) {
    note(
        fmt::format("cannot undo the choice of routes at revision {}: an undo brings back the "
                    "network and the policy, not the routes",
                    fmt::join(undo.routing_revisions(), ", ")));
  }
}

}  // namespace

void set_demand(const Options& options) {
  auto request = flagged<v1::ApplyRequest>(options);
  v1::DemandUpdate& demand = *request.add_changes()->mutable_set_demand() = options.demand;
  demand.set_id(options.name);
  // Even a volume alone is a change when it is typed, so that `undo` takes back nothing else.
  request.mutable_policy();
  report(options, api::Client(options.server).apply(std::move(request)), {Telling::kBrief});
}

void remove_demand(const Options& options) {
  apply_filled(options, Telling::kBrief,
               [&](v1::Change& change) { change.set_remove_demand(options.name); });
}

void add_link(const Options& options) {
  apply_filled(options, Telling::kEdits, [&](v1::Change& change) {
    const v1::ArcGroupUpdate& fields = options.link;
    v1::Link& link = *change.mutable_add_link();
    link.set_name(fields.name());
    link.set_source(options.name);
    link.set_target(options.far_end.value());
    link.set_capacity(fields.capacity());
    if (fields.has_cost()) {
      link.set_cost(fields.cost());
    }
    link.set_delay_ms(fields.delay_ms());
    *link.mutable_risk_groups() = fields.risk_groups().names();
    *link.mutable_tags() = fields.tags().names();
    link.set_drained(options.drained);
    link.set_one_way(options.one_way);
  });
}

void set_link(const Options& options) {
  edit_link(options, Telling::kEdits);
}

void mark_link(const Options& options) {
  edit_link(options, Telling::kBrief);
}

void remove_link(const Options& options) {
  apply_filled(options, Telling::kEdits,
               [&](v1::Change& change) { change.set_remove_link(link_name(options)); });
}

void add_node(const Options& options) {
  apply_filled(options, Telling::kEdits, [&](v1::Change& change) {
    v1::Node& node = *change.mutable_add_node();
    node.set_id(options.name);
    if (options.node.has_latitude()) {
      node.set_latitude(options.node.latitude());
    }
    if (options.node.has_longitude()) {
      node.set_longitude(options.node.longitude());
    }
    if (options.node.has_router_id()) {
      node.set_router_id(options.node.router_id());
    }
    node.set_drained(options.drained);
  });
}

void set_node(const Options& options) {
  edit_node(options, Telling::kEdits);
}

void mark_node(const Options& options) {
  edit_node(options, Telling::kBrief);
}

void remove_node(const Options& options) {
  api::Client daemon(options.server);
  auto request = flagged<v1::ApplyRequest>(options);
  if (options.cascade) {
    remove_users_of(options.name, daemon.network(), request);
  }
  request.add_changes()->set_remove_node(options.name);
  v1::Commit commit;
  try {
    commit = daemon.apply(std::move(request));
  } catch (const InputError& error) {
    const std::string cause = error.what();
    throw InputError(cause.ends_with("remove that too") ? cause + ", or give --cascade" : cause);
  }
  report(options, commit, {Telling::kEdits});
}

void apply_scenario(const Options& options) {
  const formats::Document document = formats::read_document(options.name);
  v1::WhatIfRequest scenario;
  formats::read_json(document, scenario);
  auto request = flagged<v1::ApplyRequest>(options);
  request.mutable_changes()->Swap(scenario.mutable_changes());
  // Even an empty one makes it a change, which `undo` takes back.
  *request.mutable_policy() = scenario.policy();
  v1::Commit commit;
  try {
    commit = api::Client(options.server).apply(std::move(request));
  } catch (const InputError& error) {
    throw error.at(document.name);
  }
  report(options, commit, {.telling = Telling::kAll, .effect_in_json = true});
}

void undo(const Options& options) {
  auto request = flagged<v1::UndoRequest>(options);
  if (options.to_revision) {
    request.set_to_revision(*options.to_revision);
  }
  request.set_volumes(options.undo_volumes);
  request.set_failures(options.undo_failures);
  const v1::Commit commit = api::Client(options.server).undo(std::move(request));
  const v1::UndoReport& undone = commit.effect().undo();
  if (!options.output.json && commit.has_effect()) {
    print(undone.has_undone_revision()
              ? fmt::format("undoing revision {}\n", undone.undone_revision())
              : fmt::format("going back to revision {}\n", undone.to_revision()));
  }
  report(options, commit, {.telling = Telling::kAll, .effect_in_json = true});
  tell_what_stays(undone);
}

}  // namespace fluxo::cli
