#include "daemon/rpc/history_parts.h"

#include <algorithm>

#include <fmt/chrono.h>

namespace fluxo {

wire::Parts<v1::GetHistoryResponse> history_parts(const History& history,
                                                  const v1::GetHistoryRequest& request) {
  History::Entries entries = history.entries();
  std::erase_if(
      entries, [&](const auto& entry) { return request.exclude_traffic() && entry->traffic_only; });
  std::ranges::reverse(entries);
  const std::size_t count =
      request.has_limit() ? std::min<std::size_t>(request.limit(), entries.size()) : entries.size();
  wire::Parts<v1::GetHistoryResponse> parts;
  parts.add_section(
      count, [entries = std::move(entries)](std::size_t i, v1::GetHistoryResponse& part) {
        const HistoryEntry& entry = *entries[i];
        v1::HistoryEntry& message = *part.add_entries();
        message.set_revision(entry.revision);
        message.set_time(fmt::format("{:%FT%T}.{:03}Z", fmt::gmtime(entry.unix_millis / 1000),
                                     entry.unix_millis % 1000));
        message.set_caller(entry.author.caller);
        message.set_address(entry.author.address);
        message.set_call(entry.call);
        message.set_request_id(entry.request_id);
        message.mutable_changes()->Assign(entry.changes.begin(), entry.changes.end());
        message.set_change_count(entry.change_count);
        message.set_traffic_only(entry.traffic_only);
        if (entry.effect && !message.mutable_effect()->ParseFromString(*entry.effect)) {
          message.clear_effect();
        }
        return message.ByteSizeLong();
      });
  return parts;
}

}  // namespace fluxo
