#pragma once

#include <concepts>

namespace fluxo {

template <class Walk>
concept IlsWalk = requires(Walk walk) {
  { walk.finished() } -> std::same_as<bool>;
  walk.perturb();
  walk.descend();
  { walk.acceptable() } -> std::same_as<bool>;
  walk.keep();
  walk.undo();
};

// Iterated local search. The walk supplies the operators, and remembers the best that it has kept.
template <IlsWalk Walk>
void iterated_local_search(Walk& walk) {
  while (!walk.finished()) {
    walk.perturb();
    walk.descend();
    if (walk.acceptable()) {
      walk.keep();
    } else {
      walk.undo();
    }
  }
}

}  // namespace fluxo
