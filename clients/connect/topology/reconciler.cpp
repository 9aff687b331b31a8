#include "clients/connect/topology/reconciler.h"

#include <algorithm>

#include "clients/formats/routers/frr.h"

namespace fluxo::connect {
namespace {

// Reports of traffic can make revisions faster than a topology is read, and must not keep it out.
// So after this many conflicts a batch names no revision.
constexpr int kGuardedAttempts = 3;

bool is_removal(const v1::Change& change) {
  return change.has_remove_node() || change.has_remove_arc();
}

// Whether it could undo an edit that someone made after the topology was read.
bool rests_on_what_was_read(const v1::Change& change) {
  return is_removal(change) || change.update_arc().has_tags() ||
         change.update_arc().has_risk_groups() || change.update_node().has_max_segments();
}

bool could_overrule_a_hand(const v1::Change& change) {
  return change.has_update_arc() || change.update_node().has_down();
}

bool has_own_labels(const v1::Arc& arc) {
  const auto any_but = [](const auto& labels, std::string_view prefix) {
    return std::ranges::any_of(labels,
                               [&](const std::string& one) { return !one.starts_with(prefix); });
  };
  return any_but(arc.tags(), formats::kAdminGroupPrefix) ||
         any_but(arc.risk_groups(), formats::kSrlgPrefix);
}

std::vector<v1::Change> failures_and_recoveries(const std::vector<v1::Change>& changes) {
  std::vector<v1::Change> reports;
  const auto copy = [](const auto& from, auto& to) {
    to.set_id(from.id());
    to.set_down(from.down());
  };
  for (const v1::Change& change : changes) {
    if (change.update_node().has_down()) {
      copy(change.update_node(), *reports.emplace_back().mutable_update_node());
    } else if (change.update_arc().has_down()) {
      copy(change.update_arc(), *reports.emplace_back().mutable_update_arc());
    }
  }
  return reports;
}

std::string changes_in_brief(const std::vector<v1::Change>& changes) {
  std::map<std::string_view, std::size_t> counts;
  for (const v1::Change& change : changes) {
    const bool turns = change.update_node().has_down() || change.update_arc().has_down();
    if (turns) {
      ++counts[change.update_node().down() || change.update_arc().down() ? "down" : "up"];
    } else if (change.has_add_node() || change.has_add_arc()) {
      ++counts["added"];
    } else {
      ++counts[is_removal(change) ? "removed" : "changed"];
    }
  }
  std::string text;
  for (const auto& [what, count] : counts) {
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, what);
  }
  return text;
}

}  // namespace

std::optional<std::string> Reconciler::reconcile(const Offer& offer, Moment now,
                                                 api::Client& daemon) {
  const formats::Document document{.name = offer.origin};
  const formats::ReadSettings settings;
  const formats::Tell tell = warnings_.tell();
  for (int attempts = 0;; ++attempts) {
    try {
      auto doubt =
          attempt({document, settings, tell}, offer, now, attempts < kGuardedAttempts, daemon);
      warnings_.turn();
      return doubt;
    } catch (const InputError& error) {
      if (error.kind() != InputError::Kind::kConflict || attempts == kGuardedAttempts) {
        throw;
      }
    }
  }
}

