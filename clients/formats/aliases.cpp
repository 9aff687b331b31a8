#include "clients/formats/aliases.h"

#include <algorithm>

#include "clients/formats/names.h"

namespace fluxo::formats {
namespace {

constexpr int kAliasField = google::protobuf::FieldDescriptor::kMaxNumber;

// Returns the nodes that stand for others, which it removes.
NodeList take_stand_ins(v1::Network& network) {
  absl::flat_hash_set<std::string> aliases;
  for (const v1::Node& node : network.nodes()) {
    for (const std::string_view alias : aliases_of(node)) {
      aliases.emplace(alias);
    }
  }
  NodeList stand_ins;
  if (aliases.empty()) {
    return stand_ins;
  }
  for (const v1::Arc& arc : network.arcs()) {
    aliases.erase(arc.source());
    aliases.erase(arc.target());
  }
  NodeList others;
  for (v1::Node& node : *network.mutable_nodes()) {
    *(aliases.contains(node.id()) ? stand_ins : others).Add() = std::move(node);
  }
  network.mutable_nodes()->Swap(&others);
  return stand_ins;
}

void use_ids(v1::Demand& demand, const KnownNodes& known) {
  const auto resolve = [&](std::string& name) {
    if (known.is_alias(name)) {
      name = known("demand " + quote(demand.id()), name);
    }
  };
  resolve(*demand.mutable_source());
  resolve(*demand.mutable_target());
  std::ranges::for_each(*demand.mutable_avoid_nodes(), resolve);
}

}  // namespace

void add_alias(v1::Node& node, std::string_view alias) {
  v1::Node::GetReflection()->MutableUnknownFields(&node)->AddLengthDelimited(kAliasField,
                                                                             std::string(alias));
}

std::vector<std::string_view> aliases_of(const v1::Node& node) {
  std::vector<std::string_view> aliases;
  const auto& fields = v1::Node::GetReflection()->GetUnknownFields(node);
  for (int i = 0; i < fields.field_count(); ++i) {
    if (fields.field(i).number() == kAliasField) {
      aliases.emplace_back(fields.field(i).length_delimited());
    }
  }
  return aliases;
}

void settle_aliases(v1::Network& network) {
  if (std::ranges::all_of(network.nodes(),
                          [](const v1::Node& node) { return aliases_of(node).empty(); })) {
    return;
  }
  NodeList stand_ins = take_stand_ins(network);
  const KnownNodes known(network.nodes());
  for (v1::Demand& demand : *network.mutable_demands()) {
    use_ids(demand, known);
  }
  absl::flat_hash_map<std::string, const v1::Node*> by_id;
  for (v1::Node& node : stand_ins) {
    by_id.emplace(known("the nodes of another file", node.id()), &node);
    node.clear_id();
  }
  for (v1::Node& node : *network.mutable_nodes()) {
    if (const auto stand_in = by_id.find(node.id()); stand_in != by_id.end()) {
      node.MergeFrom(*stand_in->second);
    }
    node.DiscardUnknownFields();
  }
}

std::string_view without_zero_fraction(std::string_view name) {
  const std::size_t point = name.find_first_not_of("-0123456789");
  const bool whole = point != std::string_view::npos && point > 0 && name.substr(point) == ".0";
  return whole ? name.substr(0, point) : name;
}

}  // namespace fluxo::formats
