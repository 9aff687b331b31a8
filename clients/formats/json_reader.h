#pragma once

#include <google/protobuf/message.h>

#include "clients/formats/document.h"

namespace fluxo::formats {

bool is_json(const Document& document);

// Fills a message from its JSON form. Unlike Protobuf's own reader, it names the line, the element
// and the field of an error, and refuses a field that is given twice.
void read_json(const Document& document, google::protobuf::Message& message);

}  // namespace fluxo::formats
