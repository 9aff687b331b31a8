#include "solver/search/core/chain.h"

#include <algorithm>
#include <cassert>

#include "solver/search/core/recount.h"

namespace fluxo {
namespace {

// The running sum of excess drifts by less than this, relatively.
constexpr double kSameExcess = 1e-9;

}  // namespace

Chain::Chain(const Core& core, CoreLoads& loads)
    : core_(&core),
      loads_(&loads),
      choice_(core.start()),
      users_(core.arcs().size()),
      places_(core.hops().size()),
      moved_in_(core.members().size()),
      touched_in_(core.arcs().size()),
      best_(choice_) {
  for (const Core::Member& member : core.members()) {
    join_arcs(member.start);
    carry(member.start, member.volume);
  }
  restart();
  for (const CoreArcId arc : core.arcs().ids()) {
    excess_ += positive_part(loads.excess(arc));
    overloaded_ += loads.excess(arc) > 0 ? 1 : 0;
  }
  best_excess_ = excess_;
  assert(recount::chain_follows(core, loads, *this));
}

void Chain::carry(OptionId option, double volume) {
  core_->for_each_load(core_->options()[option], volume, [&](CoreArcId arc, double load) {
    const double excess = loads_->excess(arc);
    if (touched_in_[arc] != number_) {
      touched_in_[arc] = number_;
      touched_.push_back({arc, excess, loads_->regret_at(arc, excess)});
    }
    delta_ += loads_->charge_at(arc, excess + load) - loads_->charge_at(arc, excess);
    loads_->set_excess(arc, excess + load);
  });
}

void Chain::move(OptionId to) {
  const MemberId member = core_->options()[to].member;
  const OptionId from = choice_[member];
  const double volume = core_->members()[member].volume;
  assert(to != from && !moved(member));
  [[maybe_unused]] const double before = delta_;
  carry(from, -volume);
  carry(to, volume);
  delta_ += core_->options()[to].cost - core_->options()[from].cost;
  assert(recount::move_changes(*core_, *loads_, to, from, before - delta_, before));
  choice_[member] = to;
  moved_in_[member] = number_;
  steps_.push_back({member, from, to});
  if (delta_ < best_delta_) {
    best_delta_ = delta_;
    best_length_ = steps_.size();
  }
}

void Chain::keep() {
  for (; steps_.size() > best_length_; steps_.pop_back()) {
    const auto [member, from, to] = steps_.back();
    carry(to, -core_->members()[member].volume);
    carry(from, core_->members()[member].volume);
    choice_[member] = from;
  }
  for (const auto [member, from, to] : steps_) {
    leave_arcs(from);
    join_arcs(to);
    value_ += core_->options()[to].cost - core_->options()[from].cost;
    cost_ += core_->plain_cost(to) - core_->plain_cost(from);
    if (changed_.size() <= choice_.size()) {
      changed_.push_back(member);
    }
  }
  for (const Touched& touched : touched_) {
    const double now = loads_->excess(touched.arc);
    const double before = touched.first_excess;
    value_ += loads_->curve_at(touched.arc, now) - loads_->curve_at(touched.arc, before);
    excess_ += positive_part(now) - positive_part(before);
    overloaded_ += (now > 0 ? 1 : 0) - (before > 0 ? 1 : 0);
  }
  assert(overloaded_ >= 0);
  excess_ = overloaded_ == 0 ? 0 : excess_;
  note_best();
  restart();
}

void Chain::undo() {
  for (const Step& step : steps_) {
    choice_[step.member] = step.from;
  }
  for (const Touched& touched : touched_) {
    loads_->set_excess(touched.arc, touched.first_excess);
  }
  restart();
}

void Chain::restart() {
  ++number_;
  steps_.clear();
  touched_.clear();
  delta_ = 0;
  best_delta_ = kInfinity;
  best_length_ = 0;
}

void Chain::forget_best() {
  assert(steps_.empty());
  best_excess_ = kInfinity;
  note_best();
}

void Chain::note_best() {
  const bool better = excess_ < best_excess_ * (1 - kSameExcess) ||
                      (excess_ <= best_excess_ * (1 + kSameExcess) && value_ < best_value_);
  if (!better) {
    return;
  }
  best_excess_ = excess_;
  best_value_ = value_;
  if (changed_.size() > choice_.size()) {
    best_ = choice_;
  } else {
    for (const MemberId member : changed_) {
      best_[member] = choice_[member];
    }
  }
  assert(std::ranges::equal(best_, choice_));
  changed_.clear();
}

void Chain::join_arcs(OptionId option) {
  const Core::Option& chosen = core_->options()[option];
  for (std::uint32_t hop = chosen.begin; hop < chosen.end; ++hop) {
    std::vector<ArcUser>& users = users_[core_->hops()[hop]];
    places_[hop] = static_cast<std::uint32_t>(users.size());
    users.push_back({chosen.member, hop});
  }
}

void Chain::leave_arcs(OptionId option) {
  const Core::Option& left = core_->options()[option];
  for (std::uint32_t hop = left.begin; hop < left.end; ++hop) {
    std::vector<ArcUser>& users = users_[core_->hops()[hop]];
    assert(places_[hop] < users.size() && users[places_[hop]].hop == hop);
    users[places_[hop]] = users.back();
    places_[users.back().hop] = places_[hop];
    users.pop_back();
  }
}

}  // namespace fluxo
