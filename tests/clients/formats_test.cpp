#include <gmock/gmock.h>

#include "clients/formats/json/json_writer.h"
#include "clients/formats/network_files.h"
#include "clients/formats/series.h"
#include "proto/wire/answers.h"
#include "proto/wire/network.h"

namespace fluxo::formats {
namespace {

using ::testing::HasSubstr;

constexpr std::string_view kPlanar = "3 3 1\n1 2 5 10\n2 3 6 20\n2 1 7 30\n1 3 4\n";
constexpr std::string_view kGraph =
    "NODES 2\nlabel x y\n007 0 0\nNA 1 1\n\n"
    "EDGES 2\nlabel src dest weight bw delay\nout 0 1 5 100 2\nback 1 0 6 200 3\n";
constexpr std::string_view kDemands = "DEMANDS 1\nlabel src dest bw\nd 1 0 9\n";

v1::Network read(std::initializer_list<std::string_view> texts) {
  std::vector<Document> documents;
  for (const std::string_view text : texts) {
    documents.push_back(decode_document("f", std::string(text)));
  }
  return read_network(documents, {}, [](Severity, std::string_view) {}).network;
}

// As `fluxo convert` prints it.
std::string converted(std::initializer_list<std::string_view> texts) {
  return to_json(wire::merged(wire::network_parts(wire::from_wire(read(texts)), 0)).network(),
                 JsonLayout::kElementPerLine);
}

std::string refusal(std::initializer_list<std::string_view> texts) {
  try {
    converted(texts);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Planar, NamesElementsInOrderAndPairsAnArcWithItsReverse) {
  const v1::Network network = read({kPlanar});
  EXPECT_EQ(network.arcs(2).ShortDebugString(),
            R"(id: "a3" source: "2" target: "1" capacity: 30 cost: 7 link: "a1")");
  EXPECT_EQ(network.arcs(1).link(), "a2");
  EXPECT_EQ(network.demands(0).ShortDebugString(), R"(id: "d1" source: "1" target: "3" volume: 4)");
}

TEST(Planar, ErrorsGiveLineRowAndField) {
  EXPECT_EQ(refusal({"2 1 0\n1 3 1 1\n"}),
            "f:2: arc 1 of 1: target: unknown node 3; there are 2 nodes, counted from 1");
  EXPECT_EQ(refusal({"2 1 0\n\n1 2 1 -4\n"}),
            "f:3: arc 1 of 1: capacity must not be negative, but is -4");
  EXPECT_EQ(refusal({"2 0 2\n1 2 1\n1 2"}),
            "f:3: demand 2 of 2: the file ends where volume should be; is it cut off?");
  EXPECT_THAT(refusal({"2 0 1\n1 2 1\n2 1 1\n"}), HasSubstr("f:3: \"2\" follows the 0 arcs and 1"));
  EXPECT_THAT(refusal({"2 0 1\n1 2 1,5\n"}), HasSubstr("volume must be a number"));
  EXPECT_THAT(refusal({"2 0 1\n1 2 inf\n"}), HasSubstr("volume must be a finite number"));
}

TEST(Repetita, KeepsLabelsAndTakesItsFilesInEitherOrder) {
  const v1::Network network = read({kDemands, kGraph});
  EXPECT_EQ(
      network.arcs(1).ShortDebugString(),
      R"(id: "back" source: "NA" target: "007" capacity: 200 cost: 6 delay_ms: 3 link: "out")");
  EXPECT_EQ(network.demands(0).ShortDebugString(),
            R"(id: "d" source: "NA" target: "007" volume: 9)");
  EXPECT_THAT(refusal({kDemands}), HasSubstr("need the .graph file"));
  EXPECT_THAT(refusal({kGraph, "DEMANDS 1\nlabel src dest bw\nd 1 0 9 9\n"}),
              HasSubstr("f:3: demand 1 of 1: the line has too few or too many fields"));
}

TEST(Json, SurvivesARoundTripWithEveryField) {
  const std::string text = converted({R"({"name": "n", "nodes": [
      {"id": "São \"P\"\\\u001b", "latitude": -23.5, "longitude": 0, "down": true, "drained": true}],
    "arcs": [{"id": "a", "source": "São \"P\"\\\u001b", "target": "São \"P\"\\\u001b", "cost": 0,
      "capacity": "1e21", "delayMs": 0.1, "link": "l", "risk_groups": ["r"], "tags": ["t", "u"]}],
    "demands": [{"id": "d", "source": "São \"P\"\\\u001b", "target": "São \"P\"\\\u001b",
      "volume": 0, "arc_costs": {"a": 0.30000000000000004}, "priority": -2147483648}]})"});
  EXPECT_EQ(converted({text}), text);
  for (const char* part : {R"("id": "São \"P\"\\\u001b", "latitude": -23.5, "longitude": 0)",
                           R"("capacity": 1e+21, "cost": 0, "delay_ms": 0.1, "link": "l")",
                           R"("tags": ["t", "u"], "down": false)",
                           R"({"a": 0.30000000000000004}, "priority": -2147483648)"}) {
    EXPECT_THAT(text, HasSubstr(part));
  }
}

TEST(Json, ErrorsGiveLineElementAndField) {
  const std::vector<std::pair<std::string_view, std::string_view>> cases{
      {"{\"arcs\": [{},\n{\"id\": \"a\", \"capcity\": 1}]}",
       R"(f:2: arcs[1] ("a"): unknown field "capcity" (did you mean "capacity"?))"},
      {R"({"nodes": [{"id": 7}]})", "f:1: nodes[0]: id must be a string in double quotes, not 7"},
      {R"({"nodes": [{"down": true, "down": false}]})", R"(field "down" is given twice)"},
      {R"({"nodes": {"id": "A"}})", "f:1: nodes must be a list, not an object"},
      {R"({"nodes": ["A"]})", "each of nodes must be an object, not a string"},
      {R"({"nodes": [[[[]]]]})", "each of nodes must be an object, not a list"},
      {R"({"demands": [{"arc_costs": {"a": 1, "a": 2}}]})", R"(arc_costs has "a" twice)"},
      {R"({"demands": [{"arc_costs": {"a": {}}}]})", "each of arc_costs must be a number"},
      {R"({"demands": [{"priority": 2147483648}]})", "priority must be a whole number"},
      {R"({"demands": [{"volume": "lots"}]})", "volume must be a number"},
      {R"({"arcs": [{"capacity": 1e999}]})", "f:1: arcs[0]: bad JSON: number overflow"},
      {R"({"nodes": [{"id": "A"}, {"id")", "is the file cut off?"},
      {R"({"nodes": [{"id": "A"}, {}]})", "nodes[1]: id is missing"},
      {R"({} {})", "bad JSON"},
      {R"([])", "the file must hold an object, not a list"}};
  for (const auto& [text, message] : cases) {
    EXPECT_THAT(refusal({text}), HasSubstr(std::string(message))) << text;
  }
}

TEST(Formats, NoCutOfAFileThatCountsOrClosesItsContentIsAccepted) {
  const std::string json = converted({kPlanar});
  for (const std::string_view text : {kPlanar, kGraph, std::string_view(json)}) {
    for (std::size_t size = 0; size + 1 < text.size(); ++size) {
      EXPECT_NE(refusal({text.substr(0, size)}), "accepted") << text.substr(0, size);
    }
  }
}

TEST(Series, GroupsRowsByTimeHoweverTheTableWasSaved) {
  const v1::Network network = read({kGraph});
  for (const char* text : {
           "time,source,target,volume\nt1,007,NA,1\nt2,007,NA,2.5\nt1,NA,007,3\n",
           "\xEF\xBB\xBFVolume; "
           "Time;Source;Target\r\n1;t1;\"007\";NA\r\n;;;\r\n2.5;t2;007;NA\r\n3;t1;NA;007",
           "time\tsource\ttarget\tvolume\rt1\t007\tNA\t1\rt2\t007\tNA\t2.5\rt1\tNA\t007\t3\r",
       }) {
    const std::vector<Matrix> series = read_matrices(
        {decode_document("f", text), {}, [](Severity, std::string_view) {}}, network.nodes());
    ASSERT_EQ(series.size(), 2) << text;
    EXPECT_EQ(series[0].traffic.demands_size(), 2);
    EXPECT_EQ(series[1].time, "t2");
    EXPECT_EQ(series[1].traffic.demands(0).ShortDebugString(),
              R"(id: "007>NA" source: "007" target: "NA" volume: 2.5)");
  }
}

TEST(Series, ErrorsGiveLineAndColumn) {
  const auto row_refusal = [](const std::string& rows) {
    const std::string error = refusal({kGraph, "source,target,volume\n" + rows});
    return error.substr(0, error.find(". Its columns: "));
  };
  EXPECT_EQ(row_refusal("007,na,1\n"), R"(f:2: target: unknown node "na" (did you mean "NA"?))");
  EXPECT_EQ(row_refusal("007,NA,1,234\n"), "f:2: the row has 4 cells, but the header has 3");
  EXPECT_EQ(row_refusal("007,NA,\n"), "f:2: volume is empty");
  EXPECT_THAT(row_refusal("007,\"NA"), HasSubstr("is the file cut off?"));
  EXPECT_THAT(row_refusal("é,NA,1\n007,N\xc1,1\n"), HasSubstr("f:3: this line is not UTF-8"));
}

// Long enough to be read in several pieces. Each demand's id ends in `tail`.
std::string many_demands(std::string_view tail) {
  std::string list;
  for (int i = 0; i < 9000; ++i) {
    list += fmt::format(R"({}{{"id": "d{}{}", "source": "A", "target": "B", "volume": {}}})",
                        i > 0 ? ",\n" : "", i, tail, i);
  }
  return R"("demands": [)" + list + "]";
}

constexpr std::string_view kTwoNodes = R"("nodes": [{"id": "A"}, {"id": "B"}])";

TEST(LongJson, ItsDemandsComeWholeAndInOrderWhereverTheListIsAndWhateverTheNames) {
  std::string nodes = R"("nodes": [{"id": "A"}, {"id": "B"})";
  for (int i = 0; i < 20'000; ++i) {
    nodes += fmt::format(R"(, {{"id": "n{}"}})", i);
  }
  nodes += "]";
  for (const std::string_view tail : {"", "}, {", R"(\"demands\": [)"}) {
    const std::string demands = many_demands(tail);
    for (const auto& [text, node_count] :
         {std::pair(fmt::format("{{{}, {}}}", kTwoNodes, demands), 2),
          std::pair(fmt::format("{{{}, {}}}", demands, kTwoNodes), 2),
          std::pair(fmt::format("{{{}, {}}}", demands, nodes), 20'002)}) {
      const v1::Network network = read({text});
      EXPECT_EQ(network.nodes_size(), node_count);
      ASSERT_EQ(network.demands_size(), 9000);
      for (int i = 0; i < network.demands_size(); ++i) {
        ASSERT_EQ(network.demands(i).volume(), i);
      }
    }
  }
}

TEST(LongJson, AFaultInAnyPieceIsNamedWithItsLine) {
  const std::string good = fmt::format("{{{}, {}}}", kTwoNodes, many_demands(""));
  const auto with = [&](std::string_view old, std::string_view other) {
    return std::string(good).replace(good.rfind(old), old.size(), other);
  };
  EXPECT_THAT(refusal({with(R"("volume": 5000)", R"("volum": 5000)")}),
              HasSubstr(R"(f:5001: demands[5000] ("d5000"): unknown field "volum")"));
  EXPECT_THAT(refusal({with("7000},", "7000}")}), HasSubstr("f:7002: bad JSON"));
  EXPECT_THAT(refusal({with("]}", R"(], "nodes": []})")}), HasSubstr("is given twice"));
  EXPECT_THAT(refusal({with("]}", ",]}")}), HasSubstr("f:9000: bad JSON"));
  EXPECT_THAT(refusal({with("7000},", "7000},,")}), HasSubstr("f:7001: bad JSON"));
  EXPECT_THAT(refusal({with("]}", "]} {}")}), HasSubstr("bad JSON"));
  EXPECT_THAT(refusal({with("]}", "")}), HasSubstr("is the file cut off?"));
}

}  // namespace
}  // namespace fluxo::formats
