#pragma once

#include "clients/cli/plots/axis.h"
#include "fluxo/v1/analysis.pb.h"

// What the plots of a front share.
namespace fluxo::cli {

struct Frame {
  Axis cost;
  Axis congestion;
  bool shows_live;
};

// The front has a point.
Frame frame_of(const v1::ParetoFront& front, int cost_steps, int congestion_steps);
std::string caption(const v1::ParetoFront& front);
std::string place_text(const v1::Summary& summary);

}  // namespace fluxo::cli
