#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "solver/run/deadline.h"

namespace fluxo {

// Work that runs in one piece, about once in a revision.
enum class Errand : std::uint8_t {
  // The search for room for the demands that are shed.
  kSeekRoom,
  // The search for the demands to split, and for their shares.
  kResplit,
  // The return of steered demands to the IGP, where nothing needs them steered any more.
  kTakeBack,
  // The search for routes and backups that survive failures, and for the figure itself if a change
  // has left that unknown.
  kSurvive,
};

// All of them, the most urgent first.
inline constexpr std::array kErrands{Errand::kSeekRoom, Errand::kResplit, Errand::kTakeBack,
                                     Errand::kSurvive};

template <typename T>
struct PerErrand {
  T& operator[](Errand errand) { return values[static_cast<std::size_t>(errand)]; }
  const T& operator[](Errand errand) const { return values[static_cast<std::size_t>(errand)]; }

  std::array<T, kErrands.size()> values{};
};

struct ErrandStatus {
  // Whether it has yet to run in this revision.
  bool due = false;
  // Until then it lets the live search go first, for as long as that has work.
  Clock::time_point yields_until;
  // When it should run once more, because a hold ends that may have been in its way.
  Clock::time_point again = Clock::time_point::max();
};

// Whether any is still to come. Until then, the revision has not settled.
inline bool any_pending(const PerErrand<ErrandStatus>& errands) {
  return std::ranges::any_of(errands.values, [](const ErrandStatus& errand) {
    return errand.due || errand.again != Clock::time_point::max();
  });
}

}  // namespace fluxo
