#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "clients/formats/names.h"
#include "clients/formats/series.h"

namespace fluxo::formats {

// Sorts demands into matrices by their time.
class SeriesBuilder {
 public:
  // A demand with no id is called SOURCE>TARGET. Throws an InputError if the id is taken.
  v1::Demand& add(std::string_view time, std::string_view id, std::string_view source,
                  std::string_view target, double volume);

  // Throws an InputError if it has no demands.
  Series finish(const Reading& reading) &&;

 private:
  Series series_;
  std::vector<UniqueNames> names_;
  std::unordered_map<std::string, std::size_t> steps_;
  std::size_t step_ = 0;
};

}  // namespace fluxo::formats
