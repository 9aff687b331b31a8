#include <cmath>

#include <gmock/gmock.h>

#include "solver/model/input_error.h"
#include "tests/solver/networks.h"

namespace fluxo::testing {
namespace {

std::string refusal(const std::vector<Change>& changes) {
  try {
    apply_changes(diamond({{"AD"}}), changes);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(NetworkEditor, AnErrorNamesTheElementAndTheField) {
  EXPECT_EQ(refusal({add_arc({"AX"})}), R"(arc "AX": target: unknown node "X")");
  EXPECT_EQ(refusal({add_arc({"Ab"})}),
            R"(arc "Ab": target: unknown node "b" (did you mean "B"?))");
  EXPECT_EQ(refusal({add_arc({"AB"})}), R"(arc "AB": duplicate id)");
  EXPECT_EQ(refusal({add_arc({"BA", -1})}),
            R"(arc "BA": capacity must not be negative, but is -1)");
  EXPECT_EQ(refusal({add_demand({"BD", NAN})}),
            R"(demand "BD": volume must be a finite number, not nan)");
  EXPECT_EQ(refusal({SetDemand{{.name = "BD", .source = "B", .target = "D"}}}),
            R"(demand "BD": volume is missing)");
  EXPECT_EQ(refusal({SetDemand{{.name = "AD", .arc_costs = NamedCosts{{"ZZ", 1}}}}}),
            R"(demand "AD": arc_costs: unknown arc "ZZ")");
  EXPECT_EQ(refusal({UpdateNode{{.name = "A", .latitude = 91}}}),
            R"(node "A": latitude must be between -90 and 90, but is 91)");
  EXPECT_EQ(refusal({RemoveDemand{"AD"}, RemoveDemand{"AD"}}),
            R"(changes[1]: unknown demand "AD")");
  EXPECT_EQ(refusal({ReplaceDemands{{add_demand({"BD"}), add_demand({"BD"})}}}),
            R"(demand "BD": duplicate id)");
  EXPECT_THAT(refusal({ScaleDemands{1e30}, ScaleDemands{10}}),
              ::testing::HasSubstr(R"(demand "AD": the scaled volume must be)"));
}

TEST(NetworkEditor, ANodeInUseIsRemovedOnlyWithItsUsersInAnyOrder) {
  EXPECT_EQ(refusal({RemoveNode{"D"}}),
            R"(node "D" cannot be removed: demand "AD" uses it; remove that too)");
  const Network network = changed(
      diamond({{"AD"}}), {RemoveNode{"D"}, RemoveArc{"BD"}, RemoveDemand{"AD"}, RemoveArc{"CD"}});
  EXPECT_EQ(network.nodes().size(), 3);
}

TEST(NetworkEditor, AnUpdateLeavesOtherFieldsAndTheOriginalAlone) {
  const Network before = changed(diamond({}), {UpdateArc{{.name = "AC", .drained = true}}});
  const Network after = changed(before, {UpdateArc{{.name = "AC", .down = true}}});
  Arc expected = before.arcs()[ArcId{2}];
  EXPECT_FALSE(expected.down);
  expected.down = true;
  EXPECT_EQ(after.arcs()[ArcId{2}], expected);
}

TEST(NetworkEditor, ANewArcDoesNotInheritTheOwnCostsOfTheOneWhoseSlotItTakes) {
  const Network network = changed(
      diamond({{"AD"}}), {SetDemand{{.name = "AD", .arc_costs = NamedCosts{{"AB", 7}, {"CD", 8}}}},
                          RemoveArc{"AB"}, add_arc({"AD"})});
  EXPECT_EQ(*network.demands()[DemandId{0}].arc_costs, (ArcCosts{{ArcId{3}, 8}}));
}

TEST(NetworkEditor, ALinkIsNamedByItselfOrByOneOfItsArcs) {
  const Network linked = changed(diamond({}), {UpdateArc{{.name = "AB", .link = "top"}},
                                               UpdateArc{{.name = "BD", .link = "top"}}});
  for (const char* name : {"top", "BD"}) {
    const std::vector<Change> changes{UpdateLink{{.name = name, .down = true}}};
    EXPECT_EQ(apply_changes(linked, changes).touched.arcs, (ArcSet{ArcId{0}, ArcId{1}}));
  }
}

TEST(NetworkEditor, ReplacingTheDemandsTouchesOnlyThoseThatDiffer) {
  const std::vector<Change> changes{ReplaceDemands{{add_demand({"AD", 1}), add_demand({"AB", 5})}}};
  const auto [network, touched] =
      apply_changes(diamond({{"AD", 1}, {"AB", 2}, {"AC", 3}}), changes);
  EXPECT_EQ(touched.demands, (std::vector{DemandId{1}, DemandId{2}}));
  EXPECT_EQ(network.demands().size(), 2);
}

}  // namespace
}  // namespace fluxo::testing
