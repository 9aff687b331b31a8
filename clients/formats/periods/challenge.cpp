#include "clients/formats/periods/challenge.h"

#include <fmt/format.h>

#include "clients/formats/json/json_tree.h"
#include "clients/formats/links.h"
#include "solver/model/limits.h"
#include "solver/model/segments.h"

namespace fluxo::formats {
namespace {

constexpr std::int64_t kMostTimeSlots = 100'000;
constexpr std::int64_t kHighestChallengeId = std::numeric_limits<std::int32_t>::max();

std::int64_t whole_number(const char* field, const Json& value, std::int64_t least,
                          std::int64_t most) {
  const double number = value.is_number() ? value.get<double>() : -1;
  if (number != std::floor(number) || number < static_cast<double>(least) ||
      number > static_cast<double>(most)) {
    throw InputError(
        value.is_null()
            ? fmt::format("{} is missing", field)
            : fmt::format("{} must be a whole number from {} to {}, not {}", field, least, most,
                          value.is_string() ? "the text " + quote(value.get<std::string>())
                                            : quote(value.dump())));
  }
  return static_cast<std::int64_t>(number);
}

std::int64_t id_in(const Json& object, const char* key) {
  return whole_number(key, member(object, key), 0, kHighestChallengeId);
}

double amount_of(const char* field, const Json& value) {
  if (!value.is_number()) {
    throw InputError(
        fmt::format("{} {}", field, value.is_null() ? "is missing" : "must be a number"));
  }
  return checked_quantity(field, value.get<double>());
}

class ChallengeReader {
 public:
  void read_network(const Json& root) {
    v1::Network& network = *challenge_.list.mutable_network();
    for_each_item(root, "nodes", [&](const Json& node) {
      const std::int64_t id = id_in(node, "id");
      std::string name = text_of("name", member(node, "name"));
      name = name.empty() ? std::to_string(id) : name;
      if (!names_.emplace(id, name).second || !challenge_.node_ids.emplace(name, id).second) {
        throw InputError("an earlier node has the same id or name");
      }
      network.add_nodes()->set_id(name);
    });
    for_each_item(root, "links", [&](const Json& link) {
      if (!links_.insert(id_in(link, "id")).second) {
        throw InputError("an earlier link has the same id");
      }
      v1::Arc& arc = *network.add_arcs();
      arc.set_id(std::to_string(id_in(link, "id")));
      arc.set_source(node_in(link, "from"));
      arc.set_target(node_in(link, "to"));
      arc.set_cost(amount_of("metric", member(link, "metric")));
      arc.set_capacity(amount_of("capacity", member(link, "capacity")));
    });
    pair_into_links(network);
  }

  void read_matrix(const Json& root) {
    const std::int64_t slots =
        whole_number("num_time_slots", member(root, "num_time_slots"), 1, kMostTimeSlots);
    for (std::int64_t slot = 0; slot < slots; ++slot) {
      v1::Period& period = *challenge_.list.add_periods();
      period.set_name(std::to_string(slot));
      if (slot > 0) {
        period.set_max_segment_changes(0);
      }
    }
    for_each_item(root, "demands", [&](const Json& item) {
      v1::Demand& demand = *challenge_.list.mutable_network()->add_demands();
      demand.set_id(fmt::format("d{}", challenge_.list.network().demands_size()));
      demand.set_source(node_in(item, "s"));
      demand.set_target(node_in(item, "t"));
      const Json& volumes = member(item, "v");
      if (!volumes.is_array() || std::ssize(volumes) != slots) {
        throw InputError(
            fmt::format("v must be a list of {} volumes, one for each time slot", slots));
      }
      demand.set_volume(amount_of("v", volumes.front()));
      for (int slot = 0; const Json& volume : volumes) {
        v1::DemandUpdate& update = *challenge_.list.mutable_periods(slot++)->add_demands();
        update.set_id(demand.id());
        update.set_volume(amount_of("v", volume));
      }
    });
  }

