#include "daemon/background/background.h"

#include <optional>

#include <spdlog/spdlog.h>

#include "daemon/background/errand_work.h"
#include "daemon/background/heap_trimmer.h"
#include "daemon/background/live_front.h"
#include "daemon/background/live_search.h"
#include "daemon/background/schedule.h"
#include "daemon/background/steering_hold.h"
#include "solver/live/moves/noise_gauge.h"

namespace fluxo {
namespace {

// After a failure, or as a standby, it looks again when the engine rings, or after this.
constexpr std::chrono::seconds kLongestRest{5};

}  // namespace

// Keeps the searches, tells next_turn() how they stand, and does what it answers.
class Background::Runner {
 public:
  Runner(Engine& engine, Alarm& alarm, std::size_t threads, std::stop_token closing)
      : engine_(&engine), alarm_(&alarm), team_(threads), closing_(std::move(closing)) {}

  void run() {
    for (seen_ = alarm_->rings(); !closing_.stop_requested(); seen_ = alarm_->rings()) {
      try {
        take_turn();
      } catch (const std::exception& error) {
        spdlog::error("the background search failed, and will try again: {}", error.what());
        rest();
      }
    }
  }

 private:
  void rest() {
    search_.reset();
    front_.reset();
    live_problem_.reset();
    trimmer_.trim_if_due();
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
    // A new revision's first round comes before a trim, but a stream of them does not.
    trim_put_off_ = !trim_put_off_ && !search_ && !live_problem_->state->settled;
    if (!trim_put_off_) {
      trimmer_.trim_if_due();
    }
    const Agenda agenda = draw_up_agenda();
    const Clock::time_point start = Clock::now();
    const Turn turn = next_turn(agenda, ledger_, start);
    ledger_.begin(agenda, turn);
    carry_out(turn, start);
  }

  Agenda draw_up_agenda() {
    const State& state = *live_problem_->state;
    return {.errands = live_problem_->errands,
            .search = {.started = search_.has_value(),
                       .due = !state.settled && !(search_ && search_->resting()),
                       .withholds = search_ && search_->withholds(),
                       .release = search_ ? search_->release() : Clock::time_point::max()},
            .front = front_status(),
            .fits = state.summary.fits(),
            .sound = state.summary.hot_arcs == 0 && state.summary.shed_demands == 0};
  }

  Agenda::Front front_status() {
    return {.exists = front_ != nullptr,
            .current = front_is_current(),
            .finished = front_ && front_->finished(),
            .published = front_ && front_->published(),
            .sketching = front_ && front_->sketching(),
            .mendable = [this] { return front_->mends_for(*live_problem_); }};
  }

  void carry_out(const Turn& turn, Clock::time_point start) {
    const std::stop_token interrupt = turn.interruptible ? alarm_->arm(seen_) : closing_;
    switch (turn.work) {
      case Work::kErrand:
        run_errand(turn.errand, interrupt);
        break;
      case Work::kReport:
        search_->report();
        break;
      case Work::kStepSearch:
        step_search(interrupt);
        ledger_.stepped_search(seconds_since(start));
        break;
      case Work::kBeginFront:
        begin_front(interrupt);
        ledger_.worked_on_front(seconds_since(start));
        break;
      case Work::kStepFront:
        step_front(interrupt);
        ledger_.worked_on_front(seconds_since(start));
        break;
      case Work::kSleep:
        alarm_->wait(seen_, turn.until);
        break;
    }
  }

  void follow(Snapshot state) {
    if (live_problem_) {
      // The last turn may have steered more.
      steering_hold_.observe(*live_problem_->state, Clock::now());
    }
    const bool outdated = !live_problem_ || !live_problem_->answers(*state);
    if (outdated || state->settled) {
      drop_search();
    }
    if (outdated) {
      live_problem_ = problem_of(std::move(state));
    }
    if (front_ && !front_->is_of_kind_for(live_problem_->state->policy)) {
      front_.reset();
    }
    steering_hold_.observe(*live_problem_->state, Clock::now());
    live_problem_->steering_held = steering_hold_.until(live_problem_->state->revision);
  }

