#include "daemon/engine/engine.h"

#include <algorithm>
#include <future>
#include <span>

#include <fmt/core.h>

#include "daemon/engine/recording.h"
#include "fluxo/store/v1/record.pb.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

constexpr std::size_t kRowsWorthAThread = 10'000;

// The writes of one commit, and how each has fared so far.
class Group {
 public:
  Group(const Store& store, Draft& draft)
      : store_(&store), draft_(&draft), version_(draft.state().version + 1) {}

  Committed admit(const Write& write) {
    if (write.cancelled.stop_requested()) {
      throw InputError("the call was cancelled before its turn", InputError::Kind::kConflict);
    }
    if (const Receipt* receipt = find_receipt(write.request_id)) {
      if (receipt->fingerprint != write.fingerprint) {
        throw InputError(fmt::format("request_id {} was used for another request, at revision {}",
                                     quote(write.request_id), receipt->revision),
                         InputError::Kind::kAlreadyExists);
      }
      return {receipt->revision, receipt->version, true};
    }
    Recording recording = apply_and_record(
        *draft_, write, [this](std::uint64_t revision) { return find_step(revision); });
    const std::uint64_t revision = draft_->state().revision;
    if (!write.request_id.empty()) {
      notes_.receipts.add({write.request_id, write.fingerprint, revision, version_});
    }
    notes_.history.push_back(std::move(recording.entry));
    notes_.steps.push_back(recording.step);
    return {.revision = revision, .version = version_, .effect = recording.effect};
  }

  const WriteNotes& notes() const { return notes_; }

 private:
  const Receipt* find_receipt(const std::string& request_id) const {
    const Receipt* own = notes_.receipts.find(request_id);
    return own != nullptr ? own : store_->receipts().find(request_id);
  }

  UndoStep find_step(std::uint64_t revision) const {
    const auto own =
        std::ranges::lower_bound(notes_.steps, revision, {}, &store::v1::StepRow::revision);
    return own != notes_.steps.end() && (*own)->revision() == revision
               ? *own
               : store_->journal().find(revision);
  }

  const Store* store_;
  Draft* draft_;
  std::uint64_t version_;
  WriteNotes notes_;
};

// For a write that only chooses routes: the stopover that its moves need, if any. Throws if the
// write does not approve.
std::optional<Stopover> approved_way(const Write& write, const State& before, const State& goal) {
  std::optional<Stopover> stopover =
      find_stopover(goal.network, before.routing, goal.routing, goal.held_arcs());
  if (write.approve) {
    write.approve(before, goal, stopover ? &*stopover : nullptr);
  }
  return stopover;
}

// Empties the large matrices among the writes, on another thread. On the strand, that would keep
// the next write and the search waiting for milliseconds. The future's destructor waits for it.
std::future<void> free_matrices(std::span<Write> writes) {
  std::vector<std::vector<DemandFields>> matrices;
  for (Write& write : writes) {
    auto* changes = std::get_if<std::vector<Change>>(&write.content);
    for (Change& change : changes != nullptr ? std::span(*changes) : std::span<Change>()) {
      auto* matrix = std::get_if<ReplaceDemands>(&change);
      if (matrix != nullptr && matrix->demands.size() >= kRowsWorthAThread) {
        matrices.push_back(std::move(matrix->demands));
      }
    }
  }
  return matrices.empty()
             ? std::future<void>()
             : std::async([matrices = std::move(matrices)]() mutable { matrices.clear(); });
}

}  // namespace

Engine::Engine(std::unique_ptr<Log> log, const EngineSettings& settings)
    : limits_(settings.limits),
      store_(std::move(log), settings.history_entries),
      feed_(std::make_shared<const State>(store_.recover()), shares_store()) {}

Engine::~Engine() {
  store_.log().leave();
}

void Engine::join(const std::string& address) {
  if (shares_store()) {
    store_.log().join(address, [this] { post_keep_up(); });
    post_keep_up();
    next_state();
  }
}

void Engine::leave() {
  next_state();
  store_.log().leave();
}

void Engine::post_keep_up() {
  if (!keeping_up_.exchange(true)) {
    strand_.post([this] {
      keeping_up_ = false;
      if (replica_.keep_up()) {
        revising_.raise();
      }
    });
  }
}

