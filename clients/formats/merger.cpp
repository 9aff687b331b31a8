#include "clients/formats/merger.h"

#include <algorithm>
#include <filesystem>
#include <unordered_map>

#include "clients/formats/aliases.h"
#include "clients/formats/units.h"

namespace fluxo::formats {
namespace {

std::string network_name(const Document& document) {
  const std::filesystem::path file = document.file_name();
  return (file.extension() == ".gz" ? file.stem() : file).stem().string();
}

// Two such sheets are as likely this year's and next year's as two halves of one network.
void refuse_second_sheet(const Source& source, std::span<const Source* const> earlier,
                         std::string_view what) {
  const auto first = std::ranges::find(earlier, source.workbook, &Source::workbook);
  if (source.workbook != nullptr && first != earlier.end()) {
    throw InputError(
        fmt::format("{}: the sheets {} and {} both hold {}; name each sheet to read with --sheet "
                    "NAME, the sheets that are in no doubt too",
                    source.workbook->name, quote((*first)->reading.document.sheet),
                    quote(source.reading.document.sheet), what));
  }
}

}  // namespace

void Merger::add(const Source& source, v1::Network part) {
  v1::Network& whole = result_.network;
  const bool native = source.format.kind == Format::Kind::kNative;
  if (whole.name().empty() && (native || !part.arcs().empty())) {
    whole.set_name(native ? part.name() : network_name(source.reading.document));
  }
  add_nodes(part);
  if (!part.demands().empty()) {
    add_demands(source, part);
  }
  if (!part.arcs().empty()) {
    refuse_second_sheet(source, with_arcs_, "links");
    with_arcs_.push_back(&source);
  }
  if (std::ranges::any_of(part.arcs(), &v1::Arc::has_capacity)) {
    with_capacities_.push_back(&source.reading);
  }
  whole.mutable_arcs()->MergeFrom(part.arcs());
}

// A node that an earlier file has is the same node.
void Merger::add_nodes(v1::Network& part) {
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

void Merger::add_demands(const Source& source, v1::Network& part) {
  auto& demands = *result_.network.mutable_demands();
  const bool apart = part.arcs().empty();
  if (!demands.empty() && apart == demands_apart_) {
    refuse_second_sheet(source, with_demands_, "demands");
    source.reading.warn("its demands are added to those of the other files");
    demands.MergeFrom(part.demands());
    with_demands_.push_back(&source);
    return;
  }
  if (!demands.empty()) {
    source.reading.note(apart ? "its demands replace those in the topology's file"
                              : "its demands give way to those in a file of their own");
  }
  if (demands.empty() || apart) {
    demands.Swap(part.mutable_demands());
    demands_apart_ = apart;
    with_demands_ = {&source};
    result_.native_demands = source.format.kind == Format::Kind::kNative;
  }
}

NetworkFiles Merger::finish() && {
  std::vector<const Reading*> with_volumes;
  with_volumes.reserve(with_demands_.size());
  for (const Source* source : with_demands_) {
    with_volumes.push_back(&source->reading);
  }
  compare_units(with_capacities_, with_volumes);
  settle_aliases(result_.network);
  return std::move(result_);
}

}  // namespace fluxo::formats
