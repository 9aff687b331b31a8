#include "daemon/store/store.h"

#include <random>

#include <fmt/core.h>

#include "daemon/store/encode.h"
#include "daemon/store/replay.h"
#include "proto/wire/parts.h"

namespace fluxo {
namespace {

using store::v1::Record;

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

std::string record_of(const State& state, const Demands& before, const Difference& difference,
                      std::span<const Receipt> receipts) {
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
  for (const Receipt& receipt : receipts) {
    add_row(receipt, record);
  }
  return record.SerializeAsString();
}

}  // namespace

std::string new_lineage() {
  std::random_device source;
  return fmt::format("{:08x}{:08x}{:08x}", source(), source(), source());
}

State Store::recover() {
  Replay replay;
  const auto or_damaged = [&](const auto& step) {
    try {
      return step();
    } catch (const StoreError& error) {
      throw StoreError(fmt::format("{} is damaged: {}", log_->place(), error.what()));
    }
  };
  Record record;
  log_->read([&](std::string_view bytes) {
    or_damaged([&] {
      if (!record.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
        throw StoreError("a record cannot be decoded");
      }
      replay.apply(record);
    });
    (record.checkpoint() ? checkpoint_bytes_ : later_bytes_) += bytes.size();
    for (const store::v1::ReceiptRow& row : record.receipts()) {
      remember({row.request_id(), row.fingerprint(), row.revision(), row.version()});
    }
  });
  if (checkpoint_bytes_ + later_bytes_ > 0) {
    State state = or_damaged([&] { return std::move(replay).finish(); });
    demands_ = state.network.demands();
    return state;
  }
  State state{.lineage = new_lineage()};
  write_checkpoint(state, {});
  return state;
}

void Store::commit(const State& state, const Difference& difference,
                   std::span<const Receipt> receipts) {
  if (difference.replaced || later_bytes_ > checkpoint_bytes_ + kLogAllowance) {
    write_checkpoint(state, receipts);
  } else {
    const std::string record = record_of(state, demands_, difference, receipts);
    log_->append(record);
    later_bytes_ += record.size();
  }
  demands_ = state.network.demands();
  for (const Receipt& receipt : receipts) {
    remember(receipt);
  }
}

void Store::write_checkpoint(const State& state, std::span<const Receipt> receipts) {
  wire::Parts<Record> parts(header_record(state));
  add_table(state, state.network.nodes(), parts);
  add_table(state, state.network.arcs(), parts);
  add_table(state, state.network.demands(), parts);
  parts.add_section(state.network.demands().slot_count(), [&](std::size_t slot, Record& record) {
    return add_route_row(state, id_at<DemandId>(slot), record);
  });
  parts.add_section(receipts_.size(),
                    [&](std::size_t i, Record& record) { return add_row(receipts_[i], record); });
  parts.add_section(receipts.size(),
                    [&](std::size_t i, Record& record) { return add_row(receipts[i], record); });
  std::size_t bytes = 0;
  log_->rewrite([&]() -> std::optional<std::string> {
    if (parts.done()) {
      return std::nullopt;
    }
    Record record = parts.next();
    record.set_checkpoint(true);
    std::string encoded = record.SerializeAsString();
    bytes += encoded.size();
    return encoded;
  });
  checkpoint_bytes_ = bytes;
  later_bytes_ = 0;
}

const Receipt* Store::receipt(std::string_view request_id) const {
  const auto found = receipt_index_.find(request_id);
  return found == receipt_index_.end() ? nullptr : found->second;
}

void Store::remember(Receipt receipt) {
  const Receipt& kept = receipts_.emplace_back(std::move(receipt));
  receipt_index_.emplace(kept.request_id, &kept);
  if (receipts_.size() > kReceiptsKept) {
    receipt_index_.erase(receipts_.front().request_id);
    receipts_.pop_front();
  }
}

}  // namespace fluxo
