#include "clients/cli/flags/requirements.h"

#include <vector>

#include <fmt/format.h>

#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"
#include "solver/model/policy.h"

namespace fluxo::cli {

void add_requirement_flags(const Command& command, Requirements& requirements) {
  command.option("--require-max-utilization", "U",
                 "Exit with status 3 if the peak is above this, such as 90%",
                 requirements.max_utilization, ratio);
  command.flag("--require-all-routed", "Exit with status 3 if a demand is unrouted or shed",
               requirements.all_routed);
}

void require(const Requirements& requirements, const v1::Summary& summary,
             const std::string& subject, std::uint32_t excused) {
  std::vector<std::string> faults;
  if (const auto most = requirements.max_utilization;
      most && summary.max_utilization() > *most * kFitRatio) {
    faults.push_back(fmt::format("peaks at {}%, above the {}% of --require-max-utilization",
                                 number(100 * summary.max_utilization()), number(100 * *most)));
  }
  if (const auto most = requirements.worst_utilization; most && !summary.has_worst_utilization()) {
    faults.emplace_back("has no worst utilisation for --require-worst-utilization; add --survive");
  } else if (most && summary.worst_utilization() > *most * kFitRatio) {
    faults.push_back(
        fmt::format("has a worst utilisation of {}%, above the {}% of --require-worst-utilization",
                    number(100 * summary.worst_utilization()), number(100 * *most)));
  }
  if (requirements.all_routed && summary.unrouted_demands() > excused) {
    const std::string shed = summary.shed_demands() > 0 ? fmt::format(" (it sheds a volume of {})",
                                                                      number(summary.shed_volume()))
                                                        : "";
    faults.push_back(fmt::format("leaves {} unrouted{}, against --require-all-routed",
                                 counted(summary.unrouted_demands() - excused, "demand"), shed));
  }
  if (requirements.empty_drains && summary.drained_load() > 0) {
    faults.push_back(
        fmt::format("leaves a load of {} on drained elements, against --require-empty-drains",
                    number(summary.drained_load())));
  }
  if (!faults.empty()) {
    throw UnmetRequirement(fmt::format("{} {}", subject, fmt::join(faults, ", and ")));
  }
}

void warn_of_passing_by_shedding(const Requirements& requirements) {
  if (requirements.max_utilization) {
    warn(
        "--require-max-utilization holds, but traffic is shed; add --require-all-routed to refuse "
        "that");
  }
}

}  // namespace fluxo::cli
