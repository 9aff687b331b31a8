#pragma once

#include <memory>

#include "clients/cli/flags/command.h"
#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/group.h"
#include "clients/cli/flags/method.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/search.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/options.h"

namespace fluxo::cli {

// Declares a command that fills in the shared Options.
class SharedCommand : public Command {
 public:
  explicit SharedCommand(const Command& command, std::shared_ptr<Options> options)
      : Command(command), options_(std::move(options)) {}

  SharedCommand add(const std::string& word, const std::string& description,
                    const std::string& example) const {
    return SharedCommand(Command::add(word, description, example), options_);
  }

  SharedCommand group(const std::string& word, const std::string& description,
                      const std::string& example) const {
    return SharedCommand(add_group(*this, word, description, example), options_);
  }

  Flag each(const std::string& flag, const std::string& type, const std::string& help,
            Take take) const {
    return Command::option(flag, type, help, std::move(take));
  }

  template <class... First>
  SharedCommand runs(void (*command)(const Options&), const First&... first) const {
    using Run = std::function<void()>;
    (check(first), ...);
    Command::runs<Run>([](const Run& run) { run(); }) = [command, options = options_] {
      command(*options);
    };
    return *this;
  }

  template <class Value, class Parse>
  SharedCommand option(const std::string& flag, const std::string& type, const std::string& help,
                       Value& value, Parse parse) const {
    Command::option(flag, type, help, value, parse);
    return *this;
  }

  SharedCommand repeated(const std::string& flag, const std::string& type, const std::string& help,
                         Take take) const {
    Command::repeated(flag, type, help, std::move(take));
    return *this;
  }

  SharedCommand subject(const std::string& word, const std::string& help) const {
    Command::option(word, "", help, options().name, name).required();
    return *this;
  }

  SharedCommand files(const std::string& help, FileCount how_many = FileCount::kOneOrMore) const {
    add_file_flags(*this, options(), help, how_many);
    return *this;
  }

  SharedCommand flag(const std::string& flag, const std::string& help, bool& value) const {
    Command::flag(flag, help, value);
    return *this;
  }

  SharedCommand json(Prints prints = Prints::kJson) const {
    add_output_flags(*this, options().output, prints);
    return *this;
  }

  SharedCommand server() const {
    add_connection_flags(*this, options().server);
    return *this;
  }

  SharedCommand scale(const std::string& help = "Multiply every volume by X") const {
    add_scale_flag(*this, options(), help);
    return *this;
  }

  SharedCommand limits() const {
    add_limit_flags(*this, options().policy);
    return *this;
  }

  SharedCommand objective() const {
    add_objective_flags(*this, options().policy);
    return *this;
  }

  SharedCommand preset() const {
    add_preset_flag(*this, options());
    return *this;
  }

  SharedCommand search(const std::string& time_help) const {
    add_search_flags(*this, options(), time_help);
    return *this;
  }

  SharedCommand required(const std::string& flag) const {
    (*this)[flag].required();
    return *this;
  }

  SharedCommand top(const std::string& help) const {
    return option("--top", "N", help, options().top, count);
  }

  Options& options() const { return *options_; }

 private:
  std::shared_ptr<Options> options_;
};

}  // namespace fluxo::cli
