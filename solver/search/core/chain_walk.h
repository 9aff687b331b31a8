#pragma once

#include "solver/run/deadline.h"
#include "solver/search/core/chain.h"
#include "solver/search/core/trade_offs.h"

namespace fluxo {

// The default operators of the iterated local search. A perturbation forces one member onto another
// option. The descent then repairs the arc that has suffered most, again and again: it evicts a
// member from an arc that is too full, or pulls one onto an arc whose room is going to waste.
class ChainWalk {
 public:
  struct Settings {
    // The walk ends after this many perturbations, or at the deadline.
    std::uint64_t kicks = 0;
    // A chain is kept if it loses less than a random threshold, whose mean falls from hot to cold.
    double hot = 0;
    double cold = 0;
    // How many arcs sit at their limit in the relaxation.
    double tight_arcs = 1;
    // The least surcharge.
    double least_surcharge = 0;
    // Whether its best must come from well after its start, and so most likely differ from that.
    bool leave_start = false;
    // How many trade-offs it may collect.
    std::size_t trade_offs = 0;
  };

  // Borrows the core, which has members, and the scan.
  ChainWalk(const Core& core, const OptionScan& scan, const PerArc<double>& surcharges,
            const Settings& settings, Random random, Deadline deadline);
  ChainWalk(const ChainWalk&) = delete;
  ChainWalk& operator=(const ChainWalk&) = delete;
  ~ChainWalk() = default;

  void run();

  const Core::Choice& best() const { return chain_.best(); }
  const TradeOffs& trade_offs() const { return trade_offs_; }
  const CoreLoads& loads() const { return loads_; }

  // The steps of iterated_local_search().
  bool finished();
  void perturb();
  void descend();
  bool acceptable() const { return chain_.best_delta() <= threshold_; }
  void keep();
  void undo() { chain_.undo(); }

 private:
  struct Repair {
    double delta = 0;
    OptionId option = kNone<OptionId>;
  };

  void adapt(double progress);
  OptionId best_dodge(MemberId member);
  OptionId random_option(MemberId member);
  // `room` is how much reduced cost the move may add.
  void evict(CoreArcId arc, double room, Repair& best);
  void pull(CoreArcId arc, double room, Repair& best);
  double affordable(CoreArcId arc, double volume, double room, const Repair& best) const;
  double delta_onto(CoreArcId arc, const Core::Option& from, const Core::Option& to, double volume);
  double lift(const Core::Option& option, double volume);
  void put_back(const Core::Option& option);

  const Core* core_;
  const OptionScan* scan_;
  Settings settings_;
  Random random_;
  Deadline deadline_;
  Clock::time_point start_ = Clock::now();
  double seconds_;
  CoreLoads loads_;
  Chain chain_;
  TradeOffs trade_offs_;
  std::uint64_t period_;
  std::uint64_t kicks_ = 0;
  double temperature_ = 0;
  double threshold_ = 0;
  std::vector<CoreArcId> overloaded_;
  std::vector<Outlook> saved_;
  IdVector<CoreArcId, double> lifted_;
};

}  // namespace fluxo
