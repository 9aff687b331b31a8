#include "clients/cli/arguments.h"

#include <algorithm>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "clients/cli/commands.h"
#include "clients/cli/wording.h"
#include "clients/formats/document.h"
#include "solver/model/limits.h"

namespace fluxo::cli {
namespace {

constexpr int kWrongUsage = 2;
constexpr std::size_t kMostThreads = 1024;

constexpr const char* kFooter = R"(Example:
  fluxo solve deploy/examples/backbone.json
  fluxod & fluxo load deploy/examples/backbone.json && fluxo arcs --top 5

`fluxo COMMAND --help` says more. Exit status: 0 answered, 1 failed, 2 wrong usage.)";

// Each of these turns an option's text into its value, or throws an InputError.

double quantity(const std::string& text) {
  return formats::parse_quantity("the value", text);
}

double fraction(const std::string& text) {
  return checked_between("the value", formats::parse_number("the value", text), 0, 1);
}

std::uint64_t count(const std::string& text) {
  return formats::parse_count("the value", text);
}

std::size_t thread_count(const std::string& text) {
  checked_between("the value", static_cast<double>(count(text)), 1, kMostThreads);
  return count(text);
}

std::string name(const std::string& text) {
  return std::string(checked_name("the name", text));
}

// Declares one command's arguments.
class Command {
 public:
  Command(CLI::App& app, Invocation& invocation) : app_(&app), invocation_(&invocation) {}

  Command add(const std::string& word, const std::string& description,
              const std::string& example) const {
    CLI::App* app = app_->add_subcommand(word, description);
    app->footer("Example:\n  " + example);
    return {*app, *invocation_};
  }

  // A command that only holds others.
  Command group(const std::string& word, const std::string& description,
                const std::string& example) const {
    const Command command = add(word, description, example).server().json();
    command.app_->require_subcommand(1);
    return command;
  }

  Command runs(void (*command)(const Options&), std::function<void()> first = [] {}) const {
    app_->callback([invocation = invocation_, command, first = std::move(first)] {
      first();
      invocation->command = command;
    });
    return *this;
  }

  // `take` is given each value's text, and may throw an InputError.
  CLI::Option* each(const std::string& flag, const std::string& type, const std::string& help,
                    std::function<void(const std::string&)> take) const {
    const auto callback = [flag, take = std::move(take)](const CLI::results_t& texts) {
      try {
        std::ranges::for_each(texts, take);
      } catch (const InputError& error) {
        throw CLI::ValidationError(flag, error.what());
      }
      return true;
    };
    return app_->add_option(flag, callback, help)->type_name(type);
  }

  template <class Value, class Parse>
  Command option(const std::string& flag, const std::string& type, const std::string& help,
                 Value& value, Parse parse) const {
    each(flag, type, help, [&value, parse](const std::string& text) { value = parse(text); });
    return *this;
  }

  Command names(const std::string& flag, const std::string& help,
                std::vector<std::string>& list) const {
    each(flag, "NAME", help, [&list](const std::string& text) {
      list.push_back(name(text));
    })->take_all();
    return *this;
  }

  Command subject(const std::string& word, const std::string& help) const {
    each(word, "", help, [&o = options()](const std::string& text) {
      o.name = name(text);
    })->required();
    return *this;
  }

  Command files(const std::string& help, bool required = true, int most = -1) const {
    CLI::Option* files = app_->add_option("FILE", options().files, help);
    files->type_name("")->required(required)->expected(required ? 1 : 0, most);
    return *this;
  }

  Command flag(const std::string& flag, const std::string& help, bool& value) const {
    app_->add_flag(flag, value, help);
    return *this;
  }

  Command json() const { return flag("--json", "Print JSON and nothing else", options().json); }

  Command server() const {
    return option("--server", "HOST:PORT", "The daemon (default: $FLUXO_SERVER, or 127.0.0.1:7440)",
                  options().server, name);
  }

  Command scale(const std::string& help = "Multiply every volume by X") const {
    return option("--scale", "X", help, options().scale, quantity);
  }

  Command objective() const {
    return option("--objective", "O", "cost (the default), congestion, max-utilization or blend",
                  options().policy.objective, objective_named)
        .option("--blend-weight", "W", "Congestion's share of the blend, 0 to 1 (default: 0.5)",
                options().policy.blend_weight, fraction);
  }

  Command search(const std::string& time_help) const {
    option("--time-limit", "SECONDS", time_help, options().time_limit, quantity);
    option("--iterations", "N", "On files: search this much, for a repeatable result",
           options().iterations, count);
    app_->get_option("--iterations")->excludes("--time-limit");
    return option("--threads", "N", "On files: threads to use (default: all processors)",
                  options().threads, thread_count)
        .option("--seed", "N", "On files: seed of the random choices (default: 1)", options().seed,
                count);
  }

  // Refuses these flags unless files are given, since the daemon has its own settings for them.
  std::function<void()> only_on_files(std::vector<std::string> flags) const {
    return [app = app_, &options = options(), flags = std::move(flags)] {
      for (const std::string& flag : flags) {
        if (options.files.empty() && app->count(flag) > 0) {
          throw CLI::ValidationError(flag, "this applies only to files, and none are given");
        }
      }
    };
  }

  Options& options() const { return invocation_->options; }

