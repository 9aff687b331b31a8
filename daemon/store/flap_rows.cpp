#include "daemon/store/flap_rows.h"

#include <algorithm>

namespace fluxo {
namespace {

constexpr std::chrono::microseconds kMicrosecond{1};

std::int64_t unix_micros() {
  return std::chrono::system_clock::now().time_since_epoch() / kMicrosecond;
}

// However wrong a clock was, no time lies in the future, and none overflows.
Clock::duration sane_span(std::int64_t micros) {
  constexpr std::int64_t kLongest = std::chrono::years(1) / kMicrosecond;
  return std::clamp<std::int64_t>(micros, 0, kLongest) * kMicrosecond;
}

}  // namespace

std::vector<store::v1::FlapRow> flap_rows(const Flaps& before, const Flaps& after) {
  const Flaps::Histories& old = before.histories();
  const Flaps::Histories& histories = after.histories();
  std::vector<store::v1::FlapRow> rows;
  if (&old == &histories) {
    return rows;
  }
  for (const auto& [arc, history] : histories) {
    if (const auto known = old.find(arc); known == old.end() || known->second != history) {
      store::v1::FlapRow& row = rows.emplace_back();
      row.set_arc(arc);
      row.set_since_unix_micros(unix_micros() - (Clock::now() - history.since) / kMicrosecond);
      row.set_up(history.up);
      row.set_hold_micros(history.hold / kMicrosecond);
    }
  }
  for (const auto& entry : old) {
    if (!histories.contains(entry.first)) {
      rows.emplace_back().set_arc(entry.first);
    }
  }
  return rows;
}

void apply_flap_rows(const store::v1::Record& record, Flaps::Histories& histories) {
  for (const store::v1::FlapRow& row : record.flaps()) {
    if (row.has_since_unix_micros()) {
      const std::int64_t age = unix_micros() - std::max<std::int64_t>(row.since_unix_micros(), 0);
      histories[row.arc()] = {Clock::now() - sane_span(age), row.up(),
                              sane_span(row.hold_micros())};
    } else {
      histories.erase(row.arc());
    }
  }
}

}  // namespace fluxo
