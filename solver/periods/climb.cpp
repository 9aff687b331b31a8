#include "solver/periods/climb.h"

namespace fluxo {
namespace {

// One climber's patience, in kicks: so many, and so many more for each demand.
constexpr std::uint64_t kLeastPatience = 40;
constexpr std::uint64_t kPatiencePerDemand = 20;
// All together have that much, and enough for some dozen scatters. Kicks are quick where cases are
// few, so there they get more, up to the most.
constexpr std::uint64_t kLeastSettlingKicks = 20'000;
constexpr std::uint64_t kMostSettlingKicks = 200'000;
constexpr std::uint64_t kSettlingKicksTimesCases = 10'000'000;

// A round is at most this share of a stint and its patience. It is also at most so many kicks and
// the second share of all so far, so that news of a gain comes soon.
constexpr std::uint64_t kRoundsPerStint = 6;
constexpr std::uint64_t kFirstRoundKicks = 4000;
constexpr std::uint64_t kRoundsPerClimb = 64;

}  // namespace

Stint Stint::of_one(const Timeline& timeline) {
  return Stint(kLeastPatience + kPatiencePerDemand * timeline.demands().size());
}

Stint Stint::of_all(const Timeline& timeline) {
  return Stint(of_one(timeline).patience_ +
               std::clamp<std::uint64_t>(kSettlingKicksTimesCases / timeline.cases().size(),
                                         kLeastSettlingKicks, kMostSettlingKicks));
}

std::uint64_t Stint::round_within(const Stint& all) const {
  return std::min(kLeastPatience + (patience_ + kicks_) / kRoundsPerStint,
                  kFirstRoundKicks + all.kicks_ / kRoundsPerClimb);
}

}  // namespace fluxo
