"""Constraints, protection and shedding, through both programs."""

import json
import random

import pytest
from networks import backbone, constrained_backbone, diamond, parallel, set_link, set_volume
from programs import Watcher, fluxo, fluxo_json, wait_for
from reference import check, check_front, paths


def shed(routing):
    return sorted(entry["demand"] for entry in routing["unrouted"])


@pytest.mark.parametrize(
    "flags, lifted",
    [
        (["--max-delay-ms", 5], ["--max-delay-ms", 0]),
        (["--avoid-tag", "sea"], ["--clear", "avoid-tag"]),
        (["--require-tag", "land"], ["--clear", "require-tag"]),
        (["--avoid-node", "B"], ["--clear", "avoid-node"]),
        (["--pin", "AC", "--pin", "CD"], ["--clear", "pin"]),
    ],
)
def test_a_constraint_moves_a_demand_at_once_and_outlives_other_edits(daemon, flags, lifted):
    network = diamond(1)
    for arc in network["arcs"]:
        arc.update(tags=["sea" if "B" in arc["id"] else "land"], delay_ms=3 - arc["cost"] / 2.01)
    daemon.load(network)
    daemon.cli("demand", "set", "d1", *flags)
    assert paths(daemon.routing())["d1"] == ["AC", "CD"]
    daemon.cli("demand", "set", "d1", "--volume", 2)
    assert paths(daemon.settle())["d1"] == ["AC", "CD"]
    daemon.cli("demand", "set", "d1", *lifted)
    assert paths(daemon.settle())["d1"] == ["AB", "BD"]


def test_a_demand_that_no_path_suits_is_unrouted_until_one_does(daemon):
    daemon.load(diamond(1))
    daemon.cli("demand", "set", "d1", "--max-hops", 1)
    assert daemon.routing()["unrouted"][0]["reason"] == "UNROUTED_REASON_CONSTRAINTS"
    assert "takes 2 hops, and its limit is 1" in daemon.cli("explain", "d1").stdout
    daemon.apply({"add_arc": {"id": "AD", "source": "A", "target": "D", "capacity": 1, "cost": 9}})
    assert paths(daemon.routing())["d1"] == ["AD"]


def test_a_broken_pin_is_reported_and_routed_around_until_it_is_whole(daemon):
    daemon.set_policy(max_moves=0)
    daemon.load(diamond(1))
    daemon.cli("demand", "set", "d1", "--pin", "AC", "--pin", "CD")
    for broken, whole, cause in (("down", "up", "down"), ("drain", "undrain", "drained")):
        assert "1 broken pin" in daemon.cli("link", broken, "CD").stderr
        assert check(daemon.network(), daemon.routing())["broken_pins"] == 1
        assert f"arc CD is {cause}" in daemon.cli("explain", "d1").stdout
        daemon.cli("link", whole, "CD")
        assert paths(daemon.routing())["d1"] == ["AC", "CD"]


def test_a_backup_reserves_nothing_is_taken_first_and_is_replaced_when_it_can_be(daemon):
    daemon.set_policy(max_moves=0)
    daemon.load(parallel([10, 10, 10], 6, 5))
    daemon.cli("demand", "set", "d1", "--protection", "link")
    assert [arc["load"] for arc in daemon.json("arcs")["arcs"]] == [6, 5, 0]

    def route():
        check(daemon.network(), routing := daemon.routing())
        return routing["routes"][0]["arcs"] + routing["routes"][0]["backup_arcs"]

    assert route() == ["AB1", "AB2"]
    daemon.cli("link", "down", "AB1")
    assert route() == ["AB2", "AB3"]
    assert "no backup for 1 protected demand" in daemon.cli("link", "down", "AB3").stderr
    daemon.cli("link", "up", "AB1")
    assert route() == ["AB2", "AB1"]


def test_a_backup_comes_first_even_if_it_blocks_the_only_pair_that_is_left(daemon):
    costs = {"ST": 1, "SA": 1, "AB": 1, "BT": 1, "SB": 5, "AT": 6}
    network = {
        "nodes": [{"id": node} for node in "SABT"],
        "arcs": [
            {"id": arc, "source": arc[0], "target": arc[1], "capacity": 9, "cost": cost}
            for arc, cost in costs.items()
        ],
        "demands": [{"id": "d", "source": "S", "target": "T", "volume": 1, "protection": 1}],
    }
    daemon.load(network)
    watcher = Watcher(daemon)
    watcher.catch_up(daemon.settle())
    daemon.apply(set_link("ST", down=True))
    watcher.next()
    assert (paths(watcher.head)["d"], watcher.table["d"]["unprotected"]) == (
        ["SA", "AB", "BT"],
        True,
    )
    assert daemon.settle()["routes"][0]["backup_arcs"] == ["SA", "AT"]

    daemon.apply(set_link("ST", down=False), {"remove_demand": "d"})
    daemon.set_policy(max_moves=0)
    daemon.load(network)
    daemon.apply(set_link("ST", down=True))
    daemon.crash_and_restart()
    assert check(daemon.network(), daemon.settle())["unprotected_demands"] == 1
    assert daemon.apply(set_link("SA", cost=2)).summary.unprotected_demands == 0


