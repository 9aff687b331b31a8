"""Recounts what single failures do to a routing, with none of Fluxo's code."""

import functools
import math
from collections import defaultdict

from igp import Igp
from reference import check_path, figures, footprint, has_segments_alone, usable_arcs


def spelt(kinds):
    return ["FAILURE_KIND_" + kind.upper().replace("-", "_") for kind in kinds]


def failures(network, kinds):
    """The ids of the arcs that each (kind, name) takes out."""
    failed = defaultdict(set)
    for arc in network["arcs"]:
        names = {
            "link": [arc.get("link") or arc["id"]],
            "node": [arc["source"], arc["target"]],
            "risk-group": arc.get("risk_groups", []),
        }
        for kind in kinds:
            for name in names[kind]:
                failed[kind, name].add(arc["id"])
    return failed


def without(network, failed):
    return Igp({name: arc for name, arc in usable_arcs(network).items() if name not in failed})


def cut_apart(network, failed):
    """Returns a test for whether these arcs' failure leaves a demand no way."""
    left = without(network, failed)
    return lambda demand: demand["source"] not in left.toward(demand["target"])


def cases(network, routing, kinds):
    """Each arc's load under each failure and under None, and the demands lost that need not be."""
    igp = Igp(usable_arcs(network))
    demands = {demand["id"]: demand for demand in network["demands"]}
    intact, crossing, shares = defaultdict(float), defaultdict(list), {}
    for route in routing["routes"]:
        demand = demands[route["demand"]]
        shares[demand["id"]] = footprint(igp, demand, route)
        for arc, share in shares[demand["id"]].items():
            intact[arc] += share * demand["volume"]
            crossing[arc].append(route)
    loads, lost = {None: intact}, set()
    for failure, failed in failures(network, kinds).items():
        left, load = without(network, failed), defaultdict(float, intact)
        for name, route in {r["demand"]: r for arc in failed for r in crossing[arc]}.items():
            demand = demands[name]
            if has_segments_alone(route):
                after = footprint(left, demand, route)
            else:
                after = (
                    {}
                    if failed & set(route["backup_arcs"])
                    else dict.fromkeys(route["backup_arcs"], 1)
                )
            if not after and demand["source"] in left.toward(demand["target"]):
                lost.add(name)
            for sign, moved in ((-1, shares[name]), (1, after)):
                for arc, share in moved.items():
                    load[arc] += sign * share * demand["volume"]
        loads[failure] = load
    return loads, lost


def peak(network, load):
    return max(load[name] / arc["capacity"] for name, arc in usable_arcs(network).items())


def check_survival(network, routing, kinds=("link",)):
    """Asserts that routes and backups are valid, and the summary true. Returns the summary."""
    arcs, summary = usable_arcs(network), routing["summary"]
    demands = {demand["id"]: demand for demand in network["demands"]}
    plain = {**network, "demands": [{**d, "protection": None} for d in network["demands"]]}
    bare = [
        {
            key: value
            for key, value in route.items()
            if key not in ("unprotected", "backup_segments")
        }
        | {"backup_arcs": []}
        for route in routing["routes"]
    ]
    close = functools.partial(math.isclose, rel_tol=1e-7, abs_tol=1e-12)
    recounted = figures(plain, {**routing, "routes": bare})
    for name in ("cost", "congestion", "max_utilization", "overload"):
        assert close(summary[name], recounted[name]), name

    loads, lost = cases(network, routing, kinds)
    for route in routing["routes"]:
        demand = demands[route["demand"]]
        if route["backup_arcs"]:
            check_path(demand, [arcs[name] for name in route["backup_arcs"]])
        # A demand's own protection may ask for more.
        assert ("unprotected" in route) == (demand["id"] in lost) or (
            "unprotected" in route and demand.get("protection")
        ), route
    worst = max(peak(network, load) for load in loads.values())
    assert close(summary["worst_utilization"], worst), (summary["worst_utilization"], worst)
    if worst > 0:
        named = "worst_failure" in summary
        load = loads[(summary["worst_failure_kind"], summary["worst_failure"]) if named else None]
        assert close(load[summary["worst_arc"]] / arcs[summary["worst_arc"]]["capacity"], worst)
    assert summary.get("worst_lower_bound", 0) <= summary["worst_utilization"]
    return summary


def mesh(links, demands, capacity=10):
    """Two-way links such as "AB", and demands such as {"AC": 4}, between one-letter nodes."""
    return {
        "nodes": [{"id": node} for node in sorted({node for link in links for node in link[:2]})],
        "arcs": [
            {
                "id": f"{a}{b}{link[2:]}",
                "source": a,
                "target": b,
                "capacity": capacity,
                "link": link,
            }
            for link in links
            for a, b in (link[:2], link[1::-1])
        ],
        "demands": [
            {"id": name, "source": name[0], "target": name[1], "volume": volume}
            for name, volume in demands.items()
        ],
    }
