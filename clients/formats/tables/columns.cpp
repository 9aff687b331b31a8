#include "clients/formats/tables/columns.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <sstream>
#include <string>
#include <unordered_map>

namespace fluxo::formats {
namespace {

// For each ListedColumn in turn, in lower case and without punctuation, the likeliest first.
constexpr std::array<const char*, kListedColumns> kHeadings{
    "source src from sourcenode srcnode fromnode srcnodeid sourceid srcid origin ingress "
    "nodeobjectname",
    "target dst to dest destination targetnode dstnode tonode destnode destinationnode dstnodeid "
    "targetid dstid egress remotenodeobjectname",
    "nodea a node1 aend enda anode sitea routera endpointa",
    "nodeb b node2 bend endb bnode siteb routerb endpointb nodez z zend znode sitez",
    "id arc arcid demandid name demandname node label",
    "link linkid linkname circuitid circuit",
    "capacity linkcapacity cap maxbandwidth speed linkspeed",
    "volume traffic amount demandvalue rate demand flow value load",
    "bandwidth bw",
    "cost temetric metric igpmetric igpcost weight igpweight",
    "delay latency",
    "riskgroups riskgroup srlgs srlg",
    "tags tag colors color affinity",
    "down",
    "drained",
    "priority",
    "maxdelay maxlatency delaylimit",
    "maxhops hoplimit",
    "avoidtags",
    "requiretags",
    "avoidnodes",
    "pinnedarcs",
    "protection",
    "date",
    "time timestamp datetime step period",
    "latitude lat",
    "longitude lon long lng"};

std::optional<ListedHeading> plain_heading(std::string_view name) {
  static const auto known = [] {
    std::unordered_map<std::string, ListedHeading> headings;
    for (std::size_t column = 0; column < kHeadings.size(); ++column) {
      std::istringstream names(kHeadings.at(column));
      for (std::string one; names >> one;) {
        headings.emplace(one, ListedHeading{static_cast<ListedColumn>(column), headings.size()});
      }
    }
    return headings;
  }();
  std::string key = lowercase(trimmed(name));
  std::erase_if(key, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  const auto found = known.find(key);
  return found == known.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

Measure measure_of(ListedColumn column) {
  if (column == ListedColumn::kCapacity || column == ListedColumn::kVolume ||
      column == ListedColumn::kBandwidth) {
    return Measure::kRate;
  }
  return column == ListedColumn::kDelay || column == ListedColumn::kMaxDelay ? Measure::kDelay
                                                                             : Measure::kPlain;
}

std::optional<ListedHeading> listed_heading(std::string_view name) {
  name = trimmed(name);
  if (const std::optional<ListedHeading> heading = plain_heading(name)) {
    return heading;
  }
  name = name.substr(0, name.find_last_not_of(")]") + 1);
  const std::size_t before = name.find_last_of(" _([-");
  std::optional<ListedHeading> heading =
      before == std::string_view::npos ? std::nullopt : plain_heading(name.substr(0, before));
  if (heading && heading->column == ListedColumn::kTime &&
      lowercase(name.substr(before + 1)) == "utc") {
    return heading;
  }
  if (heading) {
    heading->unit = unit_named(measure_of(heading->column), name.substr(before + 1));
  }
  return heading && heading->unit ? heading : std::nullopt;
}

std::optional<ListedColumn> measure_with_unknown_unit(std::string_view name) {
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0; };
  const std::optional<ListedHeading> start =
      plain_heading({name.begin(), std::ranges::find_if_not(name, is_letter)});
  return start && measure_of(start->column) != Measure::kPlain ? std::optional(start->column)
                                                               : std::nullopt;
}

}  // namespace fluxo::formats