 private:
  CLI::App* app_;
  Invocation* invocation_;
};

constexpr const char* kNetworkFiles =
    "Native JSON, REPETITA, the Planar layout, or a CSV of demands; - is standard input";

void declare_file_commands(const Command& fluxo) {
  Options& options = fluxo.options();
  fluxo
      .add("solve", "Route a network from files, with no daemon",
           "fluxo solve deploy/examples/backbone.json --objective congestion --routes")
      .runs(solve)
      .files(kNetworkFiles)
      .objective()
      .option("--method", "M", "ils (the default), or a baseline: shortest-path or cspf",
              options.method, method_named)
      .search("Search this long (default: until it stops gaining, at most 10)")
      .scale()
      .flag("--routes", "List every demand's path", options.routes)
      .json();
  fluxo
      .add("convert", "Check files and print them as native JSON",
           "fluxo convert rf1755.graph rf1755.demands > rf1755.json")
      .runs(convert)
      .files(kNetworkFiles)
      .option("--default-capacity", "C", "The capacity of arcs that have none",
              options.default_capacity, quantity)
      .scale()
      .json();
}

void declare_reads(const Command& fluxo) {
  const auto read = [&](const std::string& word, const std::string& description,
                        const std::string& example, void (*command)(const Options&)) {
    return fluxo.add(word, description, example).runs(command).server().json();
  };
  read("status", "Show the daemon's state in brief", "fluxo status", show_status);
  read("network", "Show the daemon's network", "fluxo network --json > saved.json", show_network);
  read("routes", "Show every demand's path", "fluxo routes --json", show_routes);
  read("arcs", "Show the arcs' loads, fullest first", "fluxo arcs --top 10", show_arcs)
      .option("--top", "N", "Show only the N fullest", fluxo.options().top, count);
  read("watch", "Follow the routing as it changes, until interrupted", "fluxo watch --routes",
       watch)
      .flag("--routes", "List the routes that change", fluxo.options().routes);
}

void declare_demand(const Command& fluxo) {
  Options& options = fluxo.options();
  const Command demand = fluxo.group("demand", "Add, change or remove demands",
                                     "fluxo demand set 'LIS>BER' --volume 900");
  const auto priority = [](const std::string& text) {
    std::int32_t value = 0;
    if (!CLI::detail::lexical_cast(text, value)) {
      throw InputError("the value must be a whole number, not " + quote(text));
    }
    return value;
  };
  const auto require_a_field = [&options] {
    if (!options.volume && !options.source && !options.target && !options.priority) {
      throw CLI::RequiredError("--volume, --source, --target or --priority");
    }
  };
  const auto number = [](const std::string& text) {
    return formats::parse_number("the value", text);
  };
  demand
      .add("set", "Change a demand, or add one with --source, --target and --volume",
           "fluxo demand set backup --source LIS --target WAW --volume 2500")
      .runs(set_demand, require_a_field)
      .subject("ID", "The demand's id")
      .option("--source", "NODE", "Where it starts", options.source, name)
      .option("--target", "NODE", "Where it ends", options.target, name)
      .option("--volume", "V", "Its volume, in the unit of the capacities", options.volume, number)
      .option("--priority", "N", "Higher chooses its path first", options.priority, priority)
      .server()
      .json();
  demand.add("remove", "Remove a demand", "fluxo demand remove backup")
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
      throw CLI::RequiredError("--objective, --blend-weight, --max-moves or --min-gain");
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
      .server()
      .json();
}

void declare_changes(const Command& fluxo) {
  fluxo.add("load", "Replace the daemon's network", "fluxo load rf1755.graph rf1755.demands")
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
      .add("replay", "Play a series of demand matrices to the daemon",
           "fluxo replay deploy/examples/day.csv --interval 0.5")
      .runs(replay)
      .files("A CSV with the columns time, source, target and volume", true, 1)
      .scale()
      .option("--interval", "SECONDS", "Time per matrix (default: 1)", fluxo.options().interval,
              quantity)
      .server()
      .json();
}

void declare_questions(const Command& fluxo) {
  Options& options = fluxo.options();
  const std::string files = "Ask about these files, and not about the daemon";
  const Command front = fluxo.add("pareto", "Show the trade between cost and congestion",
                                  "fluxo pareto deploy/examples/backbone.json --time-limit 3");
  front.runs(pareto, front.only_on_files({"--iterations", "--threads", "--seed", "--scale"}))
      .files(files, false)
      .search("On files: search this long. On the daemon: wait at most this long")
      .scale("On files: multiply every volume by X")
      .flag("--routes", "List each point's paths", options.routes)
      .server()
      .json();
  const Command trial = fluxo.add("whatif", "Try failures or other traffic, and change nothing",
                                  "fluxo whatif --fail-link FRA-PAR --scale 1.2");
  trial.runs(what_if, trial.only_on_files({"--iterations", "--threads", "--seed"}))
      .files(files, false)
      .names("--fail-link", "A link that fails; may be repeated", options.failed_links)
      .names("--fail-node", "A node that fails; may be repeated", options.failed_nodes)
      .names("--fail-risk-group", "A risk group that fails; may be repeated",
             options.failed_risk_groups)
      .scale("Every volume grows by the factor X")
      .objective()
      .search("The longest to search (default: 2 on the daemon, 10 on files)")
      .flag("--routes", "List the re-optimised paths", options.routes)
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
  if (const char* server = std::getenv("FLUXO_SERVER"); server != nullptr && *server != '\0') {
    invocation.options.server = server;
  }
  CLI::App app("Gives each demand of a network one path, within capacity.", "fluxo");
  app.set_version_flag("--version", "fluxo " FLUXO_VERSION);
  app.failure_message(usage_error);
  const Command fluxo(app, invocation);
  declare_file_commands(fluxo);
  declare_reads(fluxo);
  declare_changes(fluxo);
  declare_questions(fluxo);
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
