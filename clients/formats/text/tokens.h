#pragma once

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string_view>

namespace fluxo::formats {

// Where these tokens end, if the text starts with them. Each may have white space before it.
inline std::optional<std::size_t> end_of_tokens(std::string_view text,
                                                std::initializer_list<std::string_view> tokens) {
  std::size_t end = 0;
  for (const std::string_view token : tokens) {
    end = std::min(text.find_first_not_of(" \t\r\n", end), text.size());
    if (!text.substr(end).starts_with(token)) {
      return std::nullopt;
    }
    end += token.size();
  }
  return end;
}

}  // namespace fluxo::formats
