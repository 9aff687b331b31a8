#include "daemon/rpc/errors.h"

#include <vector>

#include <spdlog/spdlog.h>

#include "daemon/store/log.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

grpc::StatusCode code_of(InputError::Kind kind) {
  switch (kind) {
    case InputError::Kind::kNotFound:
      return grpc::StatusCode::NOT_FOUND;
    case InputError::Kind::kAlreadyExists:
      return grpc::StatusCode::ALREADY_EXISTS;
    case InputError::Kind::kInUse:
    case InputError::Kind::kOutdated:
      return grpc::StatusCode::FAILED_PRECONDITION;
    case InputError::Kind::kConflict:
      return grpc::StatusCode::ABORTED;
    case InputError::Kind::kInvalid:
      break;
  }
  return grpc::StatusCode::INVALID_ARGUMENT;
}

}  // namespace

grpc::Status status_of(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const InputError& refusal) {
    return {code_of(refusal.kind()), refusal.what()};
  } catch (const StoreError& failure) {
    spdlog::error("a write could not be stored: {}", failure.what());
    return {grpc::StatusCode::UNAVAILABLE,
            fmt::format("the change could not be stored, and was not applied: {}", failure.what())};
  } catch (const std::bad_alloc&) {
    spdlog::error("a call ran out of memory");
    return {grpc::StatusCode::RESOURCE_EXHAUSTED, "the daemon is out of memory"};
  } catch (const std::exception& failure) {
    spdlog::error("a call failed: {}", failure.what());
    return {grpc::StatusCode::INTERNAL, failure.what()};
  }
}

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
