#include "daemon/intake/unknown_fields.h"

#include <vector>

#include <fmt/core.h>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/unknown_field_set.h>

#include "proto/wire/plain_update.h"
#include "solver/model/input_error.h"

namespace fluxo {

void refuse_unknown_fields(const google::protobuf::Message& request) {
  using google::protobuf::FieldDescriptor;
  std::vector<const google::protobuf::Message*> waiting{&request};
  while (!waiting.empty()) {
    const google::protobuf::Message& message = *waiting.back();
    waiting.pop_back();
    const google::protobuf::Reflection& reflection = *message.GetReflection();
    const google::protobuf::Descriptor& type = *message.GetDescriptor();
    if (const auto& unknown = reflection.GetUnknownFields(message); !unknown.empty()) {
      throw InputError(fmt::format("{} has no field number {} in this release of fluxod",
                                   type.full_name(), unknown.field(0).number()));
    }
    if (const auto* matrix = google::protobuf::DynamicCastToGenerated<v1::DemandMatrix>(&message)) {
      for (const v1::DemandUpdate& demand : matrix->demands()) {
        if (!wire::is_plain(demand)) {
          waiting.push_back(&demand);
        }
      }
      continue;
    }
    for (int i = 0; i < type.field_count(); ++i) {
      const FieldDescriptor* field = type.field(i);
      if (field->cpp_type() != FieldDescriptor::CPPTYPE_MESSAGE || field->is_map()) {
        continue;
      }
      if (field->is_repeated()) {
        for (int j = 0; j < reflection.FieldSize(message, field); ++j) {
          waiting.push_back(&reflection.GetRepeatedMessage(message, field, j));
        }
      } else if (reflection.HasField(message, field)) {
        waiting.push_back(&reflection.GetMessage(message, field));
      }
    }
  }
}

}  // namespace fluxo
