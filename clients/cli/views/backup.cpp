#include "clients/cli/views/backup.h"

#include <fmt/format.h>

#include "clients/cli/views/wording.h"

namespace fluxo::cli {

std::string contents_of(const v1::Backup& backup) {
  const auto many = [](int count, const char* noun) {
    return counted(static_cast<std::size_t>(count), noun);
  };
  const v1::Network& network = backup.network();
  return fmt::format("revision {}: {}, {} and {}", backup.routing().revision(),
                     many(network.nodes_size(), "node"), many(network.arcs_size(), "arc"),
                     many(network.demands_size(), "demand"));
}

}  // namespace fluxo::cli
