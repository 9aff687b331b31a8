#include "clients/cli/flags/demand.h"

#include <CLI/CLI.hpp>

#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/values.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::cli {

void add_demand_flags(const Command& command, v1::DemandUpdate& fields) {
  v1::DemandUpdate* demand = &fields;
  using Text = const std::string&;
  command.option(
      "--volume", "V", "Its volume, in the unit of the capacities, or such as 4G", [=](Text text) {
        demand->set_volume(formats::parse_unchecked("the value", text, formats::Measure::kRate));
      });
  command.option("--priority", "N", "Higher is shed last, and chooses its path first",
                 [=](Text text) {
                   std::int32_t value = 0;
                   if (!CLI::detail::lexical_cast(text, value)) {
                     throw InputError("the value must be a whole number, not " + quote(text));
                   }
                   demand->set_priority(value);
                 });
  command.option("--max-delay-ms", "MS", "The most delay along its path; 0 for no limit",
                 [=](Text text) { demand->set_max_delay_ms(delay(text)); });
  command.option("--max-hops", "N", "The most arcs on its path; 0 for no limit",
                 [=](Text text) { demand->set_max_hops(short_count(text)); });
  command.option("--max-paths", "N", "The most paths that it may be split over; 0 for the policy's",
                 [=](Text text) { demand->set_max_paths(path_count(text, 0)); });
  const auto list = [&](Text flag, Text type, Text help,
                        v1::NameList* (v1::DemandUpdate::*field)()) {
    command.repeated(flag, type, help,
                     [=](Text text) { (demand->*field)()->add_names(name(text)); });
  };
  list("--avoid-tag", "TAG", "It crosses no arc with this tag; may be repeated",
       &v1::DemandUpdate::mutable_avoid_tags);
  list("--require-tag", "TAG", "It crosses only arcs with this tag; may be repeated",
       &v1::DemandUpdate::mutable_require_tags);
  list("--avoid-node", "NODE", "It does not cross this node; may be repeated",
       &v1::DemandUpdate::mutable_avoid_nodes);
  list("--pin", "ARC", "An arc of the path that it must take; repeat it for each, in order",
       &v1::DemandUpdate::mutable_pinned_arcs);
  command.option("--protection", "P",
                 "What its backup must not share: link, node, risk-group or all; or none",
                 [=](Text text) { demand->set_protection(protection_named(text)); });
}

void add_clear_flag(const Command& command, v1::DemandUpdate& fields) {
  const auto clear = [demand = &fields](const std::string& text) {
    if (text == "avoid-tag") {
      demand->mutable_avoid_tags();
    } else if (text == "require-tag") {
      demand->mutable_require_tags();
    } else if (text == "avoid-node") {
      demand->mutable_avoid_nodes();
    } else if (text == "pin") {
      demand->mutable_pinned_arcs();
    } else {
      throw InputError(quote(text) + " is not one of avoid-tag, require-tag, avoid-node, pin");
    }
  };
  command.repeated("--clear", "LIST",
                   "Empty a list: avoid-tag, require-tag, avoid-node or pin; may be repeated",
                   clear);
}

}  // namespace fluxo::cli
