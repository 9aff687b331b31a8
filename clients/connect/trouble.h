#pragma once

#include <exception>
#include <optional>
#include <string>

namespace fluxo::connect {

// A fault that can last, such as a daemon that cannot be reached. It is logged when it begins,
// changes or ends, and not at each new try.
class Trouble {
 public:
  // Of the form "reading the topology".
  explicit Trouble(std::string activity) : activity_(std::move(activity)) {}

  void set(const std::string& cause);
  void clear();
  // Sets it from the exception, or clears it if that is null.
  void note(const std::exception_ptr& error);

  // The activity and the cause, while it lasts.
  const std::optional<std::string>& text() const { return text_; }

 private:
  std::string activity_;
  std::optional<std::string> text_;
};

}  // namespace fluxo::connect
