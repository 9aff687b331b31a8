#pragma once

#include <cstddef>

namespace fluxo {

// Each is a flag of fluxod; see docs/operations.md.
struct RpcLimits {
  // Room for a batch that sets two million demands.
  std::size_t message_mib = 256;
  std::size_t queued_mib = 1024;
  std::size_t queued_writes = 10'000;
  std::size_t watchers = 1000;
  std::size_t reads = 1000;
  std::size_t questions = 64;
  double question_seconds = 3600;
};

struct RpcSettings {
  // For each search.
  std::size_t threads = 1;
  RpcLimits limits;
};

constexpr std::size_t bytes_of_mib(std::size_t mib) {
  return mib << 20U;
}

}  // namespace fluxo
