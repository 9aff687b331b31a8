#include <stop_token>

#include <CLI/CLI.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>

#include "clients/connect/connector.h"
#include "clients/connect/frr/shell_command.h"
#include "clients/connect/topology/topology_feed.h"
#include "clients/connect/topology/warnings.h"
#include "clients/connect/trouble.h"
#include "clients/formats/routers/frr_database.h"
#include "clients/formats/routers/igp_listing.h"
#include "proto/program/thread_pool.h"
#include "solver/model/limits.h"

namespace fluxo::connect {
namespace {

constexpr const char* kOrigin = "the command's output";

struct FrrSettings {
  // FRR prints about 1,500 bytes for each arc, so this holds far more arcs than an IGP does.
  ShellCommand command{.timeout_seconds = 30, .most_bytes = std::size_t{256} << 20U};
  // A failure reaches the daemon this much later, and each poll keeps the IGP's one thread busy.
  double interval_seconds = 5;
  TopologySettings topology;
};

struct Polled {
  std::vector<formats::Database> databases;
  formats::IgpComparison comparison;
};

Polled read_output(std::string output, Warnings& warnings) {
  const formats::Document document = formats::decode_document(kOrigin, std::move(output));
  const formats::ReadSettings settings;
  const formats::Tell tell = warnings.tell();
  const formats::Reading reading{document, settings, tell};
  Polled polled;
  formats::read_frr_databases(reading, polled.databases);
  polled.comparison = formats::compare_with_igp(reading, polled.databases);
  if (!polled.comparison.listed) {
    reading.warn(
        "it lacks the IGP's own database, so links that the TE database lacks may go unnoticed; "
        "add -c 'show isis database detail', or -c 'show ip ospf database router'");
  }
  warnings.turn();
  return polled;
}

class FrrConnector : public Connector {
 public:
  FrrConnector(const Host& host, FrrSettings settings)
      : settings_(std::move(settings)),
        loop_(&host.loop),
        timer_(host.loop),
        feed_(host, settings_.topology) {
    start_poll();
  }
  ~FrrConnector() override { stop_.request_stop(); }
  FrrConnector(const FrrConnector&) = delete;
  FrrConnector& operator=(const FrrConnector&) = delete;

  void add_metrics(Exposition& metrics) const override {
    metrics
        .family("fluxo_connect_frr_polls_total", "Runs of the command, by their outcome.",
                Exposition::MetricType::Counter)
        .sample(good_polls_, {{"outcome", "ok"}})
        .sample(failed_polls_, {{"outcome", "failed"}});
    metrics.gauge("fluxo_connect_frr_igp_listed",
                  "1 if the last output had the IGP's own database too.", comparison_.listed);
    metrics.gauge("fluxo_connect_frr_missing_arcs",
                  "Arcs that the IGP has and the TE database lacks.", comparison_.missing_arcs);
    feed_.add_metrics(metrics);
  }

  std::optional<std::string> trouble() const override {
    return polling_.text() ? polling_.text() : feed_.trouble();
  }

 private:
  void start_poll() {
    thread_.post([this] {
      Polled polled;
      std::exception_ptr error;
      try {
        polled = read_output(output_of(settings_.command, stop_.get_token()), warnings_);
      } catch (...) {
        error = std::current_exception();
      }
      boost::asio::post(*loop_, [this, polled = std::move(polled), error]() mutable {
        finish_poll(std::move(polled), error);
      });
    });
  }

  void finish_poll(Polled polled, const std::exception_ptr& error) {
    polling_.note(error);
    if (error) {
      ++failed_polls_;
      feed_.withdraw();
    } else {
      ++good_polls_;
      comparison_ = polled.comparison;
      feed_.offer_snapshot(kOrigin, std::move(polled.databases));
    }
    timer_.expires_after(std::chrono::duration_cast<boost::asio::steady_timer::duration>(
        std::chrono::duration<double>(settings_.interval_seconds)));
    timer_.async_wait([this](const boost::system::error_code& cancelled) {
      if (!cancelled) {
        start_poll();
      }
    });
  }

  const FrrSettings settings_;
  boost::asio::io_context* loop_;
  boost::asio::steady_timer timer_;
  TopologyFeed feed_;
  Trouble polling_{"reading the TE database"};
  formats::IgpComparison comparison_;
  std::size_t good_polls_ = 0;
  std::size_t failed_polls_ = 0;
  std::stop_source stop_;
  // Only `thread_` uses it.
  Warnings warnings_;
  // Runs the command and reads its output. Last, so that it has ended before the others go.
  ThreadPool thread_{1, Priority::kRepair};
};

}  // namespace

StartConnector declare_frr(CLI::App& command) {
  const auto settings = std::make_shared<FrrSettings>();
  command
      .add_option("--command", settings->command.text,
                  "A shell command that prints the TE database as JSON, and best the IGP's own too")
      ->type_name("COMMAND");
  command.add_option("--interval", settings->interval_seconds, "The pause between two runs")
      ->type_name("SECONDS");
  command
      .add_option("--timeout", settings->command.timeout_seconds, "The longest that a run may take")
      ->type_name("SECONDS");
  command
      .add_option("--max-output-bytes", settings->command.most_bytes,
                  "The most that a run may print")
      ->check(CLI::Range(std::size_t{1}, formats::kMostFileBytes).description(""))
      ->type_name("N");
  declare_topology_flags(command, settings->topology);
  return [settings](const Host& host) {
    constexpr double kLeastSeconds = 0.01;
    constexpr double kDay = 86'400;
    if (formats::trimmed(settings->command.text).empty()) {
      throw InputError(
          "--command is required, such as: vtysh -c 'show isis mpls-te database json' "
          "-c 'show isis database detail'");
    }
    checked_between("--interval", settings->interval_seconds, kLeastSeconds, kDay);
    checked_between("--timeout", settings->command.timeout_seconds, kLeastSeconds, kDay);
    return std::make_unique<FrrConnector>(host, *settings);
  };
}

}  // namespace fluxo::connect
