#include "proto/wire/shards.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <tuple>

#include "proto/wire/questions.h"
#include "solver/analysis/failures.h"

namespace fluxo::wire {
namespace {

auto rank_of_failure(const v1::Failure* failure) {
  return failure_rank(harm_of(failure->summary()), failure->kind(), failure->name());
}

// Of two shards' equal cases for an arc, the earlier failure wins, as it does within one sweep.
auto rank_of_case(const v1::WorstCase* worst) {
  return std::tuple(worst_case_rank(worst->worst_utilization(), worst->arc()),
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
      known = known == nullptr || rank_of_case(&found) < rank_of_case(known) ? &found : known;
    }
  }
  for (const auto& [arc, found] : worst) {
    *whole.add_arcs() = *found;
  }
  const auto sort_by = [](auto& list, auto rank) {
    std::sort(list.pointer_begin(), list.pointer_end(),
              [&](const auto* a, const auto* b) { return rank(a) < rank(b); });
  };
  sort_by(*whole.mutable_failures(), rank_of_failure);
  sort_by(*whole.mutable_arcs(), rank_of_case);
  return whole;
}

}  // namespace fluxo::wire
