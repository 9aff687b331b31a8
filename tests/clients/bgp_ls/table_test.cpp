#include "clients/connect/bgp_ls/table/table.h"

#include <gmock/gmock.h>

#include "clients/connect/bgp_ls/wire/message.h"

namespace fluxo::connect::bgp {
namespace {

// "AB" is the link from router A to router B. With no metric, the update has no attribute.
Update announce(const std::vector<std::string>& links, std::optional<std::uint32_t> metric = 1) {
  Update update;
  for (const std::string& link : links) {
    Nlri nlri{.type = NlriType::kLink, .protocol = Protocol::kIsisLevel2};
    nlri.local.id.router = static_cast<unsigned char>(link[0]);
    nlri.remote.id.router = static_cast<unsigned char>(link[1]);
    update.announced.emplace_back(link, nlri);
  }
  if (metric) {
    update.attribute = std::make_shared<Attribute>(Attribute{.igp_metric = metric});
  }
  return update;
}

void fill(Table& table, std::size_t peer, const Update& update) {
  table.apply(peer, update);
  table.complete(peer);
}

// Each link with its metric.
std::string shown(const Table& table) {
  std::string text;
  for (const Route* route : table.routes()) {
    text += text.empty() ? "" : " ";
    text += static_cast<char>(route->nlri.local.id.router);
    text += static_cast<char>(route->nlri.remote.id.router);
    text += route->attribute ? std::to_string(*route->attribute->igp_metric) : "?";
  }
  return text;
}

TEST(BgpTable, AnIncompleteTableCountsForNothing) {
  Table table(2, 10);
  fill(table, 0, announce({"AB", "BA"}));
  table.lose(0);
  EXPECT_FALSE(table.apply(1, announce({"AC", "AB"}, 2)));
  EXPECT_FALSE(table.apply(1, {.withdrawn = {"BA"}}));
  EXPECT_EQ(shown(table), "AB1 BA1");
  table.lose(1);
  EXPECT_EQ(shown(table), "AB1 BA1");
}

TEST(BgpTable, ALinkStaysUntilEveryPeerHasWithdrawnItAndHasTheNewestValues) {
  Table table(2, 10);
  fill(table, 0, announce({"AB", "BA"}));
  fill(table, 1, announce({"AB", "BA"}));
  table.apply(1, announce({"AB"}, 2));
  EXPECT_EQ(shown(table), "AB2 BA1");
  table.apply(0, announce({"AB"}, 3));
  table.apply(0, {.withdrawn = {"BA"}});
  EXPECT_EQ(shown(table), "AB3 BA1");
  EXPECT_TRUE(table.apply(1, {.withdrawn = {"BA"}}));
  EXPECT_EQ(shown(table), "AB3");
}

TEST(BgpTable, ALostPeerHidesNoFailureAndKeepsWhatOnlyItKnew) {
  Table table(2, 10);
  fill(table, 0, announce({"AB", "BA", "CD"}));
  fill(table, 1, announce({"AB", "BA"}));
  table.lose(0);
  table.apply(1, {.withdrawn = {"BA"}});
  EXPECT_EQ(shown(table), "AB1 CD1");
  table.apply(1, announce({"CD"}));
  table.apply(1, {.withdrawn = {"CD"}});
  EXPECT_EQ(shown(table), "AB1");
}

TEST(BgpTable, APeerThatIsBackReplacesOnlyTheRoutersThatItHasLinksOf) {
  Table table(1, 10);
  fill(table, 0, announce({"AB", "AC", "CA"}));
  table.lose(0);
  fill(table, 0, announce({"AB"}, 2));
  EXPECT_EQ(shown(table), "AB2 CA1");
  table.drop_stale(0);
  EXPECT_EQ(shown(table), "AB2");
}

TEST(BgpTable, ARouteWithNoAttributeKeepsItsLastOneAcrossSessions) {
  Table table(1, 10);
  fill(table, 0, announce({"AB"}, 7));
  table.apply(0, announce({"AB", "BA"}, std::nullopt));
  EXPECT_EQ(shown(table), "AB7 BA?");
  table.lose(0);
  fill(table, 0, announce({"AB", "BA"}, std::nullopt));
  EXPECT_EQ(shown(table), "AB7 BA?");
}

TEST(BgpTable, ItsRoutesAndTheirBytesAreBounded) {
  Table table(1, 2);
  for (const char* link : {"AB", "BA", "AB"}) {
    table.apply(0, announce({link}));
  }
  EXPECT_THROW(table.apply(0, announce({"AC"})), ProtocolError);
  table.lose(0);
  Update large = announce({"AB"});
  large.attribute_size = 2000;
  EXPECT_THROW(table.apply(0, large), ProtocolError);
  table.lose(0);
  for (const char* link : {"AB", "CD", "EF", "GH", "IJ"}) {
    fill(table, 0, announce({link}));
    table.lose(0);
    EXPECT_LE(table.stale(0), 2U);
  }
}

}  // namespace
}  // namespace fluxo::connect::bgp
