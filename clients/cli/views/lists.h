#pragma once

#include <algorithm>
#include <cstddef>
#include <ranges>
#include <string>

#include "fluxo/v1/routing.pb.h"

namespace fluxo::cli {

using NameList = google::protobuf::RepeatedPtrField<std::string>;
using RouteList = google::protobuf::RepeatedPtrField<v1::Route>;
using UnroutedList = google::protobuf::RepeatedPtrField<v1::Unrouted>;

template <class Item>
auto first_of(const google::protobuf::RepeatedPtrField<Item>& items, std::size_t most) {
  const auto count = std::min(most, static_cast<std::size_t>(items.size()));
  return std::ranges::subrange(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace fluxo::cli
