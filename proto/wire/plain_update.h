#pragma once

#include <google/protobuf/io/coded_stream.h>

#include "fluxo/v1/change.pb.h"

namespace fluxo::wire {

// Whether it holds an id, a volume, and at most its two nodes besides, as the rows of a matrix do.
// Any other field, even an unknown one, would add to its size. That is far quicker to find out than
// to ask for each.
inline bool is_plain(const v1::DemandUpdate& update) {
  const auto size_of = [](bool present, const std::string& text) {
    return present ? 1 + google::protobuf::io::CodedOutputStream::VarintSize64(text.size()) +
                         text.size()
                   : 0;
  };
  return update.has_volume() &&
         update.ByteSizeLong() == size_of(!update.id().empty(), update.id()) +
                                      size_of(update.has_source(), update.source()) +
                                      size_of(update.has_target(), update.target()) + 1 +
                                      sizeof(double);
}

}  // namespace fluxo::wire
