#include "solver/live/splitting/relaxed_splits.h"

#include <algorithm>

#include "solver/paths/path_check.h"
#include "solver/search/response/split_response.h"

namespace fluxo {
namespace {

// The flows are good enough once the bound may rise by only this share.
constexpr double kFineFlows = 2e-5;
constexpr int kMostFlowPasses = 300;
// Excess that lasts for so many passes becomes dearer.
constexpr int kPassesPerExcessReview = 25;

// The fullest of the commodity's paths, as many as it may take, in shares that are allowed.
std::vector<Part> parts_in(const Relaxation& relaxation, const Problem& problem, CommodityId id) {
  const FractionalGroup& group = relaxation.fractional()[problem.group(id)];
  std::vector<Part> parts;
  Path buffer;
  for (const FractionalGroup::Column& column : group.columns(id)) {
    if (const double share = column.flow / problem[id].volume; share >= kLeastShare) {
      parts.push_back({share, SmallPath(problem.oriented(group.path(column), buffer))});
    }
  }
  std::ranges::stable_sort(parts, std::greater<>(), &Part::share);
  parts.resize(std::min<std::size_t>(parts.size(), problem[id].max_paths));
  double total = 0;
  for (const Part& part : parts) {
    total += part.share;
  }
  // The largest takes what rounding leaves.
  double left = 1;
  for (std::size_t i = parts.size(); i-- > 0;) {
    parts[i].share = rounded_share(i > 0 ? std::max(kLeastShare, parts[i].share / total) : left);
    left -= parts[i].share;
  }
  return parts;
}

}  // namespace

RelaxedSplits::RelaxedSplits(const Assignment& start, const Goal& goal, ArcPrices::Limit limit,
                             const PerArc<double>& prices, Team& team, const Deadline& deadline)
    : start_(start), relaxation_(start, goal, limit, false, team) {
  relaxation_.resume(prices);
  const auto fine = [&] {
    const double unit =
        limit == ArcPrices::Limit::kFloating ? relaxation_.supply(relaxation_.prices()) : 1;
    return relaxation_.residual() <= kFineFlows * unit * relaxation_.bound().value_or(0);
  };
  for (int pass = 1; pass <= kMostFlowPasses && !deadline.passed() && !fine(); ++pass) {
    relaxation_.pass(deadline);
    if (relaxation_.paid_excess() > 0 && (fine() || pass % kPassesPerExcessReview == 0)) {
      relaxation_.raise_excess_price();
    }
  }
  const Problem& problem = start.problem();
  std::vector<std::pair<double, CommodityId>> aside;
  for (const CommodityId id : problem.commodities()) {
    const auto columns = relaxation_.fractional()[problem.group(id)].columns(id);
    const double main = std::ranges::max(columns, {}, &FractionalGroup::Column::flow).flow;
    if (problem[id].max_paths > 1 && main <= problem[id].volume * (1 - kLeastShare)) {
      aside.emplace_back(main - problem[id].volume, id);
    }
  }
  std::ranges::sort(aside);
  for (const auto& [volume, id] : aside) {
    ranked_.push_back(id);
  }
}

Routing RelaxedSplits::rounded(Routing routing, std::size_t count, const Deadline& deadline) const {
  const Problem& problem = start_.problem();
  std::vector<CommodityId> spared(ranked_.begin(),
                                  ranked_.begin() + static_cast<std::ptrdiff_t>(count));
  std::ranges::sort(spared);
  Relaxation relaxation = relaxation_;
  Assignment assignment = start_;
  relaxation.round(assignment, deadline, spared);
  PathCheck check(problem.network());
  for (const auto& [demand, to] : assignment.moves_from(routing)) {
    install(check, demand, to, routing);
  }
  for (const CommodityId id : spared) {
    if (std::vector<Part> parts = parts_in(relaxation, problem, id); !parts.empty()) {
      routing.route(problem.network(), problem.demand(id), Installed(std::move(parts)));
    }
  }
  return routing;
}

}  // namespace fluxo