std::optional<std::string> Reconciler::attempt(const formats::Reading& reading, const Offer& offer,
                                               Moment now, bool guarded, api::Client& daemon) {
  const std::uint64_t revision = daemon.status().revision();
  v1::Network live = daemon.topology();
  live.clear_demands();
  View view = view_of(reading, offer.databases, live);
  tally_.routers = view.heard.size();
  tally_.arcs =
      static_cast<std::size_t>(std::ranges::count(view.network.arcs(), false, &v1::Arc::down));
  const Verdict verdict = guard_.judge(live, view, now);
  if (!verdict.believed) {
    return verdict.doubt;
  }
  Overlay overlay = overlay_;
  const v1::Network wanted = overlay.wanted(reading, live, view);
  tally_.arcs_without_capacity =
      static_cast<std::size_t>(std::ranges::count_if(wanted.arcs(), lacks_capacity));
  const std::vector<v1::Change> changes = changes_to(wanted, live, now, daemon);
  const std::size_t seen = std::hash<std::string>()(view.network.SerializeAsString());
  guarded = guarded && std::ranges::any_of(changes, rests_on_what_was_read);
  apply_or_report(changes, guarded ? std::optional(revision) : std::nullopt, daemon);
  if (seen == applied_view_ && std::ranges::any_of(changes, could_overrule_a_hand)) {
    spdlog::warn(
        "nodes or arcs were changed in the daemon, and are put back as the routers have them; to "
        "keep traffic off one, drain it");
  }
  applied_view_ = seen;
  overlay_ = std::move(overlay);
  return verdict.doubt;
}

// Only a removal needs the demands, which may be many. What they hold on to is not looked at again
// until as much time has passed once more.
std::vector<v1::Change> Reconciler::changes_to(const v1::Network& wanted, v1::Network& live,
                                               Moment now, api::Client& daemon) {
  absent_nodes_.update(live.nodes(), wanted.nodes(), now);
  absent_arcs_.update(live.arcs(), wanted.arcs(), now);
  const double wait = settings_.remove_after_seconds;
  const formats::Removable removable{
      .node =
          [&](const v1::Node& node) {
            return wait > 0 && absent_nodes_.lasts(node.id(), wait) && !node.has_latitude() &&
                   !node.has_longitude();
          },
      .arc =
          [&](const v1::Arc& arc) {
            return wait > 0 && absent_arcs_.lasts(arc.id(), wait) && !has_own_labels(arc);
          }};
  std::vector<v1::Change> hoped = formats::changes_to_dump(live, wanted, removable);
  if (std::ranges::none_of(hoped, is_removal)) {
    return hoped;
  }
  *live.mutable_demands() = std::move(*daemon.network().mutable_demands());
  std::vector<v1::Change> changes = formats::changes_to_dump(live, wanted, removable);
  std::set<std::pair<std::string_view, std::string_view>> removed;
  for (const v1::Change& change : changes) {
    removed.emplace(change.remove_node(), change.remove_arc());
  }
  for (const v1::Change& change : hoped) {
    if (is_removal(change) && !removed.contains({change.remove_node(), change.remove_arc()})) {
      absent_nodes_.forget(change.remove_node());
      absent_arcs_.forget(change.remove_arc());
    }
  }
  return changes;
}

// News of a failure must not wait for a change that the daemon will never take.
void Reconciler::apply_or_report(const std::vector<v1::Change>& changes,
                                 std::optional<std::uint64_t> revision, api::Client& daemon) {
  try {
    apply(changes, revision, daemon);
  } catch (const InputError& error) {
    if (error.kind() != InputError::Kind::kConflict) {
      apply(failures_and_recoveries(changes), std::nullopt, daemon);
    }
    throw;
  } catch (const api::CallError& error) {
    if (error.kind() == api::CallError::Kind::kOther) {
      apply(failures_and_recoveries(changes), std::nullopt, daemon);
    }
    throw;
  }
}

void Reconciler::apply(const std::vector<v1::Change>& changes,
                       std::optional<std::uint64_t> revision, api::Client& daemon) {
  if (changes.empty()) {
    return;
  }
  v1::ApplyRequest request;
  request.mutable_changes()->Add(changes.begin(), changes.end());
  if (revision) {
    request.set_expected_revision(*revision);
  }
  const v1::Commit commit = daemon.apply(std::move(request));
  spdlog::info("revision {} has the routers' nodes and arcs: {}", commit.revision(),
               changes_in_brief(changes));
  ++tally_.batches;
  tally_.changes += changes.size();
}

}  // namespace fluxo::connect
