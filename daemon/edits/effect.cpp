#include "daemon/edits/effect.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "daemon/edits/field_edits.h"
#include "daemon/edits/messages.h"
#include "proto/wire/policy.h"
#include "solver/model/unknown_tags.h"

namespace fluxo {
namespace {

// For each list. Together they keep an answer far below gRPC's limit of 4 MB.
constexpr std::size_t kListBytes = std::size_t{512} << 10U;

// Counts all edits, and lists the first.
class EditList {
 public:
  struct Room {
    int edits;
    std::size_t bytes;
  };

  EditList(const Edits& edits, Room room, v1::Effect& effect)
      : edits_(&edits), room_(room), effect_(&effect) {}

  // fill(edit) is called only if there is room.
  template <class Fill>
  void add(v1::ElementKind kind, v1::EditAction action, Fill fill) {
    effect_->set_edit_count(effect_->edit_count() + 1);
    if (effect_->edits_size() < room_.edits && bytes_ < room_.bytes) {
      v1::Edit& edit = *effect_->add_edits();
      edit.set_kind(kind);
      edit.set_action(action);
      fill(edit);
      bytes_ += edit.ByteSizeLong();
    }
  }

  template <class Id>
  void add_elements(v1::ElementKind kind, const std::vector<Pairing<Id>>& pairings,
                    v1::EditCounts* (v1::Effect::*counts_of)()) {
    for (const Pairing<Id> ids : pairings) {
      add(kind, count(ids, *(effect_->*counts_of)()), [&](v1::Edit& edit) {
        edit.set_id(id_of(*edits_, ids));
        add_field_edits(ids.added() ? MessageOf<Id>() : message_of(edits_->before, ids.before),
                        ids.removed() ? MessageOf<Id>() : message_of(edits_->after, ids.after),
                        edit);
      });
    }
  }

  // The commonest edit by far, and so done without reflection.
  void add_volumes() {
    for (const Pairing<DemandId> ids : edits_->volumes) {
      add(v1::ELEMENT_KIND_DEMAND, count(ids, *effect_->mutable_demands()), [&](v1::Edit& edit) {
        edit.set_id(id_of(*edits_, ids));
        add_field_edit("volume", fmt::to_string(edits_->before.demands()[ids.before].volume),
                       fmt::to_string(edits_->after.demands()[ids.after].volume), edit);
      });
    }
  }

 private:
  template <class Id>
  static v1::EditAction count(Pairing<Id> ids, v1::EditCounts& counts) {
    if (ids.added()) {
      counts.set_added(counts.added() + 1);
      return v1::EDIT_ACTION_ADDED;
    }
    if (ids.removed()) {
      counts.set_removed(counts.removed() + 1);
      return v1::EDIT_ACTION_REMOVED;
    }
    counts.set_changed(counts.changed() + 1);
    return v1::EDIT_ACTION_CHANGED;
  }

  const Edits* edits_;
  Room room_;
  v1::Effect* effect_;
  std::size_t bytes_ = 0;
};

void set_report(const UndoReport& undo, v1::UndoReport& message) {
  constexpr std::size_t kMostRevisions = 100;
  message.set_to_revision(undo.to);
  if (undo.undone) {
    message.set_undone_revision(*undo.undone);
  }
  message.set_left_volumes(undo.left_volumes);
  message.set_left_failures(undo.left_failures);
  for (std::size_t i = 0; i < std::min(undo.routing_revisions.size(), kMostRevisions); ++i) {
    message.add_routing_revisions(undo.routing_revisions[i]);
  }
}

// Returns how many it leaves out.
std::uint32_t list_outages(const Network& network, const Returns& returns,
                           google::protobuf::RepeatedPtrField<v1::Outage>& list) {
  std::set<std::tuple<v1::ElementKind, std::string_view, bool, bool>> outages;
  for (const auto& [id, down, drained] : returns.nodes) {
    outages.emplace(v1::ELEMENT_KIND_NODE, network.nodes()[id].name, down, drained);
  }
  for (const auto& [id, down, drained] : returns.arcs) {
    outages.emplace(v1::ELEMENT_KIND_LINK, network.arcs()[id].link, down, drained);
  }
  std::size_t bytes = 0;
  for (const auto& [kind, name, down, drained] : outages) {
    if (bytes < kListBytes) {
      v1::Outage& outage = *list.Add();
      outage.set_kind(kind);
      outage.set_name(std::string(name));
      outage.set_down(down);
      outage.set_drained(drained);
      bytes += outage.ByteSizeLong();
    }
  }
  return static_cast<std::uint32_t>(std::ssize(outages) - list.size());
}

bool takes_a_tag_away(const Edits& edits) {
  return std::ranges::any_of(edits.arcs, [&](Pairing<ArcId> ids) {
    if (ids.added()) {
      return false;
    }
    const std::vector<std::string>& old = edits.before.arcs()[ids.before].tags;
    return !old.empty() && (ids.removed() || old != edits.after.arcs()[ids.after].tags);
  });
}

}  // namespace

v1::Effect effect_of(const Edits& edits, const Policy& old_policy, const Policy& policy,
                     const std::optional<UndoReport>& undo, bool dry_run) {
  // The history keeps thousands of these.
  constexpr EditList::Room kUsualRoom{10, 4096};
  constexpr EditList::Room kRoomInDryRun{1000, kListBytes};
  v1::Effect effect;
  effect.set_dry_run(dry_run);
  EditList list(edits, dry_run ? kRoomInDryRun : kUsualRoom, effect);
  if (old_policy != policy) {
    list.add(v1::ELEMENT_KIND_POLICY, v1::EDIT_ACTION_CHANGED, [&](v1::Edit& edit) {
      add_field_edits(wire::to_wire(old_policy), wire::to_wire(policy), edit);
    });
  }
  if (edits.before.name() != edits.after.name()) {
    list.add(v1::ELEMENT_KIND_NETWORK, v1::EDIT_ACTION_CHANGED, [&](v1::Edit& edit) {
      add_field_edit("name", edits.before.name(), edits.after.name(), edit);
    });
  }
  list.add_elements(v1::ELEMENT_KIND_NODE, edits.nodes, &v1::Effect::mutable_nodes);
  list.add_elements(v1::ELEMENT_KIND_ARC, edits.arcs, &v1::Effect::mutable_arcs);
  list.add_elements(v1::ELEMENT_KIND_DEMAND, edits.demands, &v1::Effect::mutable_demands);
  list.add_volumes();
  if (undo) {
    set_report(*undo, *effect.mutable_undo());
  }
  return effect;
}

void add_warnings(const Edits& edits, const Returns& kept, bool load, v1::Effect& effect) {
  effect.set_outages_omitted(
      list_outages(edits.after, returns_of(edits), *effect.mutable_returned()) +
      list_outages(edits.after, kept, *effect.mutable_kept()));
  TagCheck tags;
  if (load || takes_a_tag_away(edits)) {
    tags.add(edits.after.demands());
  }
  for (const Pairing<DemandId> ids : edits.demands) {
    if (!ids.removed()) {
      tags.add(edits.after.demands()[ids.after]);
    }
  }
  for (const std::string& tag : tags.unknown(edits.after.arcs())) {
    effect.add_unknown_tags(tag);
  }
}

}  // namespace fluxo
