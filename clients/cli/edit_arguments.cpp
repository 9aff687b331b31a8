#include "clients/cli/edit_arguments.h"

#include <fmt/core.h>

#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/demand.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/values.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::cli {
namespace {

std::function<void()> a_field_of(const google::protobuf::Message& update, const std::string& such) {
  return [&update, such] {
    if (update.ByteSizeLong() == 0) {
      throw missing(fmt::format("A field, such as {},", such));
    }
  };
}

void declare_demand(const SharedCommand& fluxo) {
  Options& options = fluxo.options();
  const SharedCommand demand = fluxo.group("demand", "Add, change or remove demands",
                                           "fluxo demand set 'LIS>BER' --volume 900");
  const SharedCommand set = demand.add(
      "set", "Change a demand, or add one with --source, --target and --volume",
      "fluxo demand set voice --source LIS --target WAW --volume 2500 --protection link");
  set.runs(set_demand, a_field_of(options.demand, "--volume or --max-delay-ms"))
      .subject("ID", "The demand's id");
  set.each("--source", "NODE", "Where it starts",
           [&options](const std::string& text) { options.demand.set_source(name(text)); });
  set.each("--target", "NODE", "Where it ends",
           [&options](const std::string& text) { options.demand.set_target(name(text)); });
  add_demand_flags(set, set.options().demand);
  add_clear_flag(set, options.demand);
  editing(set);
  editing(demand.add("remove", "Remove a demand", "fluxo demand remove voice")
              .runs(remove_demand)
              .subject("ID", "The demand's id"));
  editing_in_bulk(
      demand
          .add("load", "Replace all demands with those of a file", "fluxo demand load evening.csv")
          .runs(load_demands)
          .files(kNetworkFiles, FileCount::kOne)
          .scale()
          .flag("--merge", "Only add and change; remove no demand and no constraint",
                options.merge));
}

// name_it(command) declares the arguments that name the element.
template <class Update>
void declare_states(const SharedCommand& group, const std::string& kind, const std::string& example,
                    Update& update, void (*run)(const Options&),
                    SharedCommand (*name_it)(const SharedCommand&)) {
  const auto state = [&](const std::string& word, const std::string& description,
                         void (Update::*set)(bool), bool value) {
    editing(name_it(group.add(word, description, fmt::format("fluxo {} {} {}", kind, word, example))
                        .runs(run, [&update, set, value] { (update.*set)(value); })));
  };
  state("down", "It has failed, and carries nothing", &Update::set_down, true);
  state("up", "It works again", &Update::set_down, false);
  state("drain", "Move off every demand that has another path", &Update::set_drained, true);
  state("undrain", "Let demands use it again", &Update::set_drained, false);
}

SharedCommand naming_a_link(const SharedCommand& command) {
  return command
      .subject("NAME", "The link's name, one of its arcs, or its ends in either order, as A-B")
      .option("END", "", "If NAME is one end, the other", command.options().far_end, name);
}

SharedCommand naming_a_node(const SharedCommand& command) {
  return command.subject("NAME", "The node's name");
}

SharedCommand with_link_fields(const SharedCommand& command) {
  v1::ArcGroupUpdate* link = &command.options().link;
  using Text = const std::string&;
  command.each("--capacity", "C", "Each way, such as 40000 or 40G",
               [=](Text text) { link->set_capacity(rate(text)); });
  command.each("--cost", "X", "What one unit of volume pays to cross it; 1 for a new link",
               [=](Text text) { link->set_cost(quantity(text)); });
  command.each("--delay-ms", "MS", "Its delay each way, such as 3.2 or 250us",
               [=](Text text) { link->set_delay_ms(delay(text)); });
  return command
      .repeated("--tag", "TAG", "One of all its tags; may be repeated",
                [=](Text text) { link->mutable_tags()->add_names(name(text)); })
      .repeated("--risk-group", "NAME", "One of all its risk groups; may be repeated",
                [=](Text text) { link->mutable_risk_groups()->add_names(name(text)); });
}

void declare_link(const SharedCommand& fluxo) {
  Options& options = fluxo.options();
  const SharedCommand link =
      fluxo.group("link", "Add, change or remove a link, or mark it down, up, drained or undrained",
                  "fluxo link down FRA-PAR");
  const SharedCommand add = link.add("add", "Add a link, with an arc each way",
                                     "fluxo link add LIS PAR --capacity 100G --cost 29")
                                .runs(add_link)
                                .subject("A", "The node at one end")
                                .option("B", "", "The node at the other end", options.far_end, name)
                                .required("B");
  add.each("--name", "NAME", "Its name, which a parallel link must have (default: A-B)",
           [&options](const std::string& text) { options.link.set_name(name(text)); });
  editing(with_link_fields(add)
              .required("--capacity")
              .flag("--one-way", "Add no arc from B to A", options.one_way)
              .flag("--drained", "It starts drained, until `link undrain`", options.drained));

  const auto clear = [&options](const std::string& text) {
    if (text != "tag" && text != "risk-group") {
      throw InputError(quote(text) + " is not one of tag, risk-group");
    }
    text == "tag" ? options.link.mutable_tags() : options.link.mutable_risk_groups();
  };
  const SharedCommand set = link.add("set", "Change each arc of a link; the other fields stay",
                                     "fluxo link set FRA-PAR --capacity 100G")
                                .runs(set_link, a_field_of(options.link, "--capacity or --cost"));
  editing(
      with_link_fields(naming_a_link(set))
          .repeated("--clear", "LIST", "Empty a list: tag or risk-group; may be repeated", clear));
  editing(naming_a_link(
      link.add("remove", "Remove a link", "fluxo link remove FRA-PAR").runs(remove_link)));
  declare_states(link, "link", "FRA-PAR", options.link, mark_link, naming_a_link);
}

SharedCommand with_node_fields(const SharedCommand& command) {
  v1::NodeUpdate* node = &command.options().node;
  using Text = const std::string&;
  command.each("--latitude", "DEGREES", "North, from -90 to 90",
               [=](Text text) { node->set_latitude(formats::parse_number("the value", text)); });
  command.each("--longitude", "DEGREES", "East, from -180 to 180",
               [=](Text text) { node->set_longitude(formats::parse_number("the value", text)); });
  command.each("--router-id", "ID", "What routers' dumps know it by; \"\" takes it away",
               [=](Text text) { node->set_router_id(text); });
  return naming_a_node(command);
}

void declare_node(const SharedCommand& fluxo) {
  Options& options = fluxo.options();
  const SharedCommand node =
      fluxo.group("node", "Add, change or remove a node, or mark it down, up, drained or undrained",
                  "fluxo node down FRA");
  editing(with_node_fields(
              node.add("add", "Add a node", "fluxo node add OSL --latitude 59.9 --longitude 10.8")
                  .runs(add_node))
              .flag("--drained", "It starts drained, until `node undrain`", options.drained));
  editing(with_node_fields(
      node.add("set", "Change a node; the other fields stay", "fluxo node set LIS --longitude -9.1")
          .runs(set_node, a_field_of(options.node, "--latitude, --longitude or --router-id"))));
  editing(
      naming_a_node(node.add("remove", "Remove a node", "fluxo node remove WAW --cascade --dry-run")
                        .runs(remove_node))
          .flag("--cascade", "Also remove the arcs and the demands that end at it",
                options.cascade));
  declare_states(node, "node", "FRA", options.node, mark_node, naming_a_node);
}

}  // namespace

