#include "clients/connect/prometheus/poller.h"

#include <algorithm>
#include <unordered_set>

#include <boost/asio/steady_timer.hpp>
#include <spdlog/spdlog.h>

#include "clients/connect/daemon_link.h"
#include "clients/connect/prometheus/volumes.h"
#include "clients/connect/trouble.h"
#include "solver/run/deadline.h"

namespace fluxo::connect::traffic {
namespace {

// How often a round reads the network, if others change it before its write is in.
constexpr int kTries = 3;
// So many series, and so many demands, get a warning of their own in one round.
constexpr std::size_t kNamedAtOnce = 20;

// Logs each of a list of warnings once, and again only if it has been off the list.
class Notices {
 public:
  void update(const std::vector<std::string>& present) {
    std::size_t fresh = 0;
    for (const std::string& text : present) {
      if (!logged_.contains(text)) {
        spdlog::log(++fresh <= kNamedAtOnce ? spdlog::level::warn : spdlog::level::debug, "{}",
                    text);
      }
    }
    if (fresh > kNamedAtOnce) {
      spdlog::warn("and {} more like these; --log-level debug names them", fresh - kNamedAtOnce);
    }
    logged_ = {present.begin(), present.end()};
  }

 private:
  std::unordered_set<std::string> logged_;
};

// The link's thread fills it in, and the loop reads it afterwards.
struct Round {
  Clock::time_point start = Clock::now();
  std::vector<Series> answer;
  std::optional<Volumes> volumes;
  int changed = 0;
  int added = 0;
};

// Volumes go first and alone, so that they stay a report and no refused addition holds them up.
void write_once(api::Client& daemon, const PollSettings& settings, Round& round) {
  round.volumes = volumes_in(round.answer, settings.unit, settings.match, daemon.network());
  const auto send = [&](v1::ApplyRequest request) {
    const int count = request.changes_size();
    if (count > 0) {
      daemon.apply(std::move(request));
    }
    return count;
  };
  round.changed += send(std::move(round.volumes->report));
  round.added += send(std::move(round.volumes->additions));
}

void write_volumes(api::Client& daemon, const PollSettings& settings, Round& round) {
  for (int tries = 1;; ++tries) {
    try {
      write_once(daemon, settings, round);
      return;
    } catch (const InputError& refusal) {
      if (tries == kTries || (refusal.kind() != InputError::Kind::kNotFound &&
                              refusal.kind() != InputError::Kind::kAlreadyExists)) {
        throw;
      }
    }
  }
}

class Poller final : public Connector {
 public:
  Poller(const Host& host, const PollSettings& settings)
      : settings_(settings),
        source_(settings.source),
        query_(query_text(settings.query, settings.interval_seconds)),
        timer_(host.loop),
        link_(host) {
    spdlog::info("asking Prometheus every {} s: {}", settings_.interval_seconds, query_);
    ask();
  }
  ~Poller() override { stop_.request_stop(); }

  void add_metrics(Exposition& metrics) const override;

  std::optional<std::string> trouble() const override {
    if (good_rounds_ + failed_rounds_ == 0) {
      return "the first query has not ended yet";
    }
    return asking_.text() ? asking_.text() : writing_.text();
  }

 private:
  // Prometheus is asked on the link's thread too, since a round does one thing at a time.
  void ask() {
    const auto round = std::make_shared<Round>();
    link_.post(
        [this, round](api::Client&) {
          round->answer = series_in(source_.ask(query_, stop_.get_token()));
        },
        [this, round](const std::exception_ptr& error) {
          asking_.note(error);
          error ? finish(*round, false) : write(round);
        });
  }

  void write(const std::shared_ptr<Round>& round) {
    link_.post([this, round](api::Client& daemon) { write_volumes(daemon, settings_, *round); },
               [this, round](const std::exception_ptr& error) {
                 if (!error && round->volumes->used == 0) {
                   writing_.set(round->answer.empty()
                                    ? "the query gives no series, or only stale ones (--max-age)"
                                    : "none of the series can be used");
                 } else {
                   writing_.note(error);
                 }
                 finish(*round, !writing_.text());
               });
  }

