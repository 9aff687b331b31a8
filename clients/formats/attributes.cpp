#include "clients/formats/attributes.h"

#include <algorithm>

#include "clients/formats/tables/words/cells.h"
#include "clients/formats/tables/words/phrase.h"
#include "clients/formats/tables/words/ranking.h"
#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

// A file may have a name of its own on every edge.
constexpr std::size_t kMostRemarks = 10;

void remark(std::set<std::string>& remarks, std::string text) {
  if (remarks.size() < kMostRemarks) {
    remarks.insert(std::move(text));
  }
}

bool is_named(const ColumnChoice& choice, const std::string& name) {
  return choice.heading && lowercase(*choice.heading) == lowercase(name);
}

// Under "enabled", 0 is no. Under "status", it may be the code for all is well.
std::optional<Status> status_under(const std::string& name, std::string_view value) {
  return is_number(value) && !status_in(name) ? std::nullopt : status_in(value);
}

}  // namespace

EdgeAttributes::EdgeAttributes(const Reading& reading) : reading_(&reading) {
  for (const ColumnChoice& choice : reading.settings.columns) {
    // A flag for all files may well be for a table beside this one.
    if (reading.is_called(choice.file) &&
        (!choice.heading || !choice.file.empty() || reading.alone)) {
      named_.insert(choice.column);
    }
    if (reading.is_called(choice.file) && !choice.heading) {
      reading.findings.flags.insert(choice.text);
    }
  }
}

const Heading& EdgeAttributes::heading(const std::string& name) {
  const auto [entry, added] = headings_.try_emplace(name);
  Heading& heading = entry->second;
  if (!added) {
    return heading;
  }
  // The Topology Zoo's LinkSpeed repeats its raw one, which is in bit/s, in the unit of another
  // attribute.
  heading = heading_of(name == "LinkSpeedRaw" ? "capacity (bit/s)" : name);
  heading.trust = name == "LinkSpeed" ? Heading::Trust::kLastResort : heading.trust;
  if (std::ranges::any_of(named_, [&](Column column) { return heading.could_be(column); })) {
    heading = {.unit = heading.unit, .of_igp = heading.of_igp};
  }
  heading.of_igp = heading.of_igp && !named_.contains(Column::kIgpMetric);
  for (const ColumnChoice& choice : reading_->settings.columns) {
    if (reading_->is_called(choice.file) && is_named(choice, name)) {
      heading = named_heading(name == "LinkSpeedRaw" ? "bit/s" : name, choice.column);
      reading_->findings.flags.insert(choice.text);
    }
  }
  return heading;
}

void EdgeAttributes::describe_graph(const std::string& name, std::string_view value) {
  if (heading_of(name).column != Column::kUnit) {
    return;
  }
  const bool traffic = Phrase(name).has(Sense::kTraffic, Sense::kDemand);
  for (const Column column : {traffic ? Column::kVolume : Column::kCapacity, Column::kDelay}) {
    if (const std::optional<Unit> unit = unit_named(measure_of(column), trimmed(value))) {
      graph_units_[column] = *unit;
      remark(notes_, fmt::format("by the graph's {}, the {} is in {}", quote(name), name_of(column),
                                 quote(value)));
      return;
    }
  }
  if (Phrase(name).has(Sense::kCapacity, Sense::kBandwidth, Sense::kDelay) || traffic) {
    remark(warnings_,
           fmt::format("the graph's {}, {}, is not understood; settle it with --unit FIELD=UNIT",
                       quote(name), quote(value)));
  }
}

