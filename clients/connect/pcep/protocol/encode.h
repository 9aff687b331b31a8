#pragma once

#include "clients/connect/pcep/protocol/messages.h"

// What a PCE says. Each message is about one path, since FRR aborts on two.
namespace fluxo::connect::pcep {

enum class ColorForm : std::uint8_t { kStandard, kCisco };

struct Creation {
  std::string name;
  RouterId source;
  RouterId target;
  std::uint32_t color = 0;
  ColorForm color_form = ColorForm::kCisco;
  // The PCE's address, by which the standard form names who made the path.
  RouterId originator;
  Labels labels;
};

Bytes open_message(Timers timers, std::uint8_t session);
Bytes keepalive_message();
Bytes close_message(CloseReason reason);
Bytes error_message(const Objection& objection);
// Says that the PCE cannot hold all of the router's paths.
Bytes overflow_message();

// With no labels it says that there is no path.
Bytes reply_message(std::uint32_t request, const Labels& labels);

Bytes create_message(std::uint32_t srp, const Creation& creation);
// With no labels it takes the path down.
Bytes update_message(std::uint32_t srp, const Report& path, const Labels& labels);
Bytes remove_message(std::uint32_t srp, const Report& path);
// Asks for the delegation of a path that a PCE has made, and that has lost its PCE.
Bytes claim_message(std::uint32_t srp, const Report& path);

}  // namespace fluxo::connect::pcep
