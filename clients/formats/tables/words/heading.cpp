#include "clients/formats/tables/words/heading.h"

#include <algorithm>
#include <array>
#include <sstream>
#include <string>
#include <unordered_map>

#include "clients/formats/tables/words/phrase.h"

namespace fluxo::formats {
namespace {

using enum Sense;
using Trust = Heading::Trust;

constexpr std::string_view kOddUnit = "in a unit that is not understood";

// The one ranking of plain names, for tables and graphs alike: the best first. Only these name a
// row, since an id taken from any likely column would change with the words that Fluxo knows.
constexpr std::pair<Column, const char*> kPlainNames[] = {
    {Column::kId, "id arc arcid demandid name demandname node label"},
    {Column::kLink, "link linkid linkname circuitid circuit"},
    {Column::kCapacity, "capacity linkcapacity cap maxbandwidth speed linkspeed"},
    {Column::kVolume, "volume traffic amount demandvalue rate demand flow value load"},
    {Column::kCapacity, "bandwidth bw"},
    {Column::kCost, "cost temetric metric igpmetric igpcost weight igpweight"},
    {Column::kDelay, "delay latency"},
    {Column::kRiskGroups, "riskgroups riskgroup srlgs srlg"},
    {Column::kTags, "tags tag colors color affinity"},
    {Column::kStatus, "status active enabled up inservice isactive isup operational"},
    {Column::kUnit, "unit units"},
    {Column::kDown, "down isdown disabled failed shutdown"},
    {Column::kDrained, "drained"},
    {Column::kPriority, "priority"},
    {Column::kMaxDelay, "maxdelay maxlatency delaylimit"},
    {Column::kMaxHops, "maxhops hoplimit maximumhops maxhopcount hopslimit"},
    {Column::kMaxPaths, "maxpaths maximumpaths"},
    {Column::kAvoidTags, "avoidtags"},
    {Column::kRequireTags, "requiretags"},
    {Column::kAvoidNodes, "avoidnodes"},
    {Column::kPinnedArcs, "pinnedarcs"},
    {Column::kProtection, "protection"},
    {Column::kDate, "date"},
    {Column::kTime, "time timestamp datetime step period timeutc timestamputc datetimeutc"},
    {Column::kLatitude, "latitude lat"},
    {Column::kLongitude, "longitude lon long lng"}};

constexpr std::pair<Side, const char*> kPlainEnds[] = {
    {Side::kFrom,
     "source src from sourcenode srcnode fromnode srcnodeid sourceid srcid origin ingress "
     "nodeobjectname"},
    {Side::kTo,
     "target dst to dest destination targetnode dstnode tonode destnode destinationnode dstnodeid "
     "targetid dstid egress remotenodeobjectname"},
    {Side::kA, "nodea a node1 aend enda anode sitea routera endpointa"},
    {Side::kB, "nodeb b node2 bend endb bnode siteb routerb endpointb nodez z zend znode sitez"}};

// The meaning and the rank of each name.
template <class Meaning, std::size_t Size>
auto ranked(const std::pair<Meaning, const char*> (&lists)[Size]) {
  std::unordered_map<std::string, std::pair<Meaning, std::size_t>> all;
  for (const auto& [meaning, list] : lists) {
    std::istringstream names(list);
    for (std::string one; names >> one;) {
      all.emplace(one, std::pair(meaning, all.size()));
    }
  }
  return all;
}

// A letter such as G or s is a unit only beside a word for what it measures.
const Term* spelt_unit(const Phrase& phrase, Sense sense) {
  const Term* unit = phrase.first(sense);
  return unit != nullptr && unit->word.size() > 1 ? unit : nullptr;
}

// Empty unless some word makes the column no measure of a link or a demand.
std::string_view other_thing(const Phrase& phrase) {
  if (phrase.has(kMoney) || (phrase.has(kCost) && phrase.has(kRecurring, kOtherUnit))) {
    return "a price";
  }
  if (phrase.has(kShare)) {
    return "a share";
  }
  if (phrase.has(kLength) && !phrase.has(kMetric, kWeight)) {
    return "a length";
  }
  if (phrase.has(kId, kName)) {
    return "a name or a number";
  }
  const bool when = phrase.has(kDate) && !phrase.has(kDelay, kRoundTrip, kTraffic);
  return phrase.has(kOther, kCount, kStatus) || when ? "something else" : "";
}

void take_unit(const Phrase& phrase, Sense sense, Heading& heading) {
  const Term* unit = phrase.first(sense);
  const bool several = unit != nullptr && std::ranges::any_of(phrase.terms(), [&](const Term& one) {
                         return one.sense == sense && one.unit != unit->unit;
                       });
  if (phrase.has(kOtherUnit) || several || (unit != nullptr && unit->counted)) {
    heading.trust = Trust::kNone;
    heading.instead = kOddUnit;
  } else if (unit != nullptr) {
    heading.unit = unit->unit;
  }
}

bool is_round_trip(const Phrase& phrase) {
  return phrase.has(kRoundTrip) || phrase.has_word("twoway") || phrase.key().ends_with("aza") ||
         phrase.key().ends_with("aba");
}

Heading delay_heading(const Phrase& phrase) {
  Heading heading{.column = phrase.has(kMax, kWanted) ? Column::kMaxDelay : Column::kDelay,
                  .round_trip = is_round_trip(phrase)};
  heading.family = heading.round_trip ? 1 : 0;
  heading.trust = phrase.has(kUnknown, kWeight) ? Trust::kLastResort : Trust::kFull;
  take_unit(phrase, kDelayUnit, heading);
  const auto unknown_unit = [](const Term& term) {
    return term.bracketed && term.sense == kUnknown;
  };
  if (!heading.unit && std::ranges::any_of(phrase.terms(), unknown_unit)) {
    heading.trust = Trust::kNone;
    heading.instead = kOddUnit;
  }
  return heading;
}

Heading cost_heading(const Phrase& phrase) {
  Heading heading{.column = Column::kCost, .topic = Topic::kLink};
  // In the order of the plain names. A "link cost" may be money, and so comes last.
  const std::array families{phrase.key() == "cost", phrase.has(kTe), phrase.key() == "metric",
                            phrase.has(kIgp, kMetric), phrase.has(kWeight)};
  heading.family = static_cast<int>(std::ranges::find(families, true) - families.begin());
  heading.of_igp = !phrase.has(kTe) && (phrase.has(kIgp) || phrase.key() == "metric");
  const bool one_way = phrase.key() == "reversecost" || phrase.key() == "forwardcost" ||
                       (phrase.has(kSideA) && phrase.has(kSideB) &&
                        phrase.has_only(kCost, kWeight, kSideA, kSideB, kFrom, kTo));
  if (phrase.has(kTe, kIgp, kMetric) || phrase.has_word("routing") || phrase.terms().size() == 1 ||
      one_way) {
    return heading;
  }
  const bool likely = phrase.has_only(kCost, kWeight, kLink, kQualifier, kAmount, kUnitWord) &&
                      !phrase.has_word("total");
  heading.trust = likely ? Trust::kLastResort : Trust::kNone;
  heading.instead = likely ? "" : "perhaps no routing metric";
  return heading;
}

// Whether the rate is one of links or of demands.
void lean_rate(const Phrase& phrase, Heading& heading) {
  const bool asked = phrase.has(kWanted, kDemand) && !phrase.has(kLink, kInstalled);
  const bool built = phrase.has(kLink, kPort, kInstalled, kFree) || phrase.has_word("speed") ||
                     (phrase.has(kMax) && phrase.has(kBandwidth));
  const bool traffic = phrase.has(kTraffic, kMeasured, kUsed) || phrase.has_word("load");
  if (phrase.has(kCapacity)) {
    heading.column = asked || phrase.has(kUsed) ? Column::kVolume : Column::kCapacity;
  } else if (asked || traffic || (phrase.has(kAmount) && !built && !phrase.has(kBandwidth))) {
    heading.column = Column::kVolume;
  } else {
    heading.column = built || phrase.has(kBandwidth) ? Column::kCapacity : Column::kVolume;
    heading.either_rate = !built;
  }
}

Heading rate_heading(const Phrase& phrase) {
  Heading heading;
  heading.topic = phrase.has(kDemand) ? Topic::kDemand : Topic::kNone;
  lean_rate(phrase, heading);
  take_unit(phrase, kRateUnit, heading);
  heading.family = heading.column == Column::kCapacity && !phrase.has(kCapacity) ? 1 : 0;
  const bool weak = !phrase.has(kCapacity, kTraffic, kBandwidth) && !heading.unit;
  if (heading.trust != Trust::kFull) {
    return heading;
  }
  if (weak && phrase.has(kUnknown, kRecurring)) {
    heading.trust = Trust::kNone;
    heading.instead = "perhaps no rate";
  } else if (phrase.has(kFree, kUsed)) {
    heading.trust = Trust::kLastResort;
  } else if (weak) {
    heading.trust = Trust::kWeak;
  }
  return heading;
}

Side side_in(const Phrase& phrase) {
  constexpr std::array<std::pair<Sense, Side>, 6> kSides{{{kFrom, Side::kFrom},
                                                          {kTo, Side::kTo},
                                                          {kSideA, Side::kA},
                                                          {kSideB, Side::kB},
                                                          {kNear, Side::kNear},
                                                          {kFar, Side::kFar}}};
  constexpr std::array<std::pair<std::string_view, Side>, 5> kNumbered{
      {{"0", Side::k0}, {"1", Side::k1}, {"01", Side::k1}, {"2", Side::k2}, {"02", Side::k2}}};
  const auto has_side = [&](const auto& side) { return phrase.has(side.first); };
  if (const auto* side = std::ranges::find_if(kSides, has_side); side != kSides.end()) {
    // "From/To" is a matrix's corner, and "A to Z" a direction.
    return std::ranges::count_if(kSides, has_side) == 1 ? side->second : Side::kNone;
  }
  for (const auto& [digits, side] : kNumbered) {
    if (phrase.has_word(digits) && phrase.has(kNode, kSite, kEnd, kRegion)) {
      return side;
    }
  }
  return phrase.has(kEnd) ? Side::kFar : Side::kNone;
}

// For a column that names nodes. A router goes before the site that it stands in.
int node_family(const Phrase& phrase) {
  if (phrase.has(kAddress, kUnknown)) {
    return kVaguestFamily;
  }
  if (phrase.has(kRegion, kSite)) {
    return phrase.has(kRegion) ? kSiteFamily + 1 : kSiteFamily;
  }
  if (phrase.has(kId)) {
    return 2;
  }
  return phrase.has(kNode, kName) ? 1 : 0;
}

Heading naming_heading(const Phrase& phrase) {
  Heading heading;
  if (phrase.has(kCount) || (phrase.has(kId) && phrase.has_word("of"))) {
    heading.topic = Topic::kCount;
  } else if (phrase.has(kPort, kLength)) {
    heading.topic = Topic::kPortOrLength;
  } else if (phrase.has_only(kFrom, kTo, kNear, kFar, kSideA, kSideB, kEnd, kNumber, kNode, kSite,
                             kRegion, kAddress, kId, kName, kUnknown, kQualifier, kLink, kDemand)) {
    heading.side = side_in(phrase);
    heading.family = node_family(phrase);
    if (heading.side == Side::kNone && phrase.has(kLink, kDemand)) {
      heading.topic = phrase.has(kLink) ? Topic::kLink : Topic::kDemand;
    } else if (phrase.has(kNode, kSite) ||
               (phrase.has(kId, kName) && phrase.has_only(kId, kName))) {
      heading.topic = Topic::kNode;
    }
  }
  return heading;
}

// For the fields that are no numbers of links or demands.
std::optional<Column> field_in(const Phrase& phrase) {
  const bool placed = side_in(phrase) != Side::kNone;
  if (phrase.has(kUnitWord) && !phrase.has(kCost, kMoney, kRateUnit, kLength)) {
    return Column::kUnit;
  }
  if (phrase.has(kStatus) &&
      phrase.has_only(kStatus, kQualifier, kLink, kDemand, kNode, kSite, kPort) && !placed) {
    return Column::kStatus;
  }
  if (phrase.has(kRisk) && phrase.has_only(kRisk, kQualifier, kId, kName, kLink, kNumber) &&
      (phrase.key().find("srlg") != std::string::npos || phrase.has(kQualifier))) {
    return Column::kRiskGroups;
  }
  if ((phrase.has(kTag) && phrase.has_only(kTag, kLink, kQualifier, kTe)) ||
      phrase.key().starts_with("admingroup")) {
    return Column::kTags;
  }
  if (phrase.has(kDirection) && phrase.has_only(kDirection, kLink, kDemand, kTraffic, kIgp)) {
    return Column::kTwoWay;
  }
  if (phrase.has(kLatitude) != phrase.has(kLongitude) && !placed &&
      !phrase.has(kDelayUnit, kName)) {
    return phrase.has(kLatitude) ? Column::kLatitude : Column::kLongitude;
  }
  return std::nullopt;
}

// "Reverse metric" and "Traffic B to A" are for the way back.
Way way_in(const Phrase& phrase) {
  const Term* a = phrase.first(kSideA);
  const Term* b = phrase.first(kSideB);
  const bool back = phrase.has_word("reverse") || phrase.has_word("backward") ||
                    (a != nullptr && b != nullptr && b < a);
  return back ? Way::kBack : Way::kThere;
}

Heading heading_by_words(const Phrase& phrase) {
  if (const std::optional<Column> field = field_in(phrase)) {
    // A "business unit" is about something else.
    const bool foreign = field == Column::kUnit && phrase.has(kUnknown, kOther, kPort);
    return {.column = foreign ? std::nullopt : field};
  }
  const Term* time_unit = spelt_unit(phrase, kDelayUnit);
  const bool delay = phrase.has(kDelay, kRoundTrip) ||
                     (time_unit != nullptr && phrase.has_only(kDelayUnit, kQualifier, kLatitude));
  const bool cost =
      phrase.has(kMetric, kCost, kWeight) || (phrase.has(kIgp) && phrase.has_only(kIgp, kAmount));
  const bool rate = phrase.has(kCapacity, kTraffic, kBandwidth, kRate, kAmount) ||
                    spelt_unit(phrase, kRateUnit) != nullptr ||
                    (phrase.has(kDemand, kMeasured) && side_in(phrase) == Side::kNone);
  const std::string_view instead = other_thing(phrase);
  if (!instead.empty() || !(delay || cost || rate)) {
    Heading heading = naming_heading(phrase);
    heading.instead = delay || cost || rate || phrase.has(kMoney) ? instead : "";
    return heading;
  }
  const auto read = delay ? delay_heading : (cost ? cost_heading : rate_heading);
  Heading heading = read(phrase);
  heading.way = way_in(phrase);
  return heading;
}

// As in graph theory's papers.
Side side_of_letter(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, Side>, 4> kLetters{
      {{"so", Side::kFrom}, {"td", Side::kTo}, {"ui", Side::kNear}, {"vj", Side::kFar}}};
  const auto* found = std::ranges::find_if(kLetters, [&](const auto& letters) {
    return name.size() == 1 && letters.first.find(lowercase(name)) != std::string_view::npos;
  });
  return found == kLetters.end() ? Side::kNone : found->second;
}

}  // namespace

Heading heading_of(std::string_view name) {
  name = trimmed(name);
  if (const Side side = side_of_letter(trimmed(name.substr(name.starts_with('#') ? 1 : 0)));
      side != Side::kNone) {
    return {.side = side};
  }
  const Phrase phrase(name);
  Heading heading = heading_by_words(phrase);
  static const auto names = ranked(kPlainNames);
  static const auto ends = ranked(kPlainEnds);
  if (const auto end = ends.find(phrase.key()); end != ends.end()) {
    std::tie(heading.side, heading.rank) = end->second;
  }
  const auto plain = names.find(phrase.key());
  if (plain == names.end()) {
    return heading;
  }
  const auto [column, rank] = plain->second;
  const bool is_measure = measure_of(column) != Measure::kPlain || column == Column::kCost;
  if (heading.could_be(column)) {
    heading.rank = rank;
  } else if (!is_measure && !phrase.has(kRateUnit, kDelayUnit)) {
    const Topic topic =
        column == Column::kId || column == Column::kLink ? heading.topic : Topic::kNone;
    heading = {.column = column, .topic = topic, .family = heading.family, .rank = rank};
  }
  return heading;
}

Heading named_heading(std::string_view name, Column column) {
  const Phrase phrase(name);
  const Measure measure = measure_of(column);
  const Term* unit = phrase.first(measure == Measure::kRate ? kRateUnit : kDelayUnit);
  const bool odd =
      measure != Measure::kPlain && (phrase.has(kOtherUnit) || (unit != nullptr && unit->counted));
  const bool measured = measure != Measure::kPlain && unit != nullptr && !odd &&
                        (unit->word.size() > 1 || unit->bracketed);
  return {.column = column,
          .side = heading_of(name).side,
          .rank = 0,
          .unit = measured ? std::optional(unit->unit) : std::nullopt,
          .round_trip = measure == Measure::kDelay && is_round_trip(phrase),
          .named = true,
          .instead = odd ? kOddUnit : ""};
}

}  // namespace fluxo::formats
