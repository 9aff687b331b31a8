// libFuzzer targets for the readers. The first argument chooses one; see tests/fuzz/run.

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <map>
#include <set>
#include <sstream>

#include "clients/formats/format.h"
#include "clients/formats/json/json_reader.h"
#include "clients/formats/json/json_writer.h"
#include "clients/formats/network_files.h"
#include "clients/formats/periods/period_files.h"
#include "clients/formats/sense.h"
#include "proto/wire/answers.h"
#include "proto/wire/network.h"
#include "proto/wire/schedule.h"

namespace fluxo::fuzz {
namespace {

using Kind = formats::Format::Kind;

// Checking a larger network only slows the search.
constexpr int kMostCheckedNodes = 1000;

// Empty for the files of a schedule.
std::set<Kind> kinds;

void ignore(formats::Severity /*severity*/, std::string_view /*message*/) {}

std::string native_json(const v1::Network& network) {
  return to_json(wire::merged(wire::network_parts(wire::from_wire(network), 0)).network(),
                 formats::JsonLayout::kOneLine);
}

// Empty if the file is refused.
std::string converted(const std::string& bytes, const formats::ReadSettings& settings) {
  static const v1::Network known = [] {
    v1::Network network;
    network.add_nodes()->set_id("A");
    network.add_nodes()->set_id("B");
    return network;
  }();
  try {
    const formats::Tell tell = ignore;
    const formats::Document document = formats::decode_document("f", bytes);
    if (document.workbook || !kinds.contains(formats::format_of({document, settings, tell}).kind)) {
      return "";
    }
    v1::Network network =
        formats::read_network({&document, 1}, settings, ignore, known.nodes()).network;
    formats::fill_capacities(network, settings, ignore);
    if (network.nodes().empty()) {
      *network.mutable_nodes() = known.nodes();
    }
    if (network.nodes_size() > kMostCheckedNodes) {
      return "";
    }
    std::string json = native_json(network);
    formats::check_sense(network, tell);
    return json;
  } catch (const InputError&) {
    return "";
  }
}

void read_as_scenario(const std::string& bytes) {
  try {
    v1::WhatIfRequest request;
    formats::read_json(formats::decode_document("f", bytes), request);
  } catch (const InputError&) {
    return;
  }
}

// A form feed parts the files.
void read_as_schedule(const std::string& bytes) {
  try {
    const formats::ReadSettings settings;
    const formats::Tell tell = ignore;
    std::vector<formats::Document> documents;
    std::istringstream stream(bytes);
    for (std::string text; std::getline(stream, text, '\f');) {
      documents.push_back(formats::decode_document("f", text));
    }
    formats::PeriodFiles files = formats::read_periods(std::move(documents), "", settings, tell);
    const Network network = wire::from_wire(files.network);
    for (const formats::Document& table : files.outage_tables) {
      formats::add_outages({table, settings, tell}, network, files.times, files.periods);
    }
    const auto [periods, unit] = wire::from_wire(files.periods);
    const Policy policy{
        .segments = {bytes.size() % 2 == 0 ? Forwarding::kPaths : Forwarding::kSegments}};
    if (periods.size() < kMostCheckedNodes && network.nodes().size() < kMostCheckedNodes) {
      wire::to_wire(plan_schedule(network, periods, unit.value_or(ChangeUnit::kMoves), policy,
                                  {.iterations = 1}));
    }
  } catch (const InputError&) {
    return;
  }
}

// A file is refused with an InputError, or gives a network whose JSON reads back unchanged.
void try_file(const std::string& bytes) {
  if (kinds.empty()) {
    read_as_schedule(bytes);
    return;
  }
  formats::ReadSettings settings{.default_capacity = 1};
  if (bytes.size() % 4 == 0) {
    settings = {formats::Direction::kTwoWay, formats::DecimalMark::kComma,
                formats::DateOrder::kMonthFirst, 1};
  }
  if (bytes.size() % 8 == 1) {
    for (const char* choice : {"source=1", "target=2", "capacity=3"}) {
      settings.columns.push_back(formats::parse_column_choice(choice));
    }
    settings.units.push_back(formats::parse_unit_choice("capacity=Gbps"));
  }
  if (kinds.contains(Kind::kNative)) {
    read_as_scenario(bytes);
  }
  if (const std::string json = converted(bytes, settings); !json.empty()) {
    v1::Network again;
    formats::read_json(formats::decode_document("f", json), again);
    if (native_json(again) != json) {
      std::cerr << "this does not survive a round trip: " << json;
      std::abort();
    }
  }
}

void choose_reader(std::string_view flag) {
  const std::map<std::string_view, std::set<Kind>> readers{
      {"--json", {Kind::kNative}},
      {"--tables", {Kind::kTable}},
      {"--counted", {Kind::kPlanar, Kind::kRepetitaGraph, Kind::kRepetitaDemands}},
      {"--sndlib", {Kind::kSndlib}},
      {"--periods", {}},
      {"--gml", {Kind::kGml}},
      {"--trees", {Kind::kXml, Kind::kNodeLink, Kind::kFrr}}};
  kinds = readers.at(flag);
}

}  // namespace

}  // namespace fluxo::fuzz

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  fluxo::fuzz::choose_reader(*argc > 1 ? (*argv)[1] : "");
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fluxo::fuzz::try_file({data, data + size});
  return 0;
}
