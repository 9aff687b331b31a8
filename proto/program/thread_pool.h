#pragma once

#include <functional>
#include <memory>

namespace fluxo {

// Who goes first when the processors are busy, as an offset to the nice value.
enum class Priority : std::uint8_t { kRepair = 0, kQuestion = 3, kBackground = 10 };

// Gives the calling thread, and the threads it starts, this priority.
void set_thread_priority(Priority priority);

// Threads that run posted tasks, on Asio. With one thread it is a strand: its tasks run one at a
// time, in order. The destructor finishes all that was posted.
class ThreadPool {
 public:
  ThreadPool(std::size_t threads, Priority priority);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  // The task must not throw.
  void post(std::function<void()> task);

 private:
  struct Threads;
  std::unique_ptr<Threads> threads_;
};

}  // namespace fluxo
