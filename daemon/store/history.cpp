#include "daemon/store/history.h"

#include <algorithm>
#include <iterator>

namespace fluxo {

void History::add(HistoryEntry entry) {
  const std::lock_guard lock(mutex_);
  if (entry.revision <= last_revision_) {
    return;
  }
  last_revision_ = entry.revision;
  auto& kind = kinds_[entry.traffic_only ? 1 : 0];
  kind.push_back(std::make_shared<const HistoryEntry>(std::move(entry)));
  if (kind.size() > kept_) {
    kind.pop_front();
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
