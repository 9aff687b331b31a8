#include "daemon/installations/report.h"

#include <fmt/core.h>

#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo {
namespace {

// Both are in the contract.
constexpr double kShortestLeaseSeconds = 1;
constexpr double kLongestLeaseSeconds = 3600;
// Routers state the depth of a stack in one byte.
constexpr std::size_t kMostLabels = 255;

void add_to_key(bool node, const std::string& name, std::string& key) {
  key.append(node ? "n" : "a").append(std::to_string(name.size())).append(":").append(name);
}

void check_length(std::string_view field, int length, std::size_t most) {
  if (static_cast<std::size_t>(length) > most) {
    throw InputError(fmt::format("{} has {} items, and may have {}", field, length, most));
  }
}

void check_text(std::string_view field, const std::string& text) {
  if (!text.empty()) {
    checked_name(field, text);
  }
}

void check_labels(std::string_view field,
                  const google::protobuf::RepeatedField<std::uint32_t>& labels) {
  check_length(field, labels.size(), kMostLabels);
  for (const std::uint32_t label : labels) {
    checked_between(field, label, 0, kGreatestLabel);
  }
}

std::string key_of_segments(const v1::Installation& installation) {
  check_length("segments", installation.segments_size(), kMostSegments);
  std::string key;
  for (const v1::Segment& segment : installation.segments()) {
    const std::string& name = segment.has_node() ? segment.node() : segment.arc();
    checked_name("a segment's node or arc", name);
    add_to_key(segment.has_node(), name, key);
  }
  return key;
}

std::string rest_of(const v1::Installation& installation) {
  check_text("detail", installation.detail());
  check_text("policy", installation.policy());
  check_labels("labels", installation.labels());
  check_labels("reported_labels", installation.reported_labels());
  v1::Installation rest;
  rest.set_detail(installation.detail());
  rest.set_policy(installation.policy());
  rest.set_color(installation.color());
  *rest.mutable_labels() = installation.labels();
  *rest.mutable_reported_labels() = installation.reported_labels();
  return rest.SerializeAsString();
}

Claim claim_of(const v1::Installation& installation) {
  if (!v1::InstallCause_IsValid(installation.cause())) {
    throw InputError(
        fmt::format("cause has the unknown value {}", static_cast<int>(installation.cause())));
  }
  return {.name = std::string(checked_name("demand", installation.demand())),
          .state = checked_state("state", installation.state()),
          .cause = installation.cause(),
          .list = key_of_segments(installation),
          .rest = rest_of(installation)};
}

}  // namespace

std::size_t Claim::bytes() const {
  // For its place in the table's index, and the allocator's own notes.
  constexpr std::size_t kOverhead = 64;
  return sizeof(Claim) + kOverhead + name.size() + list.size() + rest.size();
}

std::string list_key(const Network& network, PathView list) {
  std::string key;
  for (const ArcId segment : list) {
    const bool node = is_node_segment(segment);
    add_to_key(node, node ? network.nodes()[end_of(segment)].name : network.arcs()[segment].name,
               key);
  }
  return key;
}

v1::InstallState checked_state(std::string_view field, int state) {
  if (state == v1::INSTALL_STATE_UNSPECIFIED) {
    throw InputError(fmt::format("{} is missing or unspecified", field));
  }
  if (!v1::InstallState_IsValid(state)) {
    throw InputError(fmt::format("{} has the unknown value {}", field, state));
  }
  return static_cast<v1::InstallState>(state);
}

Report report_of(const v1::ReportInstallationsRequest& request) {
  checked_name("connector.name", request.connector().name());
  checked_between("connector.lease_seconds", request.connector().lease_seconds(),
                  kShortestLeaseSeconds, kLongestLeaseSeconds);
  Report report{.connector = request.connector(),
                .series = std::string(checked_name("series", request.series())),
                .sequence = request.sequence(),
                .complete = request.complete()};
  for (const v1::Installation& installation : request.installations()) {
    try {
      report.claims.push_back(claim_of(installation));
    } catch (const InputError& error) {
      throw error.at(fmt::format("installations[{}], of demand {}", report.claims.size(),
                                 quote(installation.demand())));
    }
  }
  for (const std::string& demand : request.forgotten_demands()) {
    report.forgotten.emplace_back(checked_name("an id in forgotten_demands", demand));
  }
  return report;
}

}  // namespace fluxo
