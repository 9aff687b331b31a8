#include "clients/cli/views/headroom.h"

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "clients/cli/views/names.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

// What was found is rounded down, and what is proved up, so that both stay true.
enum class Rounding : std::uint8_t { kDown, kUp };

std::string factor_text(double factor, Rounding rounding) {
  const double unit = std::pow(10, std::floor(std::log10(factor)) - 4);
  const double shown = unit * (rounding == Rounding::kUp ? std::ceil(factor / unit - 1e-6)
                                                         : std::floor(factor / unit + 1e-6));
  return "x " + number(shown);
}

std::string bottlenecks_table(const v1::Headroom& headroom, std::size_t top) {
  // A round amount that is small against the first arc.
  const double amount =
      std::pow(10, std::floor(std::log10(headroom.bottlenecks(0).capacity())) - 1);
  const bool survives = headroom.has_failure_ceiling();
  TextTable table(survives ? "lrrlrrr" : "lrrrrrr");
  table.row({"ARC", "CAPACITY", "USED", survives ? "WHEN THIS FAILS" : "GAIN PER " + number(amount),
             "WITH CAPACITY", "FITS", "LIMIT"});
  std::size_t listed = 0;
  for (const v1::Bottleneck& arc : headroom.bottlenecks()) {
    std::vector<std::string> row{
        arc.arc(), number(arc.capacity()), percent(arc.utilization()),
        survives ? "" : "+" + fine_percent(amount * arc.price() / headroom.growth().found())};
    if (arc.has_failure()) {
      row.back() = name_of(arc.failure_kind()) + " " + arc.failure();
    }
    if (arc.has_upgraded()) {
      const v1::Growth& growth = arc.upgraded();
      row.insert(row.end(), {number(arc.capacity() + arc.added_capacity()),
                             factor_text(growth.found(), Rounding::kDown),
                             growth.has_limit() ? factor_text(growth.limit(), Rounding::kUp) : ""});
    }
    if (listed++ < top || arc.has_upgraded()) {
      table.row(std::move(row));
    }
  }
  const char* notes = " The gain is an estimate; the last columns are from solving again.";
  if (survives) {
    const bool solved = std::ranges::any_of(headroom.bottlenecks(), &v1::Bottleneck::has_upgraded);
    notes = solved ? " The last columns are from solving again." : "";
  }
  return fmt::format("\n{} at that growth.{}\n{}",
                     listed == 1 ? "1 arc binds" : counted(listed, "arc") + " bind", notes,
                     table.text());
}

}  // namespace

std::string growth_text(double factor) {
  return factor_text(factor, Rounding::kDown);
}

std::string headroom_text(const v1::Headroom& answer, std::size_t top) {
  if (!answer.has_growth()) {
    return "No traffic crosses an arc, so nothing limits its growth.\n";
  }
  const v1::Growth& growth = answer.growth();
  TextTable table("ll");
  if (answer.has_utilization_ceiling()) {
    table.row({"ceiling", percent(answer.utilization_ceiling())});
  }
  if (answer.has_failure_ceiling()) {
    table.row({"failure ceiling", percent(answer.failure_ceiling())});
  }
  table.row({"growth that fits",
             fmt::format("{} ({:+.1f}%)", factor_text(growth.found(), Rounding::kDown),
                         100 * (growth.found() - 1))});
  table.row({"proved limit",
             growth.has_limit() ? factor_text(growth.limit(), Rounding::kUp) : "none proved"});
  if (answer.has_growth_as_routed()) {
    table.row({"with no moves", factor_text(answer.growth_as_routed(), Rounding::kDown)});
  }
  if (answer.has_growth_to_capacity()) {
    table.row(
        {"up to capacity", factor_text(answer.growth_to_capacity().found(), Rounding::kDown)});
  }
  return table.text() + bottlenecks_table(answer, top);
}

}  // namespace fluxo::cli
