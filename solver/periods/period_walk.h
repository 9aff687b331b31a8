#pragma once

#include "solver/periods/way_options.h"

namespace fluxo {

// A local search over all periods that weights its constraints, as the walk for survival does. A
// constraint is a case's limit or a period's budget. Each kick takes one that is broken, and offers
// one demand that has a part in that its best way for a stretch of periods. If that does not ease
// the constraint, its weight rises, until it pays to pass the excess on to others.
//
// It borrows the timeline, and keeps to its limit on steering.
class PeriodWalk {
 public:
  PeriodWalk(const Timeline& timeline, Ways ways, Random random);
  PeriodWalk(const PeriodWalk&) = delete;
  PeriodWalk& operator=(const PeriodWalk&) = delete;

  const Timetable& table() const { return table_; }
  Random& random() { return random_; }
  CasePrices& prices() { return prices_; }
  // Call it after a change of the limits. Weights become 1, and each change costs the toll. Unless
  // it is `strict`, a budget that the kept ways exceed counts as large enough for those.
  void begin(double toll, bool strict = false);

  bool within_budgets() const;
  // Whether no constraint is broken.
  bool cool() const { return hot_.empty() && within_budgets(); }

  // Each of these returns whether it has moved a demand. The first is for a walk that is not cool.
  bool kick();
  // Offers the demand its best way for a stretch around the period.
  bool offer(DemandId demand, std::size_t period);
  // Takes it off one of its arcs for such a stretch, whatever that costs.
  bool shake(DemandId demand, std::size_t period);
  // Shakes some demands, more often those in high cases, and keeps what the budgets allow of that.
  void scatter();
  // Gives it this way, if that is valid and within the limit on steering.
  bool force(DemandId demand, Stretch stretch, PathView way);

  void keep() { table_.keep(); }
  // Call begin() after either.
  void go_back() { table_.go_back(); }
  void go_to(const Ways& ways) { table_.go_to(ways); }

 private:
  // A period's budget, as a constraint.
  struct Allowance {
    std::uint64_t changes = kNoBudget;
    double weight = 1;
  };

  bool kick_case(CaseId id);
  bool kick_budget(std::size_t period);
  Stretch draw_stretch(DemandId demand, std::size_t period);
  double price_of_changes(std::size_t period, DemandId demand, std::uint32_t changes) const;
  double price_of_ends(DemandId demand, Stretch stretch, PathView first, PathView last) const;
  double price_of_way(DemandId demand, Stretch stretch, PathView way);
  double present_price(DemandId demand, Stretch stretch);
  bool may_steer(DemandId demand, Stretch stretch, PathView way) const;
  double set_anchors(DemandId demand, Stretch stretch);
  bool reroute(DemandId demand, Stretch stretch, ArcId shunned = kNone<ArcId>);
  void assign(DemandId demand, Stretch stretch, PathView way);

  const Timeline* timeline_;
  Random random_;
  Timetable table_;
  CasePrices prices_;
  WayOptions options_;
  std::vector<Allowance> allowances_;
  double toll_ = 0;
  std::vector<CaseId> hot_;
  std::vector<std::size_t> overspent_;
  std::uint64_t kicks_ = 0;
  std::vector<ListBeam::Anchor> anchors_;
  Path chosen_;
};

}  // namespace fluxo
