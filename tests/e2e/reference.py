"""Checks routings against networks, both in their JSON form, with none of Fluxo's code."""

import math
from collections import defaultdict

FORTZ_THORUP = {"breakpoints": [1 / 3, 2 / 3, 0.9, 1, 1.1], "slopes": [1, 3, 10, 70, 500, 5000]}
SHED = "UNROUTED_REASON_SHED"
LIMITS = ("max_delay_ms", "max_hops", "avoid_tags", "require_tags", "avoid_nodes")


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


def check_path(demand, path):
    """Asserts that the arcs are a simple path of the demand's, within its constraints."""
    nodes = [demand["source"]] + [arc["target"] for arc in path]
    assert nodes == [arc["source"] for arc in path] + [demand["target"]], demand
    assert len(set(nodes)) == len(nodes), demand
    if not any(map(demand.get, LIMITS)):
        return
    assert len(path) <= (demand.get("max_hops") or math.inf), demand
    delay = sum(arc.get("delay_ms", 0) for arc in path)
    assert delay <= (demand.get("max_delay_ms") or math.inf) * (1 + 1e-9), demand
    assert not set(nodes) & set(demand.get("avoid_nodes", [])), demand
    for arc in path:
        tags = set(arc.get("tags", []))
        assert not tags & set(demand.get("avoid_tags", [])), demand
        assert tags >= set(demand.get("require_tags", [])), demand


def hazards(protection, path):
    """What a backup of this protection must not share with the path."""
    shared = {("link", arc.get("link") or arc["id"]) for arc in path}
    if protection in ("PROTECTION_NODE", "PROTECTION_ALL"):
        shared |= {("node", arc["source"]) for arc in path[1:]}
    if protection in ("PROTECTION_RISK_GROUP", "PROTECTION_ALL"):
        shared |= {("group", name) for arc in path for name in arc.get("risk_groups", [])}
    return shared


def parts_of(route):
    """One path is one part."""
    return route.get("parts") or [{"share": 1, "arcs": route["arcs"]}]


def shares_of(route):
    """How much of its demand the route puts on each arc."""
    shares = defaultdict(float)
    for part in parts_of(route):
        for arc in part["arcs"]:
            shares[arc] += part["share"]
    return dict(shares)


def check_split(arcs, demand, route):
    shares = [part["share"] for part in route["parts"]]
    assert not route["arcs"] and not route["backup_arcs"], route
    assert not demand.get("protection") and not demand.get("pinned_arcs"), route
    assert shares == sorted(shares, reverse=True) and shares[-1] >= 0.01 - 1e-9, route
    assert abs(sum(shares) - 1) <= 1e-9, route
    assert 2 <= len({tuple(part["arcs"]) for part in route["parts"]}) == len(shares), route
    assert len(shares) <= (demand.get("max_paths") or 100), route
    assert shares_of(route).keys() <= arcs.keys(), f"{route}: not usable"
    for part in route["parts"]:
        check_path(demand, [arcs[name] for name in part["arcs"]])


def check_route(arcs, demand, route):
    """Asserts that path and backup are valid, and that what it lacks is reported."""
    if route.get("parts"):
        check_split(arcs, demand, route)
        return
    assert set(route["arcs"] + route["backup_arcs"]) <= arcs.keys(), f"{route}: not usable"
    path, backup = ([arcs[name] for name in route[key]] for key in ("arcs", "backup_arcs"))
    check_path(demand, path)
    protection = demand.get("protection")
    if backup:
        check_path(demand, backup)
        assert protection and not hazards(protection, path) & hazards(protection, backup), route
    assert route.get("unprotected", False) == bool(protection and path and not backup), route
    pin = demand.get("pinned_arcs")
    assert route.get("pin_broken", False) == bool(pin and pin != route["arcs"]), route


def reason_unrouted(network, demand):
    """None if the demand has a path, whatever its constraints."""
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
        for arc, share in shares_of(route).items():
            result[arc] += share * volumes[route["demand"]]
    return result


