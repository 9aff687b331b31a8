#include "solver/run/team.h"

#include <gtest/gtest.h>

namespace fluxo::testing {
namespace {

TEST(Team, MembersThatChangeProcessorsStayFreeToUseAll) {
  Team team(2);
  for (int job = 0; job < 200; ++job) {
    std::vector<std::size_t> allowed(team.size());
    team.run([&](std::size_t member) { allowed[member] = available_threads(); });
    ASSERT_EQ(allowed, std::vector(team.size(), available_threads()));
  }
}

}  // namespace
}  // namespace fluxo::testing
