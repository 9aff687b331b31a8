#pragma once

#include <vector>

#include "clients/formats/research/sndlib.h"
#include "clients/formats/text/numbers.h"
#include "clients/formats/topology.h"

namespace fluxo::formats {

// What SNDlib's two syntaxes have in common. Each method throws an InputError for bad input.
class SndlibBuilder {
 public:
  void set_meta(std::string_view key, std::string_view value);
  Topology& topology() { return topology_; }
  // Both numbers are 0 if the file has none.
  void add_link(const std::string& id, const std::string& source, const std::string& target,
                double capacity, double cost);
  // The volume is `value` routing units. `hops` is empty or UNLIMITED for no limit.
  void add_demand(const std::string& id, const std::string& source, const std::string& target,
                  double routing_unit, double value, std::string_view hops);
  void ignore_paths() { paths_ = true; }

  Sndlib finish(const Reading& reading) &&;

 private:
  Direction direction(const Reading& reading) const;

  Topology topology_;
  std::vector<v1::Arc> links_;
  UniqueNames link_names_;
  v1::Network traffic_;
  std::string time_;
  std::optional<Unit> unit_;
  bool routing_units_ = false;
  bool paths_ = false;
};

}  // namespace fluxo::formats
