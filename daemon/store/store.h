#pragma once

#include <deque>
#include <memory>
#include <span>
#include <string_view>
#include <unordered_map>

#include "daemon/store/log.h"
#include "daemon/store/state.h"
#include "solver/model/change.h"

namespace fluxo {

// How a state differs from the one committed before it.
struct Difference {
  // The network is a new one, whose slots mean nothing in the old.
  bool replaced = false;
  Touched touched;
  // The slots whose route may differ.
  std::vector<DemandId> routes;
};

// Keeps the state in a log: a checkpoint, then one record per commit. When those records outweigh
// the checkpoint, a commit writes a new checkpoint in their place. For one thread at a time.
class Store {
 public:
  static constexpr std::size_t kReceiptsKept = 100'000;

  explicit Store(std::unique_ptr<Log> log) : log_(std::move(log)) {}

  // The last committed state, or a new, empty one. Call it once, first.
  State recover();

  // On disk when it returns. If it throws a StoreError, nothing has changed.
  void commit(const State& state, const Difference& difference, std::span<const Receipt> receipts);

  // Null if there is none. Valid until the next commit.
  const Receipt* receipt(std::string_view request_id) const;

 private:
  void write_checkpoint(const State& state, std::span<const Receipt> receipts);
  void remember(Receipt receipt);

  std::unique_ptr<Log> log_;
  // As last committed.
  Demands demands_;
  std::size_t checkpoint_bytes_ = 0;
  std::size_t later_bytes_ = 0;
  std::deque<Receipt> receipts_;
  std::unordered_map<std::string_view, const Receipt*> receipt_index_;
};

}  // namespace fluxo
