"""Checks routings against networks, both in their JSON form, with none of Fluxo's code."""

import math
from collections import defaultdict

from igp import Igp, own_route

FORTZ_THORUP = {"breakpoints": [1 / 3, 2 / 3, 0.9, 1, 1.1], "slopes": [1, 3, 10, 70, 500, 5000]}
SHED = "UNROUTED_REASON_SHED"
CONSTRAINTS = "UNROUTED_REASON_CONSTRAINTS"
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


def check_limits(demand, arcs, longest):
    """`arcs` are all that it can cross, and longest(length) measures its longest path."""
    assert longest(lambda _: 1) <= (demand.get("max_hops") or math.inf), demand
    delay = longest(lambda arc: arc.get("delay_ms", 0))
    assert delay <= (demand.get("max_delay_ms") or math.inf) * (1 + 1e-9), demand
    for arc in arcs:
        tags = set(arc.get("tags", []))
        assert not {arc["source"], arc["target"]} & set(demand.get("avoid_nodes", [])), demand
        assert not tags & set(demand.get("avoid_tags", [])), demand
        assert tags >= set(demand.get("require_tags", [])), demand


def check_path(demand, path):
    """Asserts that the arcs are a simple path of the demand's, within its constraints."""
    nodes = [demand["source"]] + [arc["target"] for arc in path]
    assert nodes == [arc["source"] for arc in path] + [demand["target"]], demand
    assert len(set(nodes)) == len(nodes), demand
    if any(map(demand.get, LIMITS)):
        check_limits(demand, path, lambda length: sum(map(length, path)))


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


def has_segments_alone(route):
    return bool(route.get("segments")) and not route["arcs"]


def lists_of(route):
    """(list, arcs) for the path or each part, and for the backup. A list may be empty."""
    lists = [(part.get("segments", []), part["arcs"]) for part in route.get("parts") or [route]]
    if route["backup_arcs"] or route.get("backup_segments"):
        lists.append((route.get("backup_segments", []), route["backup_arcs"]))
    return lists


def is_steered(demand, route):
    lists = (part.get("segments") for part in route.get("parts") or [route])
    return any(segments and segments != own_route(demand) for segments in lists)


def footprint(igp, demand, route):
    """How much of its demand the route puts on each arc.

    A list that has become impossible gives way to the IGP's own route.
    """
    if has_segments_alone(route):
        return igp.shares(demand, route["segments"]) or igp.shares(demand, own_route(demand)) or {}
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
    assert not route.get("segments"), route
    for part in route["parts"]:
        assert set(part["arcs"]) <= arcs.keys(), f"{route}: not usable"
        check_path(demand, [arcs[name] for name in part["arcs"]])


def check_paths(arcs, demand, route):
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


def check_segments(igp, demand, route):
    """Asserts that the list can be followed, and that every path it can take is valid."""
    segments = route["segments"]
    assert not any(map(route.get, ("parts", "backup_arcs", "backup_segments"))), route
    shares = igp.shares(demand, segments)
    assert shares, f"{route}: cannot be followed"
    if any(map(demand.get, LIMITS)):
        arcs = [igp.arcs[name] for name in shares]
        check_limits(demand, arcs, lambda length: igp.longest(demand, segments, length))
    pin = demand.get("pinned_arcs")
    broken = bool(pin) and not igp.forces(demand, segments, pin)
    assert route.get("pin_broken", False) == broken, route
    return shares


def check_route(igp, demand, route):
    """Asserts that a route of any kind is valid. Returns its footprint."""
    if has_segments_alone(route):
        return check_segments(igp, demand, route)
    check_paths(igp.arcs, demand, route)
    if any(segments for segments, _ in lists_of(route)):
        for segments, path in lists_of(route):
            assert igp.forces(demand, segments, path), f"{route}: not forced"
            assert len(segments) == igp.fewest_to_force(path), f"{route}: not a shortest list"
            unsteered = igp.forces(demand, own_route(demand), path)
            assert not unsteered or segments == own_route(demand), f"{route}: needs no steering"
    return footprint(igp, demand, route)


def most_segments(policy, node):
    return min(owner.get("max_segments") or math.inf for owner in (policy, node))


def steers(policy):
    return policy.get("forwarding") == "FORWARDING_SEGMENTS"


def check_rules(policy, source, demand, route):
    """Asserts that the route is of the kind asked for, and that its source can take its lists."""
    if demand["source"] == demand["target"]:
        return
    limit, nodes_only = most_segments(policy, source), policy.get("node_segments_only", False)
    assert has_segments_alone(route) == steers(policy), route
    for segments, _ in lists_of(route):
        assert bool(segments) == (steers(policy) or nodes_only or limit < math.inf), route
        assert len(segments) <= limit, route
        assert not nodes_only or all("node" in segment for segment in segments), route


def check_unrouted(igp, policy, nodes, demand, reason):
    source, target = demand["source"], demand["target"]
    if nodes[source].get("down"):
        assert reason == "UNROUTED_REASON_SOURCE_DOWN", demand
    elif nodes[target].get("down"):
        assert reason == "UNROUTED_REASON_TARGET_DOWN", demand
    elif source not in igp.toward(target):
        assert reason == "UNROUTED_REASON_NO_PATH", demand
    elif reason != SHED:
        assert reason == CONSTRAINTS, demand
        if policy is not None and not any(map(demand.get, LIMITS)):
            fewest = igp.fewest_between(source, target, policy.get("node_segments_only"))
            assert not steers(policy), demand
            assert fewest == math.inf or fewest > most_segments(policy, nodes[source]), demand


