#include "solver/periods/period_walk.h"

namespace fluxo {
namespace {

// Every so many kicks, all weights go a share of the way back, so that the walk forgets the
// constraints that no longer bind.
constexpr std::uint64_t kKicksPerForgetting = 100;
constexpr double kForgottenShare = 0.1;
// What each change beyond a budget pays, times the budget's weight.
constexpr double kOverspendingPenalty = 0.02;
// The chance that a stretch ends at a place where the demand's way does not change yet, and that it
// goes on past one where it does.
constexpr double kCutChance = 0.35;
constexpr double kJoinChance = 0.25;
// Of up to so many demands that load a hot case, a kick takes the largest.
constexpr std::size_t kLoadersCompared = 2;
// A scatter shakes up to so many demands, and with this chance heeds no prices.
constexpr std::size_t kMostScattered = 100;
constexpr double kBlindScatterChance = 0.5;
// With this chance it goes beyond the budgets, and then has so many kicks for each to come back.
constexpr double kOverspendingChance = 0.5;
constexpr std::size_t kKicksPerScattered = 10;
// A way must be cheaper by more than rounding can explain.
constexpr double kCheaperWay = 1 - 1e-12;

}  // namespace

PeriodWalk::PeriodWalk(const Timeline& timeline, Ways ways, Random random)
    : timeline_(&timeline),
      random_(random),
      table_(timeline, std::move(ways)),
      prices_(timeline),
      options_(table_, prices_, random_),
      allowances_(timeline.size()) {}

void PeriodWalk::begin(double toll, bool strict) {
  toll_ = toll;
  prices_.relax_weights(1);
  for (std::size_t period = 1; period < timeline_->size(); ++period) {
    allowances_[period] = {
        std::max(timeline_->budget(period), strict ? 0 : table_.kept_changes(period))};
  }
  hot_.clear();
  for (const CaseId id : timeline_->cases()) {
    if (prices_.hot(id, table_.load(id))) {
      hot_.push_back(id);
    }
  }
}

bool PeriodWalk::within_budgets() const {
  for (std::size_t period = 1; period < timeline_->size(); ++period) {
    if (table_.changes(period) > allowances_[period].changes) {
      return false;
    }
  }
  return true;
}

bool PeriodWalk::kick() {
  const bool forgets = ++kicks_ % kKicksPerForgetting == 0;
  if (forgets) {
    prices_.relax_weights(kForgottenShare);
  }
  overspent_.clear();
  for (std::size_t period = 1; period < timeline_->size(); ++period) {
    Allowance& allowance = allowances_[period];
    allowance.weight = forgets ? relaxed(allowance.weight, kForgottenShare) : allowance.weight;
    if (table_.changes(period) > allowance.changes) {
      overspent_.push_back(period);
    }
  }
  const std::size_t drawn = random_.below(hot_.size() + overspent_.size());
  return drawn < hot_.size() ? kick_case(hot_[drawn])
                             : kick_budget(overspent_[drawn - hot_.size()]);
}

bool PeriodWalk::kick_case(CaseId id) {
  const std::size_t period = timeline_->period_of(id);
  DemandId demand = random_.pick(table_.users(id));
  for (std::size_t more = random_.below(kLoadersCompared); more > 0; --more) {
    const DemandId other = random_.pick(table_.users(id));
    demand = timeline_->volume(period, other) > timeline_->volume(period, demand) ? other : demand;
  }
  const double load = table_.load(id);
  const bool moved = offer(demand, period);
  if (table_.load(id) >= load * kCheaperWay) {
    prices_.raise_weight(id);
  }
  return moved;
}

// It takes the ways on both sides of the change as one, or else one of them nearer to the other.
bool PeriodWalk::kick_budget(std::size_t period) {
  const DemandId demand = random_.pick(table_.changing(period));
  Stretch stretch{table_.same_way(period - 1, demand).first, table_.same_way(period, demand).end};
  if (random_.chance(kCutChance)) {
    (random_.chance(0.5) ? stretch.first : stretch.end) = period;
  }
  const std::uint64_t changes = table_.changes(period);
  const bool moved = reroute(demand, stretch);
  if (table_.changes(period) >= changes) {
    allowances_[period].weight = raised(allowances_[period].weight);
  }
  return moved;
}

Stretch PeriodWalk::draw_stretch(DemandId demand, std::size_t period) {
  const Stretch all = table_.any_way(period, demand);
  const Stretch same = table_.same_way(period, demand);
  Stretch stretch = same;
  // A cut lies right beside the period as often as anywhere else.
  const auto distance = [&](std::size_t most) {
    return random_.chance(0.5) ? 0 : random_.below(most);
  };
  if (same.first < period && random_.chance(kCutChance)) {
    stretch.first = period - distance(period - same.first);
  } else if (same.first > all.first && random_.chance(kJoinChance)) {
    stretch.first = random_.chance(0.5) ? all.first : table_.same_way(same.first - 1, demand).first;
  }
  if (same.end > period + 1 && random_.chance(kCutChance)) {
    stretch.end = period + 1 + distance(same.end - period - 1);
  } else if (same.end < all.end && random_.chance(kJoinChance)) {
    stretch.end = random_.chance(0.5) ? all.end : table_.same_way(same.end, demand).end;
  }
  while (stretch.first > same.first && timeline_->rigid(stretch.first)) {
    --stretch.first;
  }
  while (stretch.end < same.end && timeline_->rigid(stretch.end)) {
    ++stretch.end;
  }
  return stretch;
}

bool PeriodWalk::offer(DemandId demand, std::size_t period) {
  return !table_.way(period, demand).empty() && reroute(demand, draw_stretch(demand, period));
}

bool PeriodWalk::shake(DemandId demand, std::size_t period) {
  const PathView way = table_.way(period, demand);
  if (way.empty()) {
    return false;
  }
  const ArcId arc = random_.pick(footprint_of(timeline_->graph(period), way).arcs());
  return reroute(demand, draw_stretch(demand, period), arc);
}

void PeriodWalk::scatter() {
  const IdRange<CaseId> cases = timeline_->cases();
  const auto utilization = [&](CaseId id) {
    return table_.load(id) > 0 ? table_.load(id) / timeline_->capacity(id) : 0;
  };
  const auto up_to = [&](std::size_t most) {
    return static_cast<std::size_t>(std::pow(static_cast<double>(most + 1), random_.uniform()));
  };
  if (random_.chance(kBlindScatterChance)) {
    prices_.drop_goal();
    prices_.drop_limits();
  }
  begin(0);
  const bool overspends = random_.chance(kOverspendingChance);
  const std::size_t most =
      std::min(kMostScattered, 2 * timeline_->size() * timeline_->demands().size());
  for (std::size_t left = up_to(most); left > 0; --left) {
    CaseId highest = cases[random_.below(cases.size())];
    for (std::size_t drawn = up_to(cases.size()); drawn > 1; --drawn) {
      highest = std::max(highest, cases[random_.below(cases.size())],
                         [&](CaseId a, CaseId b) { return utilization(a) < utilization(b); });
    }
    if (!table_.users(highest).empty()) {
      shake(random_.pick(table_.users(highest)), timeline_->period_of(highest));
    }
    if (!overspends) {
      within_budgets() ? keep() : go_back();
    }
  }
  prices_.drop_limits();
  begin(0);
  for (std::size_t left = kKicksPerScattered * most; left > 0 && !cool(); --left) {
    kick();
  }
  within_budgets() ? keep() : go_back();
}

// If the demand made so many changes before the period, in place of those that it makes.
double PeriodWalk::price_of_changes(std::size_t period, DemandId demand,
                                    std::uint32_t changes) const {
  const auto& [allowed, weight] = allowances_[period];
  const std::uint64_t others =
      table_.changes(period) -
      timeline_->changes(table_.way(period - 1, demand), table_.way(period, demand));
  const std::uint64_t excess =
      others + changes - std::min(others + changes, std::max(allowed, others));
  return toll_ * changes + weight * kOverspendingPenalty * static_cast<double>(excess);
}

// For a stretch that begins with the one way and ends with the other.
double PeriodWalk::price_of_ends(DemandId demand, Stretch stretch, PathView first,
                                 PathView last) const {
  double price = 0;
  if (stretch.first > 0) {
    price += price_of_changes(stretch.first, demand,
                              timeline_->changes(table_.way(stretch.first - 1, demand), first));
  }
  if (stretch.end < timeline_->size()) {
    price += price_of_changes(stretch.end, demand,
                              timeline_->changes(last, table_.way(stretch.end, demand)));
  }
  return price;
}

double PeriodWalk::price_of_way(DemandId demand, Stretch stretch, PathView way) {
  const bool steered = timeline_->graph(0).steers() && is_steered(way);
  return options_.price(demand, stretch, way) +
         (steered ? prices_.of_steering() * static_cast<double>(stretch.end - stretch.first) : 0);
}

double PeriodWalk::present_price(DemandId demand, Stretch stretch) {
  double price = price_of_ends(demand, stretch, table_.way(stretch.first, demand),
                               table_.way(stretch.end - 1, demand));
  for (std::size_t first = stretch.first, end = 0; first < stretch.end; first = end) {
    const PathView way = table_.way(first, demand);
    end = std::min(stretch.end, table_.same_way(first, demand).end);
    price += price_of_way(demand, {first, end}, way);
    if (end < stretch.end) {
      price += price_of_changes(end, demand, timeline_->changes(way, table_.way(end, demand)));
    }
  }
  return price;
}

bool PeriodWalk::may_steer(DemandId demand, Stretch stretch, PathView way) const {
  const std::optional<std::uint64_t>& most = timeline_->max_steered();
  if (!most || !is_steered(way)) {
    return true;
  }
  for (std::size_t period = stretch.first; period < stretch.end; ++period) {
    if (table_.steered(period) >= *most && !is_steered(table_.way(period, demand))) {
      return false;
    }
  }
  return true;
}

// The ways before and after the stretch. A segment costs what it does, on average, in a list that
// has all new ones. Returns what any way but those pays at least, besides.
double PeriodWalk::set_anchors(DemandId demand, Stretch stretch) {
  anchors_.clear();
  double least = 0;
  const auto add = [&](std::size_t boundary, std::size_t neighbour) {
    const PathView way = table_.way(neighbour, demand);
    if (way.empty()) {
      return;
    }
    if (timeline_->unit() == ChangeUnit::kMoves) {
      least += price_of_changes(boundary, demand, 1);
      return;
    }
    const auto changes = static_cast<std::uint32_t>(3 + random_.below(way.size() + 3));
    anchors_.push_back({way, price_of_changes(boundary, demand, changes) / changes});
  };
  if (stretch.first > 0) {
    add(stretch.first, stretch.first - 1);
  }
  if (stretch.end < timeline_->size()) {
    add(stretch.end, stretch.end);
  }
  return least;
}

bool PeriodWalk::reroute(DemandId demand, Stretch stretch, ArcId shunned) {
  table_.lift(demand, stretch);
  using Anchors = std::span<const ListBeam::Anchor>;
  const bool forced = shunned != kNone<ArcId>;
  double best = forced ? kInfinity : present_price(demand, stretch) * kCheaperWay;
  chosen_.clear();
  const auto consider = [&](PathView way) {
    const double price =
        price_of_way(demand, stretch, way) + price_of_ends(demand, stretch, way, way);
    if (price < best && may_steer(demand, stretch, way) && options_.valid(demand, stretch, way)) {
      best = forced ? kInfinity : price;
      chosen_.assign(way.begin(), way.end());
    }
  };
  // First the ways that it has at other times in and beside the stretch.
  const Stretch around{stretch.first - std::min<std::size_t>(stretch.first, 1),
                       std::min(stretch.end + 1, timeline_->size())};
  for (std::size_t first = around.first; !forced && first < around.end;) {
    const Stretch same = table_.same_way(first, demand);
    if (const PathView way = table_.way(first, demand);
        (same.first > stretch.first || same.end < stretch.end) && !way.empty() &&
        options_.exists(demand, stretch, way)) {
      consider(way);
    }
    first = same.end;
  }
  const double least = set_anchors(demand, stretch);
  if (least < best) {
    options_.find({demand, stretch, forced ? Anchors() : anchors_, best - least, shunned},
                  consider);
  }
  table_.put_back();
  if (!chosen_.empty()) {
    assign(demand, stretch, chosen_);
  }
  return !chosen_.empty();
}

bool PeriodWalk::force(DemandId demand, Stretch stretch, PathView way) {
  if (!may_steer(demand, stretch, way) || !options_.valid(demand, stretch, way)) {
    return false;
  }
  chosen_.assign(way.begin(), way.end());
  assign(demand, stretch, chosen_);
  return true;
}

void PeriodWalk::assign(DemandId demand, Stretch stretch, PathView way) {
  table_.assign(demand, stretch, way);
  std::erase_if(hot_, [&](CaseId id) { return !prices_.hot(id, table_.load(id)); });
  for (const CaseId id : table_.last_touched()) {
    if (prices_.hot(id, table_.load(id)) && std::ranges::find(hot_, id) == hot_.end()) {
      hot_.push_back(id);
    }
  }
}

}  // namespace fluxo