  void finish(Round& round, bool good) {
    ++(good ? good_rounds_ : failed_rounds_);
    changed_ += static_cast<std::uint64_t>(round.changed);
    added_ += static_cast<std::uint64_t>(round.added);
    if (round.added > 0) {
      spdlog::info("new demands: {}", round.added);
    }
    if (good) {
      last_good_ = std::chrono::system_clock::now().time_since_epoch();
      spdlog::debug("{} series have changed {} volumes in {:.3f} s", round.answer.size(),
                    round.changed, seconds_since(round.start));
    }
    last_ = std::move(round.volumes);
    if (last_) {
      log_gaps(*last_);
    }
    timer_.expires_at(round.start + duration_of(settings_.interval_seconds));
    timer_.async_wait([this](boost::system::error_code) { ask(); });
  }

  void log_gaps(const Volumes& volumes) {
    std::vector<std::string> texts;
    std::ranges::transform(volumes.left_out, std::back_inserter(texts), &LeftOut::text);
    series_notices_.update(texts);
    texts.clear();
    std::ranges::transform(volumes.unmeasured, std::back_inserter(texts), [](const auto& id) {
      return fmt::format("demand {} has no usable series, and keeps its volume", quote(id));
    });
    demand_notices_.update(texts);
  }

  const PollSettings settings_;
  const Source source_;
  const std::string query_;
  std::stop_source stop_;
  boost::asio::steady_timer timer_;
  Trouble asking_{"asking Prometheus"};
  Trouble writing_{"setting the volumes"};
  Notices series_notices_;
  Notices demand_notices_;
  // None if the last round did not get that far.
  std::optional<Volumes> last_;
  std::uint64_t good_rounds_ = 0;
  std::uint64_t failed_rounds_ = 0;
  std::uint64_t changed_ = 0;
  std::uint64_t added_ = 0;
  std::chrono::duration<double> last_good_{};
  // Last, since its thread reads the settings and the source.
  DaemonLink link_;
};

void Poller::add_metrics(Exposition& metrics) const {
  constexpr auto kCounter = Exposition::MetricType::Counter;
  metrics.family("fluxo_connect_rounds_total", "Runs of the query, with their writes.", kCounter)
      .sample(good_rounds_, {{"result", "ok"}})
      .sample(failed_rounds_, {{"result", "failed"}});
  metrics.gauge("fluxo_connect_last_round_timestamp_seconds",
                "When a round last went well, or 0 if none has.", last_good_.count());
  metrics.family("fluxo_connect_volume_changes_total", "Volumes sent to the daemon.", kCounter)
      .sample(changed_);
  metrics.family("fluxo_connect_added_demands_total", "Demands added for series.", kCounter)
      .sample(added_);
  if (!last_) {
    return;
  }
  const auto count = [&](Unusable::Kind kind) {
    return std::ranges::count(last_->left_out, kind, &LeftOut::kind);
  };
  metrics.family("fluxo_connect_series", "The last answer's series, by what became of them.")
      .sample(last_->used, {{"state", "used"}})
      .sample(count(Unusable::Kind::kBadValue), {{"state", "bad_value"}})
      .sample(count(Unusable::Kind::kUnknown), {{"state", "unknown"}})
      .sample(count(Unusable::Kind::kAmbiguous), {{"state", "ambiguous"}});
  metrics.gauge("fluxo_connect_unmeasured_demands",
                "Demands that had no usable series in the last answer, and keep their volume.",
                last_->unmeasured.size());
}

}  // namespace

std::unique_ptr<Connector> start_poller(const Host& host, const PollSettings& settings) {
  return std::make_unique<Poller>(host, settings);
}

}  // namespace fluxo::connect::traffic
