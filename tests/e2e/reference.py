"""Checks routings against networks, both in their JSON form, with none of Fluxo's code."""

import math
from collections import defaultdict

FORTZ_THORUP = {"breakpoints": [1 / 3, 2 / 3, 0.9, 1, 1.1], "slopes": [1, 3, 10, 70, 500, 5000]}


def congestion(load, capacity, curve):
    bounds = [0, *curve["breakpoints"], math.inf]
    return sum(
        slope * max(0, min(load, end * capacity) - start * capacity)
        for slope, start, end in zip(curve["slopes"], bounds, bounds[1:])
    )


def usable_arcs(network):
    down = {node["id"] for node in network["nodes"] if node.get("down")}
    return {
        arc["id"]: arc
        for arc in network["arcs"]
        if arc["capacity"] > 0 and not arc.get("down") and not {arc["source"], arc["target"]} & down
    }


def reason_unrouted(network, demand):
    """None if the demand has a path."""
    down = {node["id"] for node in network["nodes"] if node.get("down")}
    if demand["source"] in down:
        return "UNROUTED_REASON_SOURCE_DOWN"
    if demand["target"] in down:
        return "UNROUTED_REASON_TARGET_DOWN"
    arcs = usable_arcs(network).values()
    reached, frontier = set(), {demand["source"]}
    while frontier:
        reached |= frontier
        frontier = {arc["target"] for arc in arcs if arc["source"] in frontier} - reached
    return None if demand["target"] in reached else "UNROUTED_REASON_NO_PATH"


def loads(network, routing):
    volumes = {demand["id"]: demand["volume"] for demand in network["demands"]}
    result = defaultdict(float)
    for route in routing["routes"]:
        for arc in route["arcs"]:
            result[arc] += volumes[route["demand"]]
    return result


def figures(network, routing, curve=FORTZ_THORUP):
    """Asserts that the routing is valid, and works out its figures."""
    arcs = usable_arcs(network)
    demands = {demand["id"]: demand for demand in network["demands"]}
    listed = [entry["demand"] for entry in routing["routes"] + routing["unrouted"]]
    assert sorted(listed) == sorted(demands)
    for entry in routing["unrouted"]:
        assert entry["reason"] == reason_unrouted(network, demands[entry["demand"]])

    cost = 0
    for route in routing["routes"]:
        demand = demands[route["demand"]]
        assert set(route["arcs"]) <= arcs.keys(), f"{route} has an arc that is not usable"
        path = [arcs[name] for name in route["arcs"]]
        nodes = [demand["source"]] + [arc["target"] for arc in path]
        assert nodes == [arc["source"] for arc in path] + [demand["target"]], route
        assert len(set(nodes)) == len(nodes), route
        own = demand.get("arc_costs", {})
        cost += demand["volume"] * sum(own.get(arc["id"], arc.get("cost", 1)) for arc in path)

    used = [(load, arcs[name]["capacity"]) for name, load in loads(network, routing).items()]
    return {
        "cost": cost,
        "congestion": sum(congestion(load, room, curve) for load, room in used),
        "max_utilization": max((load / room for load, room in used), default=0),
        "overload": sum(load - room for load, room in used if load > room * (1 + 1e-9)),
        "routed_demands": len(routing["routes"]),
        "unrouted_demands": len(routing["unrouted"]),
    }


def check(network, routing, curve=FORTZ_THORUP):
    """Asserts that the routing is valid and its summary true. Returns the summary."""
    expected = figures(network, routing, curve)
    summary = routing["summary"]
    for name, value in expected.items():
        assert math.isclose(summary[name], value, rel_tol=1e-7), (name, summary[name], value)
    assert (summary["fit"] == "FIT_FITS") == (expected["overload"] == 0)
    assert summary.get("lower_bound", 0) <= summary["objective_value"]
    assert ("gap" in summary) == ("lower_bound" in summary)
    return summary


def check_front(network, front, curve=FORTZ_THORUP):
    """Asserts that every point is true and that none beats another. Returns their summaries."""
    summaries = [check(network, point, curve) for point in front["points"]]
    for cheaper, calmer in zip(summaries, summaries[1:]):
        assert cheaper["cost"] < calmer["cost"] and cheaper["congestion"] > calmer["congestion"]
    assert len({point["id"] for point in front["points"]}) == len(summaries)
    assert sum(point["knee"] for point in front["points"]) == 1
    return summaries


def paths(routing):
    return {route["demand"]: route["arcs"] for route in routing["routes"]}
