#include "proto/wire/shards.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <tuple>

#include "proto/wire/questions.h"

namespace fluxo::wire {
namespace {

// Both orders are those of sweep_failures().
auto failure_rank(const v1::Failure* failure) {
  const auto [cut_off, shed_volume, overload, peak] = harm_of(failure->summary());
  return std::tuple(-static_cast<std::int64_t>(cut_off), -shed_volume, -overload, -peak,
                    failure->kind(), std::string_view(failure->name()));
}

auto case_rank(const v1::WorstCase* worst) {
  return std::tuple(-worst->worst_utilization(), std::string_view(worst->arc()),
                    worst->failure_kind(), std::string_view(worst->failure()));
}

}  // namespace

v1::FailureSweep join_shards(std::vector<v1::FailureSweep> shards) {
  v1::FailureSweep whole;
  std::map<std::string_view, const v1::WorstCase*> worst;
  for (v1::FailureSweep& shard : shards) {
    whole.set_revision(shard.revision());
    *whole.mutable_before() = shard.before();
    for (v1::Failure& failure : *shard.mutable_failures()) {
      *whole.add_failures() = std::move(failure);
    }
    for (const v1::WorstCase& found : shard.arcs()) {
      const v1::WorstCase*& known = worst[found.arc()];
      known = known == nullptr || case_rank(&found) < case_rank(known) ? &found : known;
    }
  }
  for (const auto& [arc, found] : worst) {
    *whole.add_arcs() = *found;
  }
  const auto sort_by = [](auto& list, auto rank) {
    std::sort(list.pointer_begin(), list.pointer_end(),
              [&](const auto* a, const auto* b) { return rank(a) < rank(b); });
  };
  sort_by(*whole.mutable_failures(), failure_rank);
  sort_by(*whole.mutable_arcs(), case_rank);
  return whole;
}

}  // namespace fluxo::wire
