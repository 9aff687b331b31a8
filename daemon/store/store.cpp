#include "daemon/store/store.h"

#include <fmt/core.h>

#include "daemon/store/decode.h"
#include "daemon/store/encode.h"
#include "daemon/store/flap_rows.h"
#include "daemon/store/format.h"
#include "daemon/store/replay.h"
#include "proto/wire/parts.h"

namespace fluxo {
namespace {

using store::v1::Record;

// Writes wait for a checkpoint, so it should be rare, and a start must replay all that came since.
constexpr std::size_t kLogToCheckpoint = 4;
// Keeps a small network from being rewritten every few commits.
constexpr std::size_t kLogAllowance = std::size_t{4} << 20U;

template <class Id, class Element>
void add_table(const State& state, const Table<Id, Element>& table, wire::Parts<Record>& parts) {
  parts.add_section(table.slot_count(), [&](std::size_t slot, Record& record) {
    return table.contains(id_at<Id>(slot)) ? add_row(state, id_at<Id>(slot), record) : 0;
  });
}

bool same_but_volume(const Demands& before, const Demands& after, DemandId id) {
  if (!before.contains(id) || !after.contains(id)) {
    return false;
  }
  Demand old = before[id];
  old.volume = after[id].volume;
  return old == after[id];
}

std::string record_of(const State& state, const Demands& before, const Flaps& flaps_before,
                      const Difference& difference, const WriteNotes& notes) {
  google::protobuf::Arena arena;
  Record& record = *google::protobuf::Arena::CreateMessage<Record>(&arena);
  record = header_record(state);
  const auto add_rows = [&](const auto& ids) {
    for (const auto id : ids) {
      add_row(state, id, record);
    }
  };
  add_rows(difference.touched.nodes);
  add_rows(difference.touched.arcs);
  for (const DemandId id : difference.touched.demands) {
    if (same_but_volume(before, state.network.demands(), id)) {
      record.add_volume_slots(index(id));
      record.add_volumes(state.network.demands()[id].volume);
    } else {
      add_row(state, id, record);
    }
  }
  for (const DemandId id : difference.routes) {
    add_route_row(state, id, record);
  }
  const auto add_list = [&](const auto& rows) {
    for (const auto& row : rows) {
      add_row(row, record);
    }
  };
  add_list(notes.receipts.all());
  add_list(notes.history);
  add_list(notes.steps);
  add_list(flap_rows(flaps_before, state.flaps));
  return record.SerializeAsString();
}

}  // namespace

// Turns one read's records into states.
class Store::Reading {
 public:
  // With `only_last`, it makes no state of the commits on the way.
  Reading(Store& store, State known, bool only_last, Follower take)
      : store_(&store), state_(std::move(known)), only_last_(only_last), take_(std::move(take)) {}

  void run() {
    store_->log_->read([&](std::string_view bytes) { visit(bytes); },
                       [&] { or_damaged([&] { finish_replay(); }); });
  }

 private:
  void or_damaged(const std::function<void()>& step) const {
    try {
      step();
    } catch (const StoreError& error) {
      throw StoreError(fmt::format("{} is damaged: {}", store_->log_->place(), error.what()));
    }
  }

  void visit(std::string_view bytes) {
    const std::int64_t format = take_format_mark(bytes);
    check_store_format(store_->log_->place(), format);
    store_->format_ = format;
    or_damaged([&] { apply(bytes); });
  }

  void apply(std::string_view bytes) {
    Record record;
    if (!record.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
      throw StoreError("a record cannot be decoded");
    }
    const bool starts_checkpoint = record.checkpoint() && record.has_header();
    if (starts_checkpoint || (!record.checkpoint() && !only_last_)) {
      finish_replay();
    }
    if (starts_checkpoint) {
      // The way from an older checkpoint leads through routings that must not be published again.
      only_last_ = only_last_ || record.header().version() <= state_.version;
      replay_.emplace();
      store_->checkpoint_bytes_ = store_->later_bytes_ = 0;
    } else if (store_->checkpoint_bytes_ == 0) {
      throw StoreError("it does not start with a checkpoint");
    }
    (record.checkpoint() ? store_->checkpoint_bytes_ : store_->later_bytes_) += bytes.size();
    take_notes(record);
    const bool alone = !replay_;
    if (alone) {
      replay_.emplace(std::move(state_));
    }
    replay_->apply(record);
    if (alone) {
      finish_replay();
    }
  }

