#pragma once

#include <array>

namespace fluxo::cli {

// A command of `link` and of `node` that sets one of the element's two states.
struct StateCommand {
  const char* word;
  const char* description;
  // Otherwise it sets `drained`.
  bool sets_down;
  bool value;

  template <class Update>
  void set_in(Update& update) const {
    sets_down ? update.set_down(value) : update.set_drained(value);
  }
};

inline constexpr std::array<StateCommand, 4> kStateCommands{
    {{"down", "It has failed, and carries nothing", true, true},
     {"up", "It works again", true, false},
     {"drain", "Move off every demand that has another path", false, true},
     {"undrain", "Let demands use it again", false, false}}};

}  // namespace fluxo::cli
