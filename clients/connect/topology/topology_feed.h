#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "clients/connect/connector.h"
#include "clients/connect/topology/topology_settings.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::connect {

// Keeps the daemon's topology equal to the last complete database offered: differences only,
// retried until they are in, and again if the daemon loses them. docs/topology.md has the rules.
class TopologyFeed {
 public:
  TopologyFeed(const Host& host, TopologySettings settings);
  ~TopologyFeed();
  TopologyFeed(const TopologyFeed&) = delete;
  TopologyFeed& operator=(const TopologyFeed&) = delete;

  // `origin` names them in warnings. They are as formats::read_frr_databases() gives them, before
  // the merge and the two-way check, with each router's `heard_in` and `addresses`. They are taken
  // to stay true until the next offer.
  void offer(std::string origin, std::vector<formats::Database> databases);
  // The same for a source that is polled. Only a later offer shows that a loss has lasted.
  void offer_snapshot(std::string origin, std::vector<formats::Database> databases);
  // The source is lost or incomplete: nothing more is applied until the next offer, and no link
  // fails.
  void withdraw();

  void add_metrics(Exposition& metrics) const;
  std::optional<std::string> trouble() const;

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace fluxo::connect
