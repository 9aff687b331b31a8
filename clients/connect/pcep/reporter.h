#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "clients/connect/daemon_link.h"
#include "clients/connect/trouble.h"
#include "solver/run/deadline.h"

namespace fluxo::connect::pcep {

// Keeps the daemon told of what is installed: what has changed, and all of it again if the daemon
// has lost it.
class Reporter {
 public:
  explicit Reporter(const Host& host);

  // Replaces what is said of the demands that start at this node.
  void set(const std::string& source, std::vector<v1::Installation> installations);
  // Makes the next call, if one is due and none is under way.
  void advance(const v1::Connector& connector, Clock::time_point now);

  bool behind() const { return !changed_.empty(); }
  const std::optional<std::string>& trouble() const { return trouble_.text(); }

 private:
  struct Entry {
    std::string source;
    // Serialised, which makes it small and quick to compare.
    std::string installation;
  };

  void begin_series();

  std::unordered_map<std::string, Entry> entries_;
  std::map<std::string, std::set<std::string>> demands_by_source_;
  std::set<std::string> changed_;
  std::string series_;
  std::uint64_t sequence_ = 0;
  // As last sent.
  std::string connector_;
  bool calling_ = false;
  Clock::time_point heartbeat_;
  Clock::time_point not_before_;
  Trouble trouble_{"reporting what is installed"};
  DaemonLink link_;
};

}  // namespace fluxo::connect::pcep
