#include "daemon/edits/reversal.h"

#include <algorithm>

#include <fmt/core.h>

#include "daemon/edits/returns.h"
#include "daemon/edits/rewind.h"
#include "daemon/edits/step.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// Someone who types `undo` after a report, long after the last change, most likely means the
// report.
constexpr std::chrono::hours kChangeStaysRecent{1};

InputError cannot_undo(const std::string& cause) {
  return InputError("cannot undo " + cause, InputError::Kind::kOutdated);
}

InputError forgotten(std::uint64_t revision, StepKind kind, const UndoStep& step) {
  return cannot_undo(fmt::format(
      "revision {}: {}; {}", revision,
      step ? "it changed too much for its old values to be kept" : "its old values are not kept",
      kind == StepKind::kChange ? "go back no further than that, or restore a backup"
                                : "leave the reports alone, or go back no further than that"));
}

// The journal, as of one revision.
class Past {
 public:
  Past(std::uint64_t revision, const StepFinder& find) : revision_(revision), find_(&find) {}

  std::uint64_t latest(StepKind kind) const {
    return latest_of(kind, revision_, (*find_)(revision_));
  }

  // The newest change that is neither an undo, nor taken back by one.
  UndoStep last_change() const {
    std::uint64_t undone_to = revision_;
    for (std::uint64_t next = latest(StepKind::kChange); next > 0;) {
      UndoStep step = (*find_)(next);
      if (!step) {
        throw forgotten(next, StepKind::kChange, step);
      }
      if (next <= undone_to) {
        if (!step->has_undone_to()) {
          return step;
        }
        undone_to = step->undone_to();
      }
      next = step->previous(static_cast<int>(StepKind::kChange));
    }
    throw cannot_undo("anything: there is no change left to take back");
  }

  // Adds the steps of a kind that came after `to`. Unless all are needed, it takes what is there.
  void add_since(std::uint64_t to, StepKind kind, bool needed, std::vector<UndoStep>& steps) const {
    for (std::uint64_t next = latest(kind); next > to;) {
      const UndoStep step = (*find_)(next);
      if (needed && (!step || !step->has_images())) {
        throw forgotten(next, kind, step);
      }
      if (!step) {
        return;
      }
      steps.push_back(step);
      next = step->previous(static_cast<int>(kind));
    }
  }

 private:
  std::uint64_t revision_;
  const StepFinder* find_;
};

// Refuses to guess where a wrong guess would do harm.
void check_last_change(const store::v1::StepRow& change, std::uint64_t revision) {
  const std::string subject = fmt::format("the last change, revision {}", change.revision());
  if (change.chose_routes() && change.has_images() && change.images().empty()) {
    throw cannot_undo(subject +
                      ": it only moved routes, which an undo does not bring back; to undo an "
                      "earlier change, name the revision to go back to");
  }
  const auto age = std::chrono::system_clock::now().time_since_epoch() -
                   std::chrono::milliseconds(change.unix_millis());
  if (change.revision() != revision && (change.from_empty() || age > kChangeStaysRecent)) {
    throw cannot_undo(fmt::format(
        "{}, unless it is named: {}. If you mean that, give --to {}. For the last write alone, "
        "give "
        "--to {}, with --volumes or --failures if it was a report",
        subject,
        change.from_empty() ? "that would remove the whole network" : "it is over an hour old",
        change.base(), revision - 1));
  }
}

void check_exists(std::uint64_t to, std::uint64_t revision, const std::vector<UndoStep>& since) {
  if (to > revision) {
    throw InputError(
        fmt::format("there is no revision {}: the current revision is {}", to, revision));
  }
  if (!since.empty() && since.back()->base() < to) {
    throw InputError(fmt::format("there is no revision {}: a restore went from {} to {}", to,
                                 since.back()->base(), since.back()->revision()));
  }
}

Rewind::Scope scope_of(const store::v1::StepRow& step, const Undo& undo, const UndoReport& report) {
  using enum Rewind::Readings;
  const bool named = step.revision() == report.undone;
  // The changes after the last one have been undone already.
  const bool whole = static_cast<StepKind>(step.kind()) == StepKind::kChange && (undo.to || named);
  const Rewind::Readings volumes =
      whole && (named || !step.measured()) ? kUnlessReportedSince : kLeave;
  const Rewind::Readings failures = whole ? kUnlessReportedSince : kLeave;
  return {whole, undo.volumes ? kTakeBack : volumes, undo.failures ? kTakeBack : failures};
}

// A load may have given an arc another id, under which it has failed since.
EditedNetwork with_renamed_failures(const Network& now, EditedNetwork edited) {
  Returns failures;
  for (const auto& arc :
       returns_of(Edits(now, edited.network, Touched{.arcs = edited.touched.arcs})).arcs) {
    if (arc.down && !now.arcs().find(edited.network.arcs()[arc.id].name)) {
      failures.arcs.push_back({.id = arc.id, .down = true});
    }
  }
  edited.network = without_returns(edited.network, failures).network;
  return edited;
}

}  // namespace

Reversal reversal_of(const State& state, const Undo& undo, const StepFinder& find) {
  const Past past(state.revision, find);
  UndoReport report{.to = undo.to.value_or(0), .measured = undo.volumes};
  if (!undo.to) {
    const UndoStep change = past.last_change();
    check_last_change(*change, state.revision);
    report.to = change->base();
    report.undone = change->revision();
    report.measured = undo.volumes || change->measured();
  }
  std::vector<UndoStep> steps;
  past.add_since(report.to, StepKind::kChange, true, steps);
  check_exists(report.to, state.revision, steps);
  if (!undo.to && !undo.volumes && !undo.failures) {
    steps.erase(steps.begin(), steps.end() - 1);
  }
  past.add_since(report.to, StepKind::kFailures, undo.failures || undo.volumes, steps);
  if (undo.volumes) {
    past.add_since(report.to, StepKind::kVolumes, true, steps);
  }
  std::ranges::sort(steps, std::greater(), [](const UndoStep& step) { return step->revision(); });

  Rewind rewind(state.network, state.policy);
  for (const UndoStep& step : steps) {
    const Rewind::Scope scope = scope_of(*step, undo, report);
    rewind.take_back(*step, scope);
    if (scope.whole && step->chose_routes()) {
      report.routing_revisions.push_back(step->revision());
    }
  }
  report.left_volumes =
      !undo.volumes && (rewind.left_volumes() || past.latest(StepKind::kVolumes) > report.to);
  report.left_failures = !undo.failures && ((undo.to && rewind.keep_failures()) ||
                                            past.latest(StepKind::kFailures) > report.to);
  return {undo.failures ? rewind.network() : with_renamed_failures(state.network, rewind.network()),
          rewind.policy(), report};
}

}  // namespace fluxo