  void read_scenario(const Json& root) {
    challenge_.max_segments = static_cast<std::uint32_t>(
        whole_number("max_segments", member(root, "max_segments"), 1, kMostSegments));
    for_each_item(root, "budget", [&](const Json& item) {
      const auto budget = static_cast<std::uint32_t>(id_in(item, "value"));
      if (v1::Period& period = period_in(item); period.has_max_segment_changes()) {
        period.set_max_segment_changes(budget);
      }
    });
    for_each_item(root, "interventions", [&](const Json& item) {
      v1::Period& period = period_in(item);
      for_each_item(item, "links", [&](const Json& link) {
        const std::int64_t id = whole_number("a link", link, 0, kHighestChallengeId);
        if (!links_.contains(id)) {
          throw InputError(fmt::format("the network has no link {}", id));
        }
        v1::ArcUpdate& update = *period.add_changes()->mutable_update_arc();
        update.set_id(std::to_string(id));
        update.set_down(true);
      });
    });
  }

  Challenge finish() && { return std::move(challenge_); }

 private:
  const std::string& node_in(const Json& object, const char* key) const {
    const auto found = names_.find(id_in(object, key));
    if (found == names_.end()) {
      throw InputError(fmt::format("{}: the network has no node {}", key, id_in(object, key)));
    }
    return found->second;
  }

  v1::Period& period_in(const Json& item) {
    return *challenge_.list.mutable_periods(static_cast<int>(
        whole_number("t", member(item, "t"), 0, challenge_.list.periods_size() - 1)));
  }

  Challenge challenge_;
  std::map<std::int64_t, std::string> names_;
  std::set<std::int64_t> links_;
};

}  // namespace

bool is_of_challenge(const Document& document) {
  const std::set<std::string> keys = top_keys(document);
  return keys.contains("num_time_slots") || keys.contains("max_segments") ||
         keys.contains("interventions");
}

Challenge read_challenge(std::span<const Document> documents) {
  ChallengeReader reader;
  const auto read = [&](const char* key, const char* what, auto part) {
    const auto has_key = [&](const Document& document) { return top_keys(document).contains(key); };
    const auto found = std::ranges::find_if(documents, has_key);
    if (found == documents.end() || documents.size() > 3) {
      throw InputError(fmt::format(
          "an instance of the ROADEF challenge is three files: its network, its traffic matrix and "
          "its scenario; {}",
          found == documents.end() ? fmt::format("no file has the {}, with \"{}\"", what, key)
                                   : "give no others"));
    }
    const std::vector<Json> values = parse_json_values(*found);
    try {
      if (values.size() > 1) {
        throw InputError("the file must hold only one object");
      }
      (reader.*part)(values.front());
    } catch (const InputError& error) {
      throw error.at(found->name);
    }
  };
  read("links", "network", &ChallengeReader::read_network);
  read("num_time_slots", "traffic matrix", &ChallengeReader::read_matrix);
  read("max_segments", "scenario", &ChallengeReader::read_scenario);
  return std::move(reader).finish();
}

// A demand is known by its place in the matrix. One that is left out follows the IGP.
std::string challenge_solution(const Challenge& challenge, const v1::Schedule& schedule) {
  std::map<std::string_view, int> places;
  for (const v1::Demand& demand : challenge.list.network().demands()) {
    places.emplace(demand.id(), static_cast<int>(places.size()));
  }
  std::vector<std::string> entries;
  for (int slot = 0; const v1::Routing& routing : schedule.periods()) {
    if (!routing.unrouted().empty()) {
      throw InputError(
          fmt::format("the challenge needs a route for every demand, and {} has none in period {}",
                      quote(routing.unrouted(0).demand()), slot));
    }
    for (const v1::Route& route : routing.routes()) {
      std::vector<std::int64_t> waypoints;
      for (const v1::Segment& segment : route.segments()) {
        waypoints.push_back(challenge.node_ids.at(segment.node()));
      }
      if (waypoints.size() > 1) {
        waypoints.pop_back();
        entries.push_back(fmt::format(R"(    {{"d": {}, "t": {}, "w": [{}]}})",
                                      places.at(route.demand()), slot, fmt::join(waypoints, ", ")));
      }
    }
    ++slot;
  }
  return fmt::format("{{\n  \"srpaths\": [\n{}\n  ]\n}}\n", fmt::join(entries, ",\n"));
}

}  // namespace fluxo::formats
