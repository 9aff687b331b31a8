#pragma once

#include <map>
#include <vector>

namespace fluxo {

// The cheapest amounts of some goods that cover each of a growing list of needs. Real purchases are
// whole numbers, and it solves for fractions, so its price is a bound on theirs.
class Covering {
 public:
  // Goods by rising position, each with what one of it gives. That is above 0.
  using Supply = std::vector<std::pair<std::size_t, double>>;

  explicit Covering(std::vector<double> prices);

  // Adds the need, and what follows from it for whole numbers, where the amounts miss those.
  void require(const Supply& supply, double need);

  // Takes the amounts and the bound nearer to the optimum.
  void improve();
  const std::vector<double>& amounts() const { return amounts_; }
  // It holds however far it has come.
  double bound() const { return bound_; }

 private:
  struct Need {
    double least = 0;
    double multiplier = 0;
  };

  void add_if_missed(Supply supply, double need);
  void note_bound();

  std::vector<double> prices_;
  // What a price per unit adds to an amount.
  double stride_ = 1;
  // Each supply is scaled to a length of 1.
  std::map<Supply, Need> needs_;
  std::vector<double> amounts_;
  // What each good earns by the multipliers.
  std::vector<double> earnings_;
  double bound_ = 0;
};

}  // namespace fluxo
