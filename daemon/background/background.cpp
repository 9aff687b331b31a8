#include "daemon/background/background.h"

#include <optional>

#include <malloc.h>
#include <spdlog/spdlog.h>

#include "daemon/background/live_front.h"
#include "daemon/background/live_search.h"
#include "solver/live/moves/noise_gauge.h"
#include "solver/live/shedding/admission.h"

namespace fluxo {
namespace {

// While both have work, the live search gets this many seconds for each second of the front's,
// after a head start in seconds.
constexpr double kLiveShare = 2;
constexpr double kHeadStart = 0.5;
// After so many seconds of mending fronts, one gets to improve, whatever changes meanwhile.
constexpr double kLongestMending = 0.5;
// The longest that the search for room for shed demands keeps the others waiting.
constexpr double kAdmissionSeconds = 5;
constexpr std::chrono::seconds kTrimInterval{20};
// After a failure, or as a standby, it looks again when the engine rings, or after this.
constexpr std::chrono::seconds kLongestRest{5};

}  // namespace

// A change never interrupts the live search's first round, nor a front or a search for room that is
// owed its turn, so that a steady stream of changes starves none of them.
class Background::Schedule {
 public:
  Schedule(Engine& engine, Alarm& alarm, std::size_t threads, std::stop_token closing)
      : engine_(&engine), alarm_(&alarm), team_(threads), closing_(std::move(closing)) {}

  void run() {
    for (seen_ = alarm_->rings(); !closing_.stop_requested(); seen_ = alarm_->rings()) {
      try {
        take_turn();
        give_back_memory();
      } catch (const std::exception& error) {
        spdlog::error("the background search failed, and will try again: {}", error.what());
        rest();
      }
    }
  }

 private:
  // Snapshots are made on one thread and freed on another, which leaves holes in every thread's
  // heap.
  void give_back_memory() {
    if (Clock::now() > trimmed_ + kTrimInterval) {
#ifdef __GLIBC__
      malloc_trim(0);
#endif
      trimmed_ = Clock::now();
    }
  }

  void rest() {
    search_.reset();
    front_.reset();
    live_.reset();
    alarm_->wait(seen_, Clock::now() + kLongestRest);
  }

  void take_turn() {
    if (!engine_->standing().leads) {
      engine_->feed().publish(PublishedFront());
      rest();
      return;
    }
    Snapshot state = engine_->next_state();
    if (state->reprotection_due()) {
      engine_->reprotect();
      state = engine_->next_state();
    }
    follow(std::move(state));
    const bool live_due = !live_->state->settled && !(search_ && search_->resting());
    const bool front_due = !front_is_current() || !front_->settled() || !front_->published();
    if (!live_due || !front_due) {
      live_lead_ = 0;
    }
    const Clock::time_point start = Clock::now();
    const Clock::time_point release = search_ ? search_->release() : Clock::time_point::max();
    if (live_->admit_again <= start || (live_->admission_due && !(live_owed_ && live_due))) {
      seek_room();
    } else if (release <= start) {
      search_->report();
    } else if (live_due && live_lead_ < kHeadStart && !front_is_quick()) {
      step_live();
      live_lead_ += seconds_since(start);
    } else if (front_due) {
      step_front();
      live_lead_ -= kLiveShare * seconds_since(start);
    } else {
      alarm_->wait(seen_, std::min(release, live_->admit_again));
    }
  }

  void follow(Snapshot state) {
    const bool outdated = !live_ || !live_->answers(*state);
    if (outdated || state->settled) {
      drop_live();
    }
    if (outdated) {
      LiveProblem::Waits waits = live_ ? live_->waits : LiveProblem::Waits();
      const bool same_revision = live_ && live_->state->revision == state->revision;
      if (!same_revision) {
        noise_ = gauge_.observe(state->network, state->policy);
        waits.for_choice = waits.for_choice || gauge_.changed();
      }
      const bool may_admit = state->summary.shed_demands > 0 && !state->settled &&
                             state->moves_left() != 0 && admitted_ != state->revision;
      const Clock::time_point admit_again =
          same_revision ? live_->admit_again : Clock::time_point::max();
      std::vector<DemandId> moved = same_revision ? live_->moved : state->first_moves;
      live_ = std::make_shared<LiveProblem>(std::move(state), team_);
      live_->admit_again = admit_again;
      live_->waits = waits;
      live_->moved = std::move(moved);
      live_->noise = noise_;
      live_->admission_due = may_admit;
      drift_.reset();
    }
  }

  void drop_live() {
    if (search_) {
      warm_start_ = search_->warm_start();
      search_.reset();
    }
  }

