#include "clients/formats/routers/two_way_check.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <tuple>

#include "clients/formats/routers/finding.h"
#include "clients/formats/routers/subnet.h"

namespace fluxo::formats {
namespace {

// What an edge says of its own end and of the other. None if it takes no part in a round.
using Claim = std::optional<std::pair<std::string, std::string>>;

// Pairs edges in rounds, from the surest evidence to the weakest. It borrows the edges.
class Pairer {
 public:
  explicit Pairer(std::vector<Edge>& edges) : edges_(&edges), single_(edges.size()) {
    std::iota(single_.begin(), single_.end(), 0);
  }

  // Pairs an edge with the first whose offer mirrors its claim.
  template <class Seek, class Offer>
  void round(Seek seek, Offer offer) {
    using Key = std::tuple<std::optional<std::size_t>, std::optional<std::size_t>, std::string,
                           std::string>;
    std::multimap<Key, std::size_t> offers;
    for (const std::size_t i : single_) {
      const Edge& edge = (*edges_)[i];
      if (const Claim claim = offer(edge)) {
        offers.emplace(Key(edge.target, edge.source, claim->second, claim->first), i);
      }
    }
    for (const std::size_t i : single_) {
      Edge& edge = (*edges_)[i];
      const Claim claim = edge.reverse ? std::nullopt : seek(edge);
      if (!claim) {
        continue;
      }
      auto [at, end] = offers.equal_range({edge.source, edge.target, claim->first, claim->second});
      for (; at != end && !edge.reverse; at = offers.erase(at)) {
        if (Edge& other = (*edges_)[at->second]; !other.reverse) {
          edge.reverse = at->second;
          other.reverse = i;
        }
      }
    }
    std::erase_if(single_, [&](std::size_t i) { return (*edges_)[i].reverse.has_value(); });
  }

  template <class Seek>
  void round(Seek seek) {
    round(seek, seek);
  }

 private:
  std::vector<Edge>* edges_;
  std::vector<std::size_t> single_;
};

Claim claim_if(bool takes_part, const std::string& own, const std::string& other) {
  return takes_part ? Claim({own, other}) : std::nullopt;
}

void pair_edges(std::vector<Edge>& edges) {
  using Field = std::string Edge::*;
  constexpr std::array<std::pair<Field, Field>, 2> kEnds{
      {{&Edge::local_identifier, &Edge::remote_identifier},
       {&Edge::local_address, &Edge::remote_address}}};
  Pairer pairer(edges);
  for (const auto& ends : kEnds) {
    pairer.round([&](const Edge& edge) {
      return claim_if(!(edge.*ends.second).empty(), edge.*ends.first, edge.*ends.second);
    });
  }
  for (const auto& ends : kEnds) {
    pairer.round(
        [&](const Edge& edge) {
          return claim_if(!(edge.*ends.second).empty(), "", edge.*ends.second);
        },
        [&](const Edge& edge) { return claim_if(true, edge.*ends.first, ""); });
  }
  // Those that do not name the other interface pair by the nearest address within their subnet.
  for (std::size_t length = kLongestPrefix + 1; length-- > 0;) {
    pairer.round([&](const Edge& edge) -> Claim {
      if (!edge.remote_address.empty() || !edge.remote_identifier.empty()) {
        return std::nullopt;
      }
      const std::string key = subnet_key(edge.local_address, std::max(length, edge.prefix_length));
      return claim_if(length == 0 || !key.empty(), key, key);
    });
  }
}

// Across a break, each side keeps the other's last report. So the two halves of a dead link can be
// in two dumps, each of which shows that one end has withdrawn.
bool withdrawn_somewhere(const LinkState& state, const Edge& edge, const Edge& reverse) {
  return std::ranges::any_of(edge.databases, [&](std::size_t database) {
    return !reverse.databases.contains(database) &&
           state.routers[reverse.source].heard_in.contains(database);
  });
}

}  // namespace

void check_both_ways(const Reading& reading, LinkState& state) {
  pair_edges(state.edges);
  Finding one_way(state);
  Finding disputed(state);
  for (Edge& edge : state.edges) {
    if (!edge.reverse) {
      one_way.add(edge);
      edge.arc.set_down(true);
    } else if (const Edge& reverse = state.edges[*edge.reverse];
               withdrawn_somewhere(state, edge, reverse) ||
               withdrawn_somewhere(state, reverse, edge)) {
      disputed.add(edge);
      edge.arc.set_down(true);
    }
  }
  one_way.warn(reading,
               "down, since a link counts only if both ends report it; a router may be cut off, or "
               "the other end may lack `link-params`");
  disputed.warn(reading,
                "down, since a link counts only if both ends report it, and in one of the dumps "
                "only one does");
}

}  // namespace fluxo::formats
