#include "clients/formats/network_files.h"

#include <algorithm>
#include <cctype>
#include <deque>
#include <filesystem>
#include <set>
#include <unordered_map>

#include "clients/formats/aliases.h"
#include "clients/formats/format.h"
#include "clients/formats/json/json_reader.h"
#include "clients/formats/json/node_link.h"
#include "clients/formats/names.h"
#include "clients/formats/research/gml.h"
#include "clients/formats/research/graphml.h"
#include "clients/formats/research/planar.h"
#include "clients/formats/research/repetita.h"
#include "clients/formats/research/sndlib.h"
#include "clients/formats/tables/tables.h"
#include "clients/formats/tables/workbook/workbook.h"

namespace fluxo::formats {
namespace {

using FormatKind = Format::Kind;

bool needs_nodes(const Format& format) {
  using Kind = TableLayout::Kind;
  const Kind kind = format.layout.kind;
  return format.kind == FormatKind::kRepetitaDemands ||
         (format.kind == FormatKind::kTable && kind != Kind::kNodes && kind != Kind::kEdges &&
          kind != Kind::kModel);
}

// Says what holds for any format.
Format recognise(const Reading& reading) {
  const Document& document = reading.document;
  const Format format = format_of(document);
  if (document.legacy) {
    reading.note("it is not UTF-8, and is taken as Windows-1252");
  }
  const bool counts_its_rows = format.kind == FormatKind::kPlanar ||
                               format.kind == FormatKind::kRepetitaGraph ||
                               format.kind == FormatKind::kRepetitaDemands;
  if (counts_its_rows && std::isspace(static_cast<unsigned char>(document.text.back())) == 0) {
    reading.warn("the last line has no line end, so its last number may be cut off");
  }
  return format;
}

Matrix read_xml(const Reading& reading) {
  const Xml xml(reading.document);
  const std::string_view root = xml.root().name();
  if (root == "graphml") {
    return {"", read_graphml(reading, xml)};
  }
  if (root != "network") {
    throw xml.error(
        xml.root(),
        fmt::format("XML must be GraphML or an SNDlib network, but starts with {}", quote(root)));
  }
  Sndlib content = read_sndlib_xml(reading, xml);
  return {std::move(content.time), std::move(content.network)};
}

// For a format that names its own nodes. Its `traffic` is the whole network.
Matrix read_whole(const Reading& reading, const Format& format) {
  switch (format.kind) {
    case FormatKind::kNative: {
      Matrix native;
      read_json(reading.document, native.traffic);
      return native;
    }
    case FormatKind::kNodeLink:
      return {"", read_node_link(reading)};
    case FormatKind::kFrr:
      return {"", read_frr({&reading, 1})};
    case FormatKind::kXml:
      return read_xml(reading);
    case FormatKind::kGml:
      return {"", read_gml(reading)};
    case FormatKind::kSndlib: {
      Sndlib content = read_sndlib_native(reading);
      return {std::move(content.time), std::move(content.network)};
    }
    case FormatKind::kRepetitaGraph:
      return {"", read_repetita_graph(reading.document)};
    case FormatKind::kPlanar:
      return {"", read_planar(reading.document)};
    default:
      return {"", read_table_network(reading, format.layout)};
  }
}

Series read_demands(const Reading& reading, const Format& format, const NodeList& nodes) {
  if (format.kind == FormatKind::kTable) {
    return read_table_series(reading, format.layout, nodes);
  }
  Series series(1);
  series.front().traffic = read_repetita_demands(reading.document, nodes);
  return series;
}

// Puts files together. Demands that come in a file of their own replace those beside a topology.
class Merger {
 public:
  void add(const Reading& reading, const Format& format, v1::Network part) {
    v1::Network& whole = result_.network;
    if (whole.name().empty() && (format.kind == FormatKind::kNative || !part.arcs().empty())) {
      const std::string& name = reading.document.name;
      const std::filesystem::path file =
          name.substr(0, reading.document.sheet.empty() ? name.size() : name.rfind('['));
      whole.set_name(format.kind == FormatKind::kNative
                         ? part.name()
                         : (file.extension() == ".gz" ? file.stem() : file).stem().string());
    }
    add_nodes(part);
    if (!part.demands().empty()) {
      add_demands(reading, format, part);
    }
    whole.mutable_arcs()->MergeFrom(part.arcs());
  }

