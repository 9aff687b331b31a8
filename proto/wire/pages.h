#pragma once

#include <cstddef>
#include <memory>

#include <sys/mman.h>
#include <unistd.h>

namespace fluxo::wire {

// Maps the pages of a large block that is about to be filled. One call is much quicker than a fault
// for each. A kernel that cannot do this leaves them to the faults.
inline void map_pages(void* start, std::size_t bytes) {
  constexpr std::size_t kLeastBytes = std::size_t{256} << 10U;
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  if (bytes >= kLeastBytes && std::align(page, page, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % page, MADV_POPULATE_WRITE);
  }
}

}  // namespace fluxo::wire
