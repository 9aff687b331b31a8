#include <algorithm>
#include <limits>

#include <fmt/core.h>

#include "clients/cli/commands.h"
#include "clients/cli/daemon.h"
#include "clients/cli/output.h"
#include "clients/cli/wording.h"

namespace fluxo::cli {

void history(const Options& options) {
  constexpr std::size_t kEntriesShown = 20;
  v1::GetHistoryRequest request;
  request.set_exclude_traffic(options.exclude_traffic);
  if (options.top || !options.json) {
    request.set_limit(static_cast<std::uint32_t>(std::min<std::size_t>(
        options.top.value_or(kEntriesShown), std::numeric_limits<std::uint32_t>::max())));
  }
  const v1::GetHistoryResponse response = Daemon(options.server).history(request);
  if (options.json) {
    print_json(response);
    return;
  }
  TextTable table("rllll");
  table.row({"REVISION", "TIME", "WHO", "FROM", "WHAT"});
  for (const v1::HistoryEntry& entry : response.entries()) {
    std::vector<std::string> cells{std::to_string(entry.revision()), entry.time(),
                                   entry.caller().empty() ? "-" : entry.caller(),
                                   entry.address().substr(0, entry.address().rfind(':'))};
    const auto add_line = [&](const std::string& text) {
      cells.push_back(text);
      table.row(std::exchange(cells, std::vector<std::string>(4)));
    };
    std::ranges::for_each(entry.changes(), add_line);
    if (const auto shown = static_cast<std::uint32_t>(entry.changes_size());
        entry.change_count() > shown) {
      add_line("and " + counted(entry.change_count() - shown, "more change"));
    }
  }
  print(table.text());
}

}  // namespace fluxo::cli
