#include "solver/bound/knapsack.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/model/ids.h"

namespace fluxo {
namespace {

// Volumes in round numbers seldom have so many different sums that are worth keeping.
constexpr std::size_t kMostKnapsackStates = 500;

// The load up to which a unit that pays this price earns something.
double load_worth(double price, const Knapsack::Room& room) {
  double slope = room.curve->first_slope;
  double load = 0;
  for (const Curve::Kink& kink : room.curve->kinks) {
    load = price > slope ? kink.at * room.capacity : load;
    slope += kink.rise;
  }
  return price > slope ? room.most : std::min(load, room.most);
}

// What a choice could earn at most by adding and dropping parts of the items that have not been
// tried. Those that it could add pay at most the first price, and those that it could drop at least
// the second.
class Prospect {
 public:
  Prospect(double adding, double dropping, const Knapsack::Room& room)
      : room_(&room),
        adding_(adding),
        dropping_(dropping),
        fill_to_(load_worth(adding, room)),
        empty_to_(load_worth(dropping, room)) {}

  double of(double load, double paid) const {
    const double best = std::clamp(load, fill_to_, empty_to_);
    if (best == kInfinity) {
      return kInfinity;  // items are left that pay more than any load costs
    }
    const double change = best == load ? 0 : (best - load) * (best > load ? adding_ : dropping_);
    return paid + change - (*room_->curve)(best, room_->capacity);
  }

 private:
  const Knapsack::Room* room_;
  double adding_;
  double dropping_;
  double fill_to_;
  double empty_to_;
};

}  // namespace

// Merges the states with their flipped copies. A state is dropped if a lighter one pays as much.
template <class Keep>
void Knapsack::add_flips(const State& flip, Keep keep) {
  next_.clear();
  double most_paid = -kInfinity;
  const auto offer = [&](const State& state) {
    if (state.paid > most_paid) {
      most_paid = state.paid;
      if (keep(state)) {
        next_.push_back(state);
      }
    }
  };
  auto plain = states_.begin();
  for (const State& state : states_) {
    const State flipped{state.load + flip.load, state.paid + flip.paid,
                        state.flipped | flip.flipped};
    for (; plain != states_.end() && plain->load <= flipped.load; ++plain) {
      offer(*plain);
    }
    offer(flipped);
  }
  std::for_each(plain, states_.end(), offer);
  states_.swap(next_);
}

void Knapsack::keep_chosen(std::vector<Item>& items, std::size_t whole, std::uint64_t flipped) {
  chosen_.assign(items.size(), 0);
  std::fill_n(chosen_.begin(), whole, 1);
  for (std::size_t bit = 0; bit < tried_.size(); ++bit) {
    chosen_[tried_[bit]] ^= static_cast<std::uint8_t>((flipped >> bit) & 1U);
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[kept] = items[i];
    kept += chosen_[i];
  }
  items.resize(kept);
}

double Knapsack::pack(std::vector<Item>& items, const Room& room) {
  std::ranges::sort(items, [](const Item& a, const Item& b) {
    return a.price != b.price ? a.price > b.price : a.owner < b.owner;
  });
  State best;
  std::size_t whole = 0;
  for (; whole < items.size() &&
         best.load + items[whole].volume <= load_worth(items[whole].price, room);
       ++whole) {
    best.load += items[whole].volume;
    best.paid += items[whole].volume * items[whole].price;
  }
  const auto earnings = [&](const State& state) {
    return state.load > room.most ? -kInfinity
                                  : state.paid - (*room.curve)(state.load, room.capacity);
  };
  double most_earned = earnings(best);

  // The items in [low, high) have been tried.
  std::size_t low = whole;
  std::size_t high = whole;
  const auto prospect = [&] {
    return Prospect(high < items.size() ? items[high].price : 0,
                    low > 0 ? items[low - 1].price : kInfinity, room);
  };
  tried_.clear();
  states_.assign(whole < items.size() ? 1 : 0, best);
  while (!states_.empty() && high - low < items.size() && states_.size() <= kMostKnapsackStates &&
         tried_.size() < std::numeric_limits<std::uint64_t>::digits) {
    const bool adds = low == 0 || (high < items.size() && high - whole <= whole - low);
    const Item& item = items[tried_.emplace_back(adds ? high++ : --low)];
    const double volume = adds ? item.volume : -item.volume;
    const Prospect rest = prospect();
    add_flips({volume, volume * item.price, std::uint64_t{1} << (tried_.size() - 1)},
              [&](const State& state) {
                if (const double earned = earnings(state); earned > most_earned) {
                  most_earned = earned;
                  best = state;
                }
                return rest.of(state.load, state.paid) > most_earned;
              });
  }
  const Prospect rest = prospect();
  for (const State& state : states_) {
    most_earned = std::max(most_earned, rest.of(state.load, state.paid));
  }
  keep_chosen(items, whole, best.flipped);
  return most_earned;
}

}  // namespace fluxo
