#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/model/congestion.h"

namespace fluxo {

// Chooses the whole items with which one arc earns most: what they pay, less what their load costs.
// It starts from the choice that would be best if items could be cut, and works outward from the
// item that is cut, as in Pisinger's expanding core. A workspace for one thread.
class Knapsack {
 public:
  struct Item {
    double volume = 0;
    // For a unit of volume.
    double price = 0;
    std::uint32_t owner = 0;
  };

  // The load costs curve(load, capacity), and may not pass `most`, which may be infinite.
  struct Room {
    const Curve* curve = nullptr;
    double capacity = 0;
    double most = 0;
  };

  // Returns a sum that no choice exceeds, and leaves in `items` the best choice found. That earns
  // the sum unless the search was cut short.
  double pack(std::vector<Item>& items, const Room& room);

 private:
  // A choice. It has a bit for each item that has been tried, which is set if it treats that item
  // otherwise than the first choice does.
  struct State {
    double load = 0;
    double paid = 0;
    std::uint64_t flipped = 0;
  };

  template <class Keep>
  void add_flips(const State& flip, Keep keep);
  void keep_chosen(std::vector<Item>& items, std::size_t whole, std::uint64_t flipped);

  // The items' places, in the order in which they were tried.
  std::vector<std::size_t> tried_;
  // By rising load and pay.
  std::vector<State> states_;
  std::vector<State> next_;
  std::vector<std::uint8_t> chosen_;
};

}  // namespace fluxo
