#include "clients/formats/routers/igp_listing.h"

#include <algorithm>
#include <map>
#include <tuple>

#include <absl/strings/str_split.h>

#include "clients/formats/routers/frr_values.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

// One router's report of one neighbour. It borrows the text.
struct Adjacency {
  bool ospf = false;
  // Counts IS-IS's levels and areas.
  std::size_t section = 0;
  std::string_view router;
  std::string_view neighbour;
  bool on_lan = false;
  bool unnumbered = false;
  std::string_view address;
  std::uint32_t metric = 0;
  std::uint32_t sid = 0;
};

struct IgpListing {
  std::size_t sections = 0;
  std::vector<Adjacency> adjacencies;
  // Of IS-IS's node SIDs, by prefix.
  std::map<std::string_view, std::uint32_t> indexes;
  std::set<std::string_view> overloaded;
};

// The word that follows, if the line starts so.
std::optional<std::string_view> word_after(std::string_view start, std::string_view line) {
  if (!line.starts_with(start)) {
    return std::nullopt;
  }
  line = trimmed(line.substr(start.size()));
  return line.substr(0, line.find_first_of(" ,"));
}

std::uint32_t listed_number(std::string_view word) {
  return static_cast<std::uint32_t>(whole_number(word).value_or(0));
}

class ListingReader {
 public:
  IgpListing read(std::string_view text) && {
    for (const auto piece : absl::StrSplit(absl::string_view(text.data(), text.size()), '\n')) {
      const std::string_view line(piece.data(), piece.size());
      read_isis(trimmed(line), line.find_first_not_of(' '));
      read_ospf(trimmed(line));
    }
    return std::move(listing_);
  }

 private:
  void begin(Adjacency adjacency) {
    adjacency.section = listing_.sections;
    adjacency.router = router_;
    open_ = &listing_.adjacencies.emplace_back(adjacency);
  }

  // As in "r1.00-00  350  0x00000005  0x5627  1155  0/0/0". A LAN's LSP has no 00 before the dash.
  void read_lsp_heading(std::string_view line) {
    constexpr std::string_view kFirst = ".00-00";
    const std::string_view id = line.substr(0, line.find(' '));
    const std::size_t dot = id.size() - std::min(id.size(), kFirst.size());
    router_ = id.substr(dot).starts_with(".00-") ? id.substr(0, dot) : "";
    if (id.ends_with(kFirst) && line.ends_with("/1")) {
      listing_.overloaded.insert(router_);
    }
  }

  void read_isis(std::string_view line, std::size_t indent) {
    if (indent == 0) {
      listing_.sections += line.ends_with("link-state database:") ? 1U : 0U;
      read_lsp_heading(line);
      open_ = nullptr;
    } else if (indent == 2) {
      open_ = nullptr;
      prefix_ = word_after("Extended IP Reachability:", line).value_or("");
      if (const auto id = word_after("Extended Reachability:", line); id && !router_.empty()) {
        begin({.neighbour = *id, .on_lan = !id->ends_with(".00")});
      }
    } else if (const auto index = word_after("SR Prefix-SID Index:", line);
               index && line.find("Algorithm: 0,") != std::string_view::npos) {
      listing_.indexes.emplace(prefix_, listed_number(*index));
    } else if (open_ != nullptr) {
      read_isis_detail(line, *open_);
    }
  }

  static void read_isis_detail(std::string_view line, Adjacency& adjacency) {
    for (const char* start :
         {"Local Interface IP Address(es):", "Local Interface IPv6 Address(es):"}) {
      if (const auto address = word_after(start, line); address && adjacency.address.empty()) {
        adjacency.address = *address;
      }
    }
    adjacency.unnumbered = adjacency.unnumbered || line.starts_with("Link Local");
    if (const auto sid = word_after("Adjacency-SID:", line);
        sid && line.find("F:0 B:0, V:1, L:1, S:0") != std::string_view::npos) {
      adjacency.sid = listed_number(*sid);
    }
  }

  void read_ospf(std::string_view line) {
    if (line.starts_with("Router Link States")) {
      ++listing_.sections;
    } else if (const auto router = word_after("Advertising Router:", line)) {
      router_ = *router;
    } else if (line.starts_with("Link connected to:")) {
      open_ = nullptr;
      const bool lan = line.ends_with("Transit Network");
      if (lan || line.ends_with("(point-to-point)")) {
        begin({.ospf = true, .on_lan = lan});
      }
    } else if (open_ != nullptr && open_->ospf) {
      read_ospf_detail(line, *open_);
    }
  }

