#include "solver/methods/method_run.h"

#include "solver/methods/classic_operators.h"
#include "solver/methods/default_operators.h"
#include "solver/methods/genetic.h"
#include "solver/methods/level_walk.h"
#include "solver/search/core/ils.h"

namespace fluxo {
namespace {

// The default operators have no parameter for it: overload outweighs all else.
double penalty_of(const Assignment& start, const Policy& policy, Preset preset,
                  const Parameters& parameters) {
  if (preset == Preset::kClassic) {
    return parameters.penalty;
  }
  if (policy.minimises_peak()) {
    return 1e-3 / start.problem().largest_volume();
  }
  return blend_goal(policy.congestion, policy.congestion_weight(), start.problem().largest_cost())
      .excess_price;
}

}  // namespace

MethodRun::MethodRun(const Assignment& start, const Policy& policy, Preset preset,
                     const Parameters& parameters, Team& team, Random random, OnGain on_gain)
    : start_(start),
      parameters_(parameters),
      fitness_(start, policy, penalty_of(start, policy, preset, parameters)),
      team_(&team),
      random_(random),
      on_gain_(std::move(on_gain)) {
  while (operators_.size() < team.size()) {
    if (preset == Preset::kClassic) {
      operators_.push_back(
          std::make_unique<ClassicOperators>(start.problem(), fitness_, parameters));
    } else {
      operators_.push_back(std::make_unique<DefaultOperators>(start, fitness_));
    }
  }
}

bool MethodRun::offer(Assignment candidate) {
  candidate.recount();
  if (!best_) {
    best_.emplace(candidate, fitness_.policy());
  } else if (!best_->offer(candidate, fitness_.policy(), alone_)) {
    return false;
  }
  on_gain_(best_->figures());
  return true;
}

void MethodRun::construct(const Deadline& deadline) {
  offer(fluxo::construct(start_, *operators_.front(), random_, deadline));
}

void MethodRun::descend_steepest(const Deadline& deadline) {
  Assignment assignment = best();
  steepest_descent(assignment, fitness_, deadline);
  offer(std::move(assignment));
}

void MethodRun::descend_at_random(const Deadline& deadline) {
  Assignment assignment = best();
  random_descent(assignment, fitness_, *operators_.front(), parameters_, random_, deadline);
  offer(std::move(assignment));
}

void MethodRun::iterate(std::size_t descent_misses, const Budget& budget) {
  Parameters parameters = parameters_;
  parameters.descent_misses = descent_misses;
  const Assignment start = best();
  const Policy& policy = fitness_.policy();
  const std::uint64_t seed = random_.next();
  std::vector<Assignment> bests(team_->size(), start);
  team_->run([&](std::size_t member) {
    const auto note = [&](const Assignment& kept) {
      if (member == 0) {
        offer(kept);
      } else if (better(policy, kept.figures(policy), bests[member].figures(policy))) {
        bests[member] = kept;
      }
    };
    ClassicOperators operators(start.problem(), fitness_, parameters);
    LevelWalk walk(start, fitness_, parameters, operators, Random(seed + member).fork(), budget,
                   note);
    iterated_local_search(walk);
  });
  for (Assignment& assignment : bests) {
    offer(std::move(assignment));
  }
}

void MethodRun::evolve(Budget budget, std::uint64_t kicks, std::size_t patience) {
  std::size_t idle = 0;
  const auto note = [&](const Assignment& individual) { idle = offer(individual) ? 0 : idle; };
  Genetic genetic(start_, fitness_, parameters_, operators_, *team_, random_.fork());
  genetic.populate(budget.deadline, note);
  for (std::size_t done = 0;
       done < parameters_.generations && idle < patience && !budget.exhausted(); ++done) {
    ++idle;
    genetic.generation(budget.deadline, note);
    budget.take(kicks);
  }
}

}  // namespace fluxo
