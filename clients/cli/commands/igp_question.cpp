#include "clients/cli/commands/igp_question.h"

#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"

namespace fluxo::cli {

void add_question_method_flag(const Command& command, bool& igp,
                              std::vector<std::string> needless) {
  command.option("--method", "M", "ils (the default), or igp to ask about the plain IGP's routing",
                 [&igp](const std::string& text) {
                   if (text != "ils" && text != "igp") {
                     throw InputError(quote(text) + " is not one of ils, igp");
                   }
                   igp = text == "igp";
                 });
  command.check([command, &igp, needless = std::move(needless)] {
    for (const std::string& flag : needless) {
      if (igp && command.given(flag)) {
        throw misused(flag, "with --method igp nothing is re-optimised");
      }
    }
  });
}

IgpSituation igp_situation(const FileFlags& files, const PolicyUpdate& policy,
                           const api::Settings& server) {
  const auto routed = [](const Network& network, const Policy& judged_by) {
    warn_of_ignored_constraints(network);
    return solved(network, judged_by, {.method = Method::kIgp});
  };
  if (!files.paths.empty()) {
    return {routed(read_files(files), updated({}, policy))};
  }
  api::Client daemon(server);
  const v1::GetNetworkResponse live = daemon.network_and_revision();
  // These say how Fluxo routes. The rest also says how a routing is judged.
  const Policy judged_by = updated(wire::from_wire(daemon.policy()),
                                   {.on_overload = OverloadAction::kSpread, .max_paths = 1});
  return {routed(wire::from_wire(live.network()), judged_by), live.revision()};
}

void warn_of_ignored_constraints(const Network& network) {
  std::size_t count = 0;
  network.demands().for_each(
      [&](DemandId, const Demand& demand) { count += demand.constraints ? 1U : 0U; });
  if (count > 0) {
    warn(fmt::format("the IGP ignores the constraints of {}", counted(count, "demand")));
  }
}

}  // namespace fluxo::cli
