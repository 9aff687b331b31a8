#pragma once

#include <cmath>
#include <vector>

#include "solver/search/core/option_scan.h"

namespace fluxo {

// max(x, 0) with no branch, which the searches could not predict.
inline double positive_part(double x) {
  return 0.5 * (x + std::abs(x));
}

// The core's arcs as the chain search sees them. An arc charges for the curve's kinks, and a
// penalty for each unit above its limit. The penalty is the arc's price plus a surcharge that
// adapts: it grows quickly while the arc is overloaded and decays slowly while it is not.
class CoreLoads {
 public:
  // A kink this close to the limit, in utilisation, shares its outlook.
  static constexpr double kSameKink = 1e-6;

  // Borrows the core and the scan. The loads start at their fixed part.
  CoreLoads(const Core& core, const OptionScan& scan, const PerArc<double>& surcharges);

  // Load above the limit; negative if there is room.
  double excess(CoreArcId arc) const { return arcs_[arc].excess; }
  void set_excess(CoreArcId arc, double excess) {
    arcs_[arc].excess = excess;
    outlooks_[arc] = outlook_at(arc, excess);
  }

  // What the arc's kinks add to the goal's value at this excess.
  double curve_at(CoreArcId arc, double excess) const {
    double value = 0;
    for (const Curve::Kink& kink : kinks_) {
      value += kink.rise * positive_part(excess - kink.at * arcs_[arc].capacity);
    }
    return value;
  }
  double charge_at(CoreArcId arc, double excess) const {
    return arcs_[arc].penalty * positive_part(excess) + curve_at(arc, excess);
  }
  // What the arc wastes at this excess, compared with the load that its price calls for.
  double regret_at(CoreArcId arc, double excess) const {
    return charge_at(arc, excess) - arcs_[arc].price * excess - arcs_[arc].least_net_charge;
  }
  // Whether its regret comes from too much load, and not from too little.
  bool too_full(CoreArcId arc) const {
    return arcs_[arc].excess > 0 || arcs_[arc].excess > arcs_[arc].ideal_excess;
  }

  Outlook outlook_at(CoreArcId arc, double excess) const {
    return kinks_.empty() ? scan_->outlook(positive_part(-excess), arcs_[arc].penalty, 0)
                          : curved_outlook_at(arc, excess);
  }
  // For OptionScan. A caller that edits one must put it back.
  IdVector<CoreArcId, Outlook>& outlooks() { return outlooks_; }
  const IdVector<CoreArcId, Outlook>& outlooks() const { return outlooks_; }

  // Multiplies each surcharge by `growth` if its arc is overloaded, and else by `decay`, down to
  // `least`. Lists the overloaded arcs.
  void adapt(double growth, double decay, double least, std::vector<CoreArcId>& overloaded);
  void save_surcharges(PerArc<double>& surcharges) const;

 private:
  struct State {
    double excess = 0;
    double penalty = 0;
    double price = 0;
    double least_net_charge = 0;
    double capacity = 0;
    double ideal_excess = 0;
    double base_penalty = 0;
    double surcharge = 0;
  };

  Outlook curved_outlook_at(CoreArcId arc, double excess) const;
  void set_surcharge(CoreArcId arc, double surcharge);

  const Core* core_;
  const OptionScan* scan_;
  // The curve's kinks, with `at` counted from the limit.
  std::vector<Curve::Kink> kinks_;
  IdVector<CoreArcId, State> arcs_;
  IdVector<CoreArcId, Outlook> outlooks_;
};

}  // namespace fluxo
