#include "clients/cli/views/comparison.h"

#include <fmt/format.h>

#include "clients/cli/views/headroom.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {

std::string comparison_text(const v1::Comparison& comparison) {
  TextTable table("lrrr");
  table.row({"", "IGP", "CSPF", "FLUXO"});
  using One = const v1::Contestant&;
  const auto row = [&](const std::string& name, const auto& cell) {
    table.row({name, cell(comparison.igp()), cell(comparison.cspf()), cell(comparison.fluxo())});
  };
  const auto any = [&](const auto& test) {
    return test(comparison.igp()) || test(comparison.cspf()) || test(comparison.fluxo());
  };
  row("peak utilisation", [](One one) { return percent(one.summary().max_utilization()); });
  row("overload", [](One one) { return number(one.summary().overload()); });
  if (any([](One one) { return one.summary().unrouted_demands() > 0; })) {
    row("unrouted demands", [](One one) { return number(one.summary().unrouted_demands()); });
  }
  if (any([](One one) { return one.summary().drained_load() > 0; })) {
    row("load on drains", [](One one) { return number(one.summary().drained_load()); });
  }
  row("cost", [](One one) { return number(one.summary().cost()); });
  row("mean delay", [](One one) { return fmt::format("{:.2f} ms", one.mean_delay_ms()); });
  row("growth that fits",
      [](One one) { return one.has_growth() ? growth_text(one.growth()) : ""; });
  if (any([](One one) { return one.has_worst_failure(); })) {
    row("peak after the worst link failure",
        [](One one) { return percent(one.worst_failure().summary().max_utilization()); });
    row("that link", [](One one) { return one.worst_failure().name(); });
  }
  row("demands that need a tunnel", [](One one) { return number(one.steered_demands()); });
  row("most segments in a tunnel", [](One one) { return number(one.most_segments()); });
  return table.text();
}

}  // namespace fluxo::cli
