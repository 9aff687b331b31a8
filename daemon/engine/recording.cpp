#include "daemon/engine/recording.h"

#include "daemon/edits/effect.h"
#include "daemon/edits/step.h"

namespace fluxo {
namespace {

template <class... Content>
bool holds_one_of(const Write& write) {
  return (std::holds_alternative<Content>(write.content) || ...);
}

StepKind kind_of(const Write& write, const Edits& edits, bool policy_changed) {
  if (policy_changed || !edits.only_readings() || write.only_chooses_routes() ||
      holds_one_of<Undo, Restoration>(write)) {
    return StepKind::kChange;
  }
  if (edits.size() == 0) {
    return StepKind::kNothing;
  }
  if (holds_one_of<Network>(write) || write.policy) {
    return StepKind::kChange;
  }
  return edits.topology() ? StepKind::kFailures : StepKind::kVolumes;
}

}  // namespace

Recording apply_and_record(Draft& draft, const Write& write, const StepFinder& find) {
  const State& state = draft.state();
  const std::uint64_t base = state.revision;
  const Network old_network = state.network;
  const Policy old_policy = state.policy;
  const Applied applied = draft.apply(write, find);
  const Edits edits(old_network, state.network, applied.touched);
  const bool policy_changed = old_policy != state.policy;

  HistoryEntry entry = write.entry;
  entry.revision = state.revision;
  entry.unix_millis =
      std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
  entry.request_id = write.request_id;

  const StepKind kind = kind_of(write, edits, policy_changed);
  entry.traffic_only = entry.traffic_only || kind == StepKind::kVolumes;
  const auto step = std::make_shared<store::v1::StepRow>();
  step->set_revision(state.revision);
  step->set_base(base);
  step->set_unix_millis(entry.unix_millis);
  step->set_kind(static_cast<std::uint32_t>(kind));
  step->set_measured(applied.undo ? applied.undo->measured : entry.traffic_only);
  step->set_chose_routes(write.only_chooses_routes() || holds_one_of<Restoration>(write));
  if (applied.undo) {
    step->set_undone_to(applied.undo->to);
  }
  link_step(find(base), *step);
  set_images(edits, policy_changed ? &old_policy : nullptr, *step);

  const auto effect = std::make_shared<v1::Effect>(
      effect_of(edits, old_policy, state.policy, applied.undo, write.dry_run));
  effect->set_too_large_to_undo(kind == StepKind::kChange && !step->has_images());
  entry.effect = effect->SerializeAsString();
  add_warnings(edits, applied.kept, !applied.touched, *effect);
  return {write.only_chooses_routes() ? nullptr : effect, std::move(entry), step};
}

}  // namespace fluxo
