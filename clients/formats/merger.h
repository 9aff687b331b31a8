#pragma once

#include <vector>

#include "clients/formats/network_files.h"
#include "clients/formats/source.h"

namespace fluxo::formats {

// Puts files together. Demands that come in a file of their own replace those beside a topology.
class Merger {
 public:
  // It borrows the source.
  void add(const Source& source, v1::Network part);

  const v1::Network& network() const { return result_.network; }
  // Warns if the files' units do not go together.
  NetworkFiles finish() &&;

 private:
  void add_nodes(v1::Network& part);
  void add_demands(const Source& source, v1::Network& part);

  NetworkFiles result_;
  bool demands_apart_ = false;
  std::vector<const Source*> with_arcs_;
  std::vector<const Source*> with_demands_;
  // Of those with arcs, the ones that state capacities.
  std::vector<const Reading*> with_capacities_;
};

}  // namespace fluxo::formats
