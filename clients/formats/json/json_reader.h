#pragma once

#include <set>

#include <google/protobuf/message.h>

#include "clients/formats/text/document.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

bool is_json(const Document& document);

// Fills an empty message from its JSON form. Unlike Protobuf's own reader, it names the line, the
// element and the field of an error, and refuses a field that is given twice. Returns what it has
// converted from a unit, as in "4G".
std::set<Measure> read_json(const Document& document, google::protobuf::Message& message);

// The value that the text names: PROTECTION_RISK_GROUP may also be written risk_group or
// risk-group. Throws an InputError if there is none.
int enum_value(const google::protobuf::FieldDescriptor& field, const std::string& text);

// What the parser's message says, for a user.
std::string json_fault(std::string_view cause);

}  // namespace fluxo::formats
