#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

namespace fluxo::connect::bgp {

// What was left out or assumed. A large table gets one line for each cause.
class Remarks {
 public:
  // Both must be printable, and `cause` must outlive this.
  void add(std::string_view cause, const std::string& subject) {
    Cases& cases = causes_[cause];
    if (cases.count++ == 0) {
      cases.first = subject;
    }
  }

  std::vector<std::string> lines() const {
    std::vector<std::string> lines;
    for (const auto& [cause, cases] : causes_) {
      const std::string more = cases.count > 1 ? fmt::format(", and {} more", cases.count - 1) : "";
      lines.push_back(fmt::format("{}{}: {}", cases.first, more, cause));
    }
    return lines;
  }

 private:
  struct Cases {
    std::size_t count = 0;
    std::string first;
  };

  std::map<std::string_view, Cases> causes_;
};

}  // namespace fluxo::connect::bgp
