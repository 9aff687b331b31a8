#include "solver/search/core/walkers.h"

#include <algorithm>

namespace fluxo {
namespace {

// Temperatures, in units. Each walk's first is drawn from within a factor of kHot.
constexpr double kHot = 0.4;
constexpr double kHotSpread = 2;
constexpr double kCold = 0.04;
// As a share of an arc's price and the typical price.
constexpr double kFirstSurcharge = 0.3;
// The descent, which can find paths that are not in the pool, tries one member per so many kicks.
constexpr std::uint64_t kKicksPerDescentTry = 300;
constexpr std::uint64_t kLeastDescentTries = 8;
// The rest of the time is for the descent.
constexpr double kWalkShare = 0.97;

}  // namespace

void Walkers::set_goal(const Goal& goal) {
  for (Descent& descent : descents_) {
    descent.set_goal(goal);
  }
}

void Walkers::reset_surcharges(const PerArc<double>& prices, double typical_price) {
  surcharges_ = prices;
  for (double& surcharge : surcharges_) {
    surcharge = kFirstSurcharge * (surcharge + typical_price);
  }
}

std::vector<Walkers::Result> Walkers::run(const Core& core, const Assignment& start,
                                          const Round& round, Random& random,
                                          const Deadline& deadline) {
  const OptionScan scan(core, round.typical_price);
  const PerArc<double> surcharges = surcharges_;
  const Deadline walk_end = deadline.share(kWalkShare);
  const std::uint64_t seed = random.next();
  std::vector<Result> results(team_->size(), {start});
  team_->run([&](std::size_t member) {
    Random own = Random(seed + member).fork();
    const ChainWalk::Settings settings{.kicks = round.kicks,
                                       .hot = own.around(kHot, kHotSpread) * round.unit,
                                       .cold = kCold * round.unit,
                                       .tight_arcs = round.tight_arcs,
                                       .least_surcharge = round.least_surcharge,
                                       .leave_start = round.leave_start,
                                       .trade_offs = round.trade_offs};
    ChainWalk walk(core, scan, surcharges, settings, own.fork(), walk_end);
    walk.run();
    if (member == 0 && round.least_surcharge < kInfinity) {
      walk.loads().save_surcharges(surcharges_);
    }

    for (const TradeOffs::Entry& entry : walk.trade_offs().entries()) {
      core.apply(entry.choice, results[member].trade_offs.emplace_back(start));
    }
    Assignment& result = results[member].best;
    core.apply(walk.best(), result);
    std::vector<CommodityId> sample(std::min<std::size_t>(
        core.members().size(), kLeastDescentTries + round.kicks / kKicksPerDescentTry));
    std::ranges::generate(sample, [&] { return own.pick(core.members()).commodity; });
    descents_[member].relieve(result, sample.size(), deadline);
    descents_[member].improve(result, sample, 1, deadline);
  });
  return results;
}

}  // namespace fluxo
