#include "daemon/engine/background.h"

#include <algorithm>
#include <optional>

#include <spdlog/spdlog.h>

#include "daemon/engine/live_search.h"
#include "solver/pareto/front_search.h"

namespace fluxo {
namespace {

// While both have work, the live search gets this many seconds for each second of the front's,
// after a head start in seconds.
constexpr double kLiveShare = 2;
constexpr double kHeadStart = 0.5;
// A front that has both its ends is published after this many seconds, even if it is still sparse.
constexpr double kFrontPatience = 2;
constexpr std::chrono::seconds kPauseAfterFailure{5};

}  // namespace

// Wakes the background thread, or interrupts its step, when the revision changes.
class Background::Alarm {
 public:
  void ring(std::uint64_t revision) {
    const std::lock_guard lock(mutex_);
    if (revision > revision_) {
      revision_ = revision;
      interrupt_.request_stop();
      rung_.notify_all();
    }
  }

  // A token that is stopped once there is a revision after `seen`.
  std::stop_token arm(std::uint64_t seen) {
    const std::lock_guard lock(mutex_);
    interrupt_ = {};
    if (revision_ > seen) {
      interrupt_.request_stop();
    }
    return interrupt_.get_token();
  }

  void wait_for_revision_after(std::uint64_t seen) {
    std::unique_lock lock(mutex_);
    rung_.wait(lock, [&] { return revision_ > seen; });
  }

  void pause(std::uint64_t seen) {
    std::unique_lock lock(mutex_);
    rung_.wait_for(lock, kPauseAfterFailure, [&] { return revision_ > seen; });
  }

 private:
  std::mutex mutex_;
  std::condition_variable rung_;
  std::uint64_t revision_ = 0;
  std::stop_source interrupt_;
};

// A change never interrupts the live search's first round, nor two fronts in a row, so that a
// steady stream of changes starves neither.
class Background::Schedule {
 public:
  Schedule(Engine& engine, Alarm& alarm, std::size_t threads, std::stop_token closing)
      : engine_(&engine), alarm_(&alarm), team_(threads), closing_(std::move(closing)) {}

  void run() {
    while (!closing_.stop_requested()) {
      const Snapshot state = engine_->feed().state();
      try {
        take_turn(state);
      } catch (const std::exception& error) {
        spdlog::error("the background search failed, and will try again: {}", error.what());
        live_.reset();
        front_.reset();
        alarm_->pause(state->revision);
      }
    }
  }

 private:
  // The search for one revision's front.
  struct FrontJob {
    FrontJob(Snapshot snapshot, Team& team)
        : state(std::move(snapshot)),
          search(state->network, state->routing, state->policy, team, state->revision) {}

    Snapshot state;
    FrontSearch search;
    double seconds = 0;
    bool published = false;
  };

  void take_turn(const Snapshot& state) {
    if (live_ && (live_->finished() || live_->revision() != state->revision)) {
      warm_start_ = live_->warm_start();
      live_.reset();
    }
    if (front_ && !front_owed_ &&
        (front_->state->revision != state->revision ||
         (front_->published && front_->search.settled()))) {
      front_owed_ = !front_->published;
      front_.reset();
    }
    const PublishedFront front = engine_->feed().front();
    const bool live_due = !state->settled;
    const bool front_due = front_ || !front.front || front.revision != state->revision;
    if (!live_due || !front_due) {
      live_lead_ = 0;
    }

    const Clock::time_point start = Clock::now();
    if (live_due && live_lead_ < kHeadStart) {
      step_live(state);
      live_lead_ += seconds_since(start);
    } else if (front_due) {
      step_front(state);
      live_lead_ -= kLiveShare * seconds_since(start);
    } else {
      alarm_->wait_for_revision_after(state->revision);
    }
  }

  void step_live(const Snapshot& state) {
    const bool first = !live_;
    if (first) {
      live_.emplace(*engine_, state, warm_start_, team_);
    }
    live_->step(first ? closing_ : alarm_->arm(state->revision), closing_);
  }

  void step_front(const Snapshot& state) {
    const Clock::time_point start = Clock::now();
    if (!front_) {
      front_.emplace(state, team_);
    }
    Budget budget{Deadline(front_owed_ ? closing_ : alarm_->arm(state->revision))};
    FrontSearch& search = front_->search;
    const bool improved = search.step(budget);
    front_->seconds += seconds_since(start);
    const bool ready = search.seeded() || (search.has_ends() && front_->seconds > kFrontPatience);
    if (front_->published ? improved : ready) {
      engine_->feed().publish({front_->state->revision, std::make_shared<Front>(search.front())});
      front_->published = true;
      front_owed_ = false;
    }
  }

  Engine* engine_;
  Alarm* alarm_;
  Team team_;
  std::stop_token closing_;
  std::optional<LiveSearch> live_;
  std::optional<FrontJob> front_;
  // Set when a change has cost the front its result, so that the next one cannot.
  bool front_owed_ = false;
  WarmStart warm_start_;
  // How far, in seconds, the live search is ahead of its share.
  double live_lead_ = 0;
};

Background::Background(Engine& engine, std::size_t threads)
    : alarm_(std::make_shared<Alarm>()),
      subscription_(engine.feed().listen(
          [alarm = alarm_, &feed = engine.feed()] { alarm->ring(feed.state()->revision); })),
      thread_([this, &engine, threads](const std::stop_token& closing) {
        set_thread_priority(Priority::kBackground);
        Schedule(engine, *alarm_, threads, closing).run();
      }) {}

Background::~Background() {
  thread_.request_stop();
  alarm_->ring(std::numeric_limits<std::uint64_t>::max());
}

}  // namespace fluxo
