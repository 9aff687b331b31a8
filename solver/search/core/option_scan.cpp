#include "solver/search/core/option_scan.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstring>

namespace fluxo {
namespace {

// The compiler's own vectors, which every processor that it targets can run.
using Floats = float __attribute__((vector_size(16)));
using Ints = std::int32_t __attribute__((vector_size(16)));
using Pairs = double __attribute__((vector_size(16)));

// What single precision may lose of a sum, as a share of its terms.
constexpr double kScanRounding = 1e-5;

template <class Value>
Value read(const void* base, std::size_t offset) {
  Value value;
  std::memcpy(&value, static_cast<const char*>(base) + offset, sizeof value);
  return value;
}

// What these volumes cost on four arcs.
template <bool kSloped>
Floats price(const Outlook* outlooks, const std::uint32_t* arcs, Floats volume) {
  // Room and rise lie side by side, so one load fetches both.
  const auto two = [&](std::size_t lane) {
    const Pairs pairs{read<double>(outlooks, arcs[lane]), read<double>(outlooks, arcs[lane + 1])};
    return read<Floats>(&pairs, 0);
  };
  const Floats low = two(0);
  const Floats high = two(2);
  const Floats beyond = volume - __builtin_shufflevector(low, high, 0, 2, 4, 6);
  const Floats cost =
      __builtin_shufflevector(low, high, 1, 3, 5, 7) * (beyond > 0 ? beyond : Floats{});
  if constexpr (kSloped) {
    const auto slope = [&](std::size_t lane) {
      return read<float>(outlooks, arcs[lane] + offsetof(Outlook, slope));
    };
    return cost + volume * Floats{slope(0), slope(1), slope(2), slope(3)};
  }
  return cost;
}

}  // namespace

OptionScan::OptionScan(const Core& core, double price_unit)
    : core_(&core), sloped_(!core.goal().curve.kinks.empty()), per_price_(1 / price_unit) {
  assert(price_unit > 0 && std::isfinite(price_unit));
  if (!core.members().empty()) {
    per_volume_ = 1 / std::ranges::max(core.members(), {}, &Core::Member::volume).volume;
  }
  for (const Core::Member& member : core.members()) {
    for (std::size_t first = 0; first < member.options.size(); first += kLanes) {
      add_block(member, first);
    }
    first_block_.push_back(static_cast<std::uint32_t>(blocks_.size()));
  }
}

void OptionScan::add_block(const Core::Member& member, std::size_t first) {
  const auto& options = core_->options();
  Block block{.least_reduced_cost = options[member.options[first]].reduced_cost,
              .first_row = static_cast<std::uint32_t>(rows_.size())};
  block.costs.fill(kBarred * kBarred);
  Row padding;
  padding.fill(static_cast<std::uint32_t>(core_->arcs().size() * sizeof(Outlook)));
  for (std::size_t lane = 0; lane < std::min(kLanes, member.options.size() - first); ++lane) {
    const Core::Option& option = options[member.options[first + lane]];
    block.costs[lane] = static_cast<float>((option.cost - options[member.options[0]].cost) *
                                           per_price_ * per_volume_);
    std::size_t row = block.first_row;
    core_->for_each_load(option, 1, [&](CoreArcId arc, double share) {
      rows_.resize(std::max(rows_.size(), row + 1), padding);
      if (!core_->whole()) {
        shares_.resize(rows_.size());
        shares_[row][lane] = static_cast<float>(share);
      }
      rows_[row++][lane] = index(arc) * std::uint32_t{sizeof(Outlook)};
    });
  }
  block.last_row = static_cast<std::uint32_t>(rows_.size());
  blocks_.push_back(block);
}

template <bool kSloped, bool kWhole>
OptionScan::Pick OptionScan::scan(MemberId member, double most, const Outlook* outlooks) const {
  const Core::Member& owner = core_->members()[member];
  const Floats volume = Floats{} + static_cast<float>(owner.volume * per_volume_);
  const auto loads = [&](std::uint32_t row, std::size_t offset) {
    return kWhole ? volume : volume * read<Floats>(shares_[row].data(), offset);
  };
  Floats least = Floats{} + kBarred * kBarred / 2;
  Ints place = Ints{} - 1;
  Ints lanes{0, 1, 2, 3};
  const auto consider = [&](Floats costs) {
    place = costs < least ? lanes : place;
    least = costs < least ? costs : least;
    lanes += 4;
  };
  const Block* end = blocks_.data() + first_block_[index(member) + 1];
  for (const Block* block = blocks_.data() + first_block_[index(member)];
       block != end && block->least_reduced_cost <= most; ++block) {
    auto low = read<Floats>(block->costs.data(), 0);
    auto high = read<Floats>(block->costs.data(), sizeof(Floats));
    for (std::uint32_t row = block->first_row; row < block->last_row; ++row) {
      low += price<kSloped>(outlooks, rows_[row].data(), loads(row, 0));
      high += price<kSloped>(outlooks, rows_[row].data() + 4, loads(row, sizeof(Floats)));
    }
    consider(low);
    consider(high);
  }
  const auto fold = [&](Floats other, Ints other_place) {
    place = other < least ? other_place : place;
    least = other < least ? other : least;
  };
  fold(__builtin_shufflevector(least, least, 2, 3, 0, 1),
       __builtin_shufflevector(place, place, 2, 3, 0, 1));
  fold(__builtin_shufflevector(least, least, 1, 0, 3, 2),
       __builtin_shufflevector(place, place, 1, 0, 3, 2));
  if (place[0] < 0) {
    return {};
  }
  return {owner.options[static_cast<std::size_t>(place[0])],
          core_->options()[owner.options[0]].cost + least[0] / (per_price_ * per_volume_)};
}

OptionScan::Pick OptionScan::cheapest(MemberId member, double most, const Outlook* outlooks) const {
  Pick pick;
  if (!core_->whole()) {
    pick = scan<true, false>(member, most, outlooks);
  } else {
    pick = sloped_ ? scan<true, true>(member, most, outlooks)
                   : scan<false, true>(member, most, outlooks);
  }
  assert(is_cheapest(pick, member, most, outlooks));
  return pick;
}

bool OptionScan::is_cheapest(const Pick& pick, MemberId member, double most,
                             const Outlook* outlooks) const {
  const Core::Member& owner = core_->members()[member];
  const double volume = static_cast<float>(owner.volume * per_volume_);
  const double first_cost = core_->options()[owner.options[0]].cost;
  const double scale = per_price_ * per_volume_;
  struct Priced {
    double cost = kInfinity;
    double error = 0;
  };
  const auto priced = [&](OptionId id) {
    const Core::Option& option = core_->options()[id];
    double charges = 0;
    // A share is rounded too, which may take its load across the room.
    double blur = 0;
    core_->for_each_load(option, volume, [&](CoreArcId arc, double load) {
      const Outlook& outlook = outlooks[index(arc)];
      charges += outlook.slope * load + outlook.rise * std::max(0.0, load - outlook.room);
      blur += core_->whole() ? 0 : outlook.rise * load;
    });
    const double extra = (option.cost - first_cost) * scale;
    const double terms = (std::abs(extra) + charges + blur + 1 / kBarred) / scale;
    return extra + charges >= kBarred * kBarred / 2
               ? Priced()
               : Priced{option.cost + charges / scale,
                        kScanRounding * (terms + kScanRounding * first_cost)};
  };
  const Priced picked = pick.option == kNone<OptionId> ? Priced() : priced(pick.option);
  for (const OptionId id : owner.options) {
    if (core_->options()[id].reduced_cost <= most) {
      if (const Priced other = priced(id); other.cost + other.error < picked.cost - picked.error) {
        return false;
      }
    }
  }
  return pick.option == kNone<OptionId> || std::abs(pick.cost - picked.cost) <= picked.error;
}

}  // namespace fluxo
