#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace fluxo {

// The number of processors that this process may run on.
std::size_t available_threads();

// Threads that work on one job at a time. The calling thread is member 0.
class Team {
 public:
  explicit Team(std::size_t size);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  std::size_t size() const { return threads_.size() + 1; }

  // Calls job(member) on every member and waits for all. Rethrows what a member throws.
  void run(const std::function<void(std::size_t)>& job);

  // Calls task(item, member) once for each item in [0, count), in no fixed order.
  template <class Task>
  void for_each(std::size_t count, Task task) {
    std::atomic<std::size_t> next = 0;
    run([&](std::size_t member) {
      for (std::size_t item = next++; item < count; item = next++) {
        task(item, member);
      }
    });
  }

  // Cuts [0, count) into a stretch for each member, or for fewer if one would be shorter than
  // `least`, and calls task(first, last, member) for each. There is always one for member 0.
  template <class Task>
  void split(std::size_t count, std::size_t least, Task task) {
    const std::size_t parts = std::min(size(), count / least);
    if (parts < 2) {
      task(0, count, 0);
      return;
    }
    run([&](std::size_t member) {
      if (member < parts) {
        task(count * member / parts, count * (member + 1) / parts, member);
      }
    });
  }

 private:
  void serve(std::size_t member);
  void work(std::size_t member);

  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void(std::size_t)>* job_ = nullptr;
  std::atomic<std::uint64_t> job_number_ = 0;
  std::atomic<std::size_t> busy_ = 0;
  int callers_processor_ = -1;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;
};

}  // namespace fluxo
