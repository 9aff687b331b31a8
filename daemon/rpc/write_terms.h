#pragma once

#include <string>

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <zlib.h>

#include "daemon/engine/write.h"
#include "fluxo/v1/service.pb.h"
#include "proto/wire/routing.h"
#include "solver/model/limits.h"

namespace fluxo {

// What all calls that write have in common.

// A checksum of what the request asks for. Its expected_revision is left out, since a client that
// retries may have read a newer one.
template <class Request>
std::uint32_t fingerprint(Request request) {
  request.clear_expected_revision();
  std::string bytes = request.GetTypeName();
  {
    google::protobuf::io::StringOutputStream output(&bytes);
    google::protobuf::io::CodedOutputStream coded(&output);
    coded.SetSerializationDeterministic(true);
    request.SerializeToCodedStream(&coded);
  }
  return static_cast<std::uint32_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

// A write with the request's expected_revision and request_id, and no content yet.
template <class Request>
Write write_for(const Request& request) {
  Write write;
  if (request.has_expected_revision()) {
    write.expected_revision = request.expected_revision();
  }
  if (!request.request_id().empty()) {
    write.request_id = checked_name("request_id", request.request_id());
    write.fingerprint = fingerprint(request);
  }
  return write;
}

inline v1::Commit commit_of(const Committed& committed) {
  v1::Commit commit;
  commit.set_revision(committed.revision);
  commit.set_version(committed.version);
  commit.set_repeated(committed.repeated);
  *commit.mutable_summary() = wire::to_wire(committed.state->summary);
  return commit;
}

}  // namespace fluxo