void Engine::catch_up(std::function<void(const std::exception_ptr&)> done) {
  strand_.post([this, done = std::move(done)] {
    std::exception_ptr failure;
    try {
      if (!standing().reachable) {
        require_lead();
      }
      replica_.read();
    } catch (const StoreError& error) {
      failure = std::make_exception_ptr(Unavailable(error.what()));
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
    done(failure);
  });
}

void Engine::submit(Write write) {
  const std::lock_guard lock(mutex_);
  waiting_.push_back(std::move(write));
  arrivals_.push_back(Clock::now());
  if (waiting_.size() == 1) {
    strand_.post([this] { commit_writes(); });
  }
}

Committed Engine::rehearse(const Write& write) {
  const Snapshot before = feed_.state();
  Draft draft(*before, limits_);
  const Recording recording = apply_and_record(
      draft, write, [this](std::uint64_t revision) { return store_.journal().find(revision); });
  draft.repair();
  std::optional<Stopover> stopover =
      write.only_chooses_routes() ? approved_way(write, *before, draft.state()) : std::nullopt;
  std::shared_ptr<const Delta> delta = draft.seal(before->lineage);
  return {.revision = before->revision,
          .version = before->version,
          .state = std::make_shared<const State>(std::move(draft.state())),
          .previous = before,
          .effect = recording.effect,
          .delta = stopover ? nullptr : std::move(delta),
          .stopover = stopover ? std::make_shared<const Stopover>(std::move(*stopover)) : nullptr};
}

Backlog Engine::backlog() const {
  const std::lock_guard lock(mutex_);
  return {arrivals_.size(), arrivals_.empty() ? 0 : seconds_since(arrivals_.front())};
}

std::vector<Write> Engine::take_writes() {
  const std::lock_guard lock(mutex_);
  const auto alone =
      std::ranges::find_if(waiting_, [](const Write& write) { return write.approve != nullptr; });
  const auto end = alone == waiting_.begin() ? std::next(alone) : alone;
  std::vector<Write> writes(std::make_move_iterator(waiting_.begin()),
                            std::make_move_iterator(end));
  waiting_.erase(waiting_.begin(), end);
  if (!waiting_.empty()) {
    strand_.post([this] { commit_writes(); });
  }
  return writes;
}

void Engine::commit_writes() {
  const Clock::time_point start = Clock::now();
  std::vector<Write> writes = take_writes();
  const Snapshot before = feed_.state();
  Committed published{.state = before};
  std::vector<WriteOutcome> outcomes;
  try {
    require_lead();
    Draft draft(*before, limits_);
    Group group(store_, draft);
    for (const Write& write : writes) {
      try {
        outcomes.emplace_back(group.admit(write));
      } catch (const InputError&) {
        outcomes.emplace_back(std::current_exception());
      }
    }
    if (draft.state().revision != before->revision) {
      revising_.raise();
      [[maybe_unused]] const std::future<void> freed = free_matrices(writes);
      draft.repair();
      vitals_.repair_seconds.Observe(seconds_since(start));
      const bool chooses_routes = writes.size() == 1 && writes[0].only_chooses_routes();
      published = chooses_routes ? publish_safely(writes[0], *before, draft, group.notes())
                                 : publish(draft, group.notes());
    }
  } catch (const std::exception&) {
    // Refusals go too: they may rest on a write before them that now has not happened.
    outcomes.resize(writes.size(), std::current_exception());
    for (WriteOutcome& outcome : outcomes) {
      const auto* committed = std::get_if<Committed>(&outcome);
      if (committed == nullptr || committed->revision > before->revision) {
        outcome = std::current_exception();
      }
    }
  }
  std::unique_lock lock(mutex_);
  arrivals_.erase(arrivals_.begin(), arrivals_.begin() + std::ssize(writes));
  lock.unlock();
  for (std::size_t i = 0; i < writes.size(); ++i) {
    if (auto* committed = std::get_if<Committed>(&outcomes[i])) {
      committed->state = published.state;
      committed->previous = before;
      if (!committed->repeated) {
        committed->version = published.version;
        committed->delta = published.delta;
        committed->stopover = published.stopover;
      }
    }
    writes[i].reply(std::move(outcomes[i]));
  }
}

Snapshot Engine::on_strand(const std::function<Snapshot()>& task) {
  const auto packaged = std::make_shared<std::packaged_task<Snapshot()>>(task);
  std::future<Snapshot> result = packaged->get_future();
  strand_.post([packaged] { (*packaged)(); });
  return result.get();
}

Snapshot Engine::next_state() {
  return on_strand([&] { return feed_.state(); });
}

bool Engine::has_receipt(const std::string& request_id) {
  return on_strand([&] {
           return store_.receipts().find(request_id) != nullptr ? feed_.state() : nullptr;
         }) != nullptr;
}

void Engine::reprotect() {
  on_strand([&] {
    Snapshot before = feed_.state();
    if (!before->reprotection_due() || !standing().leads) {
      return before;
    }
    Draft draft(*before);
    draft.reprotect();
    return publish(draft, {}).state;
  });
}

Snapshot Engine::propose(const Proposal& proposal) {
  return on_strand([&] {
    const Snapshot before = feed_.state();
    Draft draft(*before);
    return standing().leads && draft.adopt(proposal) ? publish(draft, {}).state : before;
  });
}

Committed Engine::publish_safely(const Write& write, const State& before, Draft& draft,
                                 const WriteNotes& notes) {
  const State goal = draft.state();
  std::optional<Stopover> stopover = approved_way(write, before, goal);
  if (!stopover) {
    return publish(draft, notes);
  }
  // A daemon that dies in between may search on from the stopover, and has no receipt that would
  // make it ignore a retry.
  draft.reroute(stopover->routing);
  draft.state().frozen = false;
  const Snapshot between = publish(draft, {.history = notes.history, .steps = notes.steps}).state;
  Draft rest(*between);
  rest.reroute(goal.routing);
  rest.state().frozen = goal.frozen;
  WriteNotes receipts;
  for (Receipt receipt : notes.receipts.all()) {
    ++receipt.version;
    receipts.receipts.add(std::move(receipt));
  }
  try {
    Committed published = publish(rest, receipts);
    published.stopover = std::make_shared<const Stopover>(std::move(*stopover));
    return published;
  } catch (const StoreError& error) {
    throw StoreUnreachable(
        fmt::format("only the first of the moves are published: {}", error.what()));
  }
}

Committed Engine::publish(Draft& draft, const WriteNotes& notes) {
  std::shared_ptr<const Delta> delta = draft.seal(replica_.lineage());
  Snapshot state = std::make_shared<const State>(std::move(draft.state()));
  const Clock::time_point start = Clock::now();
  try {
    store_.commit(*state, draft.difference(), notes);
  } catch (const StoreError&) {
    ++vitals_.store_errors;
    if (shares_store()) {
      replica_.doubt();
      post_keep_up();
    }
    throw;
  }
  vitals_.store_seconds.Observe(seconds_since(start));
  feed_.publish(state, delta);
  return {.version = state->version, .state = state, .delta = std::move(delta)};
}

}  // namespace fluxo
