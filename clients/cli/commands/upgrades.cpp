#include "proto/wire/upgrades.h"

#include <fmt/core.h>

#include "clients/api/client.h"
#include "clients/api/requests.h"
#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/igp_question.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/save_file.h"
#include "clients/cli/views/summary.h"
#include "clients/cli/views/upgrades.h"
#include "clients/cli/views/wording.h"
#include "clients/formats/json/json_writer.h"
#include "clients/formats/market_tables.h"
#include "clients/formats/network_files.h"
#include "clients/formats/sense.h"
#include "proto/wire/network.h"
#include "proto/wire/policy.h"
#include "solver/model/arc_groups.h"
#include "solver/model/network_editor.h"

namespace fluxo::cli {
namespace {

// Nobody buys so many on one link.
constexpr double kManySteps = 1000;

struct UpgradesArguments {
  FileFlags files;
  std::optional<std::string> forecast;
  double scale = 1;
  Market market;
  std::optional<std::string> prices;
  std::optional<std::string> candidates;
  std::optional<std::string> out;
  PolicyUpdate policy;
  bool igp = false;
  SearchFlags search;
  api::Settings server;
  OutputFlags output;
};

// The demands that the file lists keep their constraints, and all others end.
Network with_forecast(const Network& network, const UpgradesArguments& arguments) {
  const formats::Document document = formats::read_document(arguments.forecast.value());
  const v1::Network today = network_message(network);
  auto [traffic, native, dump] =
      formats::read_network({&document, 1}, arguments.files.reading, tell, today.nodes());
  if (traffic.demands().empty()) {
    throw InputError(document.name + ": the file has no demands");
  }
  formats::check_traffic(today, traffic, tell_of(document.name));
  Network future;
  try {
    const v1::ApplyRequest request =
        api::replacement(traffic, native ? api::Fields::kAll : api::Fields::kStated);
    future = apply_changes(network, wire::from_wire(request.changes())).network;
  } catch (const InputError& error) {
    throw error.at(document.name);
  }
  std::vector<std::string_view> ended;
  network.demands().for_each([&](DemandId, const Demand& demand) {
    if (!future.demands().find(demand.name)) {
      ended.push_back(demand.name);
    }
  });
  if (!ended.empty()) {
    warn(fmt::format("{} lacks {} of today, such as {}; the plan has no room or route for those",
                     document.name, counted(ended.size(), "demand"), quote(ended.front())));
  }
  return future;
}

Market market_for(const Network& network, const UpgradesArguments& arguments) {
  Market market = arguments.market;
  const formats::ReadSettings& reading = arguments.files.reading;
  if (arguments.candidates) {
    market.candidates =
        formats::read_candidates(formats::read_document(*arguments.candidates), network, reading);
  }
  if (!arguments.prices) {
    return market;
  }
  std::vector<std::string> links;
  for (const ArcGroups::Group& link : ArcGroups::links(network.arcs()).groups) {
    links.push_back(link.name);
  }
  for (const Market::Candidate& candidate : market.candidates) {
    links.push_back(candidate.link.name);
  }
  market.offers = formats::read_prices(formats::read_document(*arguments.prices), network,
                                       market.candidates, reading);
  std::erase_if(links, [&](const std::string& link) { return market.offers.contains(link); });
  if (!links.empty()) {
    warn(fmt::format("{} has no price for {}, such as {}; a step there costs 1", *arguments.prices,
                     counted(links.size(), "link"), quote(links.front())));
  }
  return market;
}

// A plan for a network that is in trouble today would buy its way round that.
void warn_of_outages(const Network& network) {
  std::size_t arcs = 0;
  network.arcs().for_each([&](ArcId id, const Arc&) {
    const ArcUse use = arc_use(network, {}, id);
    arcs += use.down || use.drained ? 1U : 0U;
  });
  if (arcs > 0) {
    warn(fmt::format("the plan takes it that what is down or drained stays so: {}",
                     counted(arcs, "arc")));
  }
}

void run_upgrades(const UpgradesArguments& arguments) {
  if (arguments.out) {
    std::vector<std::string> inputs = arguments.files.paths;
    for (const auto& file : {arguments.forecast, arguments.prices, arguments.candidates}) {
      inputs.push_back(file.value_or(""));
    }
    check_writable(*arguments.out, inputs);
  }
  Network network;
  Policy policy;
  std::uint64_t revision = 0;
  if (arguments.files.paths.empty()) {
    api::Client daemon(arguments.server);
    const v1::GetNetworkResponse live = daemon.network_and_revision();
    network = wire::from_wire(live.network());
    policy = wire::from_wire(daemon.policy());
    policy.on_overload = OverloadAction::kSpread;
    revision = live.revision();
  } else {
    network = read_files(arguments.files);
  }
  policy = updated(policy, arguments.policy);
  if (arguments.forecast) {
    network = with_forecast(network, arguments);
  }
  network = apply_changes(network, std::vector<Change>{ScaleDemands{arguments.scale}}).network;
  const Market market = market_for(network, arguments);
  warn_of_outages(network);
  warn_of_missing_risk_groups(network, {.survive = policy.survive});

  const MethodFlags method{.method = arguments.igp ? Method::kIgp : Method::kIls};
  const UpgradePlan plan =
      plan_upgrades(network, policy, market, FileSearch(arguments.search, method).options());
  if (arguments.out) {
    save_file(*arguments.out,
              formats::to_json(wire::scenario_of(plan), formats::JsonLayout::kElementPerLine));
  }
  const v1::UpgradePlan answer = wire::to_wire(plan, revision);
  if (arguments.output.json) {
    print_json(answer);
  } else {
    print(upgrades_text(answer, plan.after.network));
    print(arguments.out || answer.upgrades().empty()
              ? ""
              : "\nAdd --out FILE for a scenario that `whatif` and `apply` take.\n");
  }
  if (market.step && std::ranges::any_of(plan.purchases, [](const Purchase& purchase) {
        return purchase.steps > kManySteps;
      })) {
    warn(fmt::format("--step {} is a capacity, and a very small one; for a share, add %",
                     number(*market.step)));
  }
  if (arguments.igp) {
    warn_of_ignored_constraints(network);
    warn_of_igp_trouble(answer.routing().summary());
  } else {
    warn_of_trouble(answer.routing().summary(), "the plan's routing");
  }
}

void take_step(const std::string& text, Market& market) {
  const double step =
      text.ends_with('%') ? quantity(text.substr(0, text.size() - 1)) / 100 : rate(text);
  if (step == 0) {
    throw InputError("a step must be above 0");
  }
  (text.ends_with('%') ? market.step_share : market.step.emplace()) = step;
}

}  // namespace

void add_upgrades_command(const Command& fluxo) {
  const Command command = fluxo.add(
      "upgrades", "Find the cheapest capacity to buy for more traffic",
      "fluxo upgrades deploy/examples/backbone.json --scale 1.3 --survive link --time-limit 2");
  auto& arguments = command.runs(run_upgrades);
  add_file_flags(command, arguments.files, kAskedFiles, FileCount::kAny);
  command.option("--forecast", "FILE", "Plan for the demands of this file, in place of today's",
                 arguments.forecast, name);
  command.option("--scale", "X", "Multiply every volume by X", arguments.scale, quantity);
  command.option("--step", "CAPACITY|SHARE",
                 "What one step adds to a link, such as 100G or 25% of its capacity (default: 10%)",
                 [&arguments](const std::string& text) { take_step(text, arguments.market); });
  command.option("--prices", "FILE", "A table of link, price and perhaps step (default: 1 a step)",
                 arguments.prices, name);
  command.option("--candidates", "FILE",
                 "A table of new links that may be bought: source, target, capacity and price",
                 arguments.candidates, name);
  command.option("--out", "FILE", "Write the plan as a scenario for `whatif` and `apply`",
                 arguments.out, name);
  command.option("--utilization-ceiling", "U|none",
                 "Keep every arc at or below this with no failure, such as 80%",
                 arguments.policy.utilization_ceiling, utilization_ceiling);
  add_survival_flags(command, arguments.policy);
  add_question_method_flag(command, arguments.igp);
  add_route_kind_flags(command, arguments.policy);
  add_search_flags(command, arguments.search,
                   "Search this long (default: until it stops gaining, at most 10)");
  add_connection_flags(command, arguments.server);
  add_output_flags(command, arguments.output);
}

}  // namespace fluxo::cli
