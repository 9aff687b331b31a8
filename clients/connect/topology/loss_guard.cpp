#include "clients/connect/topology/loss_guard.h"

#include <algorithm>
#include <set>

#include "clients/formats/routers/dump_loss.h"

namespace fluxo::connect {
namespace {

using IdSet = std::set<std::string_view>;

// The arcs that are up in the daemon and not in the view.
struct LostArcs {
  // A router at one end says that the link has gone.
  IdSet confirmed;
  // Their routers are silent, or one is and the other still reports the link.
  std::vector<const v1::Arc*> unconfirmed;
};

LostArcs lost_arcs(const v1::Network& live, const View& view) {
  const auto seen = formats::by_id(view.network.arcs());
  const auto withdraws = [&](const std::string& node, const std::string& address) {
    const auto router = view.heard.find(node);
    return router != view.heard.end() && !router->second.addresses.contains(address);
  };
  LostArcs lost;
  for (const v1::Arc& arc : live.arcs()) {
    const auto found = seen.find(arc.id());
    if (arc.down() || (found != seen.end() && !found->second->down())) {
      continue;
    }
    if ((view.heard.contains(arc.source()) && view.heard.contains(arc.target())) ||
        withdraws(arc.source(), arc.local_address()) ||
        withdraws(arc.target(), arc.remote_address())) {
      lost.confirmed.insert(arc.id());
    } else {
      lost.unconfirmed.push_back(&arc);
    }
  }
  return lost;
}

// The nodes that still hang together after the failures, if they are most of those that are up.
IdSet main_part(const v1::Network& live, const IdSet& failed) {
  std::map<std::string_view, std::vector<std::string_view>> neighbours;
  for (const v1::Arc& arc : live.arcs()) {
    if (!arc.down() && !failed.contains(arc.id())) {
      neighbours[arc.source()].push_back(arc.target());
    }
  }
  const auto up =
      static_cast<std::size_t>(std::ranges::count(live.nodes(), false, &v1::Node::down));
  IdSet reached;
  for (const v1::Node& start : live.nodes()) {
    std::vector<std::string_view> part;
    const auto reach = [&](std::string_view node) {
      if (reached.insert(node).second) {
        part.push_back(node);
      }
    };
    reach(start.id());
    for (std::size_t next = 0; next < part.size();) {
      std::ranges::for_each(neighbours[part[next++]], reach);
    }
    if (2 * part.size() > up) {
      return {part.begin(), part.end()};
    }
  }
  return {};
}

// An arc that one end still reports is in the database, and so is news of a failure.
formats::DumpLoss shrinkage(const v1::Network& live, v1::Network seen) {
  for (v1::Arc& arc : *seen.mutable_arcs()) {
    arc.set_down(false);
  }
  return formats::loss_to_dump(live, seen);
}

void put_back(const v1::Network& live, const std::vector<const v1::Arc*>& arcs, View& view) {
  v1::Network& seen = view.network;
  IdSet ends;
  for (const v1::Arc* arc : arcs) {
    view.spared.insert(arc->id());
    ends.insert({arc->source(), arc->target()});
  }
  auto& listed = *seen.mutable_arcs();
  const auto spared = [&](const v1::Arc& arc) { return view.spared.contains(arc.id()); };
  listed.erase(std::remove_if(listed.begin(), listed.end(), spared), listed.end());
  for (const v1::Arc* arc : arcs) {
    *listed.Add() = *arc;
  }
  for (const v1::Node& node : seen.nodes()) {
    ends.erase(node.id());
  }
  for (const v1::Node& node : live.nodes()) {
    if (ends.contains(node.id())) {
      *seen.add_nodes() = node;
    }
  }
}

}  // namespace

void LossGuard::interrupt() {
  filling_ = true;
  most_arcs_ = 0;
  shrunken_since_.reset();
}

Verdict LossGuard::judge(const v1::Network& live, View& view, Moment now) {
  if (settings_.allow_removal) {
    return {};
  }
  if (view.network.arcs().empty()) {
    interrupt();
    return {false, "the database has no links"};
  }
  if (!view.recognised && !live.nodes().empty()) {
    return {false,
            "the database has none of the daemon's routers; --allow-removal would put all of the "
            "daemon's network down"};
  }
  absent_arcs_.update(live.arcs(), view.network.arcs(), now);
  if (std::optional<std::string> doubt = doubt_in_whole(live, view, now)) {
    return {false, std::move(doubt)};
  }
  filling_ = false;
  return {true, spare_unconfirmed(live, view)};
}

std::optional<std::string> LossGuard::doubt_in_whole(const v1::Network& live, const View& view,
                                                     Moment now) {
  const formats::DumpLoss loss = shrinkage(live, view.network);
  if (!loss.nodes.is_most() && !loss.arcs.is_most()) {
    shrunken_since_.reset();
  } else if (!shrunken_since_) {
    interrupt();
    shrunken_since_ = now;
  }
  if (view.network.arcs_size() > most_arcs_) {
    most_arcs_ = view.network.arcs_size();
    grown_ = now;
  }
  if (shrunken_since_ && seconds_between(*shrunken_since_, now) < settings_.outage_seconds) {
    return fmt::format(
        "the database lacks {} of {} nodes and {} of {} arcs; that is believed if it lasts {} s",
        loss.nodes.lost, loss.nodes.of, loss.arcs.lost, loss.arcs.of, settings_.outage_seconds);
  }
  if (filling_ && seconds_between(grown_, now) < settings_.settle_seconds) {
    if (const LostArcs lost = lost_arcs(live, view);
        !lost.confirmed.empty() || !lost.unconfirmed.empty()) {
      return fmt::format(
          "the database lacks links, and may still be filling; they fail once it has not grown for "
          "{} s",
          settings_.settle_seconds);
    }
  }
  return std::nullopt;
}

// A router that is cut off keeps the others' reports until they expire, one by one. So if the
// network is split, the silence of its main part may only mean that the source is in another part.
std::optional<std::string> LossGuard::spare_unconfirmed(const v1::Network& live, View& view) const {
  LostArcs lost = lost_arcs(live, view);
  if (lost.unconfirmed.empty()) {
    return std::nullopt;
  }
  const IdSet main = main_part(live, lost.confirmed);
  const bool split = std::ranges::any_of(live.nodes(), [&](const v1::Node& node) {
    return view.heard.contains(node.id()) && !main.contains(node.id());
  });
  const auto out_of_sight = [&](const v1::Arc* arc) {
    return split && main.contains(arc->source());
  };
  const auto unseen = std::ranges::count_if(lost.unconfirmed, out_of_sight);
  const auto is_over = [&](const v1::Arc* arc) {
    return absent_arcs_.lasts(arc->id(), settings_.settle_seconds);
  };
  // An arc that is still listed has the fate of its link.
  IdSet failed_links;
  for (const v1::Arc* arc : lost.unconfirmed) {
    if (!out_of_sight(arc) && is_over(arc)) {
      failed_links.insert(arc->link());
    }
  }
  std::erase_if(lost.unconfirmed,
                [&](const v1::Arc* arc) { return failed_links.contains(arc->link()); });
  put_back(live, lost.unconfirmed, view);
  if (unseen == 0) {
    return std::nullopt;
  }
  return fmt::format(
      "the network is split, and routers of its main part are silent, so the source may be cut "
      "off; {} arcs stay up unseen",
      unseen);
}

}  // namespace fluxo::connect
