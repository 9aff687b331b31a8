#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace fluxo {

struct Author {
  std::string caller;
  std::string address;
};

// Who made a revision, when, and with what. fluxo.v1.HistoryEntry describes the fields.
struct HistoryEntry {
  std::uint64_t revision = 0;
  std::int64_t unix_millis = 0;
  Author author;
  std::string call;
  std::string request_id;
  std::vector<std::string> changes;
  std::uint32_t change_count = 1;
  bool traffic_only = false;
  // Encoded. Absent in an entry of an older release.
  std::optional<std::string> effect;
};

// The latest writes. Those that only report traffic are counted apart, so that a flood of them
// pushes out none of the others. Safe for any thread.
class History {
 public:
  using Entries = std::vector<std::shared_ptr<const HistoryEntry>>;
  static constexpr std::size_t kUsuallyKept = 10'000;

  // So many are kept of each kind.
  explicit History(std::size_t kept) : kept_(kept) {}

  // They come after those that it has, or with `afresh` in their place.
  void add(std::span<const HistoryEntry> entries, bool afresh);
  // Oldest first.
  Entries entries() const;

 private:
  std::size_t kept_;
  mutable std::mutex mutex_;
  std::array<std::deque<Entries::value_type>, 2> kinds_;
};

}  // namespace fluxo
