#include "daemon/engine/lane.h"

#include <thread>
#include <vector>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <sched.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace fluxo {
namespace {

constexpr std::uint64_t kLongSliceNs = 20'000'000;

// The kernel's struct sched_attr, which the C library does not declare.
struct SchedulerAttributes {
  std::uint32_t size = sizeof(SchedulerAttributes);
  std::uint32_t policy = SCHED_OTHER;
  std::uint64_t flags = 0;
  std::int32_t nice = 0;
  std::uint32_t priority = 0;
  std::uint64_t runtime = 0;
  std::uint64_t deadline = 0;
  std::uint64_t period = 0;
};

}  // namespace

void set_thread_priority(Priority priority) {
  if (priority == Priority::kRepair) {
    return;
  }
  // On Linux a nice value belongs to one thread. The process's id names its first thread.
  const int nice =
      getpriority(PRIO_PROCESS, static_cast<id_t>(getpid())) + static_cast<int>(priority);
  setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), nice);
  // From Linux 6.12 on, a thread that asks for long slices gives way at once to one that wakes up.
  // Earlier kernels ignore the request.
  const SchedulerAttributes attributes{.nice = nice, .runtime = kLongSliceNs};
  syscall(SYS_sched_setattr, 0, &attributes, 0);
}

struct Lane::Threads {
  boost::asio::io_context context;
  std::vector<std::jthread> runners;
  boost::asio::executor_work_guard<boost::asio::io_context::executor_type> open{
      context.get_executor()};
};

Lane::Lane(std::size_t threads, Priority priority) : threads_(std::make_unique<Threads>()) {
  for (std::size_t i = 0; i < threads; ++i) {
    threads_->runners.emplace_back([&context = threads_->context, priority] {
      set_thread_priority(priority);
      context.run();
    });
  }
}

Lane::~Lane() {
  threads_->open.reset();
  threads_->runners.clear();
}

void Lane::post(std::function<void()> task) {
  boost::asio::post(threads_->context, std::move(task));
}

}  // namespace fluxo
