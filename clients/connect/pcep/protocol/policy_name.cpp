#include "clients/connect/pcep/protocol/policy_name.h"

#include <charconv>

#include <fmt/core.h>

namespace fluxo::connect::pcep {
namespace {

constexpr std::string_view kOwnPrefix = "fluxo-";
// FRR 8.4 writes a name's final zero one byte past its buffer. At this length the allocator has
// left no spare byte there, so that would corrupt pathd's heap.
constexpr std::size_t kFatalLength = 24;

}  // namespace

std::string policy_name(const PolicyKey& key) {
  std::string name = fmt::format("{}{}-{}", kOwnPrefix, key.color, key.target.to_string());
  if (name.size() == kFatalLength) {
    name.insert(kOwnPrefix.size(), "0");
  }
  return name;
}

std::optional<PolicyKey> key_in_name(std::string_view name) {
  if (!name.starts_with(kOwnPrefix)) {
    return std::nullopt;
  }
  PolicyKey key;
  std::from_chars(name.data() + kOwnPrefix.size(), name.data() + name.size(), key.color);
  boost::system::error_code ignored;
  key.target =
      boost::asio::ip::make_address_v4(std::string(name.substr(name.rfind('-') + 1)), ignored);
  return policy_name(key) == name ? std::optional(key) : std::nullopt;
}

}  // namespace fluxo::connect::pcep
