#include "clients/cli/views/front.h"

#include <fmt/format.h>

#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {

std::string front_table(const v1::ParetoFront& front) {
  TextTable table("lrrrrrl");
  const bool survives = front.points(0).summary().has_worst_utilization();
  table.row({"POINT", "COST", "ABOVE CHEAPEST", survives ? "WORST" : "CONGESTION", "PEAK",
             front.has_live() ? "MOVES" : ""});
  for (const v1::ParetoPoint& point : front.points()) {
    const v1::Summary& summary = point.summary();
    const double cheapest = front.points(0).summary().cost();
    table.row({point.id(), number(summary.cost()),
               cheapest > 0 ? fmt::format("+{}", fine_percent(summary.cost() / cheapest - 1)) : "",
               survives ? percent(summary.worst_utilization()) : number(summary.congestion()),
               percent(summary.max_utilization()), point.has_moves() ? number(point.moves()) : "",
               point.knee() ? "knee" : ""});
  }
  return table.text();
}

}  // namespace fluxo::cli
