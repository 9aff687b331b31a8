#include "daemon/edits/step.h"

#include "daemon/edits/messages.h"
#include "proto/wire/policy.h"

namespace fluxo {
namespace {

// About what an element takes at least, with its id.
constexpr std::size_t kLeastImageBytes = 24;

// Each returns false once it has used up the room.
template <class Id>
bool add_images(const Edits& edits, const std::vector<Pairing<Id>>& pairings,
                google::protobuf::RepeatedPtrField<store::v1::ImageRow>& rows, std::size_t& room) {
  for (const Pairing<Id> ids : pairings) {
    store::v1::ImageRow& row = *rows.Add();
    row.set_id(id_of(edits, ids));
    if (!ids.added()) {
      row.set_before(message_of(edits.before, ids.before).SerializeAsString());
    }
    if (!ids.added() && !ids.removed()) {
      row.set_reading(reading_of(message_of(edits.after, ids.after)));
    }
    if (row.ByteSizeLong() > room) {
      return false;
    }
    room -= row.ByteSizeLong();
  }
  return true;
}

bool add_images(const Edits& edits, store::v1::Images& images, std::size_t room) {
  if (edits.size() * kLeastImageBytes > room) {
    return false;
  }
  for (const Pairing<DemandId> ids : edits.volumes) {
    images.add_volume_ids(id_of(edits, ids));
    images.add_old_volumes(edits.before.demands()[ids.before].volume);
    images.add_new_volumes(edits.after.demands()[ids.after].volume);
  }
  const std::size_t most = room;
  return add_images(edits, edits.nodes, *images.mutable_nodes(), room) &&
         add_images(edits, edits.arcs, *images.mutable_arcs(), room) &&
         add_images(edits, edits.demands, *images.mutable_demands(), room) &&
         images.ByteSizeLong() <= most;
}

}  // namespace

std::uint64_t latest_of(StepKind kind, std::uint64_t revision, const UndoStep& step) {
  return !step || static_cast<StepKind>(step->kind()) == kind
             ? revision
             : step->previous(static_cast<int>(kind));
}

void link_step(const UndoStep& before, store::v1::StepRow& step) {
  for (const StepKind kind : {StepKind::kChange, StepKind::kFailures, StepKind::kVolumes}) {
    step.add_previous(latest_of(kind, step.base(), before));
  }
}

void set_images(const Edits& edits, const Policy* old_policy, store::v1::StepRow& step) {
  store::v1::Images images;
  if (old_policy != nullptr) {
    images.set_policy(wire::to_wire(*old_policy).SerializeAsString());
  }
  if (edits.before.name() != edits.after.name()) {
    images.set_network_name(edits.before.name());
  }
  step.set_from_empty(edits.before.nodes().size() == 0 && !edits.arcs.empty());
  if (step.from_empty() ||
      add_images(edits, images, Journal::most_images(static_cast<StepKind>(step.kind())))) {
    step.set_images(images.SerializeAsString());
  }
}

}  // namespace fluxo
