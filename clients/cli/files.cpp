#include "clients/cli/files.h"

#include <fmt/format.h>

#include "clients/cli/views.h"
#include "clients/formats/network_files.h"
#include "proto/wire/network.h"
#include "proto/wire/routing.h"
#include "solver/run/team.h"

namespace fluxo::cli {
namespace {

constexpr double kDefaultSeconds = 10;

void fill_capacities(v1::Network& network, std::optional<double> capacity) {
  std::vector<v1::Arc*> lacking;
  for (v1::Arc& arc : *network.mutable_arcs()) {
    if (!arc.has_capacity()) {
      lacking.push_back(&arc);
    }
  }
  if (!lacking.empty() && !capacity) {
    throw InputError(
        fmt::format("arc {}: capacity is missing, as for {} of {} arcs in all; `fluxo convert "
                    "--default-capacity C` fills it in",
                    quote(lacking.front()->id()), lacking.size(), network.arcs_size()));
  }
  for (v1::Arc* arc : lacking) {
    arc->set_capacity(capacity.value_or(0));
  }
}

}  // namespace

Network read_files(const Options& options, double scale) {
  std::vector<formats::Document> documents;
  std::vector<std::string> names;
  names.reserve(options.files.size());
  for (const std::string& path : options.files) {
    names.push_back(documents.emplace_back(formats::read_document(path)).name);
  }
  v1::Network network = formats::read_network(documents, warn);
  documents.clear();
  formats::scale_volumes(network, scale);
  try {
    fill_capacities(network, options.default_capacity);
    return wire::from_wire(network);
  } catch (const InputError& error) {
    throw error.at(fmt::format("{}", fmt::join(names, ", ")));
  }
}

FileSearch::FileSearch(const Options& options) {
  const bool limited = options.time_limit || options.iterations;
  options_ = {
      .method = options.method,
      .preset = options.preset,
      .tune =
          [edits = options.tuning](Parameters& parameters) {
            for (const auto& edit : edits) {
              edit(parameters);
            }
          },
      .seconds = limited ? options.time_limit : kDefaultSeconds,
      .iterations = options.iterations,
      .stop_when_settled = !limited,
      .threads = options.threads.value_or(available_threads()),
      .seed = options.seed,
      .stop = interrupt_.token(),
      .on_progress =
          [this](const Summary& best) { progress_.update(summary_line(wire::to_wire(best))); }};
}

Situation solve_files(const Options& options, const Network& network) {
  return solved(network, updated({}, options.policy), FileSearch(options).options());
}

}  // namespace fluxo::cli
