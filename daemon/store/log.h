#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include <fmt/core.h>
#include <zlib.h>

namespace fluxo {

// The store cannot be opened, read or written. The message says why, and what to do.
class StoreError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// There was no answer from the store. A write that meets this may have gone through.
class StoreUnreachable : public StoreError {
 public:
  using StoreError::StoreError;
};

// A daemon's place among those that share a log. fluxo.v1.Standing describes the fields.
struct Standing {
  bool leads = true;
  bool reachable = true;
  std::uint64_t term = 0;
  std::string leader;
  double lag_seconds = 0;
  std::uint64_t lag_records = 0;
  // Whether a read may find something new.
  bool behind = false;
};

// A durable sequence of records. A write is on disk, whole, when it returns; if it throws a
// StoreError, the log is as it was. Several daemons may share a log, of which one leads. A write
// fails unless this one leads, and has read all that came before.
class Log {
 public:
  Log() = default;
  virtual ~Log() = default;
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;

  // A log that is not shared is always led by the daemon that has it open.
  virtual bool shared() const { return false; }
  // Safe for any thread.
  virtual Standing standing() const { return {}; }
  // Takes part in elections, under this address, until leave(). `on_news` is called on another
  // thread whenever the standing may have changed.
  virtual void join(const std::string& /*address*/, const std::function<void()>& /*on_news*/) {}
  virtual void leave() {}

  // Where it is kept, for messages.
  virtual std::string place() const = 0;
  // Visits the records that it has not yet read or written, oldest first. If some of those are
  // gone, it starts with those of the last rewrite. They count as read only if finish() returns.
  // A log that is not shared may be read only once, before any write.
  virtual void read(const std::function<void(std::string_view)>& visit,
                    const std::function<void()>& finish) = 0;
  virtual void append(std::string_view record) = 0;
  // Replaces all records with those that `next` yields, until it yields none. The log's format
  // becomes `format` in the same transaction.
  virtual void rewrite(std::int64_t format,
                       const std::function<std::optional<std::string>()>& next) = 0;
};

inline std::int64_t checksum_of(std::string_view record) {
  return static_cast<std::int64_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(record.data()), record.size()));
}

// Covers each log's tables and the records in them. docs/architecture.md describes each format.
inline constexpr std::int64_t kFirstStoreFormat = 1;
// A store rises to it with the first max_paths above 1, and stays there.
inline constexpr std::int64_t kSplitStoreFormat = 2;
// The same with the first rule on segments, in the policy or on a node, or the first colour.
inline constexpr std::int64_t kSegmentStoreFormat = 3;
// The same with the first policy that survives failures.
inline constexpr std::int64_t kSurvivalStoreFormat = 4;
inline constexpr std::int64_t kNewestStoreFormat = kSurvivalStoreFormat;

inline void check_store_format(const std::string& place, std::int64_t format) {
  if (format < kFirstStoreFormat || format > kNewestStoreFormat) {
    throw StoreError(
        fmt::format("{} has format {}, and this fluxod reads up to format {}; upgrade it", place,
                    format, kNewestStoreFormat));
  }
}

inline StoreError missing_record(const std::string& place, std::int64_t position) {
  return StoreError(fmt::format("{} is damaged: record {} is missing or altered", place, position));
}

}  // namespace fluxo
