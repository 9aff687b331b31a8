#include "clients/cli/flags/policy.h"

#include <sstream>

#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/values.h"
#include "proto/wire/failure_kinds.h"

namespace fluxo::cli {

void add_survival_flags(const Command& command, PolicyUpdate& policy) {
  command.repeated(
      "--survive", "KINDS|none",
      "Reckon with any one failure of these kinds: link, node, risk-group; commas join several",
      [&policy](const std::string& text) {
        FailureKinds kinds = policy.survive.value_or(FailureKinds());
        if (policy.survive && kinds.any() == (text == "none")) {
          throw InputError("none does not go with a kind of failure");
        }
        std::istringstream words(text + ",");
        for (std::string word; text != "none" && std::getline(words >> std::ws, word, ',');) {
          kinds.add(wire::kind_in("--survive", failure_kind_named(word)));
        }
        policy.survive = kinds;
      });
  command.option("--failure-ceiling", "U|none",
                 "Under --survive, keep every arc at or below this in each failure, such as 90%",
                 policy.failure_ceiling, failure_ceiling);
}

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
  add_survival_flags(command, policy);
}

void add_objective_flags(const Command& command, PolicyUpdate& policy) {
  command.option("--objective", "O",
                 "cost (the default), congestion, max-utilization, balance, blend, steered or "
                 "worst-utilization",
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

void add_segment_flags(const Command& command, PolicyUpdate& policy) {
  command.option("--forwarding", "F",
                 "paths (the default), or segments: demands follow the IGP unless steering pays",
                 policy.forwarding, forwarding_named);
  command.option("--max-segments", "N|none",
                 "The longest segment list, 1 to 64; paths then come with theirs (default: none)",
                 policy.max_segments, segment_limit);
  command.flag("--node-segments-only", "Use no segments across arcs",
               [&policy] { policy.node_segments_only = true; });
  command.flag("--no-node-segments-only", "Allow segments across arcs (the default)",
               [&policy] { policy.node_segments_only = false; });
  command.option("--max-steered", "N|unlimited",
                 "Under --forwarding segments, steer at most N demands (default: unlimited)",
                 [&policy](const std::string& text) {
                   policy.max_steered.emplace(text == "unlimited" || text == "none"
                                                  ? std::nullopt
                                                  : std::optional(count(text)));
                 });
}

void add_route_kind_flags(const Command& command, PolicyUpdate& policy) {
  add_max_paths_flag(command, policy);
  add_segment_flags(command, policy);
}

std::vector<std::string> with_segment_flags(std::vector<std::string> flags) {
  flags.insert(flags.end(), {"--forwarding", "--max-segments", "--node-segments-only",
                             "--no-node-segments-only", "--max-steered"});
  return flags;
}

std::vector<std::string> with_route_kind_flags(std::vector<std::string> flags) {
  flags.emplace_back("--max-paths");
  return with_segment_flags(std::move(flags));
}

}  // namespace fluxo::cli
