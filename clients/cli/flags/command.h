#pragma once

#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "solver/model/input_error.h"

namespace CLI {
class Option;
}  // namespace CLI

namespace fluxo::cli {

// A flag or a positional argument that has been declared.
class Flag {
 public:
  explicit Flag(CLI::Option& option) : option_(&option) {}

  Flag required() const;
  // `other` is declared already.
  Flag excludes(const std::string& other) const;
  // Lists it under this heading in the help.
  Flag under(const std::string& heading) const;

 private:
  CLI::Option* option_;
};

// Declares one command's arguments, which the help lists in the order of their declaration. It is a
// handle, valid until read_command_line() returns. It keeps CLI11, which is slow to compile, out of
// the commands.
class Command {
 public:
  struct Definition;
  // Is given a value's text, and may refuse it with an InputError.
  using Take = std::function<void(const std::string&)>;

  explicit Command(Definition& definition) : definition_(&definition) {}

  Command add(const std::string& word, const std::string& description,
              const std::string& example) const;

  // Makes the arguments that `run` is given if this command is chosen, for the flags to fill in.
  // `run` prints its answer, or throws an exception whose message is meant for the user.
  template <class Arguments>
  Arguments& runs(void (*run)(const Arguments&)) const {
    const auto arguments = std::make_shared<Arguments>();
    set_run([run, arguments] { run(*arguments); });
    return *arguments;
  }

  // Makes this a command that only holds others. Each flag that it has so far may then be typed
  // before their word as well as after it, so each of them must have that flag too.
  void hold_others() const;

  // Checks run in turn once all arguments are read. An InputError from one is wrong usage.
  void check(std::function<void()> check) const;
  // For checks.
  bool given(const std::string& flag) const;

  // A `flag` without dashes is a positional argument. `type` stands for its value in the help.
  Flag option(const std::string& flag, const std::string& type, const std::string& help,
              Take take) const;
  template <class Value, class Parse>
  Flag option(const std::string& flag, const std::string& type, const std::string& help,
              Value& value, Parse parse) const {
    return option(flag, type, help,
                  [&value, parse](const std::string& text) { value = parse(text); });
  }
  Flag repeated(const std::string& flag, const std::string& type, const std::string& help,
                Take take) const;
  Flag flag(const std::string& flag, const std::string& help, bool& value) const;
  Flag flag(const std::string& flag, const std::string& help, std::function<void()> take) const;
  // A positional argument with several values. A `most` of -1 is no limit.
  void list(const std::string& word, const std::string& help, std::vector<std::string>& values,
            int least, int most) const;

  // One that is declared already.
  Flag operator[](const std::string& flag) const;

 private:
  void set_run(std::function<void()> run) const;

  Definition* definition_;
};

// What checks throw.
InputError misused(const std::string& flag, const std::string& cause);
InputError missing(const std::string& what);

struct Program {
  std::string description;
  std::string footer;
  void (*add_commands)(const Command& fluxo);
};

// What to run, or the status to exit with once help or a usage error has been printed.
std::variant<std::function<void()>, int> read_command_line(const Program& program, int argc,
                                                           const char* const* argv);

}  // namespace fluxo::cli