  const v1::Network& network() const { return result_.network; }
  NetworkFiles finish() && { return std::move(result_); }

 private:
  // A node that an earlier file has is the same node.
  void add_nodes(v1::Network& part) {
    std::unordered_map<std::string, v1::Node*> earlier;
    for (v1::Node& node : *result_.network.mutable_nodes()) {
      earlier.emplace(node.id(), &node);
    }
    for (v1::Node& node : *part.mutable_nodes()) {
      if (const auto known = earlier.find(node.id()); known != earlier.end()) {
        known->second->MergeFrom(node);
      } else {
        *result_.network.add_nodes() = std::move(node);
      }
    }
  }

  void add_demands(const Reading& reading, const Format& format, v1::Network& part) {
    auto& demands = *result_.network.mutable_demands();
    const bool apart = part.arcs().empty();
    if (!demands.empty() && apart == demands_apart_) {
      reading.warn("its demands are added to those of the other files");
      demands.MergeFrom(part.demands());
      return;
    }
    if (!demands.empty()) {
      reading.note(apart ? "its demands replace those in the topology's file"
                         : "its demands give way to those in a file of their own");
    }
    if (demands.empty() || apart) {
      demands.Swap(part.mutable_demands());
      demands_apart_ = apart;
      result_.native_demands = format.kind == FormatKind::kNative;
    }
  }

  NetworkFiles result_;
  bool demands_apart_ = false;
};

// A table with a bandwidth and nothing else to go by holds links if no other file does.
void settle_doubtful(std::span<const Reading> readings, std::vector<Format>& formats,
                     bool has_topology) {
  const auto doubtful = [](const Format& format) {
    return format.kind == FormatKind::kTable && format.layout.kind == TableLayout::Kind::kEither;
  };
  const bool several = std::ranges::count_if(formats, doubtful) > 1;
  for (std::size_t i = 0; i < formats.size(); ++i) {
    if (!doubtful(formats[i])) {
      continue;
    }
    if (several && !has_topology) {
      throw readings[i].error(
          "its bandwidth could be a capacity or a volume; call the column one of those");
    }
    readings[i].note(has_topology ? "its bandwidth is taken as each demand's volume"
                                  : "its bandwidth is taken as each link's capacity");
    formats[i].layout.kind = has_topology ? TableLayout::Kind::kDemands : TableLayout::Kind::kEdges;
  }
}

// Routers' dumps are read together, as one file. Returns which of the readings they are.
std::vector<bool> add_dumps(std::span<const Reading> readings, std::span<const Format> formats,
                            DumpTarget* target, Merger& merger) {
  std::vector<bool> taken(readings.size());
  std::vector<Reading> dumps;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (formats[i].kind == FormatKind::kFrr) {
      dumps.push_back(readings[i]);
      taken[i] = true;
    }
  }
  if (!dumps.empty()) {
    merger.add(dumps.front(), {FormatKind::kFrr}, read_frr(dumps, target));
  }
  return taken;
}

// The matrices of the sheets that hold demands. Among several, one with no time goes by its sheet.
Series read_sheets_matrices(const Reading& workbook, const NodeList& nodes) {
  const std::vector<Document> sheets = sheets_of(workbook.document, workbook.tell);
  Series series;
  for (const Document& sheet : sheets) {
    if (sheets.size() > 1 && !needs_nodes(format_of(sheet))) {
      continue;
    }
    for (Matrix& matrix : read_matrices({sheet, workbook.settings, workbook.tell}, nodes)) {
      matrix.time = matrix.time.empty() && sheets.size() > 1 ? sheet.sheet : matrix.time;
      series.push_back(std::move(matrix));
    }
  }
  if (series.empty()) {
    throw workbook.error("none of its sheets holds demands");
  }
  return series;
}

}  // namespace

