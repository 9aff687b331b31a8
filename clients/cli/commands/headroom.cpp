#include <cmath>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/answers.h"
#include "proto/wire/questions.h"

namespace fluxo::cli {
namespace {

constexpr std::size_t kBottlenecksShown = 10;

v1::Headroom ask_headroom(const Options& options) {
  v1::GetHeadroomRequest request;
  if (options.upgrades) {
    request.set_upgrades(*options.upgrades);
  }
  if (options.upgrade_share) {
    request.set_upgrade_share(*options.upgrade_share);
  }
  if (options.time_limit) {
    request.set_time_limit_seconds(*options.time_limit);
  }
  if (options.files.empty()) {
    const Progress progress("asking the daemon");
    return api::Client(options.server).headroom(std::move(request));
  }
  const Situation start = solved(read_files(options, options.scale), updated({}, options.policy),
                                 {.method = Method::kShortestPath});
  Headroom headroom = find_headroom(start, wire::from_wire(request), FileSearch(options).options());
  headroom.growth_as_routed.reset();  // files have no routing
  return std::move(
      *wire::merged(wire::headroom_parts(std::make_shared<const Headroom>(std::move(headroom)), 0))
           .mutable_headroom());
}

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
  TextTable table("lrrrrrr");
  table.row(
      {"ARC", "CAPACITY", "USED", "GAIN PER " + number(amount), "WITH CAPACITY", "FITS", "LIMIT"});
  std::size_t listed = 0;
  for (const v1::Bottleneck& arc : headroom.bottlenecks()) {
    std::vector<std::string> row{
        arc.arc(), number(arc.capacity()), percent(arc.utilization()),
        "+" + fine_percent(amount * arc.price() / headroom.growth().found())};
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
  return fmt::format(
      "\n{} at that growth. The gain is an estimate; the last columns are from solving again.\n{}",
      listed == 1 ? "1 arc binds" : counted(listed, "arc") + " bind", table.text());
}

}  // namespace

void headroom(const Options& options) {
  const v1::Headroom answer = ask_headroom(options);
  const v1::Growth& growth = answer.growth();
  if (options.json) {
    print_json(answer);
  } else if (!answer.has_growth()) {
    print("No traffic crosses an arc, so nothing limits its growth.\n");
  } else {
    TextTable table("ll");
    if (answer.has_utilization_ceiling()) {
      table.row({"ceiling", percent(answer.utilization_ceiling())});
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
    print(table.text() + bottlenecks_table(answer, options.top.value_or(kBottlenecksShown)));
  }
  if (answer.has_growth() && growth.found() * kFitRatio < 1) {
    warn(answer.growth_to_capacity().found() * kFitRatio >= 1
             ? "no routing was found in which today's traffic keeps to the ceiling on utilisation"
             : "no routing was found in which today's traffic fits");
  }
  if (answer.unrouted_demands() > 0) {
    warn(fmt::format("this leaves out {} with no path",
                     counted(answer.unrouted_demands(), "demand")));
  }
}

}  // namespace fluxo::cli
