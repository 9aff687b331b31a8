#include "daemon/background/schedule.h"

namespace fluxo {
namespace {

// While both have work, the live search gets this many seconds for each second of the front's,
// after a head start in seconds.
constexpr double kLiveShare = 2;
constexpr double kHeadStart = 0.5;
// A sketch that only improves a published front goes first for at most so many seconds.
constexpr double kLongestSketchLead = 0.3;
// After so many seconds of mending fronts, one gets to improve, whatever changes meanwhile.
constexpr double kLongestMending = 0.5;

// A lead counts only while both the live search and the front have work.
double lead_in_force(const Agenda& agenda, const TurnLedger& ledger) {
  return agenda.search.due && agenda.front_due() ? ledger.search_lead : 0;
}

// Whether the live routing is in good order, and little work would give the next front. The search
// has its first round before that, unless all was at rest and only the objective is at stake.
bool front_is_quick(const Agenda& agenda, const TurnLedger& ledger) {
  const Agenda::Front& front = agenda.front;
  const bool searched = agenda.search.started && lead_in_force(agenda, ledger) > 0 && agenda.fits;
  if (front.current) {
    return front.sketching && agenda.search.started && agenda.sound && !agenda.search.withholds &&
           (!front.published || lead_in_force(agenda, ledger) > -kLiveShare * kLongestSketchLead);
  }
  return (searched || (front.finished && agenda.sound)) && front.exists && !ledger.front_owed &&
         front.mendable();
}

Turn turn_of_front(const Agenda::Front& front, bool owed) {
  if (!front.exists || (!front.current && !owed)) {
    return {.work = Work::kBeginFront};
  }
  return {.work = Work::kStepFront, .interruptible = !owed};
}

Clock::time_point next_release(const Agenda& agenda) {
  Clock::time_point release = agenda.search.release;
  for (const Errand errand : kErrands) {
    release = std::min(release, agenda.errands[errand].again);
  }
  return release;
}

}  // namespace

Turn next_turn(const Agenda& agenda, const TurnLedger& ledger, Clock::time_point now) {
  const bool search_first = ledger.search_owed && agenda.search.due;
  for (const Errand errand : kErrands) {
    const ErrandStatus& status = agenda.errands[errand];
    const bool yields = search_first || (agenda.search.due && now < status.yields_until);
    if (status.again <= now || (status.due && !yields)) {
      return {
          .work = Work::kErrand, .interruptible = !ledger.errand_owed[errand], .errand = errand};
    }
  }
  if (agenda.search.release <= now) {
    return {.work = Work::kReport};
  }
  // The front gets its time back afterwards, since the lead goes on growing.
  const bool may_lead = agenda.search.withholds || lead_in_force(agenda, ledger) < kHeadStart;
  if (agenda.search.due && may_lead && !front_is_quick(agenda, ledger)) {
    return {.work = Work::kStepSearch, .interruptible = agenda.search.started};
  }
  if (agenda.front_due()) {
    return turn_of_front(agenda.front, ledger.front_owed);
  }
  return {.work = Work::kSleep, .until = next_release(agenda)};
}

void TurnLedger::begin(const Agenda& agenda, const Turn& turn) {
  search_lead = lead_in_force(agenda, *this);
  search_owed = search_owed && turn.work != Work::kStepSearch;
}

void TurnLedger::ran_errand(Errand errand, bool interrupted) {
  errand_owed[errand] = interrupted;
  search_owed = true;
}

void TurnLedger::stepped_search(double seconds) {
  search_lead += seconds;
}

void TurnLedger::worked_on_front(double seconds) {
  search_lead -= kLiveShare * seconds;
}

void TurnLedger::mended_front(bool earlier_published, bool settled, double seconds) {
  front_owed = !settled && (!earlier_published || mending_seconds > kLongestMending);
  mending_seconds += seconds;
}

void TurnLedger::improved_front() {
  front_owed = false;
  mending_seconds = 0;
}

}  // namespace fluxo
