#pragma once

#include <atomic>
#include <cstdint>

#include <prometheus/histogram.h>

namespace fluxo {

// In seconds.
inline prometheus::Histogram::BucketBoundaries duration_buckets() {
  return {0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30};
}

// How the engine has fared since it started. Safe for any thread.
struct Vitals {
  prometheus::Histogram repair_seconds{duration_buckets()};
  prometheus::Histogram store_seconds{duration_buckets()};
  std::atomic<std::uint64_t> store_errors = 0;
};

// The writes that have come in, and that no routing answers yet.
struct Backlog {
  std::size_t writes = 0;
  // The age of the oldest.
  double seconds = 0;
};

}  // namespace fluxo
