"""Published networks, from FLUXO_DATA."""

import csv

import pytest
from programs import PATIENCE, fluxo_json, wait_for
from reference import check


def lp_bound(data, instance, objective):
    with (data / "references.csv").open() as rows:
        wanted = (instance, objective, "LP bound")
        return next(float(row[3]) for row in csv.reader(rows) if tuple(row[:3]) == wanted)


def rf1755(data):
    return data / "repetita/rf1755.graph", data / "repetita/rf1755.demands"


@pytest.mark.parametrize(
    "name",
    [
        "abilene/network.json",
        "tight/tl02.json",
        "tight/ts13.json",
        "planar-grid/grid3",
        "planar-grid/planar50",
        "lamothe/grid_110_10_3_0.txt",
    ],
)
def test_solve_gives_a_valid_routing(data, name):
    check(fluxo_json("convert", data / name), fluxo_json("solve", data / name, "--iterations", 200))


# Cost and congestion are about 0.003% off. The peak is as near as the reference's six digits show.
@pytest.mark.parametrize(
    "objective, share", [("cost", 1.5e-4), ("congestion", 1.5e-4), ("max_utilization", 5e-6)]
)
def test_the_bound_and_the_routing_enclose_the_lp_optimum_closely(data, objective, share):
    flags = "--objective", objective.replace("_", "-"), "--iterations", 1000, "--threads", 2
    summary = fluxo_json("solve", *rf1755(data), *flags)["summary"]
    optimum = lp_bound(data, "repetita/rf1755", objective)
    assert summary["overload"] == 0
    assert (1 - share / 5) * optimum <= summary["lower_bound"] <= (1 + 1e-6) * optimum
    assert summary[objective] <= (1 + share) * optimum


def test_the_daemon_routes_rf1755_and_survives_the_loss_of_its_fullest_link(data, daemon):
    daemon.cli("load", *rf1755(data))
    routing = daemon.settle()
    summary = check(daemon.network(), routing)
    assert summary["overload"] == 0
    bound = routing["summary"]["lower_bound"]
    assert bound <= (1 + 1e-6) * lp_bound(data, "repetita/rf1755", "cost")
    assert summary["cost"] <= 1.001 * bound
    wait_for(lambda: len(daemon.json("pareto")["points"]) >= 10)

    link = daemon.json("arcs", "--top", 1)["arcs"][0]["link"]
    daemon.cli("link", "down", link)
    network = daemon.network()
    assert sum(arc["down"] for arc in network["arcs"]) == 2
    check(network, daemon.routing())
    # It is overloaded now, which takes far longer to settle.
    wait_for(lambda: daemon.status().settled, 4 * PATIENCE)
    check(network, daemon.routing())


def test_rf1221_at_thrice_its_traffic_sheds_what_the_lp_does(data):
    files = data / "repetita/rf1221.graph", data / "repetita/rf1221.demands"
    flags = "--scale", 3, "--on-overload", "shed", "--iterations", 10
    summary = fluxo_json("solve", *files, *flags)["summary"]
    least = lp_bound(data, "repetita/rf1221.graph", "shed_volume at scale 3")
    assert summary["overload"] == 0
    assert 0.999 * least <= summary["shed_lower_bound"] <= least + 1
    assert summary["shed_volume"] <= 1.005 * least