  void seek_room() {
    const Snapshot state = live_->state;
    const std::stop_token interrupt = admission_owed_ ? closing_ : alarm_->arm(seen_);
    Budget budget{Deadline(interrupt).within(kAdmissionSeconds)};
    const Flaps::Hold hold = state->flaps.held(state->network, Clock::now());
    const AdmissionTerms terms{{.max_moves = state->moves_left(), .held = hold.arcs, .safe = true},
                               std::max(state->policy.min_gain, noise_),
                               state->revision};
    const Admission admission =
        admit(state->network, state->policy, state->routing,
              Claims(state->network, &state->routing), terms, team_, budget);
    admission_owed_ = interrupt.stop_requested();
    admitted_ = state->revision;
    live_->admission_due = false;
    const bool may_gain = admission.routing.tally().shed_demands > 0 && state->moves_left() != 0;
    live_->admit_again = may_gain ? hold.until : Clock::time_point::max();
    live_owed_ = true;
    drop_live();
    Proposal proposal{state->revision, rerouting_between(state->routing, admission.routing),
                      state->proof, false, state->restarts};
    proposal.proof.must_shed = admission.must_shed;
    if (Snapshot after = engine_->propose(proposal); live_->answers(*after)) {
      live_->state = std::move(after);
    }
  }

  bool front_is_current() const { return front_ && &front_->live() == live_.get(); }

  double drift() {
    if (!drift_) {
      drift_ = drift_between(front_->search().problem(), *live_->problem);
    }
    return *drift_;
  }

  // Whether the live routing is in good order, and mending the last front would give the next.
  bool front_is_quick() {
    return search_ && live_lead_ > 0 && live_->state->summary.fits() && front_ &&
           !front_is_current() && !front_owed_ &&
           front_->search().suits(drift(), live_->state->policy);
  }

  void step_live() {
    live_owed_ = false;
    const bool first = !search_;
    if (first) {
      search_.emplace(*engine_, live_, warm_start_, team_, closing_);
    }
    search_->step(first ? closing_ : alarm_->arm(seen_));
    trade();
  }

  void step_front() {
    if (!front_ || (!front_is_current() && !front_owed_)) {
      begin_front();
    } else if (front_->step(front_owed_ ? closing_ : alarm_->arm(seen_)) && front_->published()) {
      front_owed_ = false;
      mending_ = 0;
    }
    trade();
  }

  void begin_front() {
    const Clock::time_point start = Clock::now();
    auto next = std::make_unique<LiveFront>(engine_->feed(), live_, team_);
    if (front_) {
      next->inherit(*front_, drift(), closing_);
      front_owed_ = !next->settled() && (!front_->published() || mending_ > kLongestMending);
      mending_ += seconds_since(start);
    }
    front_ = std::move(next);
  }

  // Each search gets the other's best.
  void trade() {
    if (!search_ || !front_is_current()) {
      return;
    }
    if (!live_->state->settled) {
      search_->offer(front_->best(), front_->settled());
    }
    front_->offer(search_->best());
  }

  Engine* engine_;
  Alarm* alarm_;
  Team team_;
  std::stop_token closing_;
  std::uint64_t seen_ = 0;
  Clock::time_point trimmed_ = Clock::now();
  std::shared_ptr<LiveProblem> live_;
  NoiseGauge gauge_;
  double noise_ = 0;
  // The last revision in which room was sought for shed demands, and whether a change cut that
  // short.
  std::optional<std::uint64_t> admitted_;
  bool admission_owed_ = false;
  // Whether the live search has had no turn since.
  bool live_owed_ = false;
  std::optional<LiveSearch> search_;
  WarmStart warm_start_;
  // How far, in seconds, the live search is ahead of its share.
  double live_lead_ = 0;
  std::unique_ptr<LiveFront> front_;
  // From the front's problem to the live one.
  std::optional<double> drift_;
  // Whether the front goes on until it has published a gain, even if it is outdated by then.
  bool front_owed_ = false;
  // The seconds spent on mending fronts since one last gained.
  double mending_ = 0;
};

Background::Background(Engine& engine, std::size_t threads)
    : alarm_(std::make_shared<Alarm>()),
      subscription_(engine.listen_for_revisions([alarm = alarm_] { alarm->ring(); })),
      thread_([this, &engine, threads](const std::stop_token& closing) {
        set_thread_priority(Priority::kBackground);
        Schedule(engine, *alarm_, threads, closing).run();
      }) {}

Background::~Background() {
  thread_.request_stop();
  alarm_->ring();
}

}  // namespace fluxo
