#include "proto/wire/answers.h"

#include <algorithm>

#include "proto/wire/backup.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"

namespace fluxo::wire {
namespace {

// A section with an item for each element of a table. add(id, part) returns the message it added.
template <class Message, class Id, class Element, class Add>
void add_elements(Parts<Message>& parts, const Table<Id, Element>& table, const Add& add) {
  parts.add_section(table.slot_count(), [table, add](std::size_t slot, Message& part) {
    const Id id = id_at<Id>(slot);
    return table.contains(id) ? add(id, part)->ByteSizeLong() : 0;
  });
}

// holder(part) is the Network message in a part.
template <class Message, class Holder>
void add_network(Parts<Message>& parts, const Network& network, Holder holder) {
  add_elements(parts, network.nodes(), [=](NodeId id, Message& part) {
    v1::Node* node = holder(part)->add_nodes();
    to_wire(network.nodes()[id], *node);
    return node;
  });
  add_elements(parts, network.arcs(), [=](ArcId id, Message& part) {
    v1::Arc* arc = holder(part)->add_arcs();
    to_wire(network, network.arcs()[id], *arc);
    return arc;
  });
  add_elements(parts, network.demands(), [=](DemandId id, Message& part) {
    v1::Demand* demand = holder(part)->add_demands();
    to_wire(network, network.demands()[id], *demand);
    return demand;
  });
}

void add_point(Parts<v1::GetParetoResponse>& parts, const std::shared_ptr<const Front>& front,
               std::size_t position, bool include_routes) {
  const auto holder = [id = front->points[position].id](v1::GetParetoResponse& part) {
    auto& points = *part.mutable_front()->mutable_points();
    if (points.empty() || points.rbegin()->id() != id) {
      points.Add()->set_id(id);
    }
    return &*points.rbegin();
  };
  parts.add_section(1, [=](std::size_t, v1::GetParetoResponse& part) {
    const Front::Point& point = front->points[position];
    v1::ParetoPoint& message = *holder(part);
    *message.mutable_summary() = to_wire(point.summary);
    if (point.moves) {
      message.set_moves(static_cast<std::uint32_t>(*point.moves));
    }
    message.set_knee(position == front->knee);
    message.set_blend_weight(point.blend_weight);
    return message.ByteSizeLong();
  });
  if (!include_routes) {
    return;
  }
  const std::size_t slots = front->network().demands().slot_count();
  // Each point's routing is made only when its turn comes.
  parts.add_section(slots, [=, routing = Routing()](std::size_t slot,
                                                    v1::GetParetoResponse& part) mutable {
    if (slot == 0) {
      routing = front->routing_at(front->points[position]);
    }
    const auto id = id_at<DemandId>(slot);
    const Network& network = front->network();
    return network.demands().contains(id) ? add_route(network, id, routing[id], *holder(part)) : 0;
  });
}

}  // namespace

Parts<v1::GetNetworkResponse> network_parts(const Network& network, std::uint64_t revision) {
  v1::GetNetworkResponse head;
  head.set_revision(revision);
  head.mutable_network()->set_name(network.name());
  Parts parts(std::move(head));
  add_network(parts, network, [](v1::GetNetworkResponse& part) { return part.mutable_network(); });
  return parts;
}

Parts<v1::GetBackupResponse> backup_parts(const Situation& situation, Stamp stamp) {
  v1::GetBackupResponse head;
  v1::Backup& backup = *head.mutable_backup();
  backup.set_format(backup_format(situation));
  *backup.mutable_policy() = to_wire(situation.policy);
  backup.mutable_network()->set_name(situation.network.name());
  *backup.mutable_routing() = routing_head(situation.summary, stamp);
  // A restore has no use for it, and an earlier release that reads this format would refuse it.
  backup.mutable_routing()->mutable_summary()->clear_shed_lower_bound();
  Parts parts(std::move(head));
  add_network(parts, situation.network,
              [](v1::GetBackupResponse& part) { return part.mutable_backup()->mutable_network(); });
  add_routes(parts, situation.network, situation.routing, true,
             [](v1::GetBackupResponse& part) { return part.mutable_backup()->mutable_routing(); });
  return parts;
}

v1::Routing routing_head(const Summary& summary, Stamp stamp) {
  v1::Routing head;
  head.set_revision(stamp.revision);
  head.set_version(stamp.version);
  *head.mutable_summary() = to_wire(summary);
  return head;
}

Parts<v1::GetRoutingResponse> routing_parts(const Network& network, const Routing& routing,
                                            const Summary& summary, Stamp stamp) {
  v1::GetRoutingResponse head;
  *head.mutable_routing() = routing_head(summary, stamp);
  Parts parts(std::move(head));
  add_routes(parts, network, routing, true,
             [](v1::GetRoutingResponse& part) { return part.mutable_routing(); });
  return parts;
}

Parts<v1::GetArcLoadsResponse> arc_load_parts(const Network& network, const Routing& routing,
                                              Stamp stamp) {
  v1::GetArcLoadsResponse head;
  head.set_revision(stamp.revision);
  head.set_version(stamp.version);
  Parts parts(std::move(head));
  add_elements(parts, network.arcs(), [network, routing](ArcId id, v1::GetArcLoadsResponse& part) {
    v1::ArcLoad* load = part.add_arcs();
    to_wire(network, routing, id, *load);
    return load;
  });
  return parts;
}

Parts<v1::GetParetoResponse> front_parts(const std::shared_ptr<const Front>& front,
                                         bool include_routes) {
  v1::GetParetoResponse head;
  head.mutable_front()->set_revision(front->revision);
  head.mutable_front()->set_settled(front->settled);
  if (front->live) {
    *head.mutable_front()->mutable_live() = to_wire(*front->live);
  }
  Parts parts(std::move(head));
  for (std::size_t position = 0; position < front->points.size(); ++position) {
    add_point(parts, front, position, include_routes);
  }
  return parts;
}

void merge_part(const v1::SweepFailuresResponse& part, v1::SweepFailuresResponse& whole) {
  auto& failures = *whole.mutable_sweep()->mutable_failures();
  const int joint = failures.size();
  whole.mutable_sweep()->MergeFrom(part.sweep());
  if (joint > 0 && joint < failures.size() && !failures[joint].has_summary()) {
    failures[joint - 1].MergeFrom(failures[joint]);
    failures.DeleteSubrange(joint, 1);
  }
}

void merge_part(const v1::GetParetoResponse& part, v1::GetParetoResponse& whole) {
  v1::ParetoFront& front = *whole.mutable_front();
  front.set_revision(std::max(front.revision(), part.front().revision()));
  front.set_settled(front.settled() || part.front().settled());
  if (part.front().has_live()) {
    *front.mutable_live() = part.front().live();
  }
  auto& points = *front.mutable_points();
  for (const v1::ParetoPoint& point : part.front().points()) {
    const bool continues = !points.empty() && points.rbegin()->id() == point.id();
    (continues ? *points.rbegin() : *points.Add()).MergeFrom(point);
  }
}

}  // namespace fluxo::wire
