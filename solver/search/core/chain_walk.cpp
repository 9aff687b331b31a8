#include "solver/search/core/chain_walk.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "solver/search/core/ils.h"
#include "solver/search/core/recount.h"

namespace fluxo {
namespace {

// Penalties adapt once per period: so many kicks per arc, but often enough for a short walk.
constexpr double kKicksPerArc = 0.3;
constexpr double kLeastPeriods = 300;
constexpr double kShortestPeriod = 16;
constexpr std::uint64_t kKicksPerClockRead = 64;
// An overloaded arc's surcharge grows by this share per period. The decay of the others is set so
// that first this share of the tight arcs is overloaded on average, and at last this many.
constexpr double kGrowth = 0.12;
constexpr double kFirstOverloadedShare = 0.025;
constexpr double kLastOverloadedArcs = 0.7;
// From this much progress on, a walk that has found no fit lets no surcharge decay.
constexpr double kLastCall = 0.9;
constexpr double kLeftStart = 0.15;

// The share of kicks that hit a member on an overloaded arc, and the share that give the member its
// best way round one of its arcs and not a random option.
constexpr double kFocus = 0.5;
constexpr double kDodge = 0.4;

constexpr int kLongestChain = 10;
// A repair may itself lose this share of the regret that it sets out to mend.
constexpr double kWorsening = 0.5;
// One repair looks at so many candidates, and prices so many of them in full.
constexpr int kMostSeen = 64;
constexpr int kMostTried = 10;
// A repair is expected to win back at most this share of the chain's room on other arcs.
constexpr double kSideGain = 0.3;

std::uint64_t period_of(const Core& core, const ChainWalk::Settings& settings) {
  const double period = std::min(kKicksPerArc * static_cast<double>(core.arcs().size()),
                                 static_cast<double>(settings.kicks) / kLeastPeriods);
  return static_cast<std::uint64_t>(std::max(kShortestPeriod, period));
}

// Calls visit(item) for items from a random one on, round the end, until it returns false.
template <class Item, class Visit>
void visit_from_random(std::span<const Item> items, Random& random, Visit visit) {
  std::size_t at = random.below(items.size());
  for (std::size_t left = items.size(); left > 0 && visit(items[at]); --left) {
    at = at + 1 == items.size() ? 0 : at + 1;
  }
}

}  // namespace

ChainWalk::ChainWalk(const Core& core, const OptionScan& scan, const PerArc<double>& surcharges,
                     const Settings& settings, Random random, Deadline deadline)
    : core_(&core),
      scan_(&scan),
      settings_(settings),
      random_(random),
      deadline_(std::move(deadline)),
      seconds_(deadline_.timed() ? deadline_.seconds_left() : kInfinity),
      loads_(core, scan, surcharges),
      chain_(core, loads_),
      trade_offs_(settings.trade_offs, core.goal().cost_weight),
      period_(period_of(core, settings)),
      saved_(core.arcs().size()),
      lifted_(core.arcs().size()) {
  assert(!core.members().empty());
}

void ChainWalk::run() {
  iterated_local_search(*this);
  assert(recount::chain_follows(*core_, loads_, chain_));
}

bool ChainWalk::finished() {
  if (kicks_ % period_ == 0 || kicks_ % kKicksPerClockRead == 0) {
    const double progress =
        std::max(static_cast<double>(kicks_) / static_cast<double>(settings_.kicks),
                 seconds_since(start_) / seconds_);
    const bool nothing_to_gain = chain_.best_fits() && core_->goal().flat();
    if (progress >= 1 || nothing_to_gain || deadline_.passed()) {
      return true;
    }
    if (kicks_ % period_ == 0) {
      adapt(progress);
    }
  }
  ++kicks_;
  return false;
}

void ChainWalk::keep() {
  chain_.keep();
  if (chain_.fits()) {
    trade_offs_.consider(chain_.cost(), chain_.value(), chain_.kept(), kicks_);
  }
}

void ChainWalk::adapt(double progress) {
  // An error in a running sum stays there, so a recount in each period finds it.
  assert(recount::chain_follows(*core_, loads_, chain_));
  const auto between = [&](double first, double last) {
    return first > 0 ? first * std::pow(last / first, progress) : 0;
  };
  if (progress > kLeftStart && std::exchange(settings_.leave_start, false)) {
    chain_.forget_best();
  }
  temperature_ = between(settings_.hot, settings_.cold);
  // In balance, an arc is overloaded for decay / growth of the time.
  const double last_share =
      std::min(kFirstOverloadedShare, kLastOverloadedArcs / settings_.tight_arcs);
  const double share = between(kFirstOverloadedShare, last_share);
  const bool must_fit = progress > kLastCall && !chain_.best_fits();
  loads_.adapt(1 + kGrowth, must_fit ? 1 : 1 - kGrowth * share, settings_.least_surcharge,
               overloaded_);
}

void ChainWalk::perturb() {
  threshold_ = temperature_ * random_.exponential();
  auto member = id_at<MemberId>(random_.below(core_->members().size()));
  if (!overloaded_.empty() && random_.chance(kFocus)) {
    if (const auto users = chain_.users(random_.pick(overloaded_)); !users.empty()) {
      member = random_.pick(users).member;
    }
  }
  const OptionId dodge = random_.chance(kDodge) ? best_dodge(member) : kNone<OptionId>;
  chain_.move(dodge != kNone<OptionId> ? dodge : random_option(member));
}

// The member's best option that avoids a random one of its arcs, if there is any.
OptionId ChainWalk::best_dodge(MemberId member) {
  const Core::Option& current = core_->options()[chain_.choice(member)];
  if (current.begin == current.end) {
    return kNone<OptionId>;
  }
  lift(current, core_->members()[member].volume);
  loads_.outlooks()[random_.pick(core_->arcs_of(current))] = OptionScan::barrier();
  const OptionId option = scan_->cheapest(member, kInfinity, loads_.outlooks().data()).option;
  put_back(current);
  return option;
}

OptionId ChainWalk::random_option(MemberId member) {
  const IdRange<OptionId> options = core_->members()[member].options;
  // Options of low reduced cost are the likelier to be in a good routing.
  const double draw = random_.uniform();
  const auto rank = static_cast<std::size_t>(draw * draw * static_cast<double>(options.size() - 1));
  return options[options[rank] < chain_.choice(member) ? rank : rank + 1];
}

void ChainWalk::descend() {
  for (int step = 0; step < kLongestChain; ++step) {
    Chain::Touched* worst = nullptr;
    double worst_rise = 0;
    // What later moves could hope to win back.
    double hope = 0;
    for (Chain::Touched& touched : chain_.touched()) {
      const double regret = loads_.regret_at(touched.arc, loads_.excess(touched.arc));
      const double rise = touched.spent ? 0 : positive_part(regret - touched.first_regret);
      hope += rise;
      worst = rise > worst_rise ? &touched : worst;
      worst_rise = std::max(rise, worst_rise);
    }
    const double room = std::min(threshold_, chain_.best_delta()) - chain_.delta() + hope;
    if (worst == nullptr || room <= 0) {
      return;
    }
    Repair repair{acceptable() ? 0 : kWorsening * worst_rise};
    if (loads_.too_full(worst->arc)) {
      evict(worst->arc, room, repair);
    } else {
      pull(worst->arc, room, repair);
    }
    if (repair.option == kNone<OptionId>) {
      worst->spent = true;
    } else {
      chain_.move(repair.option);
    }
  }
}

// Shows the scan the arcs without this volume, and returns what the option costs now.
double ChainWalk::lift(const Core::Option& option, double volume) {
  double cost = option.cost;
  Outlook* saved = saved_.data();
  core_->for_each_load(option, volume, [&](CoreArcId arc, double load) {
    const double excess = loads_.excess(arc);
    cost += loads_.charge_at(arc, excess) - loads_.charge_at(arc, excess - load);
    *saved++ = std::exchange(loads_.outlooks()[arc], loads_.outlook_at(arc, excess - load));
  });
  return cost;
}

void ChainWalk::put_back(const Core::Option& option) {
  const Outlook* saved = saved_.data();
  for (const CoreArcId arc : core_->arcs_of(option)) {
    loads_.outlooks()[arc] = *saved++;
  }
}

// The most reduced cost that a move which changes the arc's load by `volume` could add, and still
// be the best repair.
double ChainWalk::affordable(CoreArcId arc, double volume, double room, const Repair& best) const {
  const double excess = loads_.excess(arc);
  const double mended = loads_.regret_at(arc, excess) - loads_.regret_at(arc, excess + volume);
  return std::min(room, best.delta + kSideGain * room + mended);
}

// What a move would change. Infinite if `from` crosses `arc` already.
double ChainWalk::delta_onto(CoreArcId arc, const Core::Option& from, const Core::Option& to,
                             double volume) {
  double delta = to.cost - from.cost;
  core_->for_each_load(from, volume, [&](CoreArcId left, double load) {
    const double excess = loads_.excess(left);
    delta -= loads_.charge_at(left, excess) - loads_.charge_at(left, excess - load);
    lifted_[left] = load;
  });
  if (lifted_[arc] == 0) {
    core_->for_each_load(to, volume, [&](CoreArcId taken, double load) {
      const double excess = loads_.excess(taken) - lifted_[taken];
      delta += loads_.charge_at(taken, excess + load) - loads_.charge_at(taken, excess);
    });
  } else {
    delta = kInfinity;
  }
  for (const CoreArcId left : core_->arcs_of(from)) {
    lifted_[left] = 0;
  }
  return delta;
}

void ChainWalk::evict(CoreArcId arc, double room, Repair& best) {
  int scans_left = kMostTried;
  int looks_left = kMostSeen;
  visit_from_random(chain_.users(arc), random_, [&](const Chain::ArcUser& user) {
    const Core::Member& member = core_->members()[user.member];
    const OptionId choice = chain_.choice(user.member);
    const Core::Option& current = core_->options()[choice];
    const double load = core_->share(user.hop) * member.volume;
    const double most = current.reduced_cost + affordable(arc, -load, room, best);
    const OptionId runner_up = member.options[choice == member.options[0] ? 1 : 0];
    if (!chain_.moved(user.member) && core_->options()[runner_up].reduced_cost <= most) {
      const double now = lift(current, member.volume);
      loads_.outlooks()[arc] = OptionScan::barrier();
      const OptionScan::Pick pick = scan_->cheapest(user.member, most, loads_.outlooks().data());
      put_back(current);
      assert(pick.option == kNone<OptionId> ||
             recount::scan_foresees(*core_, loads_, choice, pick.option, pick.cost - now));
      if (pick.cost - now < best.delta) {
        best = {pick.cost - now, pick.option};
      }
      --scans_left;
    }
    return scans_left > 0 && --looks_left > 0;
  });
}

void ChainWalk::pull(CoreArcId arc, double room, Repair& best) {
  const auto all = core_->options_across(arc);
  const std::span cheap(all.begin(),
                        std::ranges::upper_bound(all, room, {}, &Core::Crossing::reduced_cost));
  int tries_left = kMostTried;
  int looks_left = kMostSeen;
  visit_from_random(cheap, random_, [&](const Core::Crossing& crossing) {
    const double volume = core_->members()[crossing.member].volume;
    const Core::Option& current = core_->options()[chain_.choice(crossing.member)];
    const double most = current.reduced_cost + affordable(arc, volume, room, best);
    if (crossing.reduced_cost <= most && !chain_.moved(crossing.member) &&
        chain_.choice(crossing.member) != crossing.option) {
      const double delta = delta_onto(arc, current, core_->options()[crossing.option], volume);
      assert(delta == kInfinity ||
             recount::move_changes(*core_, loads_, chain_.choice(crossing.member), crossing.option,
                                   delta));
      if (delta < best.delta) {
        best = {delta, crossing.option};
      }
      --tries_left;
    }
    return tries_left > 0 && --looks_left > 0;
  });
}

}  // namespace fluxo
