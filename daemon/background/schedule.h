#pragma once

#include <functional>

#include "daemon/background/errand.h"

// What the background does next. Nothing here reads a clock or does any of the work.
namespace fluxo {

// What there is to do for the live revision.
struct Agenda {
  struct Search {
    // Whether it has had its first round.
    bool started = false;
    bool due = false;
    // Whether a large gain waits only for it to finish.
    bool withholds = false;
    // When a wait ends that keeps it from publishing a gain.
    Clock::time_point release = Clock::time_point::max();
  };
  struct Front {
    bool exists = false;
    // Whether it is of the live problem.
    bool current = false;
    // Whether it has settled and been published.
    bool finished = false;
    bool published = false;
    // Whether a little more work will give a first front, or a much better one.
    bool sketching = false;
    // Whether mending it, when outdated, would give the current one. This takes a pass over all
    // demands, so it is asked only when the answer decides.
    std::function<bool()> mendable;
  };

  PerErrand<ErrandStatus> errands;
  Search search;
  Front front;
  // Whether the live routing overloads no arc.
  bool fits = true;
  // Whether it also keeps to the ceiling on utilisation, and sheds nothing.
  bool sound = false;

  bool front_due() const { return !front.current || !front.finished; }
};

enum class Work : std::uint8_t { kErrand, kReport, kStepSearch, kBeginFront, kStepFront, kSleep };

struct Turn {
  Work work;
  // Whether a change cuts the work short.
  bool interruptible = false;
  // For kErrand.
  Errand errand{};
  // For kSleep, which a change also ends.
  Clock::time_point until = Clock::time_point::max();
};

// What earlier turns leave for later ones: who is owed a turn, and who is ahead.
struct TurnLedger {
  // Call it before each turn's work, and the one below that matches afterwards.
  void begin(const Agenda& agenda, const Turn& turn);

  void ran_errand(Errand errand, bool interrupted);
  void stepped_search(double seconds);
  // After kBeginFront too.
  void worked_on_front(double seconds);

  // A new front has inherited from an earlier one.
  void mended_front(bool earlier_published, bool settled, double seconds);
  // A published front has completed a piece of work.
  void improved_front();

  // Whether a change cut its last run short.
  PerErrand<bool> errand_owed;
  // Whether the live search has had no turn since the last errand.
  bool search_owed = false;
  // How far, in seconds, the live search is ahead of its share.
  double search_lead = 0;
  // Whether the front goes on until it has published a gain, even if it is outdated by then.
  bool front_owed = false;
  // The seconds spent on mending fronts since one last gained.
  double mending_seconds = 0;
};

// A change never interrupts the live search's first round, nor a front or an errand that is owed
// its turn, so that a steady stream of changes starves none of them.
Turn next_turn(const Agenda& agenda, const TurnLedger& ledger, Clock::time_point now);

}  // namespace fluxo
