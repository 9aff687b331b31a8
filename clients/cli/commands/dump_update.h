#pragma once

#include <cstddef>

#include "clients/api/client.h"
#include "clients/cli/flags/edit.h"

namespace fluxo::cli {

// What the flags of `load` say about its write.
struct DumpFlags {
  bool allow_removal = false;
  const EditFlags& edit;
};

// Throws an InputError, unless the daemon has nothing to lose or --allow-removal is given.
void check_replacement_by_dump(const DumpFlags& flags, const v1::Network& live);

struct DumpUpdate {
  v1::Commit commit;
  // How many nodes and arcs differed.
  std::size_t differences = 0;
};

// Makes the daemon's network that of the dump, in one revision, or in none if nothing differs.
// `live` is what the dump was read against. Throws an InputError if the dump would remove too much,
// or the topology has changed meanwhile.
DumpUpdate update_from_dump(const DumpFlags& flags, const v1::Network& dump,
                            v1::GetNetworkResponse live, api::Client& daemon);

}  // namespace fluxo::cli
