// A router's bytes, through the decoder and into the state that the connector keeps of that router.
#include <cstdlib>

#include "clients/connect/pcep/protocol/decode.h"
#include "clients/connect/pcep/protocol/router.h"

namespace fluxo::connect::pcep {
namespace {

constexpr std::uint32_t kTarget = 0xC0000203;

void require(bool holds) {
  if (!holds) {
    std::abort();
  }
}

// Whatever a router has said, what it is sent is well framed.
void check_sent(const Bytes& message) {
  try {
    require(message_size(message) == message.size());
    objects_in(ByteView(message).subspan(kHeaderSize));
  } catch (const Malformed&) {
    require(false);
  }
}

// Some of three policies, and new labels for every path that the router has, as the bits say.
Wants wants_of(const Router& router, unsigned bits) {
  Wants wants{.spares = (bits & 8U) != 0};
  const Labels labels((bits >> 4U) % 4, 16003);
  for (std::uint32_t color = 0; color < 3; ++color) {
    if ((bits >> color & 1U) != 0) {
      wants.paths[policy_name({color + 1, RouterId(kTarget)})] =
          labels.empty() ? std::nullopt : std::optional(labels);
    }
  }
  for (const auto& [name, path] : router.paths()) {
    if (path.report && !key_in_name(name)) {
      wants.paths[name] = labels;
    }
  }
  return wants;
}

void play(ByteView stream) {
  constexpr std::size_t kWindow = 2;
  const Router* self = nullptr;
  const auto on_action = [&](Action action, const std::string& name, const Labels&) {
    const Report* report = self->report_of(name);
    // It touches no path that it neither made nor was delegated.
    require(key_in_name(name) ||
            (action == Action::kUpdate && report != nullptr && report->delegated));
  };
  Router router({.installs = true, .color_form = ColorForm::kStandard, .pace = {kWindow}},
                {.stateful = true, .updates = true, .initiates = true},
                {check_sent, on_action, [](const std::string&, const Refusal&) {}});
  self = &router;
  Clock::time_point now;
  for (std::optional<std::size_t> size; (size = message_size(stream)) && *size <= stream.size();
       stream = stream.subspan(*size)) {
    for (const Statement& statement : decode(stream.first(*size))) {
      if (const auto* report = std::get_if<Report>(&statement)) {
        router.receive(*report, now);
      } else if (const auto* error = std::get_if<Error>(&statement)) {
        router.receive(*error, now);
      } else if (const auto* objection = std::get_if<Objection>(&statement)) {
        check_sent(error_message(*objection));
      }
    }
    // The header's five unused bits say what else happens.
    const unsigned spare = stream[0] & 0x1FU;
    now += std::chrono::seconds((spare & 3U) * 15);
    if (spare == 0x1F) {
      router.forget_wants();
    } else if (spare == 0x1E) {
      router.suspend();
    } else if (spare >= 4) {
      router.want(wants_of(router, spare * 37 % 64));
    }
    router.give_up_on_overdue(now);
    router.send_due(now);
    const auto pending = [](const auto& entry) { return entry.second.pending(); };
    require(std::ranges::count_if(router.paths(), pending) <= std::ptrdiff_t{kWindow});
  }
}

}  // namespace
}  // namespace fluxo::connect::pcep

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    fluxo::connect::pcep::play({data, size});
  } catch (const fluxo::connect::pcep::Malformed&) {
    return 0;
  }
  return 0;
}
