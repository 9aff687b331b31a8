// Runs one method on one network and times it, without the reading of files. It prints the seconds,
// a line of "seconds value overload bound" for each round, an empty line, and the routing as JSON.
//
// The method "read" only prints the seconds that reading and checking the files take. The objective
// "shed" is cost, with the traffic that does not fit shed.
//
// Usage: probe METHOD OBJECTIVE THREADS SECONDS FILE...

#include <iostream>
#include <map>

#include <fmt/core.h>

#include "clients/formats/json/json_writer.h"
#include "clients/formats/network_files.h"
#include "clients/formats/text/numbers.h"
#include "proto/wire/answers.h"
#include "proto/wire/network.h"
#include "solver/analysis/solve.h"
#include "tests/bench/hprr.h"

namespace fluxo::bench {
namespace {

void probe(const std::vector<std::string>& arguments) {
  const std::map<std::string, Method> methods{
      {"ils", Method::kIls}, {"shortest-path", Method::kShortestPath}, {"cspf", Method::kCspf}};
  const std::map<std::string, Objective> objectives{
      {"cost", Objective::kCost},
      {"congestion", Objective::kCongestion},
      {"max_utilization", Objective::kMaxUtilization}};
  const Policy policy = arguments.at(1) == "shed"
                            ? Policy{.on_overload = OverloadAction::kShed}
                            : Policy{.objective = objectives.at(arguments[1])};
  const Clock::time_point begin = Clock::now();
  std::vector<formats::Document> documents;
  for (std::size_t i = 4; i < arguments.size(); ++i) {
    documents.push_back(formats::read_document(arguments[i]));
  }
  const Network network = wire::from_wire(
      formats::read_network(documents, {}, [](formats::Severity, std::string_view) {}).network);

  if (arguments[0] == "read") {
    std::cout << seconds_since(begin) << "\n";
    return;
  }

  std::string rounds;
  const Clock::time_point start = Clock::now();
  const auto note_round = [&](const Summary& best) {
    rounds += fmt::format("{} {} {} {}\n", seconds_since(start), best.objective_value,
                          best.overload, best.lower_bound.value_or(0));
  };
  Solution solution;
  if (arguments[0] == "hprr") {
    solution.routing = route_by_hprr(network);
    solution.summary = solution.routing.summary(network, policy);
  } else {
    solution = solve(network, policy,
                     {.method = methods.at(arguments[0]),
                      .seconds = formats::parse_quantity("SECONDS", arguments.at(3)),
                      .stop_when_settled = false,
                      .threads = formats::parse_count("THREADS", arguments.at(2)),
                      .on_progress = note_round});
  }
  std::cout << seconds_since(start) << "\n" << rounds << "\n" << std::flush;
  const auto answer =
      wire::merged(wire::routing_parts(network, solution.routing, solution.summary, {}));
  std::cout << formats::to_json(answer.routing(), formats::JsonLayout::kOneLine);
}

}  // namespace
}  // namespace fluxo::bench

int main(int argc, char** argv) {
  try {
    fluxo::bench::probe({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "probe: " << error.what() << "\n";
    return 1;
  }
}
