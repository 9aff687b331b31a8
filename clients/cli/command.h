#pragma once

#include <algorithm>

#include <CLI/CLI.hpp>

#include "clients/cli/arguments.h"
#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/flags/values.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {

inline constexpr const char* kNetworkFiles =
    "Topology and demands, in any format of docs/formats.md; - is standard input";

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

  // Each of `first` is called once all arguments are read, and may throw a CLI::ParseError.
  template <class... First>
  Command runs(void (*command)(const Options&), const First&... first) const {
    app_->callback([invocation = invocation_, command, first...] {
      (first(), ...);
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

  // For a flag that may be repeated.
  Command repeated(const std::string& flag, const std::string& type, const std::string& help,
                   std::function<void(const std::string&)> take) const {
    each(flag, type, help, std::move(take))->take_all();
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
    formats::ReadSettings& settings = options().reading;
    const auto declare = [&](const std::string& flag, const std::string& type,
                             const std::string& text, auto& value, auto parse) {
      option(flag, type, text, value, parse);
      app_->get_option(flag)->group("Reading files");
    };
    declare("--default-capacity", "C", "The capacity of links that have none, such as 10G",
            settings.default_capacity, rate);
    declare("--direction", "D", "Whether each link in the file is one-way or two-way",
            settings.direction, direction_named);
    declare("--decimal", "MARK", "A table's decimal mark: point or comma", settings.decimal,
            decimal_named);
    declare("--date-order", "O", "For dates such as 01/02/2024: day-first or month-first",
            settings.date_order, date_order_named);
    declare("--matrix-rows", "R", "What the rows of a matrix are: sources or targets",
            settings.matrix_rows, matrix_rows_named);
    const auto collect = [&](const std::string& flag, const std::string& type,
                             const std::string& text, auto& list, auto parse) {
      repeated(flag, type, text,
               [&list, parse](const std::string& one) { list.push_back(parse(one)); });
      app_->get_option(flag)->group("Reading files");
    };
    collect("--column", "[FILE:]FIELD=HEADING",
            "The column that holds a field, such as volume=Peak: by heading, by number, or none",
            settings.columns, formats::parse_column_choice);
    collect("--unit", "[FILE:]FIELD=UNIT",
            "The unit of capacity, volume or delay, such as volume=Gbps; or FILE=UNIT",
            settings.units, formats::parse_unit_choice);
    collect("--sheet", "NAME", "Read only these sheets of a workbook", settings.sheets, name);
    return *this;
  }

  Command flag(const std::string& flag, const std::string& help, bool& value) const {
    app_->add_flag(flag, value, help);
    return *this;
  }

  Command json() const { return flag("--json", "Print JSON and nothing else", options().json); }

  // Declare --json first.
  Command csv() const {
    flag("--csv", "Print a table for a spreadsheet", options().csv);
    app_->get_option("--csv")->excludes("--json");
    return *this;
  }

  Command server() const {
    api::Settings& server = options().server;
    const auto declare = [&](const char* flag, const char* type, const char* help,
                             std::string& value) {
      option(flag, type, help, value, name);
      app_->get_option(flag)->group("Reaching the daemon");
    };
    declare("--server", "HOST:PORT,...",
            "The daemon, or a leader and its standbys (default: $FLUXO_SERVER, or 127.0.0.1:7440)",
            server.addresses);
    declare("--token-file", "FILE",
            "Holds your token (default: $FLUXO_TOKEN_FILE, or $FLUXO_TOKEN)", server.token_file);
    declare("--tls-ca", "FILE", "Use TLS, and trust these authorities (default: $FLUXO_TLS_CA)",
            server.tls_ca);
    declare("--tls-cert", "FILE", "Your certificate (default: $FLUXO_TLS_CERT)", server.tls_cert);
    declare("--tls-key", "FILE", "Its key (default: $FLUXO_TLS_KEY)", server.tls_key);
    return *this;
  }

  Command scale(const std::string& help = "Multiply every volume by X") const {
    return option("--scale", "X", help, options().scale, quantity);
  }

  // The parts of a policy that shape the front.
  Command limits() const {
    PolicyUpdate& policy = options().policy;
    return option("--congestion-curve", "U:SLOPE,...",
                  "Congestion's slope from each utilisation on, such as 0:1,0.5:3,0.9:20 (default: "
                  "fortz-thorup)",
                  policy.congestion, congestion_curve)
        .option("--utilization-ceiling", "U|none", "Keep every arc at or below this, such as 80%",
                policy.utilization_ceiling, utilization_ceiling)
        .option("--on-overload", "A",
                "For traffic that does not fit: spread (the default), or shed the lowest priority",
                policy.on_overload, overload_action_named);
  }

  Command objective() const {
    PolicyUpdate& policy = options().policy;
    return option("--objective", "O",
                  "cost (the default), congestion, max-utilization, balance or blend",
                  policy.objective, objective_named)
        .option("--blend-weight", "W", "Congestion's share of the blend, 0 to 1 (default: 0.5)",
                policy.blend_weight, fraction)
        .limits()
        .option("--congestion-ceiling", "X|none", "Keep congestion at or below this",
                policy.congestion_ceiling, congestion_ceiling);
  }

  Command preset() const {
    return option("--preset", "P", "default, or classic: the operators of Mourão's dissertation",
                  options().preset, preset_named);
  }

  Command top(const std::string& help) const {
    return option("--top", "N", help, options().top, count);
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

  Command required(const std::string& flag) const {
    app_->get_option(flag)->required();
    return *this;
  }

  bool given(const std::string& flag) const { return app_->count(flag) > 0; }
  Options& options() const { return invocation_->options; }

 private:
  CLI::App* app_;
  Invocation* invocation_;
};

}  // namespace fluxo::cli
