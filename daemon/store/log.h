#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace fluxo {

// The store cannot be opened, read or written. The message says why, and what to do.
class StoreError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A durable sequence of records. A write is on disk, whole, when it returns; if it throws a
// StoreError, the log is as it was.
class Log {
 public:
  Log() = default;
  virtual ~Log() = default;
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;

  // Where it is kept, for messages.
  virtual std::string place() const = 0;
  // Visits every record, oldest first.
  virtual void read(const std::function<void(std::string_view)>& visit) = 0;
  virtual void append(std::string_view record) = 0;
  // Replaces all records with those that `next` yields, until it yields none.
  virtual void rewrite(const std::function<std::optional<std::string>()>& next) = 0;
};

}  // namespace fluxo
