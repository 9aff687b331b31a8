#include "clients/formats/network_files.h"

#include <algorithm>
#include <set>

#include "clients/formats/merger.h"
#include "clients/formats/names.h"
#include "clients/formats/tables/tables.h"

namespace fluxo::formats {
namespace {

using TableKind = TableLayout::Kind;

// A table that could hold links or demands holds links if no other file does.
void settle_doubtful(std::span<Source> sources, bool has_topology) {
  std::vector<Source*> doubtful;
  for (Source& source : sources) {
    if (source.holds(TableKind::kEither)) {
      doubtful.push_back(&source);
    }
  }
  const auto lean = [](const Source* source) { return source->format.layout->lean; };
  std::ranges::stable_sort(doubtful, std::greater(), lean);
  if (!has_topology && doubtful.size() > 1 && lean(doubtful[0]) == lean(doubtful[1]) &&
      lean(doubtful[0]) <= 0) {
    throw doubtful[0]->reading.error(fmt::format(
        "it and {} could each hold the links or the demands; name one table's rate with --column "
        "FILE:capacity=HEADING. {}",
        doubtful[1]->reading.document.name,
        columns_of(doubtful[0]->reading, *doubtful[0]->format.layout)));
  }
  for (Source* source : doubtful) {
    const bool links = !has_topology && (source == doubtful.front() ||
                                         (lean(source) > 0 && lean(source) == lean(doubtful[0])));
    if (!links && lean(source) > 0) {
      source->reading.warn(
          fmt::format("its rows are taken as demands, since another file has the links; if they "
                      "are links too, add --column {}capacity=HEADING",
                      source->reading.flag_prefix()));
    } else if (links && lean(source) < -1) {
      source->reading.warn(
          "its rows look like demands, but are taken as links, since no other file or sheet has "
          "any");
    } else {
      source->reading.note(links ? "its rows are taken as links, since no other file has any"
                                 : "its rows are taken as demands");
    }
    source->format.layout->kind = links ? TableKind::kEdges : TableKind::kDemands;
  }
}

// Routers' dumps are read together, as one file.
bool add_dumps(std::span<const Source> sources, DumpTarget* target, Merger& merger) {
  const auto is_dump = [](const Source& source) {
    return source.format.kind == Format::Kind::kFrr;
  };
  std::vector<Reading> dumps;
  for (const Source& source : sources) {
    if (is_dump(source)) {
      source.reading.converts(Measure::kRate);
      dumps.push_back(source.reading);
    }
  }
  if (!dumps.empty()) {
    merger.add(*std::ranges::find_if(sources, is_dump), read_frr(dumps, target));
  }
  return !dumps.empty();
}

// Tables of nodes are read last, to see which names the links use, but keep their place.
void add_topologies(std::span<Source> sources, bool has_topology, Merger& merger) {
  std::vector<std::pair<const Source*, v1::Network>> parts;
  const auto read_the_rest = [&] {
    for (const Source& source : sources) {
      if (!source.needs_nodes() && source.format.kind != Format::Kind::kFrr &&
          std::ranges::count(parts, &source, &decltype(parts)::value_type::first) == 0) {
        parts.emplace_back(
            &source, source.holds(TableKind::kNodes) ? v1::Network() : read_whole(source).traffic);
        has_topology = has_topology || !parts.back().second.arcs().empty();
      }
    }
  };
  read_the_rest();
  settle_doubtful(sources, has_topology);
  read_the_rest();
  NodeList linked = merger.network().nodes();
  for (const auto& [source, part] : parts) {
    linked.MergeFrom(part.nodes());
  }
  for (auto& [source, part] : parts) {
    merger.add(*source, source->holds(TableKind::kNodes) ? read_whole(*source, linked).traffic
                                                         : std::move(part));
  }
}

Series demands_beside_topology(const Source& source, const NodeList& nodes) {
  Series series;
  v1::Network& traffic = series.emplace_back(read_whole(source)).traffic;
  if (traffic.demands().empty() && !traffic.arcs().empty()) {
    throw source.reading.error(
        "it has links and no demands; a series has the columns time, source, target and volume");
  }
  traffic.clear_nodes();
  traffic.clear_arcs();
  const KnownNodes known(nodes);
  for (v1::Demand& demand : *traffic.mutable_demands()) {
    const std::string place =
        fmt::format("{}: demand {}", source.reading.document.name, quote(demand.id()));
    demand.set_source(std::string(known(place, demand.source())));
    demand.set_target(std::string(known(place, demand.target())));
  }
  return series;
}

void take_series_of(const Source& source, Series matrices, NamedSeries* series) {
  if (series == nullptr) {
    throw source.reading.error(fmt::format(
        "this is a series of {} matrices; play it with `fluxo replay`, or plan for it with `fluxo "
        "schedule`. If its times do not matter, add --column time=none --column date=none",
        matrices.size()));
  }
  if (!series->series.empty()) {
    throw source.reading.error(
        fmt::format("it and {} are each a series; give only one", series->name));
  }
  *series = {source.reading.document.name, std::move(matrices)};
}

}  // namespace

NetworkFiles read_network(std::span<const Document> documents, const ReadSettings& settings,
                          const Tell& tell, const NodeList& known_nodes, DumpTarget* dump_target,
                          NamedSeries* series) {
  std::deque<Document> sheets;
  std::vector<Source> sources = sources_in(documents, settings, tell, sheets);
  Merger merger;
  const bool dump = add_dumps(sources, dump_target, merger);
  add_topologies(sources, !merger.network().arcs().empty() || !known_nodes.empty(), merger);
  // A file that is not understood may be the topology that the others lack, so its error comes
  // first.
  std::vector<Source*> rest;
  for (Source& source : sources) {
    if (source.needs_nodes()) {
      rest.push_back(&source);
    }
  }
  const NodeList nodes = merger.network().nodes().empty() ? known_nodes : merger.network().nodes();
  std::ranges::stable_partition(rest, [&](const Source* source) {
    return nodes.empty() && source->format.kind == Format::Kind::kTable && !source->format.layout;
  });
  for (Source* source : rest) {
    Series matrices = read_demands(*source, nodes);
    if (matrices.size() == 1) {
      merger.add(*source, std::move(matrices.front().traffic));
    } else if (!matrices.empty()) {
      take_series_of(*source, std::move(matrices), series);
    }
  }
  check_flags(sources, settings);
  if (!sources.empty() && sources.front().workbook != nullptr && merger.network().nodes().empty() &&
      merger.network().demands().empty()) {
    throw InputError(sources.front().workbook->name +
                     ": none of its sheets holds links or demands");
  }
  NetworkFiles files = std::move(merger).finish();
  files.dump = dump;
  return files;
}

Series read_matrices(const Reading& reading, const NodeList& nodes) {
  std::deque<Document> sheets;
  std::vector<Source> sources =
      sources_in({&reading.document, 1}, reading.settings, reading.tell, sheets);
  Series series;
  for (Source& source : sources) {
    if (sources.size() > 1 && !source.needs_nodes()) {
      continue;
    }
    for (Matrix& matrix : source.needs_nodes() ? read_demands(source, nodes)
                                               : demands_beside_topology(source, nodes)) {
      // Among several sheets, a matrix with no time goes by its sheet.
      matrix.time =
          matrix.time.empty() && sources.size() > 1 ? source.reading.document.sheet : matrix.time;
      series.push_back(std::move(matrix));
    }
  }
  if (series.empty()) {
    throw reading.error("none of its sheets holds demands");
  }
  check_flags(sources, reading.settings);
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
