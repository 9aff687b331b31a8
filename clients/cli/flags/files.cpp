#include "clients/cli/flags/files.h"

#include <fmt/format.h>

#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/cli/views/summary.h"
#include "clients/formats/network_files.h"
#include "clients/formats/sense.h"
#include "proto/wire/network.h"
#include "proto/wire/routing.h"
#include "solver/model/unknown_tags.h"
#include "solver/run/team.h"

namespace fluxo::cli {
namespace {

constexpr double kDefaultSeconds = 10;

}  // namespace

void tell(formats::Severity severity, std::string_view message) {
  severity == formats::Severity::kNote ? note(message) : warn(message);
}

formats::Tell tell_of(const std::string& files) {
  return [files](formats::Severity severity, std::string_view message) {
    tell(severity, fmt::format("{}: {}", files, message));
  };
}

CheckedFiles read_and_check(const Options& options, double scale,
                            formats::DumpTarget* dump_target) {
  std::vector<formats::Document> documents;
  std::vector<std::string> names;
  names.reserve(options.files.size());
  for (const std::string& path : options.files) {
    names.push_back(documents.emplace_back(formats::read_document(path)).name);
  }
  formats::NetworkFiles files =
      formats::read_network(documents, options.reading, tell, {}, dump_target);
  documents.clear();
  formats::scale_volumes(files.network, scale);
  const std::string place = fmt::format("{}", fmt::join(names, ", "));
  try {
    formats::fill_capacities(files.network, options.reading, tell);
    CheckedFiles checked{wire::from_wire(files.network), files.dump};
    formats::check_sense(files.network, tell_of(place));
    return checked;
  } catch (const InputError& error) {
    throw error.at(place);
  }
}

Network read_files(const Options& options, double scale) {
  Network network = read_and_check(options, scale).network;
  TagCheck tags;
  tags.add(network.demands());
  tags.add_tags(options.demand.avoid_tags().names());
  tags.add_tags(options.demand.require_tags().names());
  std::ranges::for_each(tags.unknown(network.arcs()), warn_of_unknown_tag);
  return network;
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
