#include "clients/connect/pcep/router_demands.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "clients/connect/pcep/plan.h"
#include "solver/model/segments.h"

namespace fluxo::connect::pcep {
namespace {

// Far below gRPC's limit on a message.
constexpr std::size_t kEditsPerBatch = 1000;
constexpr std::chrono::seconds kPauseAfterFailure{1};

}  // namespace

RouterDemands::RouterDemands(const Host& host, Catalog& catalog, std::function<void()> on_done)
    : catalog_(&catalog), on_done_(std::move(on_done)), link_(host) {}

void RouterDemands::doubt(bool revisions_restart) {
  refused_.clear();
  if (revisions_restart) {
    written_ = 0;
    restarted_ = calling_;
    volumes_.clear();
  }
}

bool RouterDemands::was_refused(const std::string& subject, const v1::Change& change) const {
  const auto refused = refused_.find(subject);
  return refused != refused_.end() && refused->second == change.SerializeAsString();
}

void RouterDemands::add(std::string subject, v1::Change change) {
  if (!batch_is_full() && !was_refused(subject, change)) {
    batch_.push_back({std::move(subject), std::move(change)});
  }
}

std::optional<v1::Change> RouterDemands::change_for(const std::string& source,
                                                    const std::string& id, const Ask& ask) {
  v1::Change change;
  v1::DemandUpdate& update = *change.mutable_set_demand() = update_for(*catalog_, source, ask);
  update.set_id(id);
  const Catalog::Demand* known = catalog_->demand(id);
  if (known == nullptr) {
    update.set_volume(update.volume());
    return change;
  }
  if (volumes_.try_emplace(id, known->asked->volume()).first->second == update.volume()) {
    update.clear_volume();
  }
  const bool differs = update.has_volume() || !has_ends_and_limits(*known->asked, update);
  return differs ? std::optional(std::move(change)) : std::nullopt;
}

Progress RouterDemands::progress_of(const std::string& source, const Requests::Entry& request) {
  const std::optional<v1::Change> change =
      change_for(source, request.demand, {request.request.target, &request.request.attributes});
  if (!change) {
    return Progress::kWritten;
  }
  return was_refused(request.demand, *change) ? Progress::kRefused : Progress::kDue;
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

bool RouterDemands::compare(const std::string& source, const Router& router, Requests& requests) {
  const std::size_t before = batch_.size();
  limit_depth(source, router.max_labels());
  const Asks asks = asks_of(*catalog_, source, router, requests);
  for (auto entry = asks.begin(); entry != asks.end() && !batch_is_full(); ++entry) {
    const auto& [id, ask] = *entry;
    if (std::optional<v1::Change> change = ask ? change_for(source, id, *ask) : std::nullopt) {
      add(id, std::move(*change));
    }
  }
  for (const Catalog::Demand* demand : catalog_->router_demands_from(source)) {
    if (!asks.contains(demand->id)) {
      v1::Change change;
      change.set_remove_demand(demand->id);
      add(demand->id, std::move(change));
    }
  }
  const std::string prefix = demand_for_path(source, "");
  std::erase_if(refused_, [&](const auto& entry) {
    const std::string& id = entry.first;
    return id.starts_with(prefix) && !asks.contains(id) && catalog_->demand(id) == nullptr;
  });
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
    written_ = std::exchange(restarted_, false) ? 0 : outcome->revision;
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