  void take_notes(Record& record) {
    for (const store::v1::ReceiptRow& row : record.receipts()) {
      notes_.receipts.add(from_row(row));
    }
    for (const store::v1::HistoryRow& row : record.history()) {
      notes_.history.push_back(from_row(row));
    }
    for (store::v1::StepRow& row : *record.mutable_steps()) {
      notes_.steps.push_back(std::make_shared<const store::v1::StepRow>(std::move(row)));
    }
  }

  void finish_replay() {
    if (replay_) {
      Replay::Result result = std::move(*replay_).finish();
      replay_.reset();
      state_ = std::move(result.state);
      hand_over(result.difference);
    }
  }

  void hand_over(const Difference& difference) {
    store_->keep(state_, notes_, difference.replaced);
    notes_.receipts.clear();
    notes_.history.clear();
    notes_.steps.clear();
    take_(state_, difference);
  }

  Store* store_;
  State state_;
  bool only_last_;
  Follower take_;
  std::optional<Replay> replay_;
  WriteNotes notes_;
};

State Store::recover() {
  // All empty states are alike, and so can share a lineage. None is stored.
  State last{.lineage = "empty"};
  Reading(*this, last, true, [&](const State& state, const Difference&) { last = state; }).run();
  return last;
}

void Store::follow(State known, const Follower& take) {
  Reading(*this, std::move(known), false, take).run();
}

void Store::keep(const State& state, const WriteNotes& notes, bool afresh) {
  demands_ = state.network.demands();
  flaps_ = state.flaps;
  if (afresh) {
    receipts_.clear();
  }
  for (const Receipt& receipt : notes.receipts.all()) {
    receipts_.add(receipt);
  }
  history_.add(notes.history, afresh);
  journal_.add(notes.steps, afresh);
}

void Store::commit(const State& state, const Difference& difference, const WriteNotes& notes) {
  const std::int64_t format = std::max(format_, format_needed(state, difference));
  if (difference.replaced || format != format_ || checkpoint_bytes_ == 0 ||
      later_bytes_ > kLogToCheckpoint * checkpoint_bytes_ + kLogAllowance) {
    write_checkpoint(state, notes, format);
  } else {
    const std::string record =
        with_format_mark(format, record_of(state, demands_, flaps_, difference, notes));
    log_->append(record);
    later_bytes_ += record.size();
  }
  keep(state, notes, false);
}

void Store::write_checkpoint(const State& state, const WriteNotes& notes, std::int64_t format) {
  wire::Parts<Record> parts(header_record(state));
  add_table(state, state.network.nodes(), parts);
  add_table(state, state.network.arcs(), parts);
  add_table(state, state.network.demands(), parts);
  parts.add_section(state.network.demands().slot_count(), [&](std::size_t slot, Record& record) {
    return add_route_row(state, id_at<DemandId>(slot), record);
  });
  const auto add_list = [&](const auto& rows) {
    parts.add_section(rows.size(),
                      [&rows](std::size_t i, Record& record) { return add_row(rows[i], record); });
  };
  add_list(receipts_.all());
  add_list(notes.receipts.all());
  const History::Entries history = history_.entries();
  parts.add_section(history.size(),
                    [&](std::size_t i, Record& record) { return add_row(*history[i], record); });
  add_list(notes.history);
  const std::vector<UndoStep> steps = journal_.steps();
  add_list(steps);
  add_list(notes.steps);
  const std::vector<store::v1::FlapRow> flaps = flap_rows({}, state.flaps);
  add_list(flaps);

  std::size_t bytes = 0;
  log_->rewrite(format, [&]() -> std::optional<std::string> {
    if (parts.done()) {
      return std::nullopt;
    }
    Record record = parts.next();
    record.set_checkpoint(true);
    std::string encoded = with_format_mark(format, record.SerializeAsString());
    bytes += encoded.size();
    return encoded;
  });
  format_ = format;
  checkpoint_bytes_ = bytes;
  later_bytes_ = 0;
}

}  // namespace fluxo
