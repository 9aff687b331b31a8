#include "solver/search/response/peak_descent.h"

namespace fluxo {
namespace {

constexpr int kPeakSteps = 16;
// The first step goes this share of the way to the bound, but at most this share of the peak.
constexpr double kFirstStepToBound = 0.7;
constexpr double kLongestPeakStep = 0.005;
constexpr double kShortestPeakStep = 1e-5;
constexpr double kPeakStepShrink = 0.4;

}  // namespace

Assignment lower_peak(Assignment assignment, double bound, const Goal& goal, Descent& descent,
                      const Deadline& deadline) {
  double peak = assignment.peak();
  double step = kLongestPeakStep * peak;
  Goal nearer = goal;
  for (int steps = 0; steps < kPeakSteps && !deadline.passed(); ++steps) {
    step = std::min(step, kFirstStepToBound * (peak - bound));
    if (step < kShortestPeakStep * peak) {
      break;
    }
    nearer.limit = peak - step;
    descent.set_goal(nearer);
    Assignment trial = assignment;
    descent.relieve(trial, 0, deadline);
    const double reached = trial.peak();
    step *= reached <= nearer.limit ? 1 : kPeakStepShrink;
    if (reached < peak) {
      peak = reached;
      assignment = std::move(trial);
    }
  }
  descent.set_goal(goal);
  return assignment;
}

}  // namespace fluxo
