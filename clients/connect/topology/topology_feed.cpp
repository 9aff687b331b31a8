#include "clients/connect/topology/topology_feed.h"

#include <boost/asio/steady_timer.hpp>

#include "clients/connect/daemon_link.h"
#include "clients/connect/topology/reconciler.h"
#include "clients/connect/trouble.h"

namespace fluxo::connect {
namespace {

// Between offers, the daemon is looked at this often: it may have been wiped or edited, and a wait
// may be over. Each look reads its nodes and arcs.
constexpr std::chrono::seconds kLookAgain{2};

}  // namespace

class TopologyFeed::Loop {
 public:
  Loop(const Host& host, const TopologySettings& settings)
      : reconciler_(settings), timer_(host.loop), link_(host) {}

  // `taken` is absent if the offer stays true.
  void offer(Offer offer, std::optional<Moment> taken) {
    offer_ = std::make_shared<const Offer>(std::move(offer));
    taken_ = taken;
    fresh_ = true;
    reconcile();
  }

  void withdraw() {
    offer_ = nullptr;
    interrupted_ = true;
  }

  void add_metrics(Exposition& metrics) const {
    const std::string prefix = "fluxo_connect_topology_";
    metrics.gauge(prefix + "in_step", "1 if the daemon has all that the routers last said.",
                  trouble() ? 0 : 1);
    metrics.gauge(prefix + "routers", "Routers that speak in the last database.", tally_.routers);
    metrics.gauge(prefix + "arcs", "Arcs that both ends report in the last database.", tally_.arcs);
    metrics.gauge(prefix + "arcs_without_capacity", "Arcs that are up, but carry nothing in Fluxo.",
                  tally_.arcs_without_capacity);
    const auto count = [&](const char* name, const char* help, std::size_t value) {
      metrics.family(prefix + name, help, Exposition::MetricType::Counter).sample(value);
    };
    count("checks_total", "Times that the daemon was compared with the database.", checks_);
    count("revisions_total", "Revisions that the connector has made.", tally_.batches);
    count("changes_total", "Nodes and arcs that it has added, changed or removed.", tally_.changes);
  }

  std::optional<std::string> trouble() const {
    if (!offer_) {
      return "there is no complete database";
    }
    if (checks_ == 0 && !updating_.text()) {
      return "the daemon has not been given the topology yet";
    }
    return updating_.text() ? updating_.text() : believing_.text();
  }

 private:
  void reconcile() {
    if (busy_ || !offer_) {
      return;
    }
    busy_ = true;
    fresh_ = false;
    const auto doubt = std::make_shared<std::optional<std::string>>();
    link_.post(
        [this, doubt, offer = offer_, now = taken_.value_or(Moment::clock::now()),
         interrupted = std::exchange(interrupted_, false)](api::Client& daemon) {
          if (interrupted) {
            reconciler_.interrupt();
          }
          *doubt = reconciler_.reconcile(*offer, now, daemon);
        },
        [this, doubt](const std::exception_ptr& error) { finish(error, *doubt); });
  }

  void finish(const std::exception_ptr& error, const std::optional<std::string>& doubt) {
    busy_ = false;
    tally_ = reconciler_.tally();
    updating_.note(error);
    if (!error) {
      ++checks_;
      doubt ? believing_.set(*doubt) : believing_.clear();
    }
    timer_.expires_after(fresh_ ? std::chrono::seconds(0) : kLookAgain);
    timer_.async_wait([this](const boost::system::error_code& cancelled) {
      if (!cancelled) {
        reconcile();
      }
    });
  }

  // The link's thread has it while `busy_`.
  Reconciler reconciler_;
  bool busy_ = false;
  // Null while the source is lost.
  std::shared_ptr<const Offer> offer_;
  std::optional<Moment> taken_;
  // What has happened since the reconciler was last started.
  bool fresh_ = false;
  bool interrupted_ = false;

  Reconciler::Tally tally_;
  std::size_t checks_ = 0;
  Trouble updating_{"updating the daemon's topology"};
  Trouble believing_{"following the routers' database"};
  boost::asio::steady_timer timer_;
  // Last, so that its thread has ended before the reconciler goes.
  DaemonLink link_;
};

TopologyFeed::TopologyFeed(const Host& host, TopologySettings settings)
    : loop_(std::make_unique<Loop>(host, settings)) {}

TopologyFeed::~TopologyFeed() = default;

void TopologyFeed::offer(std::string origin, std::vector<formats::Database> databases) {
  loop_->offer({std::move(origin), std::move(databases)}, std::nullopt);
}

void TopologyFeed::offer_snapshot(std::string origin, std::vector<formats::Database> databases) {
  loop_->offer({std::move(origin), std::move(databases)}, Moment::clock::now());
}

void TopologyFeed::withdraw() {
  loop_->withdraw();
}

void TopologyFeed::add_metrics(Exposition& metrics) const {
  loop_->add_metrics(metrics);
}

std::optional<std::string> TopologyFeed::trouble() const {
  return loop_->trouble();
}

}  // namespace fluxo::connect
