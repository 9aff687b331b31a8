#include "clients/formats/network_files.h"

#include <filesystem>
#include <optional>
#include <vector>

#include <fmt/core.h>

#include "clients/formats/json_reader.h"
#include "clients/formats/planar.h"
#include "clients/formats/series.h"

namespace fluxo::formats {
namespace {

void add(v1::Network part, v1::Network& whole) {
  if (whole.demands().empty()) {
    whole.mutable_demands()->Swap(part.mutable_demands());  // the bulk, without a copy
  }
  if (!whole.name().empty()) {
    part.clear_name();
  }
  whole.MergeFrom(part);
}

// Absent for a format that has only demands, and needs the nodes to be read.
std::optional<v1::Network> read_self_contained(const Document& document) {
  if (is_json(document)) {
    v1::Network network;
    read_json(document, network);
    return network;
  }
  if (is_repetita_graph(document) || is_planar(document)) {
    v1::Network network =
        is_planar(document) ? read_planar(document) : read_repetita_graph(document);
    network.set_name(std::filesystem::path(document.name).stem());
    return network;
  }
  if (is_repetita_demands(document) || is_series(document)) {
    return std::nullopt;
  }
  throw InputError(document.name +
                   ": unknown format; Fluxo reads its own JSON, REPETITA, the "
                   "Planar layout, and CSV with source, target and volume");
}

v1::Network read_demands(const Document& document, const NodeList& nodes) {
  if (is_repetita_demands(document)) {
    return read_repetita_demands(document, nodes);
  }
  std::vector<Matrix> matrices = read_series(document, nodes);
  if (matrices.size() > 1) {
    throw InputError(fmt::format("{}: this is a series of {} matrices; play it with `fluxo replay`",
                                 document.name, matrices.size()));
  }
  return std::move(matrices.front().traffic);
}

}  // namespace

v1::Network read_network(std::span<const Document> documents,
                         const std::function<void(std::string_view)>& warn,
                         const NodeList& known_nodes) {
  v1::Network network;
  const auto take = [&](const Document& document, v1::Network part) {
    const bool counts_its_rows =
        is_planar(document) || is_repetita_graph(document) || is_repetita_demands(document);
    if (counts_its_rows && std::isspace(static_cast<unsigned char>(document.text.back())) == 0) {
      warn(document.name + ": the last line has no line end, so its last number may be cut off");
    }
    if (!part.demands().empty() && !network.demands().empty()) {
      warn(document.name + ": its demands are added to those of the other files");
    }
    add(std::move(part), network);
  };
  std::vector<const Document*> demand_files;
  for (const Document& document : documents) {
    if (std::optional<v1::Network> part = read_self_contained(document)) {
      take(document, std::move(*part));
    } else {
      demand_files.push_back(&document);
    }
  }
  for (const Document* document : demand_files) {
    take(*document,
         read_demands(*document, network.nodes().empty() ? known_nodes : network.nodes()));
  }
  return network;
}

void scale_volumes(v1::Network& network, double factor) {
  for (v1::Demand& demand : *network.mutable_demands()) {
    if (demand.has_volume() && demand.volume() > 0) {
      demand.set_volume(demand.volume() * factor);
    }
  }
}

}  // namespace fluxo::formats
