#pragma once

#include <algorithm>
#include <optional>
#include <ranges>
#include <string>

#include "clients/cli/views/output.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// The API's messages as text for people.

using NameList = google::protobuf::RepeatedPtrField<std::string>;
using RouteList = google::protobuf::RepeatedPtrField<v1::Route>;
using UnroutedList = google::protobuf::RepeatedPtrField<v1::Unrouted>;

template <class Item>
auto first_of(const google::protobuf::RepeatedPtrField<Item>& items, std::size_t most) {
  const auto count = std::min(most, static_cast<std::size_t>(items.size()));
  return std::ranges::subrange(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(count));
}

// Rows of name and value.
void add_summary(const v1::Summary& summary, TextTable& table);
void add_policy(const v1::Policy& policy, TextTable& table);
std::string objective_text(const v1::Policy& policy);

std::string summary_line(const v1::Summary& summary);
std::string commit_line(const v1::Commit& commit);
std::string fit_text(v1::Fit fit);
std::string reason_text(v1::UnroutedReason reason);
// Both are empty if there is nothing to say.
std::string route_notes(const v1::Route& route);
std::string constraints_text(const v1::Demand& demand);

// `network` gives the volumes, and the nodes along each path.
std::string routes_table(const v1::Network& network, const RouteList& routes,
                         const UnroutedList& unrouted);
// Sorts the arcs, fullest first, and keeps the first `top`.
void keep_fullest(v1::GetArcLoadsResponse& loads, std::optional<std::size_t> top);
std::string arcs_table(const v1::GetArcLoadsResponse& loads);
std::string network_tables(const v1::Network& network);

// Warns of overload, missed ceilings and unrouted demands. `subject` names the routing.
void warn_of_trouble(const v1::Summary& summary, const std::string& subject = "the routing");

// For an answer that does not keep off flapping arcs, as the daemon's own moves do.
void warn_of_holds(const v1::GetStatusResponse& status);

}  // namespace fluxo::cli
