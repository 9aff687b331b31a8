#pragma once

#include <mutex>
#include <string>
#include <thread>

namespace fluxo::cli {

// While it lives, and if standard error is a terminal, one line there says what is going on and for
// how long. Quick work shows nothing.
class Progress {
 public:
  explicit Progress(std::string activity);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() = default;

  // Safe for any thread.
  void update(std::string detail);

 private:
  void draw(const std::stop_token& done);

  std::string activity_;
  std::mutex mutex_;
  std::string detail_;
  std::jthread drawer_;
};

// While it lives, Ctrl-C stops the token and not the program. Make it before any other thread.
class Interrupt {
 public:
  Interrupt();
  ~Interrupt();
  Interrupt(const Interrupt&) = delete;
  Interrupt& operator=(const Interrupt&) = delete;

  std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  std::jthread listener_;
};

}  // namespace fluxo::cli
