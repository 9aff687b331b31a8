#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "daemon/state/state.h"
#include "daemon/store/log.h"

// A daemon checks its store's format only when it starts. A standby that is running would go on to
// read records of a newer format, and ignore what is new in them. So each record after the first
// format starts with a mark: a zero byte, which no Protobuf message starts with, and the format.
namespace fluxo {

// The oldest format in which the commit can be stored, if all before it could.
std::int64_t format_needed(const State& state, const Difference& difference);

std::string with_format_mark(std::int64_t format, std::string record);
// Takes the mark off the record, if it has one, and returns its format.
std::int64_t take_format_mark(std::string_view& record);

}  // namespace fluxo
