#include "clients/cli/views/history.h"

#include <utility>

#include <fmt/format.h>

#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

// What the write asked for.
std::vector<std::string> request_lines(const v1::HistoryEntry& entry) {
  std::vector<std::string> lines(entry.changes().begin(), entry.changes().end());
  if (entry.change_count() > lines.size()) {
    lines.push_back("and " + counted(entry.change_count() - lines.size(), "more change"));
  }
  return lines;
}

// The edits say all that a batch or a policy's update does, and say it better.
std::vector<std::string> history_lines(const v1::HistoryEntry& entry) {
  const v1::Effect& effect = entry.effect();
  const bool plain = entry.call() == "Apply" || entry.call() == "SetPolicy";
  std::vector<std::string> lines;
  if (!plain || effect.edits().empty()) {
    lines = request_lines(entry);
  }
  if (effect.undo().has_undone_revision() && !lines.empty()) {
    lines.front() += fmt::format(" (of revision {})", effect.undo().undone_revision());
  }
  const std::size_t unlisted = effect.edit_count() - static_cast<std::size_t>(effect.edits_size());
  for (const v1::Edit& edit : effect.edits()) {
    if (plain || unlisted == 0 || edit.kind() == v1::ELEMENT_KIND_POLICY) {
      lines.push_back(edit_line(edit));
    }
  }
  if (unlisted > 0) {
    const std::string counts = fmt::format("{}", fmt::join(count_lines(effect), "; "));
    lines.push_back(plain ? fmt::format("and {} ({})", counted(unlisted, "more change"), counts)
                          : counts);
  }
  return lines;
}

}  // namespace

std::string history_table(const v1::GetHistoryResponse& response) {
  TextTable table("rllll");
  table.row({"REVISION", "TIME", "WHO", "FROM", "WHAT"});
  for (const v1::HistoryEntry& entry : response.entries()) {
    std::vector<std::string> cells{std::to_string(entry.revision()), entry.time(),
                                   entry.caller().empty() ? "-" : entry.caller(),
                                   entry.address().substr(0, entry.address().rfind(':'))};
    for (const std::string& line : history_lines(entry)) {
      cells.push_back(line);
      table.row(std::exchange(cells, std::vector<std::string>(4)));
    }
  }
  return table.text();
}

}  // namespace fluxo::cli
