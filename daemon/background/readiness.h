#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "solver/model/figures.h"
#include "solver/model/policy.h"
#include "solver/run/deadline.h"

namespace fluxo {

// The least relative gain for which a search is still making progress.
inline constexpr double kNotableLiveGain = 3e-4;

// Which moves a search's best is good for.
enum class Readiness : std::uint8_t { kNone, kRelief, kAll };

// What lasts from one revision's search to the next.
struct Waits {
  // Since when the live searches have held their moves back.
  std::optional<Clock::time_point> for_search;
  // Since when they have had a gain that may be a swing of the noise.
  std::optional<Clock::time_point> for_noise;
  // Whether a change that is more than small steps of volumes has had no choice of moves yet.
  bool for_choice = false;
};

// A search's best beside the published routing. It borrows both, and the policy.
struct Prospect {
  const Policy& policy;
  const Figures& published;
  const Figures& best;
  // The relative gain of the best, and the one that noise in the volumes can explain.
  double gain = 0;
  double noise = 0;
  // Whether the search has settled, or the bound shows that no notable gain is left.
  bool exhausted = false;
  // As in LiveSearch.
  double gap = 1;
};

// Decides when one search's best is ready to be published. Moves are held back until the search has
// stopped gaining notably, so that it need not take them back, and meanwhile only hot arcs are
// relieved. It reads no clock.
class ReadinessJudge {
 public:
  // Borrows the waits. `first` are the figures that the search starts from.
  ReadinessJudge(Waits& waits, Figures first, Clock::time_point now);

  void note_round(const Policy& policy, const Figures& best, bool interrupted);
  // Single moves get one try on the hot arcs. Returns whether this is it.
  bool try_relief() { return !std::exchange(relieved_, true); }

  Readiness readiness(const Prospect& prospect, Clock::time_point now) const;
  // Until when the gain may be a swing of the noise. None if there is no gain, or it is real.
  std::optional<Clock::time_point> end_of_swing(const Prospect& prospect, Clock::time_point now);

 private:
  Waits* waits_;
  Clock::time_point start_;
  // The last notable gain, and the rounds since.
  Figures milestone_;
  int quiet_rounds_ = 0;
  // The same for a large gain.
  Figures large_milestone_;
  int rounds_of_small_gains_ = 0;
  // Whether a change cut the last round short.
  bool interrupted_ = false;
  bool relieved_ = false;
};

}  // namespace fluxo
