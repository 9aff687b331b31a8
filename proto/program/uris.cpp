#include "proto/program/uris.h"

#include <algorithm>
#include <string_view>
#include <vector>

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>

namespace fluxo {
namespace {

// All of the text, if it has no URI.
std::size_t length_to_show(std::string_view text) {
  constexpr std::string_view kEndOfScheme = "://";
  const std::size_t found = text.find(kEndOfScheme);
  return found == std::string_view::npos ? text.size() : found + kEndOfScheme.size();
}

}  // namespace

void hide_uris(std::span<char*> arguments) {
  for (char* argument : arguments) {
    const std::string_view text = argument;
    std::fill(argument + length_to_show(text), argument + text.size(), '*');
  }
}

std::string without_uris(const std::string& message) {
  std::vector<std::string> words = absl::StrSplit(message, ' ');
  for (std::string& word : words) {
    const std::size_t shown = length_to_show(word);
    word.erase(shown, word.find('\n', shown) - shown);
  }
  return absl::StrJoin(words, " ");
}

}  // namespace fluxo
