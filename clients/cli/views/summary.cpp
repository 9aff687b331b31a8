#include "clients/cli/views/summary.h"

#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "clients/cli/views/wording.h"

namespace fluxo::cli {
namespace {

std::string ceiling_text(v1::CeilingStatus status) {
  if (status == v1::CEILING_STATUS_MET) {
    return "met";
  }
  return status == v1::CEILING_STATUS_UNREACHABLE ? "cannot be met, proved"
                                                  : "no way to meet it found";
}

// It has a worst utilisation.
std::string worst_case_text(const v1::Summary& summary) {
  std::string text = percent(summary.worst_utilization());
  if (summary.has_worst_arc()) {
    text += fmt::format(" on arc {}, {}", quote(summary.worst_arc()),
                        summary.has_worst_failure()
                            ? fmt::format("when {} {} fails", summary.worst_failure_kind(),
                                          quote(summary.worst_failure()))
                            : "with no failure");
  }
  return text;
}

void add_survival(const v1::Summary& summary, TextTable& table) {
  table.row({"worst utilisation", worst_case_text(summary)});
  table.row({"bound on that", summary.has_worst_lower_bound() ? percent(summary.worst_lower_bound())
                                                              : "none proved"});
  if (summary.has_failure_ceiling_status()) {
    table.row({"failure ceiling", ceiling_text(summary.failure_ceiling_status())});
  }
}

// Where the intact network is the worst case, its own warning says all.
std::optional<std::string> failure_trouble(const v1::Summary& summary, const std::string& subject,
                                           bool searched) {
  const v1::CeilingStatus status = summary.failure_ceiling_status();
  if (summary.has_failure_ceiling_status() && status != v1::CEILING_STATUS_MET) {
    return fmt::format("{} is above the failure ceiling, with {}{}", subject,
                       worst_case_text(summary),
                       searched ? fmt::format(" ({})", ceiling_text(status)) : "");
  }
  if (!summary.has_failure_ceiling_status() && summary.has_worst_failure() &&
      summary.worst_utilization() > kFitRatio) {
    return fmt::format("{} reaches {}", subject, worst_case_text(summary));
  }
  return std::nullopt;
}

}  // namespace

std::string fit_text(v1::Fit fit) {
  if (fit == v1::FIT_FITS) {
    return "fits";
  }
  return fit == v1::FIT_DOES_NOT_FIT ? "does not fit, proved" : "no fit found";
}

void add_summary(const v1::Summary& summary, TextTable& table) {
  table.row({"cost", number(summary.cost())})
      .row({"congestion", number(summary.congestion())})
      .row({"peak utilisation", percent(summary.max_utilization())})
      .row(
          {"overload", fmt::format("{} ({})", number(summary.overload()), fit_text(summary.fit()))})
      .row({"demands", fmt::format("{} routed, {} unrouted", number(summary.routed_demands()),
                                   number(summary.unrouted_demands()))})
      .row({"lower bound", summary.has_lower_bound()
                               ? fmt::format("{} (gap {})", number(summary.lower_bound()),
                                             fine_percent(summary.gap()))
                               : "none proved"});
  if (summary.split_demands() > 0) {
    table.row({"split", counted(summary.split_demands(), "demand")});
  }
  if (summary.has_steered_demands()) {
    table.row({"steered", counted(summary.steered_demands(), "demand")});
  }
  if (summary.shed_demands() > 0) {
    table.row({"shed", fmt::format("{}, of volume {}", counted(summary.shed_demands(), "demand"),
                                   number(summary.shed_volume()))});
    if (summary.has_shed_lower_bound()) {
      table.row({"", fmt::format("at least {} must be, whatever the priorities",
                                 number(summary.shed_lower_bound()))});
    }
  }
  if (summary.unprotected_demands() + summary.unfit_backups() > 0) {
    table.row({"backups", fmt::format("{} missing, {} too narrow or drained",
                                      number(summary.unprotected_demands()),
                                      number(summary.unfit_backups()))});
  }
  if (summary.has_utilization_ceiling_status()) {
    table.row({"ceiling on utilisation", ceiling_text(summary.utilization_ceiling_status())});
  }
  if (summary.has_congestion_ceiling_status()) {
    table.row({"ceiling on congestion", ceiling_text(summary.congestion_ceiling_status())});
  }
  if (summary.has_worst_utilization()) {
    add_survival(summary, table);
  }
}

std::string summary_line(const v1::Summary& summary) {
  std::string line = fmt::format("cost {}, congestion {}, peak {}", number(summary.cost()),
                                 number(summary.congestion()), percent(summary.max_utilization()));
  if (summary.has_worst_utilization()) {
    line += ", worst " + percent(summary.worst_utilization());
  }
  if (summary.overload() > 0) {
    line += ", overload " + number(summary.overload());
  }
  if (summary.unrouted_demands() > 0) {
    line += fmt::format(", {} unrouted", number(summary.unrouted_demands()));
  }
  if (summary.shed_volume() > 0) {
    line += ", shed volume " + number(summary.shed_volume());
  }
  if (summary.split_demands() > 0) {
    line += fmt::format(", {} split", number(summary.split_demands()));
  }
  if (summary.steered_demands() > 0) {
    line += fmt::format(", {} steered", number(summary.steered_demands()));
  }
  return summary.has_gap() ? line + ", gap " + fine_percent(summary.gap()) : line;
}

std::string commit_line(const v1::Commit& commit) {
  return fmt::format("revision {}: {}\n", commit.revision(), summary_line(commit.summary()));
}

std::vector<std::string> troubles_of(const v1::Summary& summary, const std::string& subject) {
  std::vector<std::string> troubles;
  if (summary.overload() > 0) {
    troubles.push_back(fmt::format("{} has an overload of {}, with a peak of {} ({})", subject,
                                   number(summary.overload()), percent(summary.max_utilization()),
                                   fit_text(summary.fit())));
  }
  const auto missed = [](v1::CeilingStatus status) {
    return status == v1::CEILING_STATUS_NOT_MET || status == v1::CEILING_STATUS_UNREACHABLE;
  };
  if (const v1::CeilingStatus status = summary.utilization_ceiling_status(); missed(status)) {
    troubles.push_back(
        fmt::format("{} is above the ceiling on utilisation, with a peak of {}% ({})", subject,
                    number(100 * summary.max_utilization()), ceiling_text(status)));
  }
  if (const v1::CeilingStatus status = summary.congestion_ceiling_status(); missed(status)) {
    troubles.push_back(fmt::format("{} is above the ceiling on congestion, with {} ({})", subject,
                                   number(summary.congestion()), ceiling_text(status)));
  }
  if (auto trouble = failure_trouble(summary, subject, true)) {
    troubles.push_back(std::move(*trouble));
  }
  if (summary.unrouted_demands() > 0) {
    troubles.push_back(fmt::format("{} leaves {} unrouted", subject,
                                   counted(summary.unrouted_demands(), "demand")));
  }
  if (summary.shed_demands() > 0) {
    troubles.push_back(fmt::format("{} sheds a volume of {} ({})", subject,
                                   number(summary.shed_volume()), fit_text(summary.fit())));
  }
  if (summary.drained_load() > 0) {
    troubles.push_back(
        fmt::format("{} leaves a load of {} on drained elements, which has no other way", subject,
                    number(summary.drained_load())));
  }
  if (summary.unprotected_demands() > 0) {
    troubles.push_back(fmt::format("{} has no backup for {}", subject,
                                   counted(summary.unprotected_demands(), "protected demand")));
  }
  if (summary.unfit_backups() > 0) {
    troubles.push_back(fmt::format("{} has only a backup that is too narrow or drained for {}",
                                   subject, counted(summary.unfit_backups(), "protected demand")));
  }
  if (summary.broken_pins() > 0) {
    troubles.push_back(
        fmt::format("{} goes around {}", subject, counted(summary.broken_pins(), "broken pin")));
  }
  return troubles;
}

void warn_of_trouble(const v1::Summary& summary, const std::string& subject) {
  std::ranges::for_each(troubles_of(summary, subject), warn);
}

void warn_of_igp_trouble(v1::Summary summary, const std::string& subject) {
  if (summary.overload() > 0) {
    warn(fmt::format("{} has an overload of {}, with a peak of {}", subject,
                     number(summary.overload()), percent(summary.max_utilization())));
  }
  if (summary.drained_load() > 0) {
    warn(fmt::format("{} leaves a load of {} on drained elements; only a higher metric moves that",
                     subject, number(summary.drained_load())));
  }
  if (summary.has_utilization_ceiling_status() &&
      summary.utilization_ceiling_status() != v1::CEILING_STATUS_MET && summary.overload() == 0) {
    warn(fmt::format("{} is above the ceiling on utilisation, with a peak of {}", subject,
                     percent(summary.max_utilization())));
  }
  if (const auto trouble = failure_trouble(summary, subject, false)) {
    warn(*trouble);
  }
  summary.clear_failure_ceiling_status();
  summary.clear_worst_utilization();
  summary.clear_utilization_ceiling_status();
  summary.clear_overload();
  summary.clear_drained_load();
  warn_of_trouble(summary, subject);
}

void warn_of_holds(const v1::GetStatusResponse& status) {
  if (status.held_arcs() > 0) {
    warn(fmt::format(
        "the daemon holds {} after flapping, and this answer may route over what it holds",
        counted(status.held_arcs(), "arc")));
  }
}

}  // namespace fluxo::cli
