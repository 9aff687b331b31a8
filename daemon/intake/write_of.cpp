#include "daemon/intake/write_of.h"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>

#include "daemon/engine/adoption.h"
#include "daemon/intake/description.h"
#include "daemon/intake/unknown_fields.h"
#include "daemon/store/log.h"
#include "proto/wire/backup.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "proto/wire/routing.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

// No daemon gets this far by counting, and it leaves room to count on.
constexpr std::uint64_t kHighestRestoredRevision = std::uint64_t{1} << 53U;

// A checksum of what the request asks for. Its expected_revision is left out, since a client that
// retries may have read a newer one. So is `understands`, which only concerns the answer.
template <class Request>
std::uint32_t fingerprint(Request request) {
  request.clear_expected_revision();
  if constexpr (requires { request.understands(); }) {
    request.clear_understands();
  }
  std::string bytes = request.GetTypeName();
  {
    google::protobuf::io::StringOutputStream output(&bytes);
    google::protobuf::io::CodedOutputStream coded(&output);
    coded.SetSerializationDeterministic(true);
    request.SerializeToCodedStream(&coded);
  }
  return static_cast<std::uint32_t>(checksum_of(bytes));
}

template <class Request, class Content>
Write write_with(const Request& request, Content content) {
  refuse_unknown_fields(request);
  Write write{.content = content(), .entry = describe(request)};
  if constexpr (requires { request.dry_run(); }) {
    write.dry_run = request.dry_run();
  }
  if constexpr (requires { request.keep_states(); }) {
    write.keep_states = request.keep_states();
  }
  if (request.has_expected_revision()) {
    write.expected_revision = request.expected_revision();
  }
  if (!request.request_id().empty()) {
    write.request_id = checked_name("request_id", request.request_id());
    write.fingerprint = fingerprint(request);
  }
  return write;
}

}  // namespace

Write write_of(const v1::ApplyRequest& request) {
  Write write = write_with(request, [&] {
    if (request.changes().empty() && request.policy().ByteSizeLong() == 0) {
      throw InputError("changes is empty");
    }
    return wire::from_wire(request.changes());
  });
  if (request.has_policy()) {
    write.policy = wire::from_wire(request.policy());
  }
  return write;
}

Write write_of(const v1::UndoRequest& request) {
  return write_with(request, [&] {
    return Undo{request.has_to_revision() ? std::optional(request.to_revision()) : std::nullopt,
                request.volumes(), request.failures()};
  });
}

Write write_of(const v1::SetPolicyRequest& request) {
  return write_with(request, [&] { return wire::from_wire(request.update()); });
}

Write write_of(const v1::ReplaceNetworkRequest& request) {
  return write_with(request, [&] { return wire::from_wire(request.network()); });
}

Write write_of(const v1::RestoreBackupRequest& request) {
  return write_with(request, [&] {
    const std::uint64_t revision = request.backup().routing().revision();
    if (revision > kHighestRestoredRevision) {
      throw InputError(
          fmt::format("routing: revision must be at most {}", kHighestRestoredRevision));
    }
    return Restoration{wire::from_wire(request.backup()), revision};
  });
}

Write write_of(const v1::SelectParetoPointRequest& request, const Feed& feed) {
  return write_with(request, [&] {
    return Selection{std::string(checked_name("point", request.point())),
                     feed.front_with(request.point())};
  });
}

Write write_of(const v1::AdoptRoutesRequest& request) {
  Write write = write_with(request, [&] {
    if (request.routes().empty()) {
      throw InputError("routes is empty");
    }
    return Adoption{std::make_shared<const std::vector<v1::Route>>(request.routes().begin(),
                                                                   request.routes().end())};
  });
  if (!request.force()) {
    write.approve = [out = std::vector(request.arcs_out().begin(), request.arcs_out().end())](
                        const State& before, const State& after, const Stopover* stopover) {
      refuse_harm(before, after, stopover);
      refuse_harm_once_out(before, after, out);
    };
  }
  return write;
}

Write write_of(const v1::ReoptimizeRequest& request) {
  return write_with(request, [] { return std::vector<Change>(); });
}

v1::Commit commit_of(const Committed& committed) {
  v1::Commit commit;
  commit.set_revision(committed.revision);
  commit.set_version(committed.version);
  commit.set_repeated(committed.repeated);
  *commit.mutable_summary() = wire::to_wire(committed.state->summary);
  if (committed.effect) {
    *commit.mutable_effect() = *committed.effect;
  }
  return commit;
}

}  // namespace fluxo
