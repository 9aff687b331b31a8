#pragma once

#include <optional>
#include <string>

#include "clients/connect/topology/absences.h"
#include "clients/connect/topology/topology_settings.h"
#include "clients/connect/topology/view.h"

namespace fluxo::connect {

struct Verdict {
  // If false, nothing of the view may be applied.
  bool believed = true;
  // Why the view, or what it lacks, is not believed.
  std::optional<std::string> doubt;
};

// Tells a failure in the network from a hole in the view of it.
class LossGuard {
 public:
  explicit LossGuard(const TopologySettings& settings) : settings_(settings) {}

  // The source was lost, so the next views may be of a database that is filling up.
  void interrupt();

  // Puts into the view the nodes and arcs of `live` that it lacks, but which must not fail yet.
  Verdict judge(const v1::Network& live, View& view, Moment now);

 private:
  std::optional<std::string> doubt_in_whole(const v1::Network& live, const View& view, Moment now);
  std::optional<std::string> spare_unconfirmed(const v1::Network& live, View& view) const;

  TopologySettings settings_;
  // Whether no view has been believed since the source was last lost, empty or shrunken.
  bool filling_ = true;
  // The most arcs that a view has had meanwhile, and since when.
  int most_arcs_ = 0;
  Moment grown_;
  std::optional<Moment> shrunken_since_;
  Absences absent_arcs_;
};

}  // namespace fluxo::connect
