#include "solver/methods/demand_chooser.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "solver/methods/operators.h"

namespace fluxo {
namespace {

// From section 6.6.1 of the dissertation.
constexpr double kRandomUntil = 0.4;
constexpr double kLeastChangedUntil = 0.8;
constexpr double kLeastChangedShare = 0.3;

}  // namespace

DemandChooser::DemandChooser(const Assignment& assignment, DemandChoice choice, double limit)
    : assignment_(&assignment),
      choice_(choice),
      limit_(limit),
      changes_(assignment.problem().size()) {}

CommodityId DemandChooser::choose(double missed, Random& random) {
  DemandChoice choice = choice_;
  if (choice == DemandChoice::kStaged) {
    choice = missed < kLeastChangedUntil ? DemandChoice::kLeastChanged : DemandChoice::kOverloaded;
    choice = missed < kRandomUntil ? DemandChoice::kRandom : choice;
  }
  if (choice == DemandChoice::kLeastChanged) {
    return least_changed(random);
  }
  const std::optional<CommodityId> user =
      choice == DemandChoice::kOverloaded ? overloading(random) : std::nullopt;
  return user ? *user : id_at<CommodityId>(random.below(changes_.size()));
}

void DemandChooser::note_change(CommodityId id) {
  ++changes_[id];
  least_changed_.clear();
  users_of_overloaded_.reset();
}

CommodityId DemandChooser::least_changed(Random& random) {
  if (least_changed_.empty()) {
    // In random order first, so that ties fall at random.
    least_changed_ = draw_commodities(assignment_->problem(), changes_.size(), random);
    std::ranges::stable_sort(least_changed_, {}, [&](CommodityId id) { return changes_[id]; });
    least_changed_.resize(static_cast<std::size_t>(
        std::ceil(kLeastChangedShare * static_cast<double>(changes_.size()))));
  }
  return random.pick(least_changed_);
}

// A random commodity on a random overloaded arc, if there is one.
std::optional<CommodityId> DemandChooser::overloading(Random& random) {
  if (!users_of_overloaded_) {
    const Problem& problem = assignment_->problem();
    std::map<ArcId, std::vector<CommodityId>> by_arc;
    for (const CommodityId id : problem.commodities()) {
      for (const ArcId arc : (*assignment_)[id]) {
        if (assignment_->loads()[arc] > limit_ * problem.graph().capacity(arc)) {
          by_arc[arc].push_back(id);
        }
      }
    }
    users_of_overloaded_.emplace();
    for (auto& [arc, users] : by_arc) {
      users_of_overloaded_->push_back(std::move(users));
    }
  }
  if (users_of_overloaded_->empty()) {
    return std::nullopt;
  }
  return random.pick(random.pick(*users_of_overloaded_));
}

}  // namespace fluxo
