#pragma once

#include "clients/connect/daemon_link.h"
#include "clients/connect/pcep/asks.h"
#include "clients/connect/trouble.h"

namespace fluxo::connect::pcep {

// Of a demand that a router asks for.
enum class Progress : std::uint8_t { kDue, kWritten, kRefused };

// Gives the daemon what routers say: a demand for each path that one requests or delegates, and a
// depth limit that is lower than its node's. It writes only what differs.
class RouterDemands {
 public:
  // Borrows the catalog. `on_done` is called on the loop after each batch.
  RouterDemands(const Host& host, Catalog& catalog, std::function<void()> on_done);

  // Whether the catalog, which is of this revision, has all that was written.
  bool ready(std::uint64_t revision, Clock::time_point now) const {
    return !calling_ && revision >= written_ && now >= not_before_;
  }
  // The daemon may have lost what was written, or would now take what it refused.
  void doubt(bool revisions_restart);

  // Adds what differs for this router to the batch, and returns whether anything does.
  bool compare(const std::string& source, const Router& router, Requests& requests);
  bool batch_is_full() const;
  void send_batch();

  // Requires a request that has its demand's id, and for which a demand can stand.
  Progress progress_of(const std::string& source, const Requests::Entry& request);
  const std::optional<std::string>& trouble() const { return trouble_.text(); }

 private:
  struct Edit {
    // The id of its demand or node.
    std::string subject;
    v1::Change change;
  };

  std::optional<v1::Change> change_for(const std::string& source, const std::string& id,
                                       const Ask& ask);
  bool was_refused(const std::string& subject, const v1::Change& change) const;
  void limit_depth(const std::string& source, std::size_t max_labels);
  void add(std::string subject, v1::Change change);
  void note_outcome(const Edit& edit, const std::string& objection);

  Catalog* catalog_;
  std::function<void()> on_done_;
  std::vector<Edit> batch_;
  // The change that the daemon has refused for each subject, serialised.
  std::map<std::string, std::string> refused_;
  // Each demand's volume by its router, as last written or seen. Until the router says another, a
  // measured volume may take its place.
  std::map<std::string, double> volumes_;
  bool calling_ = false;
  std::uint64_t written_ = 0;
  // Whether the revisions have restarted during the call, so that its own says nothing.
  bool restarted_ = false;
  Clock::time_point not_before_;
  Trouble trouble_{"writing routers' paths as demands"};
  DaemonLink link_;
};

}  // namespace fluxo::connect::pcep
