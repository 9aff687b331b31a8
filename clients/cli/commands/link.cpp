#include <utility>

#include <fmt/format.h>

#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/states.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/flags/group.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

// A link, as it is typed.
struct LinkName {
  std::string first;
  // If `first` is one end, the other.
  std::optional<std::string> far_end;

  // With a comma, two ends cannot be taken for the name of one of their parallel links.
  std::string text() const { return far_end ? first + "," + *far_end : first; }
};

void add_link_name(const Command& command, LinkName& link) {
  command
      .option("NAME", "", "The link's name, one of its arcs, or its ends in either order, as A-B",
              link.first, name)
      .required();
  command.option("END", "", "If NAME is one end, the other", link.far_end, name);
}

void add_link_fields(const Command& command, v1::ArcGroupUpdate& link) {
  using Text = const std::string&;
  command.option("--capacity", "C", "Each way, such as 40000 or 40G",
                 [&link](Text text) { link.set_capacity(rate(text)); });
  command.option("--cost", "X", "What one unit of volume pays to cross it; 1 for a new link",
                 [&link](Text text) { link.set_cost(quantity(text)); });
  command.option("--igp-metric", "X",
                 "What the IGP goes by, if that is not its cost; 0 takes it away",
                 [&link](Text text) { link.set_igp_metric(quantity(text)); });
  command.option("--delay-ms", "MS", "Its delay each way, such as 3.2 or 250us",
                 [&link](Text text) { link.set_delay_ms(delay(text)); });
  command.repeated("--tag", "TAG", "One of all its tags; may be repeated",
                   [&link](Text text) { link.mutable_tags()->add_names(name(text)); });
  command.repeated("--risk-group", "NAME", "One of all its risk groups; may be repeated",
                   [&link](Text text) { link.mutable_risk_groups()->add_names(name(text)); });
}

struct LinkAddArguments {
  std::string source;
  std::string target;
  v1::ArcGroupUpdate fields;
  bool one_way = false;
  bool drained = false;
  EditFlags edit;
};

void run_link_add(const LinkAddArguments& arguments) {
  v1::Change change;
  const v1::ArcGroupUpdate& fields = arguments.fields;
  v1::Link& link = *change.mutable_add_link();
  link.set_name(fields.name());
  link.set_source(arguments.source);
  link.set_target(arguments.target);
  link.set_capacity(fields.capacity());
  if (fields.has_cost()) {
    link.set_cost(fields.cost());
  }
  if (fields.has_igp_metric()) {
    link.set_igp_metric(fields.igp_metric());
  }
  link.set_delay_ms(fields.delay_ms());
  *link.mutable_risk_groups() = fields.risk_groups().names();
  *link.mutable_tags() = fields.tags().names();
  link.set_drained(arguments.drained);
  link.set_one_way(arguments.one_way);
  apply_one(arguments.edit, std::move(change), Telling::kEdits);
}

void add_link_add(const Command& group) {
  const Command command = group.add("add", "Add a link, with an arc each way",
                                    "fluxo link add LIS PAR --capacity 100G --cost 29");
  auto& arguments = command.runs(run_link_add);
  command.option("A", "", "The node at one end", arguments.source, name).required();
  command.option("B", "", "The node at the other end", arguments.target, name).required();
  command.option("--name", "NAME", "Its name, which a parallel link must have (default: A-B)",
                 [&arguments](const std::string& text) { arguments.fields.set_name(name(text)); });
  add_link_fields(command, arguments.fields);
  command["--capacity"].required();
  command.flag("--one-way", "Add no arc from B to A", arguments.one_way);
  command.flag("--drained", "It starts drained, until `link undrain`", arguments.drained);
  add_edit_flags(command, arguments.edit);
}

struct LinkSetArguments {
  LinkName link;
  v1::ArcGroupUpdate fields;
  Telling telling = Telling::kEdits;
  EditFlags edit;
};

void run_link_set(const LinkSetArguments& arguments) {
  v1::Change change;
  *change.mutable_update_link() = arguments.fields;
  change.mutable_update_link()->set_name(arguments.link.text());
  apply_one(arguments.edit, std::move(change), arguments.telling);
}

void clear_link_list(const std::string& list, v1::ArcGroupUpdate& link) {
  if (list != "tag" && list != "risk-group") {
    throw InputError(quote(list) + " is not one of tag, risk-group");
  }
  list == "tag" ? link.mutable_tags() : link.mutable_risk_groups();
}

void add_link_set(const Command& group) {
  const Command command = group.add("set", "Change each arc of a link; the other fields stay",
                                    "fluxo link set FRA-PAR --capacity 100G");
  auto& arguments = command.runs(run_link_set);
  add_link_name(command, arguments.link);
  add_link_fields(command, arguments.fields);
  command.repeated(
      "--clear", "LIST", "Empty a list: tag or risk-group; may be repeated",
      [&arguments](const std::string& text) { clear_link_list(text, arguments.fields); });
  add_edit_flags(command, arguments.edit);
  require_a_field(command, arguments.fields, "--capacity or --cost");
}

void add_link_state(const Command& group, const StateCommand& state) {
  const Command command =
      group.add(state.word, state.description, fmt::format("fluxo link {} FRA-PAR", state.word));
  auto& arguments = command.runs(run_link_set);
  state.set_in(arguments.fields);
  arguments.telling = Telling::kBrief;
  add_link_name(command, arguments.link);
  add_edit_flags(command, arguments.edit);
}

struct LinkRemoveArguments {
  LinkName link;
  EditFlags edit;
};

void run_link_remove(const LinkRemoveArguments& arguments) {
  v1::Change change;
  change.set_remove_link(arguments.link.text());
  apply_one(arguments.edit, std::move(change), Telling::kEdits);
}

void add_link_remove(const Command& group) {
  const Command command = group.add("remove", "Remove a link", "fluxo link remove FRA-PAR");
  auto& arguments = command.runs(run_link_remove);
  add_link_name(command, arguments.link);
  add_edit_flags(command, arguments.edit);
}

}  // namespace

void add_link_command(const Command& fluxo) {
  const Command group = add_group(
      fluxo, "link", "Add, change or remove a link, or mark it down, up, drained or undrained",
      "fluxo link down FRA-PAR");
  add_link_add(group);
  add_link_set(group);
  add_link_remove(group);
  for (const StateCommand& state : kStateCommands) {
    add_link_state(group, state);
  }
}

}  // namespace fluxo::cli
