#pragma once

#include <set>
#include <string>
#include <string_view>
#include <utility>

#include <spdlog/spdlog.h>

#include "clients/formats/reading.h"

namespace fluxo::connect {

// What a reader says of a source that is read again and again. Each line is logged when it is new.
class Warnings {
 public:
  // Borrows this object.
  formats::Tell tell() {
    return [this](formats::Severity severity, std::string_view message) {
      const bool note = severity == formats::Severity::kNote;
      if (const auto [line, first] = now_.emplace(message); first && !before_.contains(*line)) {
        spdlog::log(note ? spdlog::level::debug : spdlog::level::warn, "{}", message);
      }
    };
  }

  // Ends one reading. What it has not said is new again.
  void turn() { before_ = std::exchange(now_, {}); }

 private:
  std::set<std::string> before_;
  std::set<std::string> now_;
};

}  // namespace fluxo::connect
