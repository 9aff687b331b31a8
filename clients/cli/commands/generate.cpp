#include "solver/analysis/generate.h"

#include <fmt/format.h>

#include "clients/cli/commands/answer.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/progress.h"
#include "clients/cli/views/wording.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

struct GenerateArguments {
  FileFlags files;
  std::optional<std::size_t> nodes;
  std::size_t degree = 4;
  GravityOptions gravity;
  // It prints JSON with or without --json.
  OutputFlags output;
};

void run_generate(const GenerateArguments& arguments) {
  const Network topology = arguments.nodes ? generate_topology(*arguments.nodes, arguments.degree,
                                                               arguments.gravity.seed)
                                           : read_files(arguments.files);
  const Network network = [&] {
    const Progress progress("scaling the traffic");
    return with_gravity_traffic(topology, arguments.gravity);
  }();
  const std::size_t nodes = network.nodes().size();
  note(fmt::format("made {} for the {} pairs of nodes{}",
                   counted(network.demands().size(), "demand"),
                   number(static_cast<double>(nodes * (nodes - 1))),
                   topology.demands().size() > 0 ? ", in place of the file's own" : ""));
  print_json(network_message(network));
}

}  // namespace

void add_generate_command(const Command& fluxo) {
  const Command command =
      fluxo.add("generate", "Make traffic for a topology, or a whole test network, as native JSON",
                "fluxo generate Geant2012.graphml --default-capacity 10G --load 80% > geant.json");
  auto& arguments = command.runs(run_generate);
  add_file_flags(command, arguments.files, "The topology; its own demands are replaced",
                 FileCount::kAny);
  command.option("--nodes", "N", "Make a topology too, with so many nodes", arguments.nodes, count);
  command.option("--degree", "D", "Its links per node, on average, from 4 to 10 (default: 4)",
                 arguments.degree, count);
  command.option("--load", "U", "The peak utilisation of a good routing (default: 70%)",
                 arguments.gravity.load, ratio);
  command.option("--demands", "N", "So many random pairs (default: all, up to 100,000)",
                 arguments.gravity.demands, count);
  command.option("--seed", "N", "The same seed gives the same network (default: 1)",
                 arguments.gravity.seed, count);
  add_output_flags(command, arguments.output);
  command.check([command, &arguments] {
    if (arguments.files.paths.empty() != arguments.nodes.has_value() ||
        (!arguments.nodes && command.given("--degree"))) {
      throw InputError("give either a topology's files, or --nodes N and perhaps --degree");
    }
  });
}

}  // namespace fluxo::cli
