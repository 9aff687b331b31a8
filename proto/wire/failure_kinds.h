#pragma once

#include <string_view>

#include <fmt/core.h>

#include "fluxo/v1/planning.pb.h"
#include "solver/model/input_error.h"
#include "solver/model/survival/single_failures.h"

namespace fluxo::wire {

// The two lists run alike, but for the contract's first value, which stands for none.
static_assert(static_cast<int>(FailureKind::kRiskGroup) + 1 == v1::FailureKind_MAX);

inline v1::FailureKind kind_of(FailureKind kind) {
  return static_cast<v1::FailureKind>(static_cast<int>(kind) + 1);
}

// For an item of a list of kinds. Throws an InputError, which names the list, if it is none.
inline FailureKind kind_in(std::string_view list, int value) {
  if (value == v1::FAILURE_KIND_UNSPECIFIED || !v1::FailureKind_IsValid(value)) {
    throw InputError(
        fmt::format("{} must be link, node or risk group, but one is the value {}", list, value));
  }
  return static_cast<FailureKind>(value - 1);
}

// For a message with `failure` and `failure_kind`. It sets neither for none.
template <class Message>
void set_failure(const Graph& graph, FailureId failure, Message& message) {
  if (failure != kNone<FailureId>) {
    message.set_failure((*graph.failures())[failure].name);
    message.set_failure_kind(kind_of((*graph.failures())[failure].kind));
  }
}

inline const char* kind_name(FailureKind kind) {
  return std::array{"link", "node", "risk-group"}.at(static_cast<std::size_t>(kind));
}

}  // namespace fluxo::wire
