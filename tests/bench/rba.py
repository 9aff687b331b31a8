"""RBA, the choice of backups in Meta's Express Backbone (SIGCOMM 2023), as a baseline."""

import heapq
import math
from collections import defaultdict

from reference import check_path
from survival import cases, peak

# How much more steeply an arc's weight rises once its need is above its spare capacity.
STEEPNESSES = (2, 10, 100, 10_000)
# A backup shares a link with its path only where it must.
SHARED = 1e15


def shortest(out, source, target, weight):
    heap, done = [(0, source, [])], set()
    while True:
        length, node, path = heapq.heappop(heap)
        if node == target:
            return path
        if node not in done:
            done.add(node)
            for arc in out[node]:
                if arc["target"] not in done:
                    heapq.heappush(heap, (length + weight(arc), arc["target"], [*path, arc["id"]]))


def with_backups(network, routing, steepness, largest_first):
    arcs = {arc["id"]: arc for arc in network["arcs"]}
    demands = {demand["id"]: demand for demand in network["demands"]}
    out, spare = defaultdict(list), {name: arc["capacity"] for name, arc in arcs.items()}
    for arc in arcs.values():
        out[arc["source"]].append(arc)
    routes = [dict(route) for route in routing["routes"]]
    for route in routes:
        for name in route["arcs"]:
            spare[name] -= demands[route["demand"]]["volume"]
    if largest_first:
        routes.sort(key=lambda route: -demands[route["demand"]]["volume"])
    # What would move onto each arc if each link failed.
    reserved = defaultdict(lambda: defaultdict(float))
    for route in (route for route in routes if route["arcs"]):
        demand = demands[route["demand"]]
        links = {arcs[name]["link"] for name in route["arcs"]}

        def weight(arc):
            if arc["link"] in links:
                return SHARED
            need = demand["volume"] + max(reserved[arc["id"]][link] for link in links)
            room = max(spare[arc["id"]], 1e-9 * arc["capacity"])
            return need / room if need <= room else 1 + steepness * (need - room) / arc["capacity"]

        route["backup_arcs"] = shortest(out, demand["source"], demand["target"], weight)
        check_path(demand, [arcs[name] for name in route["backup_arcs"]])
        for name in set(route["backup_arcs"]) - set(route["arcs"]):
            for link in links:
                reserved[name][link] += demand["volume"]
    return {"routes": routes}


def least_worst(network, routing):
    """The best of eight settings, for a routing's paths, and how many demands that one loses."""
    best = (math.inf, 0)
    for steepness in STEEPNESSES:
        for largest_first in (False, True):
            backed = with_backups(network, routing, steepness, largest_first)
            loads, lost = cases(network, backed, ["link"])
            best = min(best, (max(peak(network, load) for load in loads.values()), len(lost)))
    return best
