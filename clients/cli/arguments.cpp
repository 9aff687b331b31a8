#include "clients/cli/arguments.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/cli/command.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/edit_arguments.h"
#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/question_arguments.h"

namespace fluxo::cli {
namespace {

constexpr int kWrongUsage = 2;

constexpr const char* kFooter = R"(Example:
  fluxo solve deploy/examples/backbone.json
  fluxod & fluxo load deploy/examples/backbone.json && fluxo arcs --top 5

`fluxo COMMAND --help` says more.
Exit status: 0 answered, 1 failed, 2 wrong usage, 3 a --require-... check did not hold.)";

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
              update.flap_hold_seconds, quantity);
  editing(set);
}

void declare_changes(const Command& fluxo) {
  editing_in_bulk(fluxo
                      .add("load",
                           "Replace the daemon's network, or update it from a router's dump",
                           "fluxo load rf1755.graph rf1755.demands")
                      .runs(load)
                      .files(kNetworkFiles)
                      .scale()
                      .flag("--allow-removal", "Let a dump remove most of the network, or demands",
                            fluxo.options().allow_removal));
  declare_edits(fluxo);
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
  editing_in_bulk(fluxo
                      .add("restore",
                           "Replace the network, the policy and the routing with a backup",
                           "fluxo restore monday.json")
                      .runs(restore)
                      .subject("FILE", "What `fluxo backup` saved; - is standard input"));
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
