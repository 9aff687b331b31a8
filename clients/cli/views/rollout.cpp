#include "clients/cli/views/rollout.h"

#include <algorithm>
#include <unordered_map>

#include <fmt/format.h>

#include "clients/cli/views/output.h"
#include "clients/cli/views/routes.h"
#include "clients/cli/views/wording.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

void add_route_rows(const std::string& label, const v1::Route& route, const std::string& notes,
                    TextTable& table) {
  const auto spell = [](const NameList& arcs) { return fmt::format("{}", fmt::join(arcs, " ")); };
  const std::string paths =
      route.parts().empty() ? spell(route.arcs()) + list_note(route.segments()) : split_text(route);
  table.row({label, route.demand(),
             (has_segments_alone(route) ? igp_route_text(route.segments()) : paths) + notes});
  for (const v1::Part& part : route.parts()) {
    table.row({"", "  " + percent(part.share()), spell(part.arcs()) + list_note(part.segments())});
  }
}

}  // namespace

std::string rollout_text(const v1::Rollout& rollout) {
  if (rollout.steps().empty()) {
    return "";
  }
  std::string steps = " in " + counted(static_cast<std::size_t>(rollout.steps_size()), "step");
  return rollout.unsafe_arcs().empty() ? steps
                                       : steps + ", with " + unsafe_text(rollout.unsafe_arcs());
}

std::string unsafe_text(const google::protobuf::RepeatedPtrField<v1::UnsafeArc>& arcs) {
  const v1::UnsafeArc& worst = *std::ranges::max_element(arcs, {}, &v1::UnsafeArc::utilization);
  return fmt::format("{} above capacity on the way ({} at {})",
                     counted(static_cast<std::size_t>(arcs.size()), "arc"), printable(worst.arc()),
                     percent(worst.utilization()));
}

std::string detours_text(const google::protobuf::RepeatedPtrField<v1::Route>& detours,
                         bool routes) {
  if (detours.empty()) {
    return "";
  }
  TextTable table("lll");
  for (const v1::Route& route : detours) {
    add_route_rows("  detour", route, "", table);
  }
  return fmt::format("The moves take two safe updates, with {} on a detour in between.\n{}",
                     counted(static_cast<std::size_t>(detours.size()), "demand"),
                     routes ? table.text() : "");
}

std::string rollout_table(const v1::Routing& changes, const v1::Rollout& rollout) {
  TextTable table("lll");
  for (const v1::Unrouted& entry : changes.unrouted()) {
    table.row({"", entry.demand(), "unrouted: " + reason_text(entry.reason())});
  }
  const auto add = [&](const std::string& step, const v1::Route& route) {
    add_route_rows(step, route, route_notes(route), table);
    if (!route.backup_arcs().empty()) {
      table.row({"", "  backup", fmt::format("{}", fmt::join(route.backup_arcs(), " "))});
    }
  };
  std::unordered_map<std::string_view, const v1::Route*> routes;
  for (const v1::Route& route : changes.routes()) {
    if (rollout.steps().empty()) {
      add("", route);
    } else {
      routes.emplace(route.demand(), &route);
    }
  }
  for (int step = 0; step < rollout.steps_size(); ++step) {
    for (const std::string& demand : rollout.steps(step).demands()) {
      add(fmt::format("  step {}", step + 1), *routes.at(demand));
    }
  }
  for (const v1::UnsafeArc& arc : rollout.unsafe_arcs()) {
    table.row({"  unsafe", arc.arc(), "reaches " + percent(arc.utilization())});
  }
  return table.text();
}

}  // namespace fluxo::cli
