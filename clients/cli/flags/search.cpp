#include "clients/cli/flags/search.h"

#include "clients/cli/flags/values.h"
#include "clients/cli/views/summary.h"
#include "proto/wire/routing.h"
#include "solver/run/team.h"

namespace fluxo::cli {
namespace {

constexpr double kDefaultSeconds = 10;

}  // namespace

void add_search_flags(const Command& command, SearchFlags& search, const std::string& time_help) {
  command.option("--time-limit", "SECONDS", time_help, search.time_limit, quantity);
  command
      .option("--iterations", "N", "On files: search this much, for a repeatable result",
              search.iterations, count)
      .excludes("--time-limit");
  command.option("--threads", "N", "On files: threads to use (default: all processors)",
                 search.threads, thread_count);
  command.option("--seed", "N", "On files: seed of the random choices (default: 1)", search.seed,
                 count);
}

FileSearch::FileSearch(const SearchFlags& search, const MethodFlags& chosen) {
  const bool limited = search.time_limit || search.iterations;
  options_ = {
      .method = chosen.method,
      .preset = chosen.preset,
      .tune =
          [edits = chosen.tuning](Parameters& parameters) {
            for (const auto& edit : edits) {
              edit(parameters);
            }
          },
      .seconds = limited ? search.time_limit : kDefaultSeconds,
      .iterations = search.iterations,
      .stop_when_settled = !limited,
      .threads = search.threads.value_or(available_threads()),
      .seed = search.seed,
      .stop = interrupt_.token(),
      .on_progress =
          [this](const Summary& best) { progress_.update(summary_line(wire::to_wire(best))); }};
}

}  // namespace fluxo::cli
