#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "clients/formats/reading.h"
#include "clients/formats/tables/words/heading.h"

namespace fluxo::formats {

// The names and values that a graph's file gives one edge, in any order.
using Attributes = std::vector<std::pair<std::string, std::string>>;

// Reads the edges of one graph by the names that a table's columns have, and by their ranking.
class EdgeAttributes {
 public:
  // Borrows the reading.
  explicit EdgeAttributes(const Reading& reading);

  // Takes note of an attribute of the whole graph that states a unit, such as capacity_unit. Call
  // it before the first edge.
  void describe_graph(const std::string& name, std::string_view value);
  // What the graph states for a capacity, a volume or a delay. Its rates share a unit unless it
  // states two.
  std::optional<Unit> graph_unit(Column column) const;

  // Sets the arc's capacity, cost, IGP metric, delay, risk groups and state. Throws an InputError
  // for a bad value, or if two attributes could hold one field.
  void read(const Attributes& attributes, v1::Arc& arc);

  // What an attribute such as "bidirectional" says, if the edge has one.
  std::optional<Direction> direction(const Attributes& attributes);

  // Call it after the last edge. It says what it has assumed.
  void finish() const;

 private:
  const Heading& heading(const std::string& name);
  std::optional<Unit> unit_among(const Attributes& attributes, Column column);
  // The value of one of an edge's attributes, converted from the unit that applies to it.
  double quantity(Column column, const Attributes::value_type& attribute,
                  const Attributes& attributes);
  std::optional<double> number(Column column, const Attributes& attributes);
  void read_metrics(const Attributes& attributes, v1::Arc& arc);
  void tell_of_unused() const;
  void read_state(const Attributes& attributes, v1::Arc& arc);

  const Reading* reading_;
  std::map<std::string, Heading> headings_;
  // The fields that the user has named an attribute for, or none.
  std::set<Column> named_;
  // Each is told once, however many edges give rise to it.
  std::set<std::string> notes_;
  std::set<std::string> warnings_;
  // The fields that have had numbers without a unit.
  std::set<Column> bare_;
  std::map<Column, Unit> graph_units_;
  // The attributes that have had a number, and whether that was read.
  std::map<std::string, bool> numbers_;
  std::size_t idle_ = 0;
};

}  // namespace fluxo::formats
