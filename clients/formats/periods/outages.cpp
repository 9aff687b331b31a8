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

// Other words for the columns.
constexpr std::array<std::pair<std::string_view, std::string_view>, 12> kOutageAliases{{
    {"circuit", "link"},
    {"link_id", "link"},
    {"link_name", "link"},
    {"srlg", "risk_group"},
    {"begin", "start"},
    {"start_date", "start"},
    {"start_time", "start"},
    {"finish", "end"},
    {"end_date", "end"},
    {"end_time", "end"},
    {"notes", "note"},
    {"comment", "note"},
}};

StrictHeader in_own_words(StrictHeader header) {
  for (const auto& [alias, column] : kOutageAliases) {
    std::ranges::replace(header.headings, alias, column);
  }
  return header;
}

bool is_outage_header(const StrictHeader& stated) {
  const StrictHeader header = in_own_words(stated);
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

void add_outages(const Reading& reading, const Network& network,
                 const std::vector<std::string>& times, PeriodMessages& periods) {
  const Calendar calendar(times, reading.settings.date_order);
  bool lacks_zone = false;
  const StrictHeader header = in_own_words(find_header(reading.document, is_outage_header).value());
  StrictTable table(reading.document, reading.settings, {"start"},
                    optional_columns(reading, header), header);
  table.for_each([&] {
    google::protobuf::RepeatedPtrField<v1::Change> changes;
    *changes.Add() = outage_of(table);
    // For its error, if there is no such element.
    NetworkEditor(network).apply(wire::from_wire(changes).front());
    const std::string start = table.text("start");
    const std::string last = table.text("end").empty() ? start : table.text("end");
    const auto [first, end] = calendar.between(start, last);
    lacks_zone = lacks_zone || calendar.lacks_zone(start) || calendar.lacks_zone(last);
    if (first == end) {
      reading.tell(
          Severity::kWarning,
          reading.document.error(table.line(), "this outage lies outside all periods").what());
    }
    for (std::size_t i = first; i < end; ++i) {
      *periods[static_cast<int>(i)].add_changes() = changes[0];
    }
  });
  if (lacks_zone) {
    reading.warn(fmt::format("its times name no zone, and are taken to be in that of {}",
                             quote(times.front())));
  }
}

}  // namespace fluxo::formats
