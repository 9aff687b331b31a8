"""Checks schedules against their periods, with none of Fluxo's code."""

import copy
import json
import math

from reference import check, loads, paths, usable_arcs


def in_period(network, volumes=None, down=(), scale=1):
    """The network with these volumes, and with the links or arcs in `down` out."""
    result = copy.deepcopy(network)
    for demand in result["demands"]:
        volume = demand["volume"] if volumes is None else volumes.get(demand["id"], 0)
        demand["volume"] = scale * volume
    for arc in result["arcs"]:
        if {arc["id"], arc.get("link")} & set(down):
            arc["down"] = True
    return result


def segments_of(network, routing):
    sources = {demand["id"]: demand["source"] for demand in network["demands"]}
    result = set()
    for route in routing["routes"]:
        nodes = [segment["node"] for segment in route["segments"]]
        result |= {
            (route["demand"], *hop) for hop in zip([sources[route["demand"]], *nodes], nodes)
        }
    return result


def check_schedule(networks, schedule, policy=None):
    """Asserts that the periods and their changes are valid. Returns all utilisations, falling."""
    assert len(networks) == len(schedule["periods"]) == len(schedule["plans"])
    utilizations, before = [], None
    for network, routing, plan in zip(networks, schedule["periods"], schedule["plans"]):
        check(network, routing, policy=policy)
        load = loads(network, routing)
        utilizations += [load[name] / arc["capacity"] for name, arc in usable_arcs(network).items()]
        if before is not None:
            old, new = paths(before), paths(routing)
            moved = {name for name in old.keys() & new.keys() if old[name] != new[name]}
            stepped = [
                name
                for step in plan.get("rollout", {}).get("steps", [])
                for name in step["demands"]
            ]
            assert sorted(stepped) == sorted(moved | (new.keys() - old.keys()))
            if schedule["budget_unit"] == "segments":
                moved = segments_of(network, before) ^ segments_of(network, routing)
            assert int(plan["changes"]) == len(moved)
        before = routing
    assert schedule.get("lower_bound", 0) <= schedule["objective_value"]
    return sorted(utilizations, reverse=True)


def within_budgets(schedule):
    return all(
        int(plan["changes"]) <= float(plan.get("budget", math.inf)) for plan in schedule["plans"]
    )


def challenge_files(prefix):
    return [prefix.with_name(f"{prefix.name}-{part}.json") for part in ("net", "tm", "scenario")]


def check_challenge(prefix, schedule):
    """The same for an instance of the ROADEF challenge, whose own budgets and limit must hold."""
    net, matrix, scenario = (json.loads(file.read_text()) for file in challenge_files(prefix))
    names = {node["id"]: node["name"] for node in net["nodes"]}
    network = {
        "nodes": [{"id": name} for name in names.values()],
        "arcs": [
            {"id": str(link["id"]), "source": names[link["from"]], "target": names[link["to"]]}
            | {"cost": link["metric"], "capacity": link["capacity"]}
            for link in net["links"]
        ],
        "demands": [
            {"id": f"d{i}", "source": names[demand["s"]], "target": names[demand["t"]]}
            for i, demand in enumerate(matrix["demands"], 1)
        ],
    }
    out = {
        entry["t"]: [str(link) for link in entry["links"]] for entry in scenario["interventions"]
    }
    networks = [
        in_period(
            network,
            {f"d{i}": d["v"][t] for i, d in enumerate(matrix["demands"], 1)},
            out.get(t, ()),
        )
        for t in range(matrix["num_time_slots"])
    ]
    budgets = {entry["t"]: entry["value"] for entry in scenario["budget"]}
    for t, (plan, routing) in enumerate(zip(schedule["plans"], schedule["periods"])):
        assert int(plan["changes"]) <= budgets.get(t, 0) and not routing["unrouted"]
    assert schedule["budget_unit"] == "segments"
    policy = {"forwarding": "FORWARDING_SEGMENTS", "node_segments_only": True}
    return check_schedule(networks, schedule, policy | {"max_segments": scenario["max_segments"]})
