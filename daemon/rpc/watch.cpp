#include "daemon/rpc/watch.h"

#include "proto/wire/answers.h"

namespace fluxo {
namespace {

using Response = v1::WatchRoutingResponse;
using Update = wire::Parts<Response>;

// `source` is a State or a Delta.
template <class Source>
Update start_update(const Source& source, Response head = {}) {
  *head.mutable_routing() = wire::routing_head(source.summary, {source.revision, source.version});
  return Update(std::move(head));
}

Update snapshot_update(const Snapshot& state) {
  Update update = start_update(*state);
  wire::add_routes(update, state->network, state->routing, true, [](Response& part) {
    part.set_snapshot(true);
    return part.mutable_routing();
  });
  return update;
}

Update delta_update(const std::shared_ptr<const Delta>& delta) {
  Response head;
  if (delta->topology_changed) {
    head.set_topology_changed(true);
  }
  if (delta->demands_changed) {
    head.set_demands_changed(true);
  }
  Update update = start_update(*delta, std::move(head));
  wire::add_transition(update, {delta, &delta->transition});
  update.add_section(delta->transition.removed.size(), [delta](std::size_t i, Response& part) {
    return (*part.add_removed_demands() = delta->transition.removed[i]).size();
  });
  return update;
}

}  // namespace

std::optional<Update> Watch::operator()() {
  auto [delta, snapshot] = feed_->after(position_.lineage(), position_.version());
  if (!delta && !snapshot) {
    return std::nullopt;
  }
  // The split may be gone by now. A watcher that resumes must not be refused for it for ever.
  if (delta && !watcher_.covers(delta->transition)) {
    delta = nullptr;
    snapshot = feed_->state();
  }
  if (!delta) {
    watcher_.check(snapshot->network, snapshot->routing);
  }
  Update update = delta ? delta_update(delta) : snapshot_update(snapshot);
  position_.set_version(delta ? delta->version : snapshot->version);
  position_.set_lineage(delta ? delta->lineage : snapshot->lineage);
  update.add_section(1, [position = position_, whole = !delta](std::size_t, Response& part) {
    part.set_snapshot(whole);
    part.set_complete(true);
    *part.mutable_position() = position;
    return std::size_t{0};
  });
  return update;
}

}  // namespace fluxo
