#pragma once

#include <cstddef>

#include "solver/run/deadline.h"

namespace fluxo {

// Makes the process give large blocks back as soon as they are freed. Call it before any thread
// starts.
void keep_no_large_blocks();

// Gives freed memory back to the system. Each thread has a heap of its own, so what a large write
// leaves free in the strand's is of no use to the searches that follow it.
class HeapTrimmer {
 public:
  // The process, as it was just after a trim.
  struct Mark {
    std::size_t resident_bytes = 0;
    Clock::time_point time;
  };

  // A trim holds up the other threads' allocations, and its pages must be fetched again. So it is
  // due only now and then, or once the process has grown by much.
  static bool due(const Mark& last, const Mark& now);

  // Cheap enough to call after every piece of work.
  void trim_if_due();

 private:
  Clock::time_point looked_ = Clock::now();
  Mark last_{.time = looked_};
};

}  // namespace fluxo
