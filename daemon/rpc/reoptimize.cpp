#include "daemon/rpc/reoptimize.h"

#include <future>

#include "daemon/engine/draft.h"
#include "daemon/intake/write_of.h"
#include "daemon/rpc/understanding.h"
#include "proto/wire/answers.h"
#include "proto/wire/detours.h"

namespace fluxo {
namespace {

wire::Parts<v1::ReoptimizeResponse> reoptimization_parts(const State& before, const State& after,
                                                         const Stopover* stopover,
                                                         const std::optional<v1::Commit>& commit) {
  const auto transition = std::make_shared<const Transition>(
      transition_of({before.network, before.routing, after.network, after.routing}));
  v1::ReoptimizeResponse head;
  *head.mutable_routing() = wire::routing_head(after.summary, {after.revision, after.version});
  *head.mutable_before() = wire::to_wire(before.summary);
  head.set_moves(static_cast<std::uint32_t>(transition->moves));
  if (commit) {
    *head.mutable_commit() = *commit;
  }
  if (stopover != nullptr) {
    wire::add_detours(after.network, *stopover, head);
  }
  wire::Parts parts(std::move(head));
  wire::add_transition(parts, transition);
  return parts;
}

void check_readable(Understanding caller, const State& before, const State& after,
                    const Stopover* stopover) {
  if (!caller.covers(after.routing.tally())) {
    caller.check(transition_of({before.network, before.routing, after.network, after.routing}));
  }
  caller.check_detours(after.network, stopover);
}

Committed commit_and_wait(Engine& engine, Write write) {
  const auto outcome = std::make_shared<std::promise<Committed>>();
  write.reply = [outcome](const WriteOutcome& result) {
    if (const auto* committed = std::get_if<Committed>(&result)) {
      outcome->set_value(*committed);
    } else {
      outcome->set_exception(std::get<std::exception_ptr>(result));
    }
  };
  engine.submit(std::move(write));
  return outcome->get_future().get();
}

}  // namespace

wire::Parts<v1::ReoptimizeResponse> run_reoptimization(Engine& engine,
                                                       const v1::ReoptimizeRequest& request,
                                                       const Author& author,
                                                       const SolveOptions& options) {
  Write write = write_of(request);
  write.entry.author = author;
  const Snapshot start = engine.feed().state();
  // A retry is answered from its receipt, whatever the revision is by now.
  const bool retry = !request.dry_run() && engine.has_receipt(write.request_id);
  const std::optional<std::uint64_t> max_moves =
      request.has_max_moves() ? std::optional(request.max_moves()) : std::nullopt;
  State found = *start;
  if (!retry) {
    check_revision(write.expected_revision, start->revision);
    Solution solution =
        reoptimize(start->network, start->policy, start->routing, options, max_moves);
    found.routing = std::move(solution.routing);
    found.summary = solution.summary;
  }
  const Understanding caller = Understanding::of(request);
  if (request.dry_run()) {
    const std::optional<Stopover> stopover =
        find_stopover(start->network, start->routing, found.routing, start->held_arcs());
    check_readable(caller, *start, found, stopover ? &*stopover : nullptr);
    return reoptimization_parts(*start, found, stopover ? &*stopover : nullptr, std::nullopt);
  }
  write.content = Reoptimization{start->revision, found.routing, max_moves};
  write.cancelled = options.stop;
  if (!caller.complete()) {
    write.approve = std::bind_front(check_readable, caller);
  }
  const Committed committed = commit_and_wait(engine, std::move(write));
  return reoptimization_parts(committed.repeated ? *committed.state : *committed.previous,
                              *committed.state, committed.stopover.get(), commit_of(committed));
}

}  // namespace fluxo
