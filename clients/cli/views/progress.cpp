#include "clients/cli/views/progress.h"

#include <condition_variable>
#include <csignal>
#include <cstdio>

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "solver/run/deadline.h"

namespace fluxo::cli {
namespace {

constexpr std::chrono::milliseconds kRedraw{250};

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void overwrite_line(const std::string& text) {
  static_cast<void>(
      std::fputs(("\r\x1b[K" + text.substr(0, terminal_columns() - 1)).c_str(), stderr));
}

sigset_t interrupt_signal() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  return signals;
}

}  // namespace

Progress::Progress(std::string activity) : activity_(std::move(activity)) {
  if (isatty(STDERR_FILENO) == 1) {
    drawer_ = std::jthread([this](const std::stop_token& done) { draw(done); });
  }
}

void Progress::update(std::string detail) {
  const std::lock_guard lock(mutex_);
  detail_ = std::move(detail);
}

void Progress::draw(const std::stop_token& done) {
  const Clock::time_point start = Clock::now();
  std::condition_variable_any timer;
  std::unique_lock lock(mutex_);
  bool drawn = false;
  while (!timer.wait_for(lock, done, kRedraw, [&] { return done.stop_requested(); })) {
    overwrite_line(fmt::format("{} {:.1f} s  {}", activity_, seconds_since(start), detail_));
    drawn = true;
  }
  if (drawn) {
    overwrite_line("");
  }
}

Interrupt::Interrupt() {
  const sigset_t signals = interrupt_signal();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  listener_ = std::jthread([this, signals] {
    int signal = 0;
    sigwait(&signals, &signal);
    source_.request_stop();
  });
}

Interrupt::~Interrupt() {
  pthread_kill(listener_.native_handle(), SIGINT);
  listener_.join();
  const sigset_t signals = interrupt_signal();
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

}  // namespace fluxo::cli
