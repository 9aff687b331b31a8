#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace fluxo {

// Each may do all that the one before may.
enum class Role : std::uint8_t { kRead, kWrite };

struct Caller {
  // Empty if the daemon asks for no credentials.
  std::string name;
  Role role = Role::kWrite;
};

// The tokens of a file whose lines are NAME ROLE TOKEN.
class Tokens {
 public:
  // Throws std::runtime_error, which names the file and the line and shows none of it.
  explicit Tokens(const std::string& path);

  // Null if the token is unknown.
  const Caller* find(std::string_view token) const;

 private:
  // Only digests are kept and compared, so the time of a search says nothing about a token.
  using Digest = std::array<unsigned char, 32>;

  static Digest digest(std::string_view token);
  void add(std::string_view line);

  std::map<Digest, Caller> callers_;
};

}  // namespace fluxo
