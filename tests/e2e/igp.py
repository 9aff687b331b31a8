"""Where the IGP and segment lists take traffic, with none of Fluxo's code."""

import heapq
import math
from collections import defaultdict

# Metrics that differ by less than this share are equal.
TIE = 1e-12


def metric(arc):
    return arc.get("igp_metric") or arc.get("cost", 1) or 1


def own_route(demand):
    """The list that needs nothing installed."""
    return [{"node": demand["target"]}]


class Igp:
    """Equal-cost shortest paths. A target's are worked out once, when they are first needed."""

    def __init__(self, arcs):
        """`arcs` has the usable ones, by id."""
        self.arcs = arcs
        self.into = defaultdict(list)
        for arc in arcs.values():
            self.into[arc["target"]].append((arc["source"], metric(arc), arc))
        self.trees = {}

    def toward(self, target):
        """For each node that reaches the target: (its distance, its next arcs)."""
        if target not in self.trees:
            distances, heap = {}, [(0, target)]
            while heap:
                distance, node = heapq.heappop(heap)
                if node not in distances:
                    distances[node] = distance
                    for source, length, _ in self.into[node]:
                        if source not in distances:
                            heapq.heappush(heap, (distance + length, source))
            tree = self.trees[target] = {node: (far, []) for node, far in distances.items()}
            for node, distance in distances.items():
                for source, length, arc in self.into[node]:
                    far, onward = tree[source]
                    if distance < far and distance + length <= far * (1 + TIE):
                        onward.append(arc)
        return self.trees[target]

    def flow(self, source, target):
        """(arc, share) for each arc on the way. A node's arcs come after all that enter it."""
        tree = self.toward(target)
        inflow, heap, flow = {source: 1}, [(0, source)], []
        while heap:
            node = heapq.heappop(heap)[1]
            onward = tree[node][1]
            for arc in onward:
                ahead = arc["target"]
                if ahead not in inflow:
                    inflow[ahead] = 0
                    heapq.heappush(heap, (-tree[ahead][0], ahead))
                share = inflow[node] / len(onward)
                inflow[ahead] += share
                flow.append((arc, share))
        return flow

    def flows(self, demand, segments):
        """The flow() of each segment. None if the list cannot be followed to the target."""
        at, flows = demand["source"], []
        for segment in segments:
            if "arc" in segment:
                arc = self.arcs.get(segment["arc"])
                if not arc or arc["source"] != at:
                    return None
                flows.append([(arc, 1)])
                at = arc["target"]
            else:
                if at == segment["node"] or at not in self.toward(segment["node"]):
                    return None
                flows.append(self.flow(at, segment["node"]))
                at = segment["node"]
        return flows if at == demand["target"] else None

    def shares(self, demand, segments):
        """How much of the demand the list puts on each arc. None if it cannot be followed."""
        if (flows := self.flows(demand, segments)) is None:
            return None
        shares = {}
        for flow in flows:
            for arc, share in flow:
                shares[arc["id"]] = shares.get(arc["id"], 0) + share
        return shares

    def longest(self, demand, segments, length):
        """The most that length(arc) adds up to on any path that the list can take."""
        total = 0
        for flow in self.flows(demand, segments):
            reach = defaultdict(float)
            for arc, _ in flow:
                reach[arc["target"]] = max(reach[arc["target"]], reach[arc["source"]] + length(arc))
            total += max(reach.values())
        return total

    def forces(self, demand, segments, path):
        """Whether all of the demand takes exactly these arc ids."""
        flows = self.flows(demand, segments)
        return flows is not None and [arc["id"] for flow in flows for arc, _ in flow] == path

    def sole_path(self, source, target):
        """The arc ids of the only shortest path. None if there are several, or none."""
        tree, path = self.toward(target), []
        while source != target:
            if source not in tree or len(tree[source][1]) > 1:
                return None
            (arc,) = tree[source][1]
            path.append(arc["id"])
            source = arc["target"]
        return path

    def fewest_to_force(self, path):
        """How many segments it takes to force the arc ids.

        Any stretch of an only shortest path is one too, so the longest segment is always best.
        """
        count = start = 0
        while start < len(path):
            source, end = self.arcs[path[start]]["source"], start + 1
            while end < len(path) and path[start : end + 1] == self.sole_path(
                source, self.arcs[path[end]]["target"]
            ):
                end += 1
            count, start = count + 1, end
        return count

    def fewest_between(self, source, target, node_segments_only):
        """How many segments it takes to force any path at all. Infinite if none can."""
        count, reached, frontier = 0, {target}, {target}
        while frontier and source not in reached:
            found = {a for b in frontier for a in self.toward(b) if self.sole_path(a, b)}
            if not node_segments_only:
                found |= {a for b in frontier for a, _, _ in self.into[b]}
            count, reached, frontier = count + 1, reached | found, found - reached
        return count if source in reached else math.inf
