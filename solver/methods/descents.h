#pragma once

#include "solver/methods/operators.h"

namespace fluxo {

// A neighbour differs in one commodity's path. Both require commodities.

// Takes the best neighbour until none is better.
void steepest_descent(Assignment& assignment, Fitness& fitness, const Deadline& deadline);

// Tries the operators' neighbours for chosen commodities, and takes each that is better. It stops
// after parameters.descent_misses others in a row.
void random_descent(Assignment& assignment, Fitness& fitness, Operators& operators,
                    const Parameters& parameters, Random& random, const Deadline& deadline);

}  // namespace fluxo
