#pragma once

#include <string>

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// Counts the edges that have one thing wrong with them, so that a large dump gets one line for it.
class Finding {
 public:
  explicit Finding(const LinkState& state) : routers_(&state.routers) {}

  void add(const Edge& edge) {
    if (count_++ == 0) {
      example_ = quote((*routers_)[edge.source].label());
      example_ += edge.interface.empty() ? "" : " at " + quote(edge.interface);
    }
  }

  // Each says nothing if there is no such edge.
  void note(const Reading& reading, std::string_view what) const {
    if (count_ > 0) {
      reading.note(text(what));
    }
  }
  void warn(const Reading& reading, std::string_view what) const {
    if (count_ > 0) {
      reading.warn(text(what));
    }
  }

 private:
  std::string text(std::string_view what) const {
    return count_ == 1 ? fmt::format("the edge of {}: {}", example_, what)
                       : fmt::format("{} edges, such as that of {}: {}", count_, example_, what);
  }

  const std::vector<Router>* routers_;
  std::size_t count_ = 0;
  std::string example_;
};

}  // namespace fluxo::formats
