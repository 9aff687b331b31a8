#include "clients/cli/commands/dump_update.h"

#include <algorithm>
#include <unordered_map>

#include <fmt/format.h>
#include <google/protobuf/util/message_differencer.h>

#include "clients/api/requests.h"
#include "clients/cli/flags/edit.h"
#include "clients/cli/views/wording.h"
#include "clients/formats/routers/dump_changes.h"
#include "clients/formats/routers/dump_loss.h"
#include "clients/formats/routers/frr.h"

namespace fluxo::cli {
namespace {

using google::protobuf::util::MessageDifferencer;

std::string loss_text(const formats::DumpLoss& loss) {
  const auto share = [](formats::DumpLoss::Share one, const std::string& noun) {
    return fmt::format("{} of {}", number(static_cast<double>(one.lost)), counted(one.of, noun));
  };
  return fmt::format("would remove or put down {} and {}, and remove {}", share(loss.nodes, "node"),
                     share(loss.arcs, "arc"), share(loss.demands, "demand"));
}

InputError removal_refused(std::string_view cause) {
  return InputError(fmt::format(
      "{}. Nothing was changed. If you mean it, give --allow-removal, with --dry-run to look first",
      cause));
}

void check_loss(const v1::Network& live, const v1::Network& dump) {
  const formats::DumpLoss loss = formats::loss_to_dump(live, dump);
  if (dump.arcs().empty()) {
    throw removal_refused(
        fmt::format("the dump has no links, and {}; {}", loss_text(loss), formats::kNoLinksAdvice));
  }
  if (loss.nodes.is_most() || loss.arcs.is_most()) {
    throw removal_refused(fmt::format(
        "the dump {}; its router may be cut off, or see only one area", loss_text(loss)));
  }
  if (loss.demands.lost > 0) {
    throw removal_refused(fmt::format(
        "the dump and its demands {}; `fluxo demand load --merge` removes none", loss_text(loss)));
  }
}

// Whether loading the dump's demands might change any.
bool demands_differ(const v1::Network& live, const v1::Network& dump) {
  std::unordered_map<std::string_view, const v1::Demand*> known;
  for (const v1::Demand& demand : live.demands()) {
    known.emplace(demand.id(), &demand);
  }
  return live.demands_size() != dump.demands_size() ||
         std::ranges::any_of(dump.demands(), [&](const v1::Demand& demand) {
           const auto found = known.find(demand.id());
           return found == known.end() || !MessageDifferencer::Equals(*found->second, demand);
         });
}

DumpUpdate apply_dump(const DumpFlags& flags, const v1::Network& dump,
                      const v1::GetNetworkResponse& live, api::Client& daemon) {
  if (!flags.allow_removal) {
    check_loss(live.network(), dump);
  }
  const std::vector<v1::Change> changes = formats::changes_to_dump(live.network(), dump);
  auto request = flagged<v1::ApplyRequest>(flags.edit);
  request.set_expected_revision(live.revision());
  request.mutable_changes()->Add(changes.begin(), changes.end());
  if (!dump.demands().empty() && demands_differ(live.network(), dump)) {
    request.MergeFrom(api::replacement(dump, api::Fields::kStatedAndCosts));
  }
  if (!request.changes().empty()) {
    return {daemon.apply(std::move(request)), changes.size()};
  }
  const v1::GetStatusResponse status = daemon.status();
  v1::Commit commit;
  commit.set_revision(status.revision());
  commit.set_version(status.version());
  *commit.mutable_summary() = status.summary();
  return {commit};
}

bool same_topology(const v1::Network& first, const v1::Network& second) {
  const auto same = [](const auto& a, const auto& b) { return MessageDifferencer::Equals(a, b); };
  return std::ranges::equal(first.nodes(), second.nodes(), same) &&
         std::ranges::equal(first.arcs(), second.arcs(), same);
}

}  // namespace

void check_replacement_by_dump(const DumpFlags& flags, const v1::Network& live) {
  if (!flags.allow_removal && !live.nodes().empty()) {
    throw removal_refused(fmt::format("the dump has none of the daemon's routers, and {}",
                                      loss_text(formats::loss_of_all(live))));
  }
}

DumpUpdate update_from_dump(const DumpFlags& flags, const v1::Network& dump,
                            v1::GetNetworkResponse live, api::Client& daemon) {
  // Reports of traffic make revisions all the time, and must not keep a dump out. Any other change
  // may be newer than the dump.
  constexpr int kMostAttempts = 50;
  for (int attempt = 1;; ++attempt) {
    try {
      return apply_dump(flags, dump, live, daemon);
    } catch (const InputError& error) {
      if (error.kind() != InputError::Kind::kConflict) {
        throw;
      }
    }
    v1::GetNetworkResponse now = daemon.network_and_revision();
    if (attempt == kMostAttempts || !same_topology(live.network(), now.network())) {
      throw InputError(fmt::format(
          "the network changed, from revision {} to {}, while the dump was being loaded. Nothing "
          "of the dump was applied; take a new one and load that",
          live.revision(), now.revision()));
    }
    live = std::move(now);
  }
}

}  // namespace fluxo::cli
