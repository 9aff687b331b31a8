#include <fmt/format.h>

#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/policy.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {

void show_policy(const Options& options) {
  const v1::Policy policy = api::Client(options.server).policy();
  if (options.output.json) {
    print_json(policy);
    return;
  }
  TextTable table("ll");
  add_policy(policy, table);
  print(table.text());
}

}  // namespace fluxo::cli
