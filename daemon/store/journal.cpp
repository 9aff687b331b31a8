#include "daemon/store/journal.h"

#include <algorithm>

#include "fluxo/store/v1/record.pb.h"

namespace fluxo {
namespace {

std::size_t bytes_of(const UndoStep& step) {
  return sizeof(*step) + step->images().size();
}

}  // namespace

void Journal::add(std::span<const UndoStep> steps, bool afresh) {
  const std::lock_guard lock(mutex_);
  if (afresh) {
    shelves_ = {};
  }
  for (const UndoStep& step : steps) {
    // What a later release has written otherwise counts as forgotten.
    if (step->kind() >= shelves_.size() || step->previous_size() + 1 < std::ssize(shelves_)) {
      continue;
    }
    Shelf& shelf = shelves_.at(step->kind());
    shelf.steps.push_back(step);
    shelf.bytes += bytes_of(step);
    while (shelf.bytes > kRoom.at(step->kind()) && shelf.steps.size() > 1) {
      shelf.bytes -= bytes_of(shelf.steps.front());
      shelf.steps.pop_front();
    }
  }
}

UndoStep Journal::find(std::uint64_t revision) const {
  const std::lock_guard lock(mutex_);
  for (const Shelf& shelf : shelves_) {
    const auto found = std::ranges::lower_bound(
        shelf.steps, revision, {}, [](const UndoStep& step) { return step->revision(); });
    if (found != shelf.steps.end() && (*found)->revision() == revision) {
      return *found;
    }
  }
  return nullptr;
}

std::vector<UndoStep> Journal::steps() const {
  std::vector<UndoStep> all;
  const std::lock_guard lock(mutex_);
  for (const Shelf& shelf : shelves_) {
    all.insert(all.end(), shelf.steps.begin(), shelf.steps.end());
  }
  return all;
}

}  // namespace fluxo
