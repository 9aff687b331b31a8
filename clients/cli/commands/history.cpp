#include "clients/cli/views/history.h"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {

void history(const Options& options) {
  constexpr std::size_t kEntriesShown = 20;
  v1::GetHistoryRequest request;
  request.set_exclude_traffic(options.exclude_traffic);
  if (options.top || !options.output.json) {
    request.set_limit(static_cast<std::uint32_t>(std::min<std::size_t>(
        options.top.value_or(kEntriesShown), std::numeric_limits<std::uint32_t>::max())));
  }
  const v1::GetHistoryResponse response = api::Client(options.server).history(std::move(request));
  if (options.output.json) {
    print_json(response);
    return;
  }
  print(history_table(response));
}

}  // namespace fluxo::cli
