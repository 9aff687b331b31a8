#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>

namespace fluxo {

enum class FailureKind : std::uint8_t { kLink, kNode, kRiskGroup };

inline constexpr std::array kAllFailureKinds{FailureKind::kLink, FailureKind::kNode,
                                             FailureKind::kRiskGroup};

// A position in SingleFailures. kNone stands for the intact network.
enum class FailureId : std::uint32_t {};

class FailureKinds {
 public:
  FailureKinds() = default;
  FailureKinds(std::initializer_list<FailureKind> kinds) {
    for (const FailureKind kind : kinds) {
      add(kind);
    }
  }

  void add(FailureKind kind) { bits_ |= bit(kind); }
  bool has(FailureKind kind) const { return (bits_ & bit(kind)) != 0; }
  bool any() const { return bits_ != 0; }

  bool operator==(const FailureKinds&) const = default;

 private:
  static unsigned bit(FailureKind kind) { return 1U << static_cast<unsigned>(kind); }

  unsigned bits_ = 0;
};

}  // namespace fluxo