  // With what it keeps of the problem before it.
  std::shared_ptr<LiveProblem> problem_of(Snapshot snapshot) {
    auto next = std::make_shared<LiveProblem>(std::move(snapshot), team_);
    const State& state = *next->state;
    next->waits = live_problem_ ? live_problem_->waits : Waits();
    if (live_problem_ && live_problem_->state->revision == state.revision) {
      next->noise = live_problem_->noise;
      next->moved = live_problem_->moved;
      next->errands = live_problem_->errands;
    } else {
      next->noise = gauge_.observe(state.network, state.policy);
      next->moved = state.first_moves;
      next->waits.for_choice = next->waits.for_choice || gauge_.changed();
    }
    for (const Errand errand : kErrands) {
      ErrandStatus& status = next->errands[errand];
      status.due = calls_for(*next, errand) && last_run_[errand] != state.revision;
      // Its wait goes on across revisions, so that a stream of changes cannot keep it waiting.
      const bool waiting = live_problem_ && live_problem_->errands[errand].due;
      const Clock::time_point until = Clock::now() + patience_of(state, errand);
      status.yields_until =
          waiting ? std::min(until, live_problem_->errands[errand].yields_until) : until;
    }
    return next;
  }

  void drop_search() {
    if (search_) {
      warm_start_ = search_->warm_start();
      search_.reset();
    }
  }

  void run_errand(Errand errand, const std::stop_token& interrupt) {
    const ErrandResult result = find_proposal(errand, *live_problem_, team_, Deadline(interrupt));
    // A write rings before its revision is published, so the ring may have been for this very one.
    if (interrupt.stop_requested() && live_problem_->answers(*engine_->next_state())) {
      return;
    }
    ledger_.ran_errand(errand, interrupt.stop_requested());
    last_run_[errand] = live_problem_->state->revision;
    live_problem_->errands[errand] = {.due = false, .again = result.again};
    drop_search();
    Snapshot after = engine_->propose(result.proposal);
    if (!live_problem_->answers(*after)) {
      return;
    }
    const bool moved = after->total_moves != live_problem_->state->total_moves;
    live_problem_->state = after;
    if (moved) {
      live_problem_ = problem_of(std::move(after));
    }
  }

  bool front_is_current() const { return front_ && &front_->live() == live_problem_.get(); }

  void step_search(const std::stop_token& interrupt) {
    if (!search_) {
      search_.emplace(*engine_, live_problem_, warm_start_, team_, closing_);
    }
    search_->step(interrupt);
    trade();
  }

  void begin_front(const std::stop_token& interrupt) {
    if (front_) {
      const Clock::time_point start = Clock::now();
      const bool published = front_->published();
      front_ = std::move(*front_).successor(live_problem_, interrupt);
      ledger_.mended_front(published, front_->settled(), seconds_since(start));
    } else {
      front_ = LiveFront::of(engine_->feed(), live_problem_, team_);
    }
    trade();
  }

  void step_front(const std::stop_token& interrupt) {
    if (front_->step(interrupt) && front_->published()) {
      ledger_.improved_front();
    }
    trade();
  }

  void trade() {
    if (search_ && front_is_current()) {
      front_->trade(*search_);
    }
  }

  Engine* engine_;
  Alarm* alarm_;
  Team team_;
  std::stop_token closing_;
  std::uint64_t seen_ = 0;
  HeapTrimmer trimmer_;
  bool trim_put_off_ = false;
  TurnLedger ledger_;
  std::shared_ptr<LiveProblem> live_problem_;
  NoiseGauge gauge_;
  SteeringHold steering_hold_;
  // The revision in which each errand last ran.
  PerErrand<std::optional<std::uint64_t>> last_run_;
  std::optional<LiveSearch> search_;
  WarmStart warm_start_;
  std::unique_ptr<LiveFront> front_;
};

Background::Background(Engine& engine, std::size_t threads)
    : alarm_(std::make_shared<Alarm>()),
      subscription_(engine.listen_for_revisions([alarm = alarm_] { alarm->ring(); })),
      thread_([this, &engine, threads](const std::stop_token& closing) {
        set_thread_priority(Priority::kBackground);
        Runner(engine, *alarm_, threads, closing).run();
      }) {}

Background::~Background() {
  thread_.request_stop();
  alarm_->ring();
}

}  // namespace fluxo