NetworkFiles read_network(std::span<const Document> documents, const ReadSettings& settings,
                          const Tell& tell, const NodeList& known_nodes, DumpTarget* dump_target) {
  std::vector<Reading> readings;
  std::vector<Format> formats;
  std::deque<Document> sheets;
  for (const Document& document : documents) {
    if (!document.workbook) {
      formats.push_back(recognise(readings.emplace_back(Reading{document, settings, tell})));
      continue;
    }
    for (Document& sheet : sheets_of(document, tell)) {
      sheets.push_back(std::move(sheet));
      formats.push_back(recognise(readings.emplace_back(Reading{sheets.back(), settings, tell})));
    }
  }
  Merger merger;
  std::vector<bool> done = add_dumps(readings, formats, dump_target, merger);
  const bool dump = std::ranges::count(done, true) > 0;
  const auto read_those_with_nodes = [&] {
    for (std::size_t i = 0; i < readings.size(); ++i) {
      if (!done[i] && !needs_nodes(formats[i])) {
        merger.add(readings[i], formats[i], read_whole(readings[i], formats[i]).traffic);
        done[i] = true;
      }
    }
  };
  read_those_with_nodes();
  settle_doubtful(readings, formats, !merger.network().arcs().empty() || !known_nodes.empty());
  read_those_with_nodes();
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (done[i]) {
      continue;
    }
    Series series =
        read_demands(readings[i], formats[i],
                     merger.network().nodes().empty() ? known_nodes : merger.network().nodes());
    if (series.size() > 1) {
      throw readings[i].error(fmt::format(
          "this is a series of {} matrices; play it with `fluxo replay`", series.size()));
    }
    merger.add(readings[i], formats[i], std::move(series.front().traffic));
  }
  NetworkFiles files = std::move(merger).finish();
  files.dump = dump;
  settle_aliases(files.network);
  return files;
}

Series read_matrices(const Reading& reading, const NodeList& nodes) {
  if (reading.document.workbook) {
    return read_sheets_matrices(reading, nodes);
  }
  const Format format = recognise(reading);
  if (needs_nodes(format)) {
    return read_demands(reading, format, nodes);
  }
  Series series;
  v1::Network& traffic = series.emplace_back(read_whole(reading, format)).traffic;
  if (traffic.demands().empty() && !traffic.arcs().empty()) {
    throw reading.error(
        "it has links and no demands; a series has the columns time, source, target and volume");
  }
  traffic.clear_nodes();
  traffic.clear_arcs();
  const KnownNodes known(nodes);
  for (v1::Demand& demand : *traffic.mutable_demands()) {
    const std::string place =
        fmt::format("{}: demand {}", reading.document.name, quote(demand.id()));
    demand.set_source(std::string(known(place, demand.source())));
    demand.set_target(std::string(known(place, demand.target())));
  }
  return series;
}

void fill_capacities(v1::Network& network, const ReadSettings& settings, const Tell& tell) {
  std::set<std::string_view> links;
  std::set<std::string_view> lacking;
  for (v1::Arc& arc : *network.mutable_arcs()) {
    const std::string_view link = *links.insert(arc.link().empty() ? arc.id() : arc.link()).first;
    if (!arc.has_capacity()) {
      lacking.insert(link);
      arc.set_capacity(settings.default_capacity.value_or(0));
    }
  }
  if (lacking.empty()) {
    return;
  }
  const std::string fact = fmt::format("capacity is missing for {} of {} links, such as {}",
                                       lacking.size(), links.size(), quote(*lacking.begin()));
  if (!settings.default_capacity) {
    throw InputError(fact + "; --default-capacity C fills it in");
  }
  tell(Severity::kNote, fmt::format("{}; they get {}", fact, *settings.default_capacity));
}

void scale_volumes(v1::Network& network, double factor) {
  for (v1::Demand& demand : *network.mutable_demands()) {
    if (demand.has_volume() && demand.volume() > 0) {
      demand.set_volume(demand.volume() * factor);
    }
  }
}

}  // namespace fluxo::formats
