#pragma once

#include <deque>
#include <vector>

#include "clients/connect/bgp_ls/peer.h"
#include "clients/connect/connector.h"
#include "clients/connect/topology/topology_feed.h"

namespace fluxo::connect::bgp {

struct SpeakerSettings {
  std::vector<Tcp::endpoint> peers;
  PeerSettings peer;
  // Of each peer.
  std::size_t most_routes = 0;
  TopologySettings topology;
};

// Offers the peers' topology to the daemon, for as long as one of them has a complete table.
class Speaker : public Connector {
 public:
  Speaker(const Host& host, const SpeakerSettings& settings);

  void add_metrics(Exposition& metrics) const override;
  std::optional<std::string> trouble() const override;

 private:
  // Changes that have not yet been offered.
  struct Burst {
    Clock::time_point start;
    std::size_t fewest_links = 0;
  };

  bool has_complete_table() const;
  void note_change();
  void offer();

  TopologyFeed feed_;
  Table table_;
  std::optional<Burst> burst_;
  Alarm burst_end_;
  std::vector<std::string> warnings_;
  std::deque<Peer> peers_;
};

}  // namespace fluxo::connect::bgp
