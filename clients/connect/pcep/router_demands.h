#pragma once

#include "clients/connect/daemon_link.h"
#include "clients/connect/pcep/catalog.h"
#include "clients/connect/pcep/protocol/router.h"
#include "clients/connect/pcep/requests.h"
#include "clients/connect/trouble.h"

namespace fluxo::connect::pcep {

// Why no demand can stand for the path. Empty if one can.
std::string why_no_demand(const Catalog& catalog, const std::optional<RouterId>& target,
                          const Attributes& attributes);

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
  bool compare(const std::string& source, const Router& router, const Requests& requests);
  bool batch_is_full() const;
  void send_batch();

  // Whether the catalog has the request's demand as it should be. Requires that one can stand for
  // it.
  bool has(const std::string& source, const Requests::Entry& request);
  bool refused(const std::string& demand) const { return refused_.contains(demand); }
  const std::optional<std::string>& trouble() const { return trouble_.text(); }

 private:
  struct Edit {
    // The id of its demand or node.
    std::string subject;
    v1::Change change;
  };

  std::optional<v1::Change> change_for(const std::string& source, const std::string& id,
                                       RouterId target, const Attributes& attributes);
  void set_demand(const std::string& source, const std::string& id, RouterId target,
                  const Attributes& attributes);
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
  Clock::time_point not_before_;
  Trouble trouble_{"writing routers' paths as demands"};
  DaemonLink link_;
};

}  // namespace fluxo::connect::pcep
