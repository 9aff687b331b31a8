#include "daemon/rpc/errors.h"

#include <spdlog/spdlog.h>

#include "daemon/access/gate.h"
#include "daemon/engine/replica.h"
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
    case InputError::Kind::kOverLimit:
      return grpc::StatusCode::RESOURCE_EXHAUSTED;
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
  } catch (const AccessError& refusal) {
    return {
        refusal.known() ? grpc::StatusCode::PERMISSION_DENIED : grpc::StatusCode::UNAUTHENTICATED,
        refusal.what()};
  } catch (const Unavailable& refusal) {
    return {grpc::StatusCode::UNAVAILABLE, refusal.what()};
  } catch (const StoreUnreachable& failure) {
    return {grpc::StatusCode::UNAVAILABLE,
            fmt::format("the change may or may not have been stored; send it again with the same "
                        "request_id: {}",
                        failure.what())};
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

}  // namespace fluxo