def figures(network, routing, curve=FORTZ_THORUP):
    """Asserts that the routing is valid, and works out its figures."""
    arcs = usable_arcs(network)
    demands = {demand["id"]: demand for demand in network["demands"]}
    listed = [entry["demand"] for entry in routing["routes"] + routing["unrouted"]]
    assert sorted(listed) == sorted(demands)
    for entry in routing["unrouted"]:
        reason = reason_unrouted(network, demands[entry["demand"]])
        assert entry["reason"] in ([reason] if reason else [SHED, "UNROUTED_REASON_CONSTRAINTS"])
        if entry["reason"] == "UNROUTED_REASON_CONSTRAINTS":
            assert any(demands[entry["demand"]].get(limit) for limit in LIMITS)
    shed = [demands[entry["demand"]] for entry in routing["unrouted"] if entry["reason"] == SHED]

    cost = 0
    for route in routing["routes"]:
        demand = demands[route["demand"]]
        check_route(arcs, demand, route)
        own = demand.get("arc_costs", {})
        cost += demand["volume"] * sum(
            share * own.get(name, arcs[name].get("cost", 1))
            for name, share in shares_of(route).items()
        )

    drained = {node["id"] for node in network["nodes"] if node.get("drained")}
    used = [(load, arcs[name]["capacity"]) for name, load in loads(network, routing).items()]
    return {
        "cost": cost,
        "congestion": sum(congestion(load, room, curve) for load, room in used),
        "max_utilization": max((load / room for load, room in used), default=0),
        "overload": sum(load - room for load, room in used if load > room * (1 + 1e-9)),
        "drained_load": sum(
            load
            for name, load in loads(network, routing).items()
            if arcs[name].get("drained") or arcs[name]["target"] in drained
        ),
        "routed_demands": len(routing["routes"]),
        "unrouted_demands": len(routing["unrouted"]),
        "shed_demands": len(shed),
        "shed_volume": sum(demand["volume"] for demand in shed),
        "unprotected_demands": sum("unprotected" in route for route in routing["routes"]),
        "unfit_backups": sum(
            any(
                arcs[name]["capacity"] * (1 + 1e-9) < demands[route["demand"]]["volume"]
                or arcs[name].get("drained")
                or arcs[name]["target"] in drained
                for name in route["backup_arcs"]
            )
            for route in routing["routes"]
        ),
        "broken_pins": sum("pin_broken" in route for route in routing["routes"]),
    }


def check(network, routing, curve=FORTZ_THORUP):
    """Asserts that the routing is valid and its summary true. Returns the summary."""
    expected = figures(network, routing, curve)
    summary = routing["summary"]
    for name, value in expected.items():
        assert math.isclose(summary[name], value, rel_tol=1e-7), (name, summary[name], value)
    assert (summary["fit"] == "FIT_FITS") == (expected["overload"] + expected["shed_demands"] == 0)
    assert summary.get("split_demands", 0) == sum(len(parts_of(r)) > 1 for r in routing["routes"])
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
    return {route["demand"]: route.get("parts") or route["arcs"] for route in routing["routes"]}


def moved(before, after):
    """The demands that both routings route, on different paths."""
    old = paths(before)
    return {demand for demand, arcs in paths(after).items() if old.get(demand, arcs) != arcs}


def excess(shares, others):
    differences = {arc: share - others.get(arc, 0) for arc, share in shares.items()}
    return {arc: difference for arc, difference in differences.items() if difference > 1e-12}


def check_rollout(network, before, changes, rollout):
    """Follows the steps, and asserts that just the arcs that they push above capacity are named."""
    volumes = {demand["id"]: demand["volume"] for demand in network["demands"]}
    capacities = {arc["id"]: arc["capacity"] for arc in network["arcs"]}
    gone = {entry["demand"] for entry in changes["unrouted"]}
    held, new = (
        {route["demand"]: shares_of(route) for route in routing["routes"]}
        for routing in (before, changes)
    )
    held = {d: shares for d, shares in held.items() if d in volumes and d not in gone}
    load = defaultdict(float)
    for demand, shares in held.items():
        for arc, share in shares.items():
            load[arc] += share * volumes[demand]
    steps = [step["demands"] for step in rollout.get("steps", [])]
    assert sorted(sum(steps, [])) == sorted(new)
    unsafe = set()
    for step in steps:
        for demand in step:
            for arc, share in excess(new[demand], held.setdefault(demand, {})).items():
                load[arc] += share * volumes[demand]
                if volumes[demand] > 0 and load[arc] > capacities[arc] * (1 + 1e-9):
                    unsafe.add(arc)
        for demand in step:
            for arc, share in excess(held[demand], new[demand]).items():
                load[arc] -= share * volumes[demand]
    assert unsafe == {entry["arc"] for entry in rollout.get("unsafe_arcs", [])}