std::optional<Unit> EdgeAttributes::graph_unit(Column column) const {
  auto found = graph_units_.find(column);
  if (found == graph_units_.end() && column == Column::kVolume) {
    found = graph_units_.find(Column::kCapacity);
  }
  return found == graph_units_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Unit> EdgeAttributes::unit_among(const Attributes& attributes, Column column) {
  for (const auto& [name, value] : attributes) {
    if (const std::optional<Unit> unit = unit_named(measure_of(column), trimmed(value));
        unit && heading(name).column == Column::kUnit) {
      return unit;
    }
  }
  return graph_unit(column);
}

double EdgeAttributes::quantity(Column column, const Attributes::value_type& attribute,
                                const Attributes& attributes) {
  const auto& [name, value] = attribute;
  const Heading& chosen = heading(name);
  const std::optional<Amount> amount =
      amount_in(trimmed(value), measure_of(column), DecimalMark::kPoint);
  const double read = parse_measure(name, value, measure_of(column));
  std::optional<Unit> unit = amount && amount->unit ? Unit() : reading_->given_unit(column);
  unit = unit ? unit : chosen.unit;
  unit = unit ? unit : unit_among(attributes, column);
  if (unit) {
    reading_->findings.converted.insert(column);
  } else if (read != 0) {
    bare_.insert(column);
  }
  return checked_quantity(name, unit.value_or(Unit())(read) / (chosen.round_trip ? 2 : 1));
}

std::optional<double> EdgeAttributes::number(Column column, const Attributes& attributes) {
  std::vector<const Heading*> headings;
  std::vector<const Attributes::value_type*> stated;
  for (const auto& attribute : attributes) {
    const Heading& one = heading(attribute.first);
    const std::string_view value = trimmed(attribute.second);
    // A graph has no table of demands, so a bare "rate" on its edges may as well be their load.
    if (one.could_be(column) && !value.empty() && !is_no_number(value) &&
        (one.rank ? one.column == column : is_number(value))) {
      headings.push_back(&one);
      stated.push_back(&attribute);
    }
  }
  const auto [best, rival, tie, needed] = rank_for(column, headings);
  if (!best) {
    return std::nullopt;
  }
  const auto& [name, value] = *stated[*best];
  const Heading& chosen = *headings[*best];
  if (rival && !chosen.named &&
      (stated[*rival]->second != value || headings[*rival]->unit != chosen.unit)) {
    const std::string& other = stated[*rival]->first;
    const std::string doubt =
        doubt_between(*reading_, column, tie, {quote(name), name}, {quote(other), other});
    if (tie && needed) {
      throw InputError(doubt);
    }
    remark(warnings_, tie ? doubt + ". Until then neither is used" : doubt);
    if (tie) {
      return std::nullopt;
    }
  } else if (name == "LinkSpeedRaw") {
    remark(notes_, "LinkSpeedRaw is the capacity, converted from bit/s to Mbit/s");
  } else if (!chosen.rank) {
    remark(chosen.trust == Heading::Trust::kLastResort ? warnings_ : notes_,
           fmt::format("{} is taken as the {}", quote(name), name_of(column)));
  }
  numbers_[name] = true;
  return quantity(column, *stated[*best], attributes);
}

void EdgeAttributes::read_state(const Attributes& attributes, v1::Arc& arc) {
  for (const auto& [name, typed] : attributes) {
    const std::optional<Column> column = heading(name).column;
    const std::string_view value = trimmed(typed);
    if (value.empty() || is_placeholder(value)) {
      continue;
    }
    const std::optional<Status> status =
        column == Column::kStatus ? status_under(name, value) : Status::kUp;
    if (!status) {
      remark(warnings_,
             fmt::format("edges whose {} is {} are taken as up", quote(name), quote(value)));
    }
    const bool set = truth_in(value).value_or(false);
    arc.set_down(arc.down() || status == Status::kDown || (column == Column::kDown && set));
    arc.set_drained(arc.drained() || status == Status::kDrained ||
                    (column == Column::kDrained && set));
    if (column == Column::kRiskGroups) {
      for (const std::string_view group : names_in(value, true)) {
        arc.add_risk_groups(std::string(group));
      }
    }
  }
  idle_ += arc.down() || arc.drained() ? 1U : 0U;
}

void EdgeAttributes::read_metrics(const Attributes& attributes, v1::Arc& arc) {
  Attributes stated;
  std::vector<const Heading*> headings;
  for (const auto& [name, value] : attributes) {
    if (!trimmed(value).empty() && !is_no_number(trimmed(value))) {
      stated.emplace_back(name, value);
      headings.push_back(&heading(name));
    }
  }
  const std::vector<std::size_t> places = igp_metrics_among(headings);
  if (places.size() == 1 && is_number(trimmed(stated[places.front()].second))) {
    const auto& [name, value] = stated[places.front()];
    arc.set_igp_metric(checked_quantity(name, parse_measure(name, value, Measure::kPlain)));
    numbers_[name] = true;
    remark(notes_, fmt::format("{} is taken as the igp_metric", quote(name)));
    stated.erase(stated.begin() + static_cast<std::ptrdiff_t>(places.front()));
  } else if (const std::optional<double> metric = number(Column::kIgpMetric, stated)) {
    arc.set_igp_metric(*metric);
  }
  if (const std::optional<double> cost = number(Column::kCost, stated)) {
    arc.set_cost(*cost);
  }
}

void EdgeAttributes::read(const Attributes& attributes, v1::Arc& arc) {
  if (const std::optional<double> capacity = number(Column::kCapacity, attributes)) {
    arc.set_capacity(*capacity);
  }
  read_metrics(attributes, arc);
  arc.set_delay_ms(number(Column::kDelay, attributes).value_or(0));
  read_state(attributes, arc);
  for (const auto& [name, value] : attributes) {
    const Heading& one = heading(name);
    if ((!one.column || holds_numbers(*one.column)) && is_number(value) && value != "1") {
      numbers_.try_emplace(name, false);
    }
  }
}

std::optional<Direction> EdgeAttributes::direction(const Attributes& attributes) {
  for (const auto& [name, value] : attributes) {
    // Under "direction", 1 may be any tool's own code.
    if (heading(name).column == Column::kTwoWay &&
        (lowercase(name) != "direction" || !truth_in(trimmed(value)))) {
      if (const std::optional<bool> both = is_two_way(trimmed(value))) {
        return *both ? Direction::kTwoWay : Direction::kOneWay;
      }
    }
  }
  return std::nullopt;
}

void EdgeAttributes::tell_of_unused() const {
  std::vector<std::string> unused;
  for (const auto& [name, used] : numbers_) {
    if (used || unused.size() == kMostRemarks) {
      continue;
    }
    unused.push_back(quote(name));
    if (headings_.at(name).topic == Topic::kCount) {
      reading_->warn(fmt::format(
          "{} is not used; if it multiplies the edge's capacity, write that as in 2x100G",
          quote(name)));
    }
  }
  if (!unused.empty()) {
    reading_->note(
        fmt::format("these numbers of its edges are not used: {}", fmt::join(unused, ", ")));
  }
}

void EdgeAttributes::finish() const {
  for (const std::string& note : notes_) {
    reading_->note(note);
  }
  for (const std::string& warning : warnings_) {
    reading_->warn(warning);
  }
  tell_of_unused();
  for (const Column column : bare_) {
    if (reading_->findings.converted.contains(column)) {
      reading_->warn(fmt::format(
          "the {0} has a unit on some edges only, and the others are taken as {1}; settle it with "
          "--unit {0}=UNIT",
          name_of(column), column == Column::kDelay ? "ms" : "Mbit/s"));
    }
  }
  if (idle_ > 0) {
    reading_->note(fmt::format("{} of its edges are down or drained", idle_));
  }
}

}  // namespace fluxo::formats
