#include "clients/formats/graph_builder.h"

#include "clients/formats/aliases.h"
#include "clients/formats/tables/words/cells.h"

namespace fluxo::formats {
namespace {

// NetworkX and igraph write NaN for a number that an element lacks.
bool is_absent(std::string_view value) {
  return value.empty() || (value.size() == 3 && lowercase(value) == "nan");
}

}  // namespace

std::string_view first_value(const NamedValues& values,
                             std::initializer_list<std::string_view> names) {
  for (const std::string_view wanted : names) {
    for (const auto& [name, value] : values) {
      if (name.size() == wanted.size() && !value.empty() && lowercase(name) == wanted) {
        return value;
      }
    }
  }
  return {};
}

void append_item(std::string& list, std::string_view item) {
  list.append(list.empty() ? "" : "|").append(item);
}

void GraphBuilder::add_node(const std::string& key, const NamedValues& values) {
  if (key.empty()) {
    throw InputError("a node has no id");
  }
  keys_.push_back(key);
  labels_.emplace_back(first_value(values, {"label"}));
  names_.emplace_back(first_value(values, {"name", "hostname"}));
  topology_.add_node(key, naming_ == Naming::kLabel ? labels_.back() : "");
  // A number or a boolean there may be any tool's own code.
  const std::string_view word = first_value(values, {"status"});
  if (const std::optional<Status> status = status_in(word);
      status > Status::kUp && !truth_in(word)) {
    topology_.set_state(status == Status::kDown, status == Status::kDrained);
    ++idle_nodes_;
  }
  const std::string_view latitude = first_value(values, {"latitude", "lat"});
  const std::string_view longitude = first_value(values, {"longitude", "lon", "long", "lng"});
  if (!is_absent(latitude) && !is_absent(longitude)) {
    topology_.locate(parse_number("the latitude", latitude),
                     parse_number("the longitude", longitude));
  }
}

// A program may write one key as 7 in one place, and as 7.0 in another.
std::string GraphBuilder::as_listed(const std::string& key) const {
  const std::string whole(without_zero_fraction(key));
  for (const std::string& spelling : {key, whole, whole + ".0"}) {
    if (topology_.has_node(spelling) && without_zero_fraction(spelling) == whole) {
      return spelling;
    }
  }
  return key;
}

void GraphBuilder::add_edge(const std::string& source, const std::string& target, bool directed,
                            const NamedValues& values) {
  if (source.empty() || target.empty()) {
    throw InputError(fmt::format("the edge has no {}", source.empty() ? "source" : "target"));
  }
  v1::Arc arc;
  arc.set_source(as_listed(source));
  arc.set_target(as_listed(target));
  Attributes present;
  for (const auto& [name, value] : values) {
    present.emplace_back(name, is_absent(value) ? "" : value);
  }
  attributes_.read(present, arc);
  const Direction direction = reading_->settings.direction.value_or(
      attributes_.direction(present).value_or(directed ? Direction::kOneWay : Direction::kTwoWay));
  if (direction == Direction::kTwoWay && !reading_->settings.direction &&
      arc.source() != arc.target()) {
    undirected_.emplace(arc.source(), arc.target());
  }
  topology_.add_edge(std::move(arc), direction);
}

// If one of them is another node's id, a file that used them would be misread there. So it is all
// of them or none.
void GraphBuilder::offer_aliases(const std::vector<std::string>& aliases,
                                 v1::Network& network) const {
  absl::flat_hash_set<std::string_view> ids;
  for (const v1::Node& node : network.nodes()) {
    ids.insert(node.id());
  }
  std::vector<std::pair<v1::Node*, std::string_view>> offers;
  auto next = aliases.begin();
  for (v1::Node& node : *network.mutable_nodes()) {
    const std::string_view alias = trimmed(*next++);
    if (alias.empty() || alias == node.id()) {
      continue;
    }
    if (ids.contains(alias)) {
      reading_->note(fmt::format(
          "{} is one node's id and also stands for the node {}; in other files it means the first",
          quote(alias), quote(node.id())));
      return;
    }
    offers.emplace_back(&node, alias);
  }
  for (const auto& [node, alias] : offers) {
    add_alias(*node, alias);
  }
}

v1::Network GraphBuilder::finish() && {
  attributes_.finish();
  if (idle_nodes_ > 0) {
    reading_->note(
        fmt::format("by their status, {} of its nodes are down or drained", idle_nodes_));
  }
  if (!undirected_.empty() && std::ranges::all_of(undirected_, [&](const auto& ends) {
        return undirected_.contains({ends.second, ends.first});
      })) {
    reading_->warn(
        "it is undirected, yet lists every edge both ways round, so each link counts twice; if "
        "they are one-way arcs, add --direction one-way");
  }
  v1::Network network = std::move(topology_).finish(*reading_);
  for (const std::vector<std::string>* aliases : {&keys_, &labels_, &names_}) {
    offer_aliases(*aliases, network);
  }
  return network;
}

}  // namespace fluxo::formats