  static void read_ospf_detail(std::string_view line, Adjacency& adjacency) {
    if (line.starts_with("(Link ID)")) {
      adjacency.neighbour = line.substr(line.rfind(' ') + 1);
    } else if (const auto address = word_after("(Link Data) Router Interface address:", line)) {
      // An interface with no address gives its index.
      adjacency.unnumbered = address->starts_with("0.");
      adjacency.address = adjacency.unnumbered ? "" : *address;
    } else if (const auto metric = word_after("TOS 0 Metric:", line)) {
      adjacency.metric = listed_number(*metric);
    }
  }

  IgpListing listing_;
  std::string_view router_;
  std::string_view prefix_;
  // The last of the listing's, while its lines go on.
  Adjacency* open_ = nullptr;
};

void mend_edge(const Adjacency& adjacency, Edge& edge) {
  if (adjacency.sid != 0) {
    edge.arc.set_adjacency_sid(adjacency.sid);
  }
  if (edge.cut_metric && adjacency.metric != 0) {
    edge.cut_metric = false;
    if (edge.arc.has_igp_metric()) {
      edge.arc.set_igp_metric(adjacency.metric);
    } else {
      edge.arc.set_cost(adjacency.metric);
    }
  }
}

// Returns the adjacencies that have no edge, each once however many levels have it.
std::vector<const Adjacency*> mend_edges(const IgpListing& listing,
                                         std::vector<Database>& databases) {
  std::map<std::pair<bool, std::string_view>, std::vector<Edge*>> edges;
  for (Database& database : databases) {
    for (Edge& edge : database.edges) {
      if (!edge.local_address.empty() && (edge.bandwidth || !edge.target_key.empty())) {
        edges[{database.ospf, edge.local_address}].push_back(&edge);
      }
    }
  }
  std::vector<const Adjacency*> missing;
  using Ends = std::pair<std::string_view, std::string_view>;
  std::map<std::pair<std::size_t, Ends>, std::size_t> parallel;
  std::set<std::pair<Ends, std::size_t>> counted;
  for (const Adjacency& one : listing.adjacencies) {
    const Ends ends(one.router, one.neighbour);
    if (const auto found = edges.find({one.ospf, one.address});
        found != edges.end() && !one.on_lan) {
      std::ranges::for_each(found->second, [&](Edge* edge) { mend_edge(one, *edge); });
    } else if ((one.on_lan || !one.unnumbered) &&
               counted.emplace(ends, parallel[{one.section, ends}]++).second) {
      missing.push_back(&one);
    }
  }
  return missing;
}

void mend_node_sids(const IgpListing& listing, std::vector<Database>& databases) {
  for (Database& database : databases) {
    for (Router& router : database.routers) {
      const auto index = listing.indexes.find(router.router_id + "/32");
      if (!database.ospf && router.node_sid != 0 && index != listing.indexes.end()) {
        router.node_sid = router.first_label + index->second;
      }
    }
  }
}

constexpr std::string_view kMissingLinksAdvice =
    "so the predicted loads are wrong; make each link point-to-point, with `link-params` at both "
    "ends";

// What a router says has come over some link.
std::size_t count_routers_without_edges(const Reading& reading,
                                        const std::vector<Database>& databases) {
  std::set<std::string_view> labels;
  for (const Database& database : databases) {
    std::set<std::string_view> joined;
    for (const Edge& edge : database.edges) {
      joined.insert({edge.source_key, edge.target_key});
    }
    for (const Router& router : database.routers) {
      if (!joined.empty() && !router.heard_in.empty() && !joined.contains(router.key)) {
        labels.insert(router.label());
      }
    }
  }
  if (!labels.empty()) {
    reading.warn(fmt::format(
        "the IGP reaches routers that have no link in the TE database: {}, such as {}, {}",
        labels.size(), quote(*labels.begin()), kMissingLinksAdvice));
  }
  return labels.size();
}

}  // namespace

IgpComparison compare_with_igp(const Reading& reading, std::vector<Database>& databases) {
  const IgpListing listing = ListingReader().read(reading.document.text);
  if (listing.sections == 0) {
    return {.missing_arcs = count_routers_without_edges(reading, databases)};
  }
  mend_node_sids(listing, databases);
  const std::vector<const Adjacency*> missing = mend_edges(listing, databases);
  if (!missing.empty()) {
    reading.warn(
        fmt::format("the IGP has arcs that the TE database lacks: {}, such as from {} to {}, {}",
                    missing.size(), quote(missing.front()->router),
                    quote(missing.front()->neighbour), kMissingLinksAdvice));
  }
  for (const std::string_view router : listing.overloaded) {
    reading.warn(fmt::format(
        "router {} has set the overload bit, so the IGP leads nothing through it, and the "
        "predicted loads are wrong; drain its node",
        quote(router)));
  }
  return {.listed = true, .missing_arcs = missing.size()};
}

}  // namespace fluxo::formats
