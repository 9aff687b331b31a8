#include "clients/cli/flags/method.h"

#include <fmt/core.h>

#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/values.h"
#include "solver/model/limits.h"

namespace fluxo::cli {
namespace {

// The parts that a search may have, as bits.
enum Part : std::uint8_t {
  kWalk = 1U << 0U,
  kPenalty = 1U << 1U,
  kRandomDescent = 1U << 2U,
  kLevels = 1U << 3U,
  kIlsAfterGa = 1U << 4U,
  kGenes = 1U << 5U,
  kFront = 1U << 6U,
};

constexpr unsigned kClassicFrontParts = kWalk | kRandomDescent | kLevels | kGenes | kFront;
constexpr unsigned kAllRoutingParts =
    kWalk | kPenalty | kRandomDescent | kLevels | kIlsAfterGa | kGenes;
// Far more than anyone has time for, and safe to add to.
constexpr double kLargestCount = 1e15;

unsigned parts_of(Method method, Preset preset) {
  const bool classic = preset == Preset::kClassic;
  constexpr unsigned kDescending = kWalk | kPenalty | kRandomDescent;
  switch (method) {
    case Method::kConstruct:
      return classic ? unsigned{kWalk} : 0;
    case Method::kDescent:
      return classic ? kWalk | kPenalty : 0;
    case Method::kRandomDescent:
      return classic ? kDescending : unsigned{kRandomDescent};
    case Method::kIls:
      return classic ? kDescending | kLevels : 0;
    case Method::kGa:
      return classic ? kDescending | kGenes : unsigned{kGenes};
    case Method::kGaIls:
      return classic ? kAllRoutingParts : unsigned{kGenes};
    case Method::kShortestPath:
    case Method::kCspf:
    case Method::kIgp:
      break;
  }
  return 0;
}

std::size_t small_count(const std::string& text) {
  checked_between("the value", static_cast<double>(count(text)), 0, kLargestCount);
  return count(text);
}

std::size_t population(const std::string& text) {
  checked_between("the value", static_cast<double>(count(text)), 2, kLargestPopulation);
  return count(text);
}

}  // namespace

void add_preset_flag(const Command& command, MethodFlags& chosen) {
  command.option("--preset", "P", "default, or classic: the operators of Mourão's dissertation",
                 chosen.preset, preset_named);
}

void add_parameter_flags(const Command& command, MethodFlags& chosen, Searching searching) {
  const bool front = searching == Searching::kFront;
  std::vector<std::pair<std::string, Part>> flags;
  const auto declare = [&](Part part, const std::string& flag, const std::string& type,
                           const std::string& help, auto member, auto parse) {
    if ((part & (front ? kClassicFrontParts : kAllRoutingParts)) == 0) {
      return;
    }
    const auto take = [&tuning = chosen.tuning, member, parse](const std::string& text) {
      tuning.emplace_back([member, value = parse(text)](Parameters& all) { all.*member = value; });
    };
    command.option(flag, type, help, take).under("Parameters (defaults: docs/algorithms.md)");
    flags.emplace_back(flag, part);
  };
  using P = Parameters;
  declare(kWalk, "--redraws", "N", "Of an arc that would overflow, in a random walk", &P::redraws,
          small_count);
  declare(kPenalty, "--penalty", "X", "Per unit of overload", &P::penalty, quantity);
  declare(kRandomDescent, "--descent-misses", "N", "In a row, which end a random descent",
          &P::descent_misses, small_count);
  declare(kRandomDescent, "--demand-choice", "C", "random, least-changed, overloaded or staged",
          &P::demand_choice, demand_choice_named);
  declare(kLevels, "--levels", "N", "The highest level; level N changes N + 1 paths", &P::levels,
          small_count);
  declare(kLevels, "--level-misses", "N", "In a row, which end a level", &P::level_misses,
          small_count);
  declare(kIlsAfterGa, "--ils-descent-misses", "N", "As --descent-misses, for the ILS after the GA",
          &P::ils_descent_misses, small_count);
  declare(kGenes, "--population", "N", "Of the GA", &P::population, population);
  declare(kGenes, "--generations", "N", "Of the GA", &P::generations, small_count);
  declare(kGenes, "--children", "SHARE", "Of the GA's population, in each generation", &P::children,
          fraction);
  declare(kGenes, "--mutation-rate", "P", "The chance that a child is mutated", &P::mutation_rate,
          fraction);
  declare(kGenes, "--mutated-genes", "N", "Paths that a mutation changes", &P::mutated_genes,
          small_count);
  declare(kGenes, "--swapped-genes", "N", "Paths that a child has from its second parent",
          &P::swapped_genes, small_count);
  declare(kFront, "--collect", "N", "Routings that phase 1 must collect", &P::collected,
          small_count);
  declare(kFront, "--infeasible-rate", "P", "The chance that it takes an overloaded one",
          &P::infeasible_rate, fraction);
  declare(kFront, "--front-population", "N", "Of NSGA-II", &P::front_population, population);
  declare(kFront, "--front-generations", "N", "Of NSGA-II", &P::front_generations, small_count);
  declare(kFront, "--front-penalty", "X", "Fronts that a routing drops per unit of overload",
          &P::front_penalty, quantity);
  declare(kFront, "--refinement", "R", "none, neighbours, levels or both", &P::refinement,
          refinement_named);
  declare(kFront, "--trials", "N", "Of each refinement", &P::trials, small_count);
  declare(kFront, "--neighbours", "N", "Of each point, in a trial or a level", &P::neighbours,
          small_count);
  declare(kFront, "--neighbour-misses", "N", "In a row, which end the search for them",
          &P::neighbour_misses, small_count);

  command.check([command, &chosen, front, flags] {
    const bool classic = chosen.preset == Preset::kClassic;
    const unsigned front_parts = classic ? kClassicFrontParts : 0;
    const unsigned parts = front ? front_parts : parts_of(chosen.method, chosen.preset);
    for (const auto& [flag, part] : flags) {
      if (command.given(flag) && (parts & part) == 0) {
        throw misused(flag, fmt::format("this is no parameter of the {} preset's {}",
                                        classic ? "classic" : "default",
                                        front ? "front" : "method " + method_name(chosen.method)));
      }
    }
  });
}

}  // namespace fluxo::cli