def test_demands_that_give_way_move_whatever_max_moves(daemon):
    daemon.set_policy(max_moves=1, on_overload="OVERLOAD_ACTION_SHED")
    daemon.load(parallel([10, 10], 1, 2, 2, 2))
    daemon.apply({"set_demand": {"id": "d1", "pinned_arcs": {"names": ["AB1"]}, "priority": 1}})
    assert daemon.apply(set_volume("d1", 10)).summary.shed_demands == 0
    assert (shed(daemon.settle()), daemon.status().total_moves) == ([], 3)


def test_constraints_survive_files_the_daemon_and_the_front(daemon, tmp_path):
    network = constrained_backbone(random.Random(1))
    (file := tmp_path / "network.json").write_text(json.dumps(network))
    assert check(network, fluxo_json("solve", file, "--iterations", 50))["unrouted_demands"] > 0
    daemon.load(backbone())
    daemon.cli("demand", "load", file)
    assert daemon.json("network")["demands"] == fluxo_json("convert", file)["demands"]
    daemon.cli("load", file)
    check(network, daemon.settle())
    assert len(check_front(network, daemon.json("pareto", "--routes"))) > 1
    daemon.cli("pareto", "--select", "knee")
    check(network, daemon.routing())


@pytest.mark.parametrize(
    "fields, message",
    [
        ({"protection": "ring"}, "protection must be one of PROTECTION_LINK, "),
        ({"protection": True}, "protection must be a name in double quotes, not true"),
        ({"max_hops": -1}, "max_hops must be a whole number, 0 or more, not -1"),
        ({"pinned_arcs": ["AB"]}, 'pinned_arcs: the path ends at "B", and not at the target "D"'),
    ],
)
def test_a_bad_constraint_in_a_file_is_named(fields, message):
    network = diamond(1)
    network["demands"][0].update(fields)
    error = fluxo("convert", "-", input=json.dumps(network), status=1).stderr
    assert message in error and '"d1"' in error


def test_the_lowest_priority_is_shed_first_and_taken_back_when_there_is_room(daemon):
    network = parallel([10, 10], 8, 7, 6)
    for demand, priority in zip(network["demands"], (0, 2, 1)):
        demand["priority"] = priority
    daemon.cli("policy", "set", "--on-overload", "shed")
    daemon.load(network)
    assert shed(daemon.routing()) == ["d1"]
    assert check(network, daemon.settle())["fit"] == "FIT_DOES_NOT_FIT"
    assert "would be at 150.0% with only its own priority" in daemon.cli("explain", "d1").stdout
    daemon.apply(set_link("AB1", down=True))
    assert shed(daemon.routing()) == ["d1", "d3"]
    daemon.apply(set_link("AB1", down=False), set_volume("d1", 4))
    assert shed(daemon.routing()) == []
    daemon.apply(set_volume("d1", 9))
    assert shed(daemon.routing()) == ["d1"]
    daemon.cli("policy", "set", "--on-overload", "spread")
    assert shed(daemon.routing()) == []


def test_the_background_makes_room_for_a_shed_demand_within_the_limit_on_moves(daemon):
    daemon.set_policy(max_moves=0, on_overload="OVERLOAD_ACTION_SHED")
    daemon.load(parallel([10, 10], 5, 4, 3, 3, 3, 2))
    assert shed(daemon.settle()) == ["d6"]
    daemon.set_policy(max_moves=1)
    assert shed(daemon.settle()) == ["d6"]
    daemon.set_policy(max_moves=2)
    assert shed(daemon.settle()) == []
    assert daemon.status().total_moves == 2
    wait_for(lambda: daemon.json("pareto")["points"][0]["summary"]["shed_demands"] == 0)


def test_shedding_on_files_carries_the_high_priorities_in_a_routing_and_on_the_front(tmp_path):
    network = backbone()
    for i, demand in enumerate(network["demands"]):
        demand.update(priority=i % 3, volume=2.2 * demand["volume"])
    (file := tmp_path / "network.json").write_text(json.dumps(network))
    flags = file, "--on-overload", "shed", "--iterations", 300
    routing = fluxo_json("solve", *flags)
    assert check(network, routing)["overload"] == 0
    assert {d["priority"] for d in network["demands"] if d["id"] in shed(routing)} <= {0, 1}
    summaries = check_front(network, fluxo_json("pareto", *flags, "--routes"))
    assert all(summary["overload"] == 0 and summary["shed_demands"] > 0 for summary in summaries)
