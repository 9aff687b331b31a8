#include "solver/search/core/recount.h"

#include <algorithm>
#include <cmath>

namespace fluxo::recount {
namespace {

// Rounding, as a share of the terms: of one short sum, of a walk's running sums, and of floats.
constexpr double kRounding = 1e-12;
constexpr double kWalkDrift = 1e-9;
constexpr double kFloatRounding = 1e-5;

// A sum, and the size of what went into it, which limits its rounding error.
struct Sum {
  double total = 0;
  double size = 0;

  void add(double term) {
    total += term;
    size += std::abs(term);
  }
  bool is(double other, double precision) const {
    return std::abs(total - other) <= precision * size;
  }
};

IdVector<CoreArcId, Sum> excesses_of(const Core& core, const Core::Choice& choice) {
  IdVector<CoreArcId, Sum> excesses(core.arcs().size());
  for (const CoreArcId arc : core.arcs().ids()) {
    excesses[arc].add(core.arcs()[arc].fixed_load);
    excesses[arc].add(-core.goal().limit * core.arcs()[arc].capacity);
  }
  for (const MemberId member : core.members().ids()) {
    core.for_each_load(core.options()[choice[member]], core.members()[member].volume,
                       [&](CoreArcId arc, double load) { excesses[arc].add(load); });
  }
  return excesses;
}

// The most that any choice could put on the arc, and its limit.
double largest_load(const Core& core, CoreArcId arc) {
  double load =
      std::abs(core.arcs()[arc].fixed_load) + core.goal().limit * core.arcs()[arc].capacity;
  for (const Core::Crossing& crossing : core.options_across(arc)) {
    load += core.members()[crossing.member].volume;
  }
  return load;
}

double load_on(const Core& core, OptionId id, CoreArcId arc) {
  const Core::Option& option = core.options()[id];
  double found = 0;
  core.for_each_load(option, core.members()[option.member].volume,
                     [&](CoreArcId other, double load) { found += other == arc ? load : 0; });
  return found;
}

bool users_follow(const Core& core, const Chain& chain) {
  std::size_t hops = 0;
  for (const OptionId option : chain.kept()) {
    hops += core.arcs_of(core.options()[option]).size();
  }
  std::vector<bool> seen(core.hops().size());
  for (const CoreArcId arc : core.arcs().ids()) {
    for (const auto [member, hop] : chain.users(arc)) {
      const Core::Option& option = core.options()[chain.choice(member)];
      if (hop < option.begin || hop >= option.end || core.hops()[hop] != arc || seen[hop]) {
        return false;
      }
      seen[hop] = true;
      --hops;
    }
  }
  return hops == 0;
}

bool sums_follow(const Core& core, const CoreLoads& loads, const Chain& chain) {
  Sum value;
  Sum cost;
  for (const MemberId id : core.members().ids()) {
    const Core::Member& member = core.members()[id];
    value.total += core.options()[chain.choice(id)].cost - core.options()[member.start].cost;
    cost.total += core.plain_cost(chain.choice(id)) - core.plain_cost(member.start);
    // The running sums have been through any of these.
    double dearest_value = 0;
    double dearest_cost = 0;
    for (const OptionId option : member.options) {
      dearest_value = std::max(dearest_value, core.options()[option].cost);
      dearest_cost = std::max(dearest_cost, core.plain_cost(option));
    }
    value.size += dearest_value;
    cost.size += dearest_cost;
  }
  const IdVector<CoreArcId, Sum> first = excesses_of(core, core.start());
  Sum excess;
  bool fits = true;
  for (const CoreArcId arc : core.arcs().ids()) {
    const double most = largest_load(core, arc);
    value.total += loads.curve_at(arc, loads.excess(arc)) - loads.curve_at(arc, first[arc].total);
    value.size += loads.curve_at(arc, most);
    excess.total += std::max(0.0, loads.excess(arc));
    excess.size += most;
    fits = fits && loads.excess(arc) <= 0;
  }
  return value.is(chain.value(), kWalkDrift) && cost.is(chain.cost(), kWalkDrift) &&
         excess.is(chain.excess(), kWalkDrift) && fits == chain.fits();
}

double volume_of(const Core& core, OptionId option) {
  return core.members()[core.options()[option].member].volume;
}

Sum delta_of(const Core& core, const CoreLoads& loads, OptionId from, OptionId to) {
  const double volume = volume_of(core, to);
  Sum delta;
  delta.add(core.options()[to].cost);
  delta.add(-core.options()[from].cost);
  const auto shift = [&](OptionId option, OptionId other, double sign) {
    for (const CoreArcId arc : core.arcs_of(core.options()[option])) {
      const double excess = loads.excess(arc);
      const double own = load_on(core, option, arc);
      const double change = sign * std::max(0.0, own - load_on(core, other, arc));
      delta.total += loads.charge_at(arc, excess + change) - loads.charge_at(arc, excess);
      delta.size += loads.charge_at(arc, std::abs(excess) + std::max(volume, own));
    }
  };
  shift(from, to, -1);
  shift(to, from, 1);
  return delta;
}

// How many kinks, the limit among them, lie ahead of the first excess and before the second.
int kinks_between(const Core& core, CoreArcId arc, double low, double high) {
  const auto between = [&](double at) {
    const double excess = (at - core.goal().limit) * core.arcs()[arc].capacity;
    return low < excess && excess < high ? 1 : 0;
  };
  int count = between(core.goal().limit);
  for (const Curve::Kink& kink : core.goal().curve.kinks) {
    count += between(kink.at);
  }
  return count;
}

}  // namespace

bool loads_follow(const Core& core, const CoreLoads& loads, const Core::Choice& choice) {
  const IdVector<CoreArcId, Sum> excesses = excesses_of(core, choice);
  for (const CoreArcId arc : core.arcs().ids()) {
    const Sum excess{excesses[arc].total, largest_load(core, arc)};
    if (!excess.is(loads.excess(arc), kWalkDrift) ||
        loads.outlooks()[arc] != loads.outlook_at(arc, loads.excess(arc))) {
      return false;
    }
  }
  return loads.outlooks()[core.arcs().next_id()] == Outlook{};
}

bool chain_follows(const Core& core, const CoreLoads& loads, const Chain& chain) {
  return loads_follow(core, loads, chain.kept()) && users_follow(core, chain) &&
         sums_follow(core, loads, chain);
}

bool move_changes(const Core& core, const CoreLoads& loads, OptionId from, OptionId to,
                  double delta, double sums) {
  Sum exact = delta_of(core, loads, from, to);
  exact.size += std::abs(sums);
  return exact.is(delta, kRounding);
}

bool scan_foresees(const Core& core, const CoreLoads& loads, OptionId from, OptionId to,
                   double delta) {
  const Sum exact = delta_of(core, loads, from, to);
  const Core::Member& member = core.members()[core.options()[to].member];
  double error =
      kRounding * exact.size +
      kFloatRounding * std::abs(core.options()[to].cost - core.options()[member.options[0]].cost);
  bool sees_all = true;
  for (const CoreArcId arc : core.arcs_of(core.options()[to])) {
    const double low = loads.excess(arc) - load_on(core, from, arc);
    const double high = low + load_on(core, to, arc);
    // An outlook may misplace a kink by this much.
    const double blur =
        kFloatRounding * member.volume +
        (core.goal().curve.kinks.empty() ? 0 : CoreLoads::kSameKink * core.arcs()[arc].capacity);
    error += loads.charge_at(arc, high + blur) - loads.charge_at(arc, high) +
             kFloatRounding * (loads.charge_at(arc, high) - loads.charge_at(arc, low));
    sees_all = sees_all && kinks_between(core, arc, low - blur, high) < 2;
  }
  return delta <= exact.total + error && (!sees_all || delta >= exact.total - error);
}

}  // namespace fluxo::recount
