#include "clients/formats/periods/outages.h"

#include <array>

#include "clients/formats/series.h"
#include "clients/formats/strict_table.h"
#include "proto/wire/network.h"
#include "solver/model/network_editor.h"

namespace fluxo::formats {
namespace {

constexpr std::array kOutageKinds{"link", "node", "risk_group"};

v1::Change outage_of(const StrictTable& table) {
  const std::string state = lowercase(table.text("state"));
  if (!state.empty() && state != "down" && state != "drained") {
    throw InputError(
        fmt::format("state must be down or drained, not {}", quote(table.text("state"))));
  }
  if (std::ranges::count_if(kOutageKinds,
                            [&](const char* kind) { return !table.text(kind).empty(); }) != 1) {
    throw InputError("a row must name one link, one node or one risk_group");
  }
  const auto take_out = [&](auto& update) {
    state == "drained" ? update.set_drained(true) : update.set_down(true);
  };
  v1::Change change;
  if (const std::string node = table.text("node"); !node.empty()) {
    change.mutable_update_node()->set_id(node);
    take_out(*change.mutable_update_node());
    return change;
  }
  const std::string link = table.text("link");
  v1::ArcGroupUpdate& update =
      link.empty() ? *change.mutable_update_risk_group() : *change.mutable_update_link();
  update.set_name(link.empty() ? table.text("risk_group") : link);
  take_out(update);
  return change;
}

bool is_outage_header(const StrictHeader& header) {
  // A table of links may call its ends start and end, but then it has a capacity.
  return header.has("start") &&
         std::ranges::any_of(kOutageKinds, [&](const char* kind) { return header.has(kind); }) &&
         std::ranges::none_of(header.headings, [](const std::string& heading) {
           return heading.starts_with("capacity") || heading.starts_with("bandwidth");
         });
}

// Planners keep columns of their own. Without an end, though, one of those may be meant as that.
std::vector<std::string> optional_columns(const Reading& reading, const StrictHeader& header) {
  std::vector<std::string> columns{"link", "node", "risk_group", "end", "state", "note"};
  for (const std::string& heading : header.headings) {
    if (header.has("end") && heading != "start" && std::ranges::count(columns, heading) == 0) {
      reading.warn(fmt::format("the column {} is ignored", quote(heading)));
      columns.push_back(heading);
    }
  }
  return columns;
}

}  // namespace

bool is_outage_table(const Document& document) {
  return find_header(document, is_outage_header).has_value();
}

void add_outages(const Reading& reading, const Network& network, PeriodMessages& periods) {
  std::vector<std::string> names;
  for (const v1::Period& period : periods) {
    names.push_back(period.name());
  }
  const Calendar calendar(std::move(names), reading.settings.date_order);
  const StrictHeader header = find_header(reading.document, is_outage_header).value();
  StrictTable table(reading.document, reading.settings, {"start"},
                    optional_columns(reading, header), header);
  table.for_each([&] {
    google::protobuf::RepeatedPtrField<v1::Change> changes;
    *changes.Add() = outage_of(table);
    // For its error, if there is no such element.
    NetworkEditor(network).apply(wire::from_wire(changes).front());
    const std::string start = table.text("start");
    const auto [first, end] =
        calendar.between(start, table.text("end").empty() ? start : table.text("end"));
    if (first == end) {
      reading.tell(
          Severity::kWarning,
          reading.document.error(table.line(), "this outage lies outside all periods").what());
    }
    for (std::size_t i = first; i < end; ++i) {
      *periods[static_cast<int>(i)].add_changes() = changes[0];
    }
  });
}

}  // namespace fluxo::formats
