#include "proto/program/thread_pool.h"

#include <thread>
#include <vector>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <sys/resource.h>
#include <unistd.h>

namespace fluxo {

void set_thread_priority(Priority priority) {
  // On Linux a nice value belongs to one thread. The process's id names its first thread.
  const int base = getpriority(PRIO_PROCESS, static_cast<id_t>(getpid()));
  setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), base + static_cast<int>(priority));
}

struct ThreadPool::Threads {
  boost::asio::io_context context;
  std::vector<std::jthread> runners;
  boost::asio::executor_work_guard<boost::asio::io_context::executor_type> open{
      context.get_executor()};
};

ThreadPool::ThreadPool(std::size_t threads, Priority priority)
    : threads_(std::make_unique<Threads>()) {
  for (std::size_t i = 0; i < threads; ++i) {
    threads_->runners.emplace_back([&context = threads_->context, priority] {
      set_thread_priority(priority);
      context.run();
    });
  }
}

ThreadPool::~ThreadPool() {
  threads_->open.reset();
  threads_->runners.clear();
}

void ThreadPool::post(std::function<void()> task) {
  boost::asio::post(threads_->context, std::move(task));
}

}  // namespace fluxo
