#include "clients/cli/flags/command.h"

#include <algorithm>
#include <list>
#include <utility>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

constexpr int kWrongUsage = 2;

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

CLI::Option& add_text_option(CLI::App& app, const std::string& flag, const std::string& type,
                             const std::string& help, Command::Take take) {
  const auto callback = [flag, take = std::move(take)](const CLI::results_t& texts) {
    try {
      std::ranges::for_each(texts, take);
    } catch (const InputError& error) {
      throw CLI::ValidationError(flag, error.what());
    }
    return true;
  };
  return *app.add_option(flag, callback, help)->type_name(type);
}

// CLI11 reads a command's flags before those of the command that it holds.
void hand_down(const CLI::App& holder, const CLI::Option& option) {
  for (CLI::App* chosen : holder.get_subcommands()) {
    if (CLI::Option* same = chosen->get_option(option.get_name()); same->empty()) {
      same->add_result(option.results().back());
    }
  }
}

}  // namespace

struct Command::Definition {
  CLI::App* app;
  std::vector<std::function<void()>> checks;
  std::function<void()> run;
  std::list<Definition> held;

  void run_checks() const {
    try {
      for (const auto& check : checks) {
        check();
      }
    } catch (const InputError& error) {
      throw CLI::ValidationError(error.what());
    }
  }

  // The command that was typed: this one, or one below it.
  const Definition& chosen() const {
    const auto found =
        std::ranges::find_if(held, [](const Definition& one) { return one.app->parsed(); });
    return found == held.end() ? *this : found->chosen();
  }
};

Flag Flag::required() const {
  return Flag(*option_->required());
}

Flag Flag::excludes(const std::string& other) const {
  return Flag(*option_->excludes(other));
}

Flag Flag::under(const std::string& heading) const {
  return Flag(*option_->group(heading));
}

Command Command::add(const std::string& word, const std::string& description,
                     const std::string& example) const {
  Definition& added = definition_->held.emplace_back(
      Definition{definition_->app->add_subcommand(word, description)});
  added.app->footer("Example:\n  " + example);
  added.app->callback([&added] { added.run_checks(); });
  return Command(added);
}

void Command::hold_others() const {
  CLI::App* app = definition_->app;
  app->require_subcommand(1);
  for (CLI::Option* option : app->get_options()) {
    if (option != app->get_help_ptr()) {
      option->each([app, option](const std::string&) { hand_down(*app, *option); });
    }
  }
}

void Command::check(std::function<void()> check) const {
  definition_->checks.push_back(std::move(check));
}

bool Command::given(const std::string& flag) const {
  return definition_->app->count(flag) > 0;
}

Flag Command::option(const std::string& flag, const std::string& type, const std::string& help,
                     Take take) const {
  return Flag(add_text_option(*definition_->app, flag, type, help, std::move(take)));
}

Flag Command::repeated(const std::string& flag, const std::string& type, const std::string& help,
                       Take take) const {
  return Flag(*add_text_option(*definition_->app, flag, type, help, std::move(take)).take_all());
}

Flag Command::flag(const std::string& flag, const std::string& help, bool& value) const {
  return Flag(*definition_->app->add_flag(flag, value, help));
}

Flag Command::flag(const std::string& flag, const std::string& help,
                   std::function<void()> take) const {
  return Flag(*definition_->app->add_flag_callback(flag, std::move(take), help));
}

void Command::list(const std::string& word, const std::string& help,
                   std::vector<std::string>& values, int least, int most) const {
  definition_->app->add_option(word, values, help)
      ->type_name("")
      ->required(least > 0)
      ->expected(least, most);
}

Flag Command::operator[](const std::string& flag) const {
  return Flag(*definition_->app->get_option(flag));
}

void Command::set_run(std::function<void()> run) const {
  definition_->run = std::move(run);
}

InputError misused(const std::string& flag, const std::string& cause) {
  return InputError(flag + ": " + cause);
}

InputError missing(const std::string& what) {
  return InputError(what + " is required");
}

std::variant<std::function<void()>, int> read_command_line(const Program& program, int argc,
                                                           const char* const* argv) {
  CLI::App app(program.description, "fluxo");
  app.set_version_flag("--version", "fluxo " FLUXO_VERSION);
  app.failure_message(usage_error);
  Command::Definition root{&app};
  program.add_commands(Command(root));
  // A command inherits what is set before it is added.
  app.footer(program.footer);
  app.require_subcommand(1);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  return root.chosen().run;
}

}  // namespace fluxo::cli
