#include "daemon/store/history.h"

#include <algorithm>
#include <iterator>

namespace fluxo {

void History::add(std::span<const HistoryEntry> entries, bool afresh) {
  const std::lock_guard lock(mutex_);
  if (afresh) {
    kinds_ = {};
  }
  for (const HistoryEntry& entry : entries) {
    auto& kind = kinds_[entry.traffic_only ? 1 : 0];
    kind.push_back(std::make_shared<const HistoryEntry>(entry));
    if (kind.size() > kept_) {
      kind.pop_front();
    }
  }
}

History::Entries History::entries() const {
  const auto revision = [](const Entries::value_type& entry) { return entry->revision; };
  Entries all;
  const std::lock_guard lock(mutex_);
  std::ranges::merge(kinds_[0], kinds_[1], std::back_inserter(all), {}, revision, revision);
  return all;
}

}  // namespace fluxo
