#include "daemon/intake/description.h"

#include <algorithm>

#include <fmt/core.h>
#include <google/protobuf/text_format.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

constexpr int kChangesDescribed = 10;
constexpr std::size_t kLongestDescription = 300;

std::string in_brief(const google::protobuf::Message& message) {
  google::protobuf::TextFormat::Printer printer;
  printer.SetSingleLineMode(true);
  printer.SetUseUtf8StringEscaping(true);
  printer.SetUseShortRepeatedPrimitives(true);
  std::string text;
  printer.PrintToString(message, &text);
  text.erase(text.find_last_not_of(' ') + 1);
  return text.size() > kLongestDescription ? printable(text.substr(0, kLongestDescription)) + "..."
                                           : printable(text);
}

std::string change_text(const v1::Change& change) {
  return change.has_replace_demands()
             ? fmt::format("replace_demands with {}", change.replace_demands().demands_size())
             : in_brief(change);
}

std::string policy_text(const v1::PolicyUpdate& update) {
  return "policy { " + in_brief(update) + " }";
}

std::string size_text(const v1::Network& network) {
  return fmt::format("network {}: {} nodes, {} arcs, {} demands", quote(network.name()),
                     network.nodes_size(), network.arcs_size(), network.demands_size());
}

bool sets_only_traffic(const v1::DemandUpdate& demand) {
  return demand.has_volume() &&
         !(demand.has_priority() || demand.has_arc_costs() || demand.has_max_delay_ms() ||
           demand.has_max_hops() || demand.has_avoid_tags() || demand.has_require_tags() ||
           demand.has_avoid_nodes() || demand.has_pinned_arcs() || demand.has_protection() ||
           demand.has_max_paths() || demand.has_color());
}

bool only_reports_traffic(const v1::Change& change) {
  if (change.has_set_demand()) {
    const v1::DemandUpdate& demand = change.set_demand();
    return sets_only_traffic(demand) && !demand.has_source() && !demand.has_target();
  }
  const auto& matrix = change.replace_demands().demands();
  return change.has_scale_demands() || change.has_scale_demand() ||
         (!matrix.empty() && std::ranges::all_of(matrix, sets_only_traffic));
}

}  // namespace

HistoryEntry describe(const v1::ApplyRequest& request) {
  HistoryEntry entry{.call = "Apply",
                     .change_count = static_cast<std::uint32_t>(request.changes_size()),
                     .traffic_only = request.policy().ByteSizeLong() == 0 &&
                                     std::ranges::all_of(request.changes(), only_reports_traffic)};
  for (int i = 0; i < std::min(request.changes_size(), kChangesDescribed); ++i) {
    entry.changes.push_back(change_text(request.changes(i)));
  }
  if (request.policy().ByteSizeLong() > 0) {
    entry.changes.push_back(policy_text(request.policy()));
    ++entry.change_count;
  }
  return entry;
}

HistoryEntry describe(const v1::SetPolicyRequest& request) {
  return {.call = "SetPolicy", .changes = {policy_text(request.update())}};
}

HistoryEntry describe(const v1::SelectParetoPointRequest& request) {
  return {.call = "SelectParetoPoint", .changes = {"select point " + quote(request.point())}};
}

HistoryEntry describe(const v1::ReplaceNetworkRequest& request) {
  return {.call = "ReplaceNetwork", .changes = {"load " + size_text(request.network())}};
}

HistoryEntry describe(const v1::RestoreBackupRequest& request) {
  return {
      .call = "RestoreBackup",
      .changes = {fmt::format("restore revision {} of {}", request.backup().routing().revision(),
                              size_text(request.backup().network()))}};
}

HistoryEntry describe(const v1::ReoptimizeRequest& request) {
  return {.call = "Reoptimize",
          .changes = {request.has_max_moves()
                          ? fmt::format("reoptimize, with at most {} moves", request.max_moves())
                          : "reoptimize"}};
}

HistoryEntry describe(const v1::AdoptRoutesRequest& request) {
  return {.call = "AdoptRoutes",
          .changes = {fmt::format("adopt {} route{}{}", request.routes_size(),
                                  request.routes_size() == 1 ? "" : "s",
                                  request.force() ? ", by force" : "")}};
}

HistoryEntry describe(const v1::UndoRequest& request) {
  return {
      .call = "Undo",
      .changes = {fmt::format(
          "undo{}{}{}",
          request.has_to_revision() ? fmt::format(" to revision {}", request.to_revision()) : "",
          request.volumes() ? ", with volumes" : "", request.failures() ? ", with failures" : "")}};
}

}  // namespace fluxo
