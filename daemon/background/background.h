#pragma once

#include <memory>
#include <thread>

#include "daemon/engine/engine.h"
#include "daemon/runtime/alarm.h"

namespace fluxo {

// Improves the live routing and works out the front, by turns, on `threads` threads of low
// priority. It sleeps once both have settled. The engine must outlive it.
class Background {
 public:
  Background(Engine& engine, std::size_t threads);
  ~Background();
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;

 private:
  class Runner;

  std::shared_ptr<Alarm> alarm_;
  Signal::Subscription subscription_;
  std::jthread thread_;
};

}  // namespace fluxo