def loads(network, routing):
    igp = Igp(usable_arcs(network))
    demands = {demand["id"]: demand for demand in network["demands"]}
    result = defaultdict(float)
    for route in routing["routes"]:
        demand = demands[route["demand"]]
        for arc, share in footprint(igp, demand, route).items():
            result[arc] += share * demand["volume"]
    return result


def has_lists(routing):
    return any(segments for route in routing["routes"] for segments, _ in lists_of(route))


def figures(network, routing, curve=FORTZ_THORUP, policy=None):
    """Asserts that the routing is valid, and works out its figures.

    With a policy, it also asserts that policy's and the nodes' rules on segments.
    """
    arcs = usable_arcs(network)
    igp = Igp(arcs)
    nodes = {node["id"]: node for node in network["nodes"]}
    demands = {demand["id"]: demand for demand in network["demands"]}
    listed = [entry["demand"] for entry in routing["routes"] + routing["unrouted"]]
    assert sorted(listed) == sorted(demands)
    # A routing with no lists shows that the policy has no rule on them.
    rules = {} if policy is None and not has_lists(routing) else policy
    for entry in routing["unrouted"]:
        check_unrouted(igp, rules, nodes, demands[entry["demand"]], entry["reason"])
    shed = [demands[entry["demand"]] for entry in routing["unrouted"] if entry["reason"] == SHED]

    cost, steered, carried = 0, 0, defaultdict(float)
    for route in routing["routes"]:
        demand = demands[route["demand"]]
        own = demand.get("arc_costs", {})
        for name, share in check_route(igp, demand, route).items():
            carried[name] += share * demand["volume"]
            cost += share * demand["volume"] * own.get(name, arcs[name].get("cost", 1))
        steered += is_steered(demand, route)
        if policy is not None:
            check_rules(policy, nodes[demand["source"]], demand, route)

    drained = {node["id"] for node in network["nodes"] if node.get("drained")}
    used = [(load, arcs[name]["capacity"]) for name, load in carried.items()]
    return {
        "cost": cost,
        "congestion": sum(congestion(load, room, curve) for load, room in used),
        "max_utilization": max((load / room for load, room in used), default=0),
        "overload": sum(load - room for load, room in used if load > room * (1 + 1e-9)),
        "drained_load": sum(
            load
            for name, load in carried.items()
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
        **({"steered_demands": steered} if has_lists(routing) else {}),
    }


def check(network, routing, curve=FORTZ_THORUP, policy=None):
    """Asserts that the routing is valid and its summary true. Returns the summary."""
    expected = figures(network, routing, curve, policy)
    summary = routing["summary"]
    assert ("steered_demands" in summary) == ("steered_demands" in expected)
    for name, value in expected.items():
        assert math.isclose(summary[name], value, rel_tol=1e-7), (name, summary[name], value)
    assert (summary["fit"] == "FIT_FITS") == (expected["overload"] + expected["shed_demands"] == 0)
    assert summary.get("split_demands", 0) == sum(len(parts_of(r)) > 1 for r in routing["routes"])
    assert summary.get("lower_bound", 0) <= summary["objective_value"]
    assert summary.get("shed_lower_bound", 0) <= summary["shed_volume"]
    assert ("gap" in summary) == ("lower_bound" in summary)
    return summary


def check_front(network, front, curve=FORTZ_THORUP, policy=None):
    """Asserts that every point is true and that none beats another. Returns their summaries."""
    summaries = [check(network, point, curve, policy) for point in front["points"]]
    for cheaper, calmer in zip(summaries, summaries[1:]):
        assert cheaper["cost"] < calmer["cost"] and cheaper["congestion"] > calmer["congestion"]
    assert len({point["id"] for point in front["points"]}) == len(summaries)
    assert sum(point["knee"] for point in front["points"]) == 1
    return summaries


def paths(routing):
    """Each route's parts, arcs, or else segments."""
    return {
        route["demand"]: route.get("parts") or route["arcs"] or route.get("segments", [])
        for route in routing["routes"]
    }


def moved(before, after):
    """The demands that both routings route, on different paths or with different lists."""
    old, new = (
        {r["demand"]: (r["arcs"], r.get("parts"), r.get("segments")) for r in routing["routes"]}
        for routing in (before, after)
    )
    return {demand for demand, installed in new.items() if old.get(demand, installed) != installed}


def excess(shares, others):
    differences = {arc: share - others.get(arc, 0) for arc, share in shares.items()}
    return {arc: difference for arc, difference in differences.items() if difference > 1e-12}


def check_rollout(network, before, changes, rollout):
    """Follows the steps, and asserts that just the arcs that they push above capacity are named.

    `network` is the new one. Until it is replaced, an old list follows that network's IGP.
    """
    igp = Igp(usable_arcs(network))
    demands = {demand["id"]: demand for demand in network["demands"]}
    volumes = {name: demand["volume"] for name, demand in demands.items()}
    capacities = {arc["id"]: arc["capacity"] for arc in network["arcs"]}
    staying = demands.keys() - {entry["demand"] for entry in changes["unrouted"]}
    held, new = (
        {
            route["demand"]: footprint(igp, demands[route["demand"]], route)
            for route in routing["routes"]
            if route["demand"] in staying
        }
        for routing in (before, changes)
    )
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
