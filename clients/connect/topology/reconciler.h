#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "clients/api/client.h"
#include "clients/connect/topology/loss_guard.h"
#include "clients/connect/topology/overlay.h"
#include "clients/connect/topology/warnings.h"

namespace fluxo::connect {

struct Offer {
  std::string origin;
  std::vector<formats::Database> databases;
};

// Makes the daemon's topology that of an offer. Its calls block.
class Reconciler {
 public:
  struct Tally {
    // Of the last view.
    std::size_t routers = 0;
    std::size_t arcs = 0;
    std::size_t arcs_without_capacity = 0;
    // Since the start.
    std::size_t batches = 0;
    std::size_t changes = 0;
  };

  explicit Reconciler(const TopologySettings& settings)
      : settings_(settings), guard_(settings), overlay_(settings) {}

  void interrupt() { guard_.interrupt(); }

  // The offer is true of `now`. Returns why some or all of it is not believed. If the daemon
  // refuses the changes, it still sends the failures and recoveries, and then throws the refusal.
  std::optional<std::string> reconcile(const Offer& offer, Moment now, api::Client& daemon);

  const Tally& tally() const { return tally_; }

 private:
  std::optional<std::string> attempt(const formats::Reading& reading, const Offer& offer,
                                     Moment now, bool guarded, api::Client& daemon);
  std::vector<v1::Change> changes_to(const v1::Network& wanted, v1::Network& live, Moment now,
                                     api::Client& daemon);
  void apply_or_report(const std::vector<v1::Change>& changes,
                       std::optional<std::uint64_t> revision, api::Client& daemon);
  void apply(const std::vector<v1::Change>& changes, std::optional<std::uint64_t> revision,
             api::Client& daemon);

  TopologySettings settings_;
  LossGuard guard_;
  Overlay overlay_;
  Absences absent_nodes_;
  Absences absent_arcs_;
  Warnings warnings_;
  // The hash of the last view that was applied, to tell an edit by hand from the routers' news.
  std::size_t applied_view_ = 0;
  Tally tally_;
};

}  // namespace fluxo::connect
