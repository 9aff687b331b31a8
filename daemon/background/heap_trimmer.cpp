#include "daemon/background/heap_trimmer.h"

#include <algorithm>
#include <fstream>

#include <malloc.h>
#include <unistd.h>

namespace fluxo {
namespace {

// Snapshots are made on one thread and freed on another, which slowly leaves holes in every heap.
constexpr std::chrono::seconds kTrimInterval{20};
// Growth calls for a trim once it is one part in so many, and more than a stream of small changes
// takes and frees again.
constexpr std::size_t kPartsPerGrowth = 4;
constexpr std::size_t kLeastGrowthBytes = std::size_t{32} << 20U;
// On a small network, a look at the process takes as long as a turn of work.
constexpr std::chrono::milliseconds kLookInterval{100};
// Left alone, glibc raises these two to as much as 32 and 64 MiB, and then each heap keeps the
// arrays that a search has outgrown. What a small change takes stays below them.
constexpr int kLeastMappedBytes = 2 << 20;
constexpr int kMostSpareBytesPerHeap = 4 << 20;

// 0 if the system does not tell.
std::size_t resident_bytes() {
  std::size_t mapped_pages = 0;
  std::size_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

void keep_no_large_blocks() {
#ifdef __GLIBC__
  // NOLINTBEGIN(concurrency-mt-unsafe): there is one thread
  mallopt(M_MMAP_THRESHOLD, kLeastMappedBytes);
  mallopt(M_TRIM_THRESHOLD, kMostSpareBytesPerHeap);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

bool HeapTrimmer::due(const Mark& last, const Mark& now) {
  const std::size_t growth = std::max(kLeastGrowthBytes, last.resident_bytes / kPartsPerGrowth);
  return now.time > last.time + kTrimInterval || now.resident_bytes > last.resident_bytes + growth;
}

void HeapTrimmer::trim_if_due() {
  if (Clock::now() < looked_ + kLookInterval) {
    return;
  }
  looked_ = Clock::now();
  if (due(last_, {resident_bytes(), looked_})) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    last_ = {resident_bytes(), Clock::now()};
  }
}

}  // namespace fluxo
