#pragma once

#include <string>

#include "clients/cli/views/lists.h"
#include "fluxo/v1/network.pb.h"
#include "fluxo/v1/routing.pb.h"

namespace fluxo::cli {

std::string reason_text(v1::UnroutedReason reason);
// Such as "split over 3 paths".
std::string split_text(const v1::Route& route);
// Empty if there is nothing to say.
std::string route_notes(const v1::Route& route);

// `network` gives the volumes, and the nodes along each path.
std::string routes_table(const v1::Network& network, const RouteList& routes,
                         const UnroutedList& unrouted);

using SegmentList = google::protobuf::RepeatedPtrField<v1::Segment>;

inline bool has_segments_alone(const v1::Route& route) {
  return route.arcs().empty() && !route.segments().empty();
}
// Whether it is a list, and not just the IGP's own route.
inline bool is_steered(const SegmentList& segments) {
  return segments.size() > 1 || (segments.size() == 1 && segments.Get(0).has_arc());
}
// Such as "to FRA, across FRA-WAW".
std::string segments_text(const SegmentList& segments);
// The same for a route with segments alone. It also says whether that is steered.
std::string igp_route_text(const SegmentList& segments);
// The same to follow the path that the list forces. Empty if there is no list.
std::string list_note(const SegmentList& segments);

}  // namespace fluxo::cli
