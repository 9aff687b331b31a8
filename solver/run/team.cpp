#include "solver/run/team.h"

#include <algorithm>
#include <chrono>
#include <fstream>
#include <utility>

#include <sched.h>

namespace fluxo {
namespace {

// Jobs often follow each other within microseconds, far less than it takes to wake a thread. The
// wait does not yield: that would hand a whole time slice to a thread of lower priority.
constexpr std::chrono::microseconds kSpinBeforeSleep{150};

template <class Ready>
void wait_briefly(Ready ready) {
  const auto end = std::chrono::steady_clock::now() + kSpinBeforeSleep;
  while (!ready() && std::chrono::steady_clock::now() < end) {
  }
}

// A thread looks for an idle processor at most so often.
constexpr std::chrono::milliseconds kLeastStay{1};

// Whether the host has an idle processor, given that two threads share another. False if the system
// does not tell.
bool a_processor_is_idle() {
  double average = 0;
  std::size_t runnable = 0;
  std::ifstream("/proc/loadavg") >> average >> average >> average >> runnable;
  return runnable > 0 && runnable <= std::thread::hardware_concurrency();
}

// Moves this thread to another of its processors, if it has one, and binds it to none.
void leave_processor(int processor) {
  cpu_set_t allowed;
  if (processor < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) {
    return;
  }
  cpu_set_t others = allowed;
  CPU_CLR(static_cast<std::size_t>(processor), &others);
  if (sched_setaffinity(0, sizeof others, &others) == 0) {
    sched_setaffinity(0, sizeof allowed, &allowed);
  }
}

// Linux often wakes a thread beside its waker, and keeps it there for as long as the two take
// turns. A short search is then slower than on one thread.
void keep_apart_from(int processor) {
  thread_local std::chrono::steady_clock::time_point may_move;
  const auto now = std::chrono::steady_clock::now();
  if (sched_getcpu() == processor && now >= may_move) {
    if (a_processor_is_idle()) {
      leave_processor(processor);
    }
    may_move = now + kLeastStay;
  }
}

}  // namespace

std::size_t available_threads() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
  }
  return std::max(1U, std::thread::hardware_concurrency());
}

Team::Team(std::size_t size) {
  for (std::size_t member = 1; member < size; ++member) {
    threads_.emplace_back([this, member] { serve(member); });
  }
}

Team::~Team() {
  const std::lock_guard lock(mutex_);
  closing_ = true;
  changed_.notify_all();
}

void Team::run(const std::function<void(std::size_t)>& job) {
  {
    const std::lock_guard lock(mutex_);
    job_ = &job;
    callers_processor_ = sched_getcpu();
    busy_ = size();
    ++job_number_;
  }
  changed_.notify_all();
  work(0);
  const auto finished = [&] { return busy_ == 0; };
  wait_briefly(finished);
  std::unique_lock lock(mutex_);
  changed_.wait(lock, finished);
  if (failure_) {
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }
}

void Team::serve(std::size_t member) {
  for (std::uint64_t done = 0;; ++done) {
    wait_briefly([&] { return job_number_ != done; });
    {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return closing_ || job_number_ != done; });
      if (closing_) {
        return;
      }
    }
    work(member);
  }
}

void Team::work(std::size_t member) {
  std::exception_ptr failure;
  try {
    if (member > 0) {
      keep_apart_from(callers_processor_);
    }
    (*job_)(member);
  } catch (...) {
    failure = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  if (failure) {
    failure_ = failure;
  }
  if (--busy_ == 0) {
    changed_.notify_all();
  }
}

}  // namespace fluxo
