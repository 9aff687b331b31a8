#pragma once

#include <array>
#include <vector>

#include "solver/search/core/core.h"

namespace fluxo {

// What more volume costs on a core arc, up to its second next kink: slope x volume, plus
// rise x (volume - room) where that is positive. In single precision and OptionScan's units.
struct alignas(16) Outlook {
  float room = 0;
  float rise = 0;
  float slope = 0;

  bool operator==(const Outlook&) const = default;
};

// Prices all of a member's options at once, eight at a time and without a branch. It only ranks
// them: whoever takes one works out its exact value.
class OptionScan {
 public:
  struct Pick {
    OptionId option = kNone<OptionId>;
    double cost = kInfinity;
  };

  // Borrows the core. `price_unit` is a common price per unit of volume.
  OptionScan(const Core& core, double price_unit);

  Outlook outlook(double room, double rise, double slope) const {
    return {static_cast<float>(room * per_volume_), static_cast<float>(rise * per_price_),
            static_cast<float>(slope * per_price_)};
  }
  // For an arc that the pick must avoid.
  static Outlook barrier() { return {-kBarred, kBarred, 0}; }

  // The member's cheapest option among at least those with a reduced cost up to `most`. `outlooks`
  // has one entry per core arc, and then one that is all zeros.
  Pick cheapest(MemberId member, double most, const Outlook* outlooks) const;

 private:
  static constexpr std::size_t kLanes = 8;
  static constexpr float kBarred = 1e15F;

  struct Block {
    // Relative to the member's first option.
    std::array<float, kLanes> costs;
    double least_reduced_cost;
    std::uint32_t first_row;
    std::uint32_t last_row;
  };
  // One hop of each of a block's options, as a byte offset into the outlooks.
  using Row = std::array<std::uint32_t, kLanes>;
  using Shares = std::array<float, kLanes>;

  void add_block(const Core::Member& member, std::size_t first);
  template <bool kSloped, bool kWhole>
  Pick scan(MemberId member, double most, const Outlook* outlooks) const;
  // For assertions: the same, one option at a time.
  bool is_cheapest(const Pick& pick, MemberId member, double most, const Outlook* outlooks) const;

  const Core* core_;
  bool sloped_;
  double per_volume_ = 1;
  double per_price_;
  std::vector<std::uint32_t> first_block_{0};
  std::vector<Block> blocks_;
  std::vector<Row> rows_;
  // One for each row, unless the core is whole.
  std::vector<Shares> shares_;
};

}  // namespace fluxo
