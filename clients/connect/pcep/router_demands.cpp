#include "clients/connect/pcep/router_demands.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "clients/connect/pcep/plan.h"
#include "clients/formats/routers/frr.h"
#include "solver/model/segments.h"

namespace fluxo::connect::pcep {
namespace {

// Far below gRPC's limit on a message.
constexpr std::size_t kEditsPerBatch = 1000;
constexpr std::chrono::seconds kPauseAfterFailure{1};
constexpr double kMegabitsPerByte = 8e-6;

void set_groups(std::uint32_t groups, v1::NameList& tags) {
  for (unsigned bit = 0; bit < 32; ++bit) {
    if ((groups >> bit & 1U) != 0) {
      tags.add_names(fmt::format("{}{}", formats::kAdminGroupPrefix, bit));
    }
  }
}

bool has_ends_and_limits(const v1::Demand& demand, const v1::DemandUpdate& update) {
  return demand.source() == update.source() && demand.target() == update.target() &&
         demand.max_hops() == update.max_hops() && demand.max_delay_ms() == update.max_delay_ms() &&
         std::ranges::is_permutation(demand.avoid_tags(), update.avoid_tags().names()) &&
         std::ranges::is_permutation(demand.require_tags(), update.require_tags().names());
}

const std::string* node_at(const Catalog& catalog, RouterId address) {
  const std::optional<RouterId> router = catalog.router_at(address);
  return router ? catalog.node_of(*router) : nullptr;
}

}  // namespace

std::string why_no_demand(const Catalog& catalog, const std::optional<RouterId>& target,
                          const Attributes& attributes) {
  if (!target) {
    return "it has no IPv4 target";
  }
  if (node_at(catalog, *target) == nullptr) {
    return fmt::format("no node has the router_id {}", target->to_string());
  }
  return attributes.unsupported.empty()
             ? ""
             : fmt::format("it requires {}, which no demand can express", attributes.unsupported);
}

RouterDemands::RouterDemands(const Host& host, Catalog& catalog, std::function<void()> on_done)
    : catalog_(&catalog), on_done_(std::move(on_done)), link_(host) {}

void RouterDemands::doubt(bool revisions_restart) {
  refused_.clear();
  if (revisions_restart) {
    written_ = 0;
    volumes_.clear();
  }
}

void RouterDemands::add(std::string subject, v1::Change change) {
  const auto refused = refused_.find(subject);
  if (refused == refused_.end() || refused->second != change.SerializeAsString()) {
    refused_.erase(subject);
    batch_.push_back({std::move(subject), std::move(change)});
  }
}

std::optional<v1::Change> RouterDemands::change_for(const std::string& source,
                                                    const std::string& id, RouterId target,
                                                    const Attributes& attributes) {
  v1::Change change;
  v1::DemandUpdate& update = *change.mutable_set_demand();
  update.set_id(id);
  update.set_source(source);
  update.set_target(*node_at(*catalog_, target));
  update.set_max_hops(attributes.max_hops);
  update.set_max_delay_ms(attributes.max_delay_ms);
  update.set_max_paths(1);
  set_groups(attributes.avoided_groups, *update.mutable_avoid_tags());
  set_groups(attributes.required_groups, *update.mutable_require_tags());

  const Catalog::Demand* known = catalog_->demand(id);
  const double volume = attributes.bytes_per_second.value_or(0) * kMegabitsPerByte;
  if (known == nullptr ||
      (attributes.bytes_per_second &&
       volumes_.try_emplace(id, known->asked->volume()).first->second != volume)) {
    update.set_volume(volume);
  }
  const bool differs = update.has_volume() || !has_ends_and_limits(*known->asked, update);
  return differs ? std::optional(std::move(change)) : std::nullopt;
}

void RouterDemands::set_demand(const std::string& source, const std::string& id, RouterId target,
                               const Attributes& attributes) {
  if (std::optional<v1::Change> change = change_for(source, id, target, attributes)) {
    add(id, std::move(*change));
  }
}

bool RouterDemands::has(const std::string& source, const Requests::Entry& request) {
  return !change_for(source, demand_for_path(source, request.name()), request.request.target,
                     request.request.attributes);
}

void RouterDemands::limit_depth(const std::string& source, std::size_t max_labels) {
  const auto limit = static_cast<std::uint32_t>(std::min<std::size_t>(max_labels, kMostSegments));
  const std::uint32_t known = catalog_->node(source)->max_segments;
  if (limit != 0 && (known == 0 || limit < known)) {
    v1::Change change;
    change.mutable_update_node()->set_id(source);
    change.mutable_update_node()->set_max_segments(limit);
    add(source, std::move(change));
  }
}

bool RouterDemands::compare(const std::string& source, const Router& router,
                            const Requests& requests) {
  const std::size_t before = batch_.size();
  limit_depth(source, router.max_labels());
  std::set<std::string> listed;
  for (const auto& [name, path] : router.paths()) {
    if (!path.report || key_in_name(name)) {
      continue;
    }
    // A path that is no longer delegated still carries its traffic, so its demand stays.
    const std::string& id = *listed.insert(demand_for_path(source, name)).first;
    const Report& report = *path.report;
    if ((report.delegated || requests.gave(name)) && report.segment_routed && !batch_is_full() &&
        why_no_demand(*catalog_, report.target, report.attributes).empty()) {
      set_demand(source, id, *report.target, report.attributes);
    }
  }
  for (const auto& [number, entry] : requests.entries()) {
    const auto [id, added] = listed.insert(demand_for_path(source, entry.name()));
    if (added && !batch_is_full() &&
        why_no_demand(*catalog_, entry.request.target, entry.request.attributes).empty()) {
      set_demand(source, *id, entry.request.target, entry.request.attributes);
    }
  }
  for (const Catalog::Demand* demand : catalog_->demands_from(source)) {
    if (!demand->asked || batch_is_full()) {
      break;
    }
    if (!listed.contains(demand->id)) {
      v1::Change change;
      change.set_remove_demand(demand->id);
      add(demand->id, std::move(change));
    }
  }
  return batch_.size() > before;
}

bool RouterDemands::batch_is_full() const {
  return batch_.size() >= kEditsPerBatch;
}

void RouterDemands::send_batch() {
  if (batch_.empty()) {
    return;
  }
  struct Outcome {
    std::vector<Edit> edits;
    // For each edit that has been tried: the daemon's objection, or nothing.
    std::vector<std::string> objections;
    std::uint64_t revision = 0;
  };
  const auto outcome = std::make_shared<Outcome>(Outcome{std::exchange(batch_, {})});
  const auto work = [outcome](api::Client& daemon) {
    const auto apply = [&](std::span<const Edit> edits) -> std::string {
      v1::ApplyRequest request;
      for (const Edit& edit : edits) {
        *request.add_changes() = edit.change;
      }
      try {
        outcome->revision = daemon.apply(std::move(request)).revision();
        return "";
      } catch (const InputError& error) {
        return error.what();
      }
    };
    if (apply(outcome->edits).empty()) {
      outcome->objections.resize(outcome->edits.size());
      return;
    }
    // One bad path must keep no other out.
    for (const Edit& edit : outcome->edits) {
      outcome->objections.push_back(apply({&edit, 1}));
    }
  };
  const auto done = [this, outcome](const std::exception_ptr& error) {
    calling_ = false;
    trouble_.note(error);
    not_before_ = error ? Clock::now() + kPauseAfterFailure : Clock::time_point();
    written_ = outcome->revision;
    for (std::size_t i = 0; i < outcome->objections.size(); ++i) {
      note_outcome(outcome->edits[i], outcome->objections[i]);
    }
    on_done_();
  };
  calling_ = true;
  link_.post(work, done);
}

void RouterDemands::note_outcome(const Edit& edit, const std::string& objection) {
  if (!objection.empty()) {
    spdlog::warn("the daemon refuses what a router says of {}: {}", quote(edit.subject), objection);
    refused_[edit.subject] = edit.change.SerializeAsString();
  } else if (edit.change.set_demand().has_volume()) {
    volumes_[edit.subject] = edit.change.set_demand().volume();
  } else if (edit.change.has_remove_demand()) {
    volumes_.erase(edit.subject);
  } else if (edit.change.has_update_node()) {
    spdlog::info("node {} now has max_segments {}, its router's limit", quote(edit.subject),
                 edit.change.update_node().max_segments());
  }
}

}  // namespace fluxo::connect::pcep
