#include "solver/search/strategy/patience.h"

#include <algorithm>

namespace fluxo {
namespace {

// Patience lasts for Patience::kRounds without this relative gain, and for so many kicks per
// commodity with a choice.
constexpr double kNotableGain = 1e-4;
constexpr std::uint64_t kPatienceKicks = 1500;
constexpr std::uint64_t kMostPatienceKicks = 1'000'000;
// Below this gap there is less to wait for, and the kicks fall in proportion.
constexpr double kFullPatienceGap = 2e-3;

}  // namespace

void Patience::note(const Policy& policy, const Figures& best, const Work& work) {
  if (better(policy, best, milestone_, kNotableGain)) {
    milestone_ = best;
    milestone_work_ = work;
  }
}

bool Patience::spent(const Work& work, const Prospects& prospects) const {
  const auto kicks = static_cast<std::uint64_t>(
      std::clamp(prospects.gap / kFullPatienceGap, 0.0, 1.0) *
      static_cast<double>(std::min(kPatienceKicks * prospects.choices, kMostPatienceKicks)));
  return work.rounds - milestone_work_.rounds >= kRounds * prospects.goals &&
         work.kicks - milestone_work_.kicks >= kicks;
}

}  // namespace fluxo
