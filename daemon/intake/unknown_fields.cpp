#include "daemon/intake/unknown_fields.h"

#include <vector>

#include <fmt/core.h>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/unknown_field_set.h>

#include "proto/wire/plain_update.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Adds the messages in this one that may have unknown fields.
void add_parts(const Message& message, std::vector<const Message*>& parts) {
  if (const auto* matrix = google::protobuf::DynamicCastToGenerated<v1::DemandMatrix>(&message)) {
    for (const v1::DemandUpdate& demand : matrix->demands()) {
      if (!wire::is_plain(demand)) {
        parts.push_back(&demand);
      }
    }
    return;
  }
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  const google::protobuf::Descriptor& type = *message.GetDescriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor* field = type.field(i);
    if (field->cpp_type() != FieldDescriptor::CPPTYPE_MESSAGE || field->is_map()) {
      continue;
    }
    if (field->is_repeated()) {
      for (int j = 0; j < reflection.FieldSize(message, field); ++j) {
        parts.push_back(&reflection.GetRepeatedMessage(message, field, j));
      }
    } else if (reflection.HasField(message, field)) {
      parts.push_back(&reflection.GetMessage(message, field));
    }
  }
}

}  // namespace

void refuse_unknown_fields(const Message& request) {
  std::vector<const Message*> waiting{&request};
  while (!waiting.empty()) {
    const Message& message = *waiting.back();
    waiting.pop_back();
    const auto& unknown = message.GetReflection()->GetUnknownFields(message);
    if (!unknown.empty()) {
      throw InputError(fmt::format("{} has no field number {} in this release of fluxod",
                                   message.GetDescriptor()->full_name(),
                                   unknown.field(0).number()));
    }
    add_parts(message, waiting);
  }
}

}  // namespace fluxo
