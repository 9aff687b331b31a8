#include "clients/cli/flags/policy.h"

#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/values.h"

namespace fluxo::cli {

void add_limit_flags(const Command& command, PolicyUpdate& policy) {
  command.option("--congestion-curve", "U:SLOPE,...",
                 "Congestion's slope from each utilisation on, such as 0:1,0.5:3,0.9:20 (default: "
                 "fortz-thorup)",
                 policy.congestion, congestion_curve);
  command.option("--utilization-ceiling", "U|none", "Keep every arc at or below this, such as 80%",
                 policy.utilization_ceiling, utilization_ceiling);
  command.option("--on-overload", "A",
                 "For traffic that does not fit: spread (the default), or shed the lowest priority",
                 policy.on_overload, overload_action_named);
}

void add_objective_flags(const Command& command, PolicyUpdate& policy) {
  command.option("--objective", "O",
                 "cost (the default), congestion, max-utilization, balance or blend",
                 policy.objective, objective_named);
  command.option("--blend-weight", "W", "Congestion's share of the blend, 0 to 1 (default: 0.5)",
                 policy.blend_weight, fraction);
  add_limit_flags(command, policy);
  command.option("--congestion-ceiling", "X|none", "Keep congestion at or below this",
                 policy.congestion_ceiling, congestion_ceiling);
}

void add_max_paths_flag(const Command& command, PolicyUpdate& policy) {
  command.option("--max-paths", "N",
                 "Let a demand be split over up to N paths, 1 to 100 (default: 1)",
                 [&policy](const std::string& text) { policy.max_paths = path_count(text, 1); });
}

}  // namespace fluxo::cli
