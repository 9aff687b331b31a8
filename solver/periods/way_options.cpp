#include "solver/periods/way_options.h"

#include "solver/model/igp/encoding.h"

namespace fluxo {
namespace {

// The beam's width is drawn from within the second factor of the first.
constexpr double kBeamWidth = 10;
constexpr double kBeamSpread = 3;
// The least share of its price that a list must save. A goal may add small terms to very large
// ones.
constexpr double kLeastSaving = 1e-3;
constexpr double kLeastGoalSaving = 1e-11;
// A search that shuns an arc sees each price only to within some factor up to this.
constexpr double kMostShunningBlur = 100;
// So that free arcs make no long way round.
constexpr double kLeastArcPrice = 1e-30;

}  // namespace

WayOptions::WayOptions(Timetable& table, const CasePrices& prices, Random& random)
    : timeline_(&table.timeline()),
      table_(&table),
      prices_(&prices),
      random_(&random),
      tools_(timeline_->size()),
      beam_(timeline_->graph(0).node_count(), random) {}

WayOptions::Tools& WayOptions::tools(std::size_t period) {
  if (!tools_[period]) {
    tools_[period] = std::make_unique<Tools>(timeline_->network(period));
  }
  return *tools_[period];
}

bool WayOptions::has_other_rules(std::size_t period, DemandId demand) const {
  return &timeline_->graph(period) != &timeline_->graph(period - 1) ||
         demand_in(period, demand).constraints != demand_in(period - 1, demand).constraints;
}

bool WayOptions::exists(DemandId demand, Stretch stretch, PathView way) const {
  const Demand& ends = demand_in(stretch.first, demand);
  for (std::size_t period = stretch.first; period < stretch.end; ++period) {
    const Graph& graph = timeline_->graph(period);
    if ((period == stretch.first || &graph != &timeline_->graph(period - 1)) &&
        !(graph.steers() ? is_list(graph, way, ends.source, ends.target)
                         : graph.is_path(way, ends.source, ends.target))) {
      return false;
    }
  }
  return true;
}

bool WayOptions::valid(DemandId demand, Stretch stretch, PathView way) {
  for (std::size_t period = stretch.first; period < stretch.end; ++period) {
    if ((period == stretch.first || has_other_rules(period, demand)) &&
        !tools(period).check.valid(demand, way)) {
      return false;
    }
  }
  return true;
}

double WayOptions::price(DemandId demand, Stretch stretch, PathView way) {
  double total = 0;
  table_->trace(way, stretch, [&](std::size_t period, Footprint footprint) {
    total += prices_->of(period, table_->loads(period), demand_in(period, demand), footprint);
  });
  return total;
}

// A demand that crosses a drain now cannot avoid all of them, so it is left to valid() to say
// which.
void WayOptions::bar_arcs(std::size_t period, DemandId demand, PerArc<double>& prices) {
  const Graph& graph = timeline_->graph(period);
  const Commodity commodity = Commodity::of(demand_in(period, demand), demand);
  const bool avoids_drains =
      graph.has_drains() &&
      graph.drains(footprint_of(graph, table_->way(period, demand)).arcs()) == 0;
  if (graph.steers() && !avoids_drains && commodity.constraints == nullptr) {
    return;
  }
  for (const ArcId arc : graph.arcs()) {
    if (graph.usable(arc)
            ? (avoids_drains && graph.drains(arc) > 0) ||
                  (commodity.constraints != nullptr && !tools(period).lists.open(commodity, arc))
            : !graph.steers()) {
      prices[arc] = kInfinity;
    }
  }
}

void WayOptions::fill_sheets(const Terms& terms) {
  runs_.clear();
  for (std::size_t period = terms.stretch.first; period < terms.stretch.end; ++period) {
    if (runs_.empty() || has_other_rules(period, terms.demand)) {
      runs_.push_back({period, period});
      sheets_.resize(std::max(sheets_.size(), runs_.size()));
      ListBeam::Sheet& sheet = sheets_[runs_.size() - 1];
      sheet.graph = &timeline_->graph(period);
      sheet.prices.assign(timeline_->arc_count(), kLeastArcPrice);
      bar_arcs(period, terms.demand, sheet.prices);
    }
    ++runs_.back().end;
    prices_->add_to(sheets_[runs_.size() - 1].prices, period, table_->loads(period),
                    demand_in(period, terms.demand));
  }
  if (terms.shunned == kNone<ArcId>) {
    return;
  }
  const double spread = std::pow(kMostShunningBlur, random_->uniform());
  for (const ArcId arc : sheets_.front().prices.ids()) {
    const double blur = arc == terms.shunned ? kInfinity : random_->around(1, spread);
    for (ListBeam::Sheet& sheet : std::span(sheets_).first(runs_.size())) {
      sheet.prices[arc] *= blur;
    }
  }
}

// The finder keeps to the drains and constraints of one period, so each gets its chance.
void WayOptions::find_path(const Terms& terms, const std::function<void(PathView)>& offer) {
  const auto weight = [&](ArcId arc) {
    double sum = 0;
    for (const ListBeam::Sheet& sheet : std::span(sheets_).first(runs_.size())) {
      sum += sheet.prices[arc];
    }
    return sum;
  };
  const std::size_t period = random_->pick(runs_).first;
  PathFinder::Query query =
      PathFinder::Query::unguided(Commodity::of(demand_in(period, terms.demand), terms.demand));
  query.cutoff = terms.cutoff;
  if (tools(period).finder.find(query, weight, path_) < kInfinity) {
    offer(path_);
  }
}

void WayOptions::find(const Terms& terms, const std::function<void(PathView)>& offer) {
  fill_sheets(terms);
  if (!sheets_.front().graph->steers()) {
    find_path(terms, offer);
    return;
  }
  const Demand& demand = demand_in(terms.stretch.first, terms.demand);
  beam_.find(
      {.source = demand.source,
       .target = demand.target,
       .sheets = std::span(sheets_).first(runs_.size()),
       .anchors = terms.anchors,
       .exact = [&](std::size_t sheet,
                    ArcId segment) { return price(terms.demand, runs_[sheet], {&segment, 1}); },
       .rough = terms.shunned == kNone<ArcId> ? CasePrices::kHotPenalty : kInfinity,
       .width = static_cast<std::size_t>(random_->around(kBeamWidth, kBeamSpread)),
       .cutoff = terms.cutoff,
       .least_saving = prices_->has_goal() ? kLeastGoalSaving : kLeastSaving},
      offer);
}

}  // namespace fluxo
