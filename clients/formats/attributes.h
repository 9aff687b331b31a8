#pragma once

#include <string>
#include <utility>
#include <vector>

#include "clients/formats/reading.h"

namespace fluxo::formats {

// The names and values that a graph's file gives one edge, in any order.
using Attributes = std::vector<std::pair<std::string, std::string>>;

// Reads the edges of one graph by the names that a table's columns have, and by their ranking.
class EdgeAttributes {
 public:
  // Borrows the reading.
  explicit EdgeAttributes(const Reading& reading) : reading_(&reading) {}

  // Sets all that the attributes say of the arc, except its ends. Throws an InputError for a bad
  // value.
  void read(const Attributes& attributes, v1::Arc& arc);

  // Call it after the last edge. It says what it has assumed.
  void finish() const;

 private:
  const Reading* reading_;
  bool raw_speeds_ = false;
};

}  // namespace fluxo::formats
