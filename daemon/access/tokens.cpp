#include "daemon/access/tokens.h"

#include <algorithm>
#include <stdexcept>
#include <vector>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <fmt/core.h>
#include <openssl/sha.h>

#include "proto/program/secret_file.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

constexpr std::size_t kShortestToken = 16;

}  // namespace

Tokens::Tokens(const std::string& path) {
  const std::string text = read_secret_file(path);
  std::size_t number = 0;
  for (const absl::string_view line :
       absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    ++number;
    try {
      add({line.data(), line.size()});
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("{}:{}: {}", path, number, error.what()));
    }
  }
  if (callers_.empty()) {
    throw std::runtime_error(path + " has no tokens; each line is NAME ROLE TOKEN");
  }
}

void Tokens::add(std::string_view line) {
  std::vector<std::string> words =
      absl::StrSplit(std::string(line), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
  words.erase(std::ranges::find(words, '#', [](const std::string& word) { return word.front(); }),
              words.end());
  if (words.empty()) {
    return;
  }
  if (words.size() != 3 || !is_utf8(words[0])) {
    throw std::runtime_error("this is not NAME ROLE TOKEN");
  }
  if (words[1] != "read" && words[1] != "write") {
    throw std::runtime_error("the role, which is the second word, must be read or write");
  }
  if (words[2].size() < kShortestToken || !std::ranges::all_of(words[2], absl::ascii_isgraph)) {
    throw std::runtime_error(
        fmt::format("the token, which is the third word, must be at least {} ASCII characters",
                    kShortestToken));
  }
  const Caller caller{words[0], words[1] == "read" ? Role::kRead : Role::kWrite};
  if (!callers_.emplace(digest(words[2]), caller).second) {
    throw std::runtime_error("an earlier line has the same token");
  }
}

const Caller* Tokens::find(std::string_view token) const {
  const auto found = callers_.find(digest(token));
  return found == callers_.end() ? nullptr : &found->second;
}

Tokens::Digest Tokens::digest(std::string_view token) {
  Digest sum{};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), sum.data());
  return sum;
}

}  // namespace fluxo