SharedCommand editing(const SharedCommand& command) {
  return command.flag("--dry-run", "Only show what it would do", command.options().dry_run)
      .server()
      .json();
}

SharedCommand editing_in_bulk(const SharedCommand& command) {
  return editing(command.flag("--keep-states", "What is down or drained now stays so",
                              command.options().keep_states));
}

void declare_edits(const SharedCommand& fluxo) {
  Options& options = fluxo.options();
  declare_demand(fluxo);
  declare_link(fluxo);
  declare_node(fluxo);
  editing_in_bulk(fluxo
                      .add("apply", "Make the changes of a scenario file, all or none",
                           "fluxo apply upgrade.json --dry-run")
                      .runs(apply_scenario)
                      .subject("FILE", "What `whatif --scenario` reads; - is standard input"));
  editing_in_bulk(fluxo
                      .add("undo", "Take back the last change; failures and measured volumes stay",
                           "fluxo undo --to 41 --dry-run")
                      .runs(undo)
                      .option("--to", "REVISION",
                              "Take back all changes since this revision of `history`",
                              options.to_revision, count)
                      .flag("--volumes", "Also take back the volumes that were measured since",
                            options.undo_volumes)
                      .flag("--failures", "Also take back the failures and recoveries since",
                            options.undo_failures));
}

}  // namespace fluxo::cli
