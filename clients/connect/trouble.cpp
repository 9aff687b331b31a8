#include "clients/connect/trouble.h"

#include <spdlog/spdlog.h>

namespace fluxo::connect {

void Trouble::set(const std::string& cause) {
  std::string text = fmt::format("{}: {}", activity_, cause);
  if (text != text_) {
    spdlog::warn("{}", text);
    text_ = std::move(text);
  }
}

void Trouble::clear() {
  if (text_) {
    spdlog::info("{} works again", activity_);
    text_.reset();
  }
}

void Trouble::note(const std::exception_ptr& error) {
  if (!error) {
    clear();
    return;
  }
  try {
    std::rethrow_exception(error);
  } catch (const std::exception& cause) {
    set(cause.what());
  }
}

}  // namespace fluxo::connect
