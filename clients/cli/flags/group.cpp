#include "clients/cli/flags/group.h"

#include "clients/cli/flags/connection.h"
#include "clients/cli/flags/output.h"

namespace fluxo::cli {
namespace {

// Nothing reads these, since the chosen command is handed the same values.
struct GroupArguments {
  api::Settings server;
  OutputFlags output;
};

}  // namespace

Command add_group(const Command& fluxo, const std::string& word, const std::string& description,
                  const std::string& example) {
  const Command group = fluxo.add(word, description, example);
  auto& arguments = group.runs<GroupArguments>([](const GroupArguments&) {});
  add_connection_flags(group, arguments.server);
  add_output_flags(group, arguments.output);
  group.hold_others();
  return group;
}

}  // namespace fluxo::cli
