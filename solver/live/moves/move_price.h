#pragma once

#include "solver/live/moves/move_limits.h"
#include "solver/model/problem.h"

// What a move that nobody asked for must gain.
namespace fluxo {

// The relative gain that each must bring.
double move_price(const Policy& policy, const Problem& problem);
// The same as a share of the cost, where that only breaks ties.
double tie_price(double price);

// The gain of `a` over `b` that is held against min_gain and noise.
double worth(const Policy& policy, const Figures& a, const Figures& b, bool ties_pay = true);

// Whether `a` gains enough over `b` to pay for so many moves.
bool pays_for(const Policy& policy, const MoveLimits& limits, const Figures& a, const Figures& b,
              double moves);

}  // namespace fluxo
