#include "clients/cli/flags/connection.h"

#include "clients/cli/flags/values.h"

namespace fluxo::cli {

void add_connection_flags(const Command& command, api::Settings& server) {
  server = api::settings_from_environment();
  for (const api::SettingFlag& flag : api::kSettingFlags) {
    command.option(flag.name, flag.type, flag.help, server.*flag.value, name)
        .under(api::kSettingFlagsHeading);
  }
}

}  // namespace fluxo::cli
