#include "daemon/store/format.h"

namespace fluxo {

std::int64_t format_needed(const State& state, const Difference& difference) {
  if (state.policy.survive.any()) {
    return kSurvivalStoreFormat;
  }
  const Demands& demands = state.network.demands();
  const auto any_written = [&](auto test) {
    const auto any_of = [&](const auto& ids) {
      for (const DemandId id : ids) {
        if (demands.contains(id) && test(demands[id])) {
          return true;
        }
      }
      return false;
    };
    return difference.replaced ? any_of(demands.slots()) : any_of(difference.touched.demands);
  };
  if (state.network.graph().igp() != nullptr ||
      any_written([](const Demand& demand) { return demand.color > 0; })) {
    return kSegmentStoreFormat;
  }
  const bool splits = state.policy.max_paths > 1 || !state.routing.split_demands().empty() ||
                      any_written([](const Demand& demand) { return demand.max_paths > 1; });
  return splits ? kSplitStoreFormat : kFirstStoreFormat;
}

std::string with_format_mark(std::int64_t format, std::string record) {
  if (format > kFirstStoreFormat) {
    record.insert(0, std::string{'\0', static_cast<char>(format)});
  }
  return record;
}

std::int64_t take_format_mark(std::string_view& record) {
  if (record.size() < 2 || record[0] != '\0') {
    return kFirstStoreFormat;
  }
  const auto format = static_cast<unsigned char>(record[1]);
  record.remove_prefix(2);
  return format;
}

}  // namespace fluxo
