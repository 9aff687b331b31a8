#include "clients/connect/program.h"

int main(int argc, char** argv) {
  using namespace fluxo::connect;
  // In the order of the help. Each has its word, what it does, its HTTP port and its flags.
  const std::vector<Command> commands = {
      {"pcep", "Installs segment-routing policies in routers, as a stateful PCE", 9741,
       declare_pcep},
      {"bgp-ls", "Learns the topology from BGP-LS peers", 9742, declare_bgp_ls},
      {"frr", "Learns the topology from the TE database of FRR", 9743, declare_frr},
      {"prometheus", "Sets volumes from a Prometheus query", 9744, declare_prometheus},
  };
  return run_program(commands, argc, argv);
}
