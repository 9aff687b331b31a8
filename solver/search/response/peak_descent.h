#pragma once

#include "solver/search/response/descent.h"

namespace fluxo {

// Lowers the peak by single moves: it sets a limit below the peak, relieves the arcs above it, and
// takes smaller steps once that fails. No peak is below `bound`. `descent` is for `goal`, and is
// left so.
Assignment lower_peak(Assignment assignment, double bound, const Goal& goal, Descent& descent,
                      const Deadline& deadline);

}  // namespace fluxo
