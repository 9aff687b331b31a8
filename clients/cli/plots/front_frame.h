#pragma once

#include "clients/cli/plots/axis.h"
#include "fluxo/v1/analysis.pb.h"

// What the plots of a front share.
namespace fluxo::cli {

// A point's congestion, or under survive its worst utilisation in percent.
inline double height_in(const v1::Summary& summary, bool survives) {
  return survives ? 100 * summary.worst_utilization() : summary.congestion();
}

struct Frame {
  Axis cost;
  Axis height;
  bool shows_live;
  bool survives;

  double height_of(const v1::Summary& summary) const { return height_in(summary, survives); }
  std::string height_name() const { return survives ? "worst utilisation, %" : "congestion"; }
};

// The front has a point.
Frame frame_of(const v1::ParetoFront& front, int cost_steps, int height_steps);
std::string caption(const v1::ParetoFront& front);
std::string place_text(const v1::Summary& summary);

}  // namespace fluxo::cli
