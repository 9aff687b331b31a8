#include "clients/cli/arguments.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/cli/command.h"
#include "clients/cli/commands.h"
#include "clients/cli/demand_flags.h"
#include "clients/cli/parameter_flags.h"
#include "clients/cli/question_arguments.h"
#include "clients/cli/wording.h"

namespace fluxo::cli {
namespace {

constexpr int kWrongUsage = 2;

constexpr const char* kFooter = R"(Example:
  fluxo solve deploy/examples/backbone.json
  fluxod & fluxo load deploy/examples/backbone.json && fluxo arcs --top 5

`fluxo COMMAND --help` says more.
Exit status: 0 answered, 1 failed, 2 wrong usage, 3 a --require-... check did not hold.)";

constexpr const char* kNetworkFiles =
    "Topology and demands, in any format of docs/formats.md; - is standard input";

void declare_file_commands(const Command& fluxo) {
  Options& options = fluxo.options();
  const Command search =
      fluxo.add("solve", "Route a network from files, with no daemon",
                "fluxo solve deploy/examples/backbone.json --objective congestion --routes");
  search.files(kNetworkFiles)
      .objective()
      .option("--method", "M",
              "ils (the default), ga, ga-ils, construct, descent, random-descent, or a baseline: "
              "shortest-path or cspf",
              options.method, method_named)
      .preset()
      .search("Search this long (default: until it stops gaining, at most 10)")
      .scale()
      .flag("--routes", "List every demand's path", options.routes)
      .json();
  search.runs(solve, declare_parameters(search, Searching::kRouting));
  fluxo
      .add("convert", "Check files and print them as native JSON",
           "fluxo convert rf1755.graph rf1755.demands > rf1755.json")
      .runs(convert)
      .files(kNetworkFiles)
      .scale()
      .json();
}

void declare_generate(const Command& fluxo) {
  Options& options = fluxo.options();
  const Command command =
      fluxo.add("generate", "Make traffic for a topology, or a whole test network, as native JSON",
                "fluxo generate Geant2012.graphml --default-capacity 10G --load 80% > geant.json");
  const auto one_topology = [command, &options] {
    if (options.files.empty() != options.nodes.has_value() ||
        (!options.nodes && command.given("--degree"))) {
      throw CLI::ValidationError(
          "give either a topology's files, or --nodes N and perhaps --degree");
    }
  };
  command.runs(generate, one_topology)
      .files("The topology; its own demands are replaced", false)
      .option("--nodes", "N", "Make a topology too, with so many nodes", options.nodes, count)
      .option("--degree", "D", "Its links per node, on average, from 4 to 10 (default: 4)",
              options.degree, count)
      .option("--load", "U", "The peak utilisation of a good routing (default: 70%)",
              options.gravity.load, ratio)
      .option("--demands", "N", "So many random pairs (default: all, up to 100,000)",
              options.gravity.demands, count)
      .option("--seed", "N", "The same seed gives the same network (default: 1)",
              options.gravity.seed, count)
      .json();
}

void declare_reads(const Command& fluxo) {
  const auto read = [&](const std::string& word, const std::string& description,
                        const std::string& example, void (*command)(const Options&)) {
    return fluxo.add(word, description, example).runs(command).server().json();
  };
  read("status", "Show the daemon's state in brief", "fluxo status", show_status);
  read("network", "Show the daemon's network", "fluxo network --json > saved.json", show_network);
  read("routes", "Show every demand's path", "fluxo routes --json", show_routes).csv();
  read("arcs", "Show the arcs' loads, fullest first", "fluxo arcs --top 10", show_arcs)
      .csv()
      .top("Show only the N fullest");
  read("watch", "Follow the routing as it changes, until interrupted", "fluxo watch --routes",
       watch)
      .flag("--routes", "List the routes that change, step by step", fluxo.options().routes);
}

void declare_demand(const Command& fluxo) {
  Options& options = fluxo.options();
  const Command demand = fluxo.group("demand", "Add, change or remove demands",
                                     "fluxo demand set 'LIS>BER' --volume 900");
  const auto require_a_field = [&options] {
    if (options.demand.ByteSizeLong() == 0) {
      throw CLI::RequiredError("A field, such as --volume or --max-delay-ms,");
    }
  };
  const Command set = demand.add(
      "set", "Change a demand, or add one with --source, --target and --volume",
      "fluxo demand set voice --source LIS --target WAW --volume 2500 --protection link");
  set.runs(set_demand, require_a_field).subject("ID", "The demand's id");
  set.each("--source", "NODE", "Where it starts",
           [&options](const std::string& text) { options.demand.set_source(name(text)); });
  set.each("--target", "NODE", "Where it ends",
           [&options](const std::string& text) { options.demand.set_target(name(text)); });
  declare_demand_fields(set);
  declare_clearing(set);
  set.server().json();
  demand.add("remove", "Remove a demand", "fluxo demand remove voice")
      .runs(remove_demand)
      .subject("ID", "The demand's id")
      .server()
      .json();
  demand.add("load", "Replace all demands with those of a file", "fluxo demand load evening.csv")
      .runs(load_demands)
      .files(kNetworkFiles, true, 1)
      .scale()
      .server()
      .json();
}

void declare_states(const Command& fluxo, const std::string& kind, const std::string& example,
                    void (*command)(const Options&)) {
  const Command group =
      fluxo.group(kind, fmt::format("Mark a {} down, up, drained or undrained", kind),
                  fmt::format("fluxo {} down {}", kind, example));
  const auto state = [&](const std::string& word, const std::string& description,
                         std::optional<bool>& flag, bool value) {
    group.add(word, description, fmt::format("fluxo {} {} {}", kind, word, example))
        .runs(command, [&flag, value] { flag = value; })
        .subject("NAME", fmt::format("The {}'s name", kind))
        .server()
        .json();
  };
  state("down", "It has failed, and carries nothing", fluxo.options().down, true);
  state("up", "It works again", fluxo.options().down, false);
  state("drain", "Move off every demand that has another path", fluxo.options().drained, true);
  state("undrain", "Let demands use it again", fluxo.options().drained, false);
}

void declare_policy(const Command& fluxo) {
  PolicyUpdate& update = fluxo.options().policy;
  const Command policy = fluxo.group("policy", "Show or set how the daemon routes",
                                     "fluxo policy set --objective congestion");
  policy.add("show", "Show the policy", "fluxo policy show").runs(show_policy).server().json();
  const auto require_a_field = [&update] {
    if (update == PolicyUpdate{}) {
      throw CLI::RequiredError("A setting, such as --objective or --max-moves,");
    }
  };
  const Command set = policy.add("set", "Set parts of the policy; the rest stays",
                                 "fluxo policy set --objective congestion --max-moves 5");
  set.runs(set_policy, require_a_field).objective();
  set.each("--max-moves", "N|unlimited", "Demands that one change may move, besides broken paths",
           [&update](const std::string& text) {
             update.unlimited_moves = text == "unlimited";
             update.max_moves = update.unlimited_moves ? std::nullopt : std::optional(count(text));
           });
  set.option("--min-gain", "G",
             "The relative gain that moves must exceed, 0 to 1 (default: 0.0001)", update.min_gain,
             fraction)
      .option("--flap-hold", "SECONDS",
              "How long a flapping link must stay up before moves return (default: 5)",
              update.flap_hold_seconds, quantity)
      .server()
      .json();
}

void declare_changes(const Command& fluxo) {
  fluxo
      .add("load", "Replace the daemon's network, or update it from a router's dump",
           "fluxo load rf1755.graph rf1755.demands")
      .runs(load)
      .files(kNetworkFiles)
      .scale()
      .server()
      .json();
  declare_demand(fluxo);
  declare_states(fluxo, "link", "FRA-PAR", update_link);
  declare_states(fluxo, "node", "FRA", update_node);
  declare_policy(fluxo);
  fluxo
      .add("reoptimize", "Optimise the live routing in full, whatever the policy's limit on moves",
           "fluxo reoptimize --dry-run --routes")
      .runs(reoptimize)
      .flag("--dry-run", "Only show what it would do", fluxo.options().dry_run)
      .option("--max-moves", "N", "Move at most N demands (default: unlimited)",
              fluxo.options().policy.max_moves, count)
      .option("--time-limit", "SECONDS", "The longest to search (default: 10)",
              fluxo.options().time_limit, quantity)
      .flag("--routes", "List the routes that change, step by step", fluxo.options().routes)
      .server()
      .json();
  fluxo
      .add("replay", "Play a series of demand matrices to the daemon",
           "fluxo replay deploy/examples/day.csv --interval 0.5")
      .runs(replay)
      .files("A table with times, or a folder with a file for each matrix", true, 1)
      .scale()
      .option("--interval", "SECONDS", "Time per matrix (default: 1)", fluxo.options().interval,
              quantity)
      .server()
      .json();
}

void declare_upkeep(const Command& fluxo) {
  fluxo.add("history", "Show who changed what and when, newest first", "fluxo history --no-traffic")
      .runs(history)
      .top("Show the last N writes (default: 20, or all with --json)")
      .flag("--no-traffic", "Leave out the writes that only report traffic",
            fluxo.options().exclude_traffic)
      .server()
      .json();
  fluxo.add("backup", "Save the network, the policy and the routing", "fluxo backup monday.json")
      .runs(backup)
      .subject("FILE", "Where to save them; - is standard output")
      .server();
  fluxo
      .add("restore", "Replace the network, the policy and the routing with a backup",
           "fluxo restore monday.json")
      .runs(restore)
      .subject("FILE", "What `fluxo backup` saved; - is standard input")
      .server()
      .json();
}

std::string usage_error(const CLI::App* app, const CLI::Error& error) {
  std::string command = "fluxo";
  while (!app->get_subcommands().empty()) {
    app = app->get_subcommands().front();
    command += " " + app->get_name();
  }
  std::string cause = printable(error.what());
  if (app->get_require_subcommand_min() > 0 && !app->remaining().empty()) {
    const std::string typed = app->remaining().front();
    Suggestion suggestion(typed);
    for (const CLI::App* known : app->get_subcommands({})) {
      suggestion.consider(known->get_name());
    }
    cause = fmt::format("unknown command {}{}", quote(typed), suggestion.hint());
  }
  return fmt::format("fluxo: {}\nSee `{} --help`.\n", cause, command);
}

}  // namespace

std::variant<Invocation, int> read_arguments(int argc, const char* const* argv) {
  Invocation invocation;
  CLI::App app("Gives each demand of a network one path, within capacity.", "fluxo");
  app.set_version_flag("--version", "fluxo " FLUXO_VERSION);
  app.failure_message(usage_error);
  const Command fluxo(app, invocation);
  declare_file_commands(fluxo);
  declare_generate(fluxo);
  declare_reads(fluxo);
  declare_changes(fluxo);
  declare_questions(fluxo);
  declare_upkeep(fluxo);
  app.footer(kFooter);
  app.require_subcommand(1);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  return invocation;
}

}  // namespace fluxo::cli
