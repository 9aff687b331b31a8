#include "clients/formats/series_builder.h"

namespace fluxo::formats {

v1::Demand& SeriesBuilder::add(std::string_view time, std::string_view id, std::string_view source,
                               std::string_view target, double volume) {
  if (series_.empty() || series_[step_].time != time) {
    const auto [entry, first] = steps_.try_emplace(std::string(time), series_.size());
    if (first) {
      series_.push_back({entry->first});
      names_.emplace_back();
    }
    step_ = entry->second;
  }
  v1::Demand& demand = *series_[step_].traffic.add_demands();
  demand.set_id(
      names_[step_].take(id.empty() ? fmt::format("{}>{}", source, target) : std::string(id)));
  if (!id.empty() && demand.id() != id) {
    throw InputError(fmt::format("demand {} is listed twice", quote(id)));
  }
  demand.set_source(std::string(source));
  demand.set_target(std::string(target));
  demand.set_volume(volume);
  return demand;
}

Series SeriesBuilder::finish(const Reading& reading) && {
  if (series_.empty()) {
    throw reading.error("the table has no demands below its header");
  }
  std::size_t repeats = 0;
  for (const UniqueNames& names : names_) {
    repeats += names.repeats();
  }
  if (repeats > 0) {
    reading.note(
        fmt::format("{} rows repeat an earlier pair; they stay demands of their own, called "
                    "SOURCE>TARGET#2 and so on",
                    repeats));
  }
  settle_times(reading, series_);
  return std::move(series_);
}

}  // namespace fluxo::formats
