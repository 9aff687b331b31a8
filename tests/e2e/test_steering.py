"""The live daemon under forwarding segments."""

import random

import pytest
from networks import igp_backbone, parallel, random_change, set_link, set_volume
from programs import wait_for
from reference import CONSTRAINTS, loads, moved
from segments import Follower, arc_loads, full_kite, kite, lists, settled, start, steered

OBJECTIVES = ["COST", "CONGESTION", "MAX_UTILIZATION", "BALANCE", "BLEND", "STEERED"]


def set_demand(name, **fields):
    return {"set_demand": {"id": name, **fields}}


def drain_node(name, drained=True):
    return {"update_node": {"id": name, "drained": drained}}


def test_the_first_routing_has_the_loads_of_a_shift_and_nobody_moves(daemon):
    start(daemon, kite(6))
    follower, moves = Follower(daemon), daemon.status().total_moves
    halves = {"AB": 3, "BD": 3, "AC": 3, "CD": 3}
    for change, expected in [
        (set_link("BD", down=True), {"AC": 6, "CD": 6}),
        (set_link("BD", down=False), halves),
        (set_link("AC", igp_metric=2), {"AB": 6, "BD": 6}),
        (set_link("AC", igp_metric=0), halves),
        ({"update_node": {"id": "C", "down": True}}, {"AB": 6, "BD": 6}),
        (set_link("AB", capacity=0), {"AE": 6, "ED": 6}),
    ]:
        first, _ = follower.apply(change)
        assert first["summary"]["max_utilization"] == max(expected.values()) / 10
        assert arc_loads(daemon) == expected
        assert follower.installed() == []
    assert daemon.status().total_moves == moves


def test_a_shift_also_reaches_the_middle_of_a_list(daemon):
    network = kite(6)
    network["arcs"].append({"id": "ED2", "source": "E", "target": "D", "capacity": 10, "cost": 2})
    network["demands"][0]["avoid_nodes"] = ["B", "C"]
    start(daemon, network, node_segments_only=True)
    assert arc_loads(daemon) == {"AE": 6, "ED": 3, "ED2": 3}
    follower = Follower(daemon)
    first, _ = follower.apply(set_link("ED", down=True))
    assert loads(daemon.network(), first) == arc_loads(daemon) == {"AE": 6, "ED2": 6}
    assert follower.installed() == []


def test_an_overload_from_a_shift_is_published_and_then_steered_away(daemon):
    start(daemon, kite(7, 6), max_moves=0)
    follower = Follower(daemon)
    first, last = follower.apply(set_link("AB", down=True))
    assert (first["summary"]["overload"], steered(last)) == (6, {})
    _, last = follower.apply(policy={"max_moves": 1})
    assert (last["summary"]["overload"], steered(last)) == (0, {"d2": "E D"})


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_steering_comes_with_the_traffic_and_goes_with_it(daemon, objective):
    assert steered(start(daemon, kite(3, 0, 0), objective=f"OBJECTIVE_{objective}")) == {}
    follower = Follower(daemon)
    _, last = follower.apply(set_volume("d1", 9), set_volume("d2", 8), set_volume("d3", 7))
    assert last["summary"]["fit"] == "FIT_FITS" and list(steered(last).values()) == ["E D"]
    _, last = follower.apply(set_volume("d1", 0), set_volume("d2", 0), set_volume("d3", 0))
    assert steered(last) == {}


@pytest.mark.parametrize("objective", ["COST", "STEERED"])
def test_needless_steering_is_held_until_the_policy_changes(daemon, objective):
    network = kite(1, 1, 1)
    for arc in network["arcs"]:
        arc["cost"] = 1
    start(daemon, network, objective=f"OBJECTIVE_{objective}", flap_hold_seconds=3600)
    daemon.apply({"scale_demands": 8})
    assert len(needed := wait_for(lambda: steered(daemon.routing()))) == 1
    revision = daemon.apply({"scale_demands": 1 / 8}).revision
    # The front's search comes last, so the others have had their turn.
    wait_for(lambda: (now := daemon.status()).front_settled and now.front_revision == revision)
    assert steered(daemon.routing()) == needed
    daemon.set_policy(min_gain=0.001)
    wait_for(lambda: steered(daemon.routing()) == {})


@pytest.mark.parametrize("objective", ["COST", "STEERED"])
def test_needless_steering_goes_when_its_hold_ends(daemon, objective):
    start(daemon, kite(1, 1, 1), objective=f"OBJECTIVE_{objective}", flap_hold_seconds=1)
    daemon.apply({"scale_demands": 8})
    assert len(steered(settled(daemon))) == 1
    daemon.apply(*(set_volume(demand, 0) for demand in ("d1", "d2", "d3")))
    assert steered(settled(daemon)) == {}


@pytest.mark.parametrize("objective", ["MAX_UTILIZATION", "STEERED"])
def test_a_long_way_round_ends_when_a_shorter_one_is_back(daemon, objective):
    network = kite(18, 7)
    network["nodes"].append({"id": "F"})
    network["arcs"] += [
        {"id": arc, "source": arc[0], "target": arc[1], "capacity": 10, "cost": 9}
        for arc in ("AF", "FD")
    ]
    assert steered(start(daemon, network, objective=f"OBJECTIVE_{objective}")) == {"d2": "E D"}
    follower = Follower(daemon)
    assert steered(follower.apply(set_link("AE", down=True))[1]) == {"d2": "F D"}
    assert steered(follower.apply(set_link("AE", down=False))[1]) == {"d2": "E D"}


def test_routes_can_be_cut_down_to_the_steered(daemon):
    daemon.load(full_kite())
    assert "needs routes with segments" in daemon.cli("routes", "--steered", status=1).stderr
    start(daemon, full_kite())
    assert lists(daemon.json("routes", "--steered")) == {"d3": "E D"}


def test_steering_is_made_and_taken_back_within_max_moves(daemon):
    before = start(daemon, kite(*[1] * 8), max_moves=1)
    follower = Follower(daemon)
    counts = []
    for factor in (3.25, 1, 1, 1 / 3.25, 1, 1):
        _, after = follower.apply({"scale_demands": factor}, policy={})
        assert len(moved(before, after)) == len(follower.installed()) <= 1
        counts.append(after["summary"]["steered_demands"])
        before = after
    assert counts == [1, 2, 2, 1, 0, 0]


def test_a_lower_max_steered_holds_at_once(daemon):
    assert len(steered(start(daemon, kite(*[3.25] * 8)))) == 2
    follower = Follower(daemon)
    for count, overload in ((1, 5.5), (0, 12)):
        for routing in follower.apply(policy={"max_steered": count, "max_moves": 0}):
            assert (len(steered(routing)), routing["summary"]["overload"]) == (count, overload)
    _, last = follower.apply(policy={"unlimited_steered": True, "unlimited_moves": True})
    assert (len(steered(last)), last["summary"]["overload"]) == (2, 0)


def test_the_lists_that_outlast_a_drain_under_max_steered_are_those_that_are_needed(daemon):
    assert steered(start(daemon, full_kite(), max_steered=1)) == {"d3": "E D"}
    follower = Follower(daemon)
    first, _ = follower.apply(set_link("AB", drained=True), policy={"max_moves": 0})
    assert len(steered(first)) == 3
    first, _ = follower.apply(set_link("AB", drained=False))
    assert (steered(first), first["summary"]["overload"]) == ({"d3": "E D"}, 0)


def test_max_steered_goes_to_the_demand_that_helps_most(daemon):
    routing = start(daemon, kite(19, 1, 1, 6), max_steered=1)
    assert (steered(routing), routing["summary"]["overload"]) == ({"d4": "E D"}, 2)


@pytest.mark.parametrize(
    "change, undoing",
    [
        (set_link("BD", drained=True), set_link("BD", drained=False)),
        (drain_node("B"), drain_node("B", False)),
        (set_demand("d1", avoid_nodes={"names": ["B"]}), set_demand("d1", avoid_nodes={})),
        (set_link("AB", tags={"names": ["sea"]}), set_link("AB", tags={})),
        (set_link("AB", delay_ms=9), set_link("AB", delay_ms=1)),
    ],
    ids=["link", "node", "avoid_nodes", "avoid_tags", "max_delay_ms"],
)
def test_a_drain_or_a_constraint_steers_at_once_past_every_limit(daemon, change, undoing):
    network = kite(4)
    network["demands"][0].update(avoid_tags=["sea"], max_delay_ms=5)
    start(daemon, network, max_steered=0, max_moves=0)
    follower = Follower(daemon)
    first, last = follower.apply(change)
    assert lists(first) == lists(last) == {"d1": "C D"}
    assert arc_loads(daemon) == {"AC": 4, "CD": 4}
    assert lists(follower.apply(undoing)[0]) == {"d1": "D"}


def test_a_shift_onto_a_barred_way_steers_in_the_same_routing(daemon):
    network = kite(4, 4)
    network["arcs"][0]["igp_metric"] = 2
    network["demands"][0]["avoid_nodes"] = ["B"]
    assert steered(start(daemon, network, max_moves=0)) == {}
    first, _ = Follower(daemon).apply(set_link("AB", igp_metric=1))
    assert steered(first) == {"d1": "C D"}
    assert arc_loads(daemon) == {"AB": 2, "BD": 2, "AC": 6, "CD": 6}


def test_a_list_that_has_become_impossible_is_replaced_at_once(daemon):
    assert steered(start(daemon, full_kite())) == {"d3": "E D"}
    follower = Follower(daemon)
    first, _ = follower.apply({"update_node": {"id": "E", "down": True}}, policy={"max_moves": 0})
    assert first["summary"]["routed_demands"] == 3 and first["summary"]["overload"] == 8
    assert follower.installed() == ["d3"]


def test_a_demand_that_no_list_suits_is_unrouted_until_one_does(daemon):
    network = kite(4)
    network["demands"][0]["avoid_nodes"] = ["B"]
    assert start(daemon, network, max_segments=1)["unrouted"][0]["reason"] == CONSTRAINTS
    follower = Follower(daemon)
    assert lists(follower.apply(set_link("AB", igp_metric=2))[0]) == {"d1": "D"}
    assert lists(follower.apply(set_link("AB", igp_metric=1))[0]) == {}
    assert lists(follower.apply(policy={"max_segments": 2})[0]) == {"d1": "C D"}


def test_a_pin_is_forced_by_a_list_and_breaks_when_none_can(daemon):
    network = kite(4)
    network["demands"][0]["pinned_arcs"] = ["AE", "ED"]
    assert lists(start(daemon, network)) == {"d1": "E D"}
    follower = Follower(daemon)
    for breaking, mending in [
        ({"changes": [set_link("ED", down=True)]}, {"changes": [set_link("ED", down=False)]}),
        ({"policy": {"max_segments": 1}}, {"policy": {"max_segments": 0}}),
    ]:
        for write, expected in ((breaking, (1, "D")), (mending, (0, "E D"))):
            _, last = follower.apply(*write.get("changes", []), policy=write.get("policy", {}))
            assert (last["summary"]["broken_pins"], lists(last)["d1"]) == expected


def test_a_parallel_link_takes_a_segment_across_it(daemon):
    assert lists(start(daemon, parallel([10, 7], 8, 7))) == {"d1": "B", "d2": "AB2"}
    first, last = Follower(daemon).apply(policy={"node_segments_only": True})
    assert lists(first) == lists(last) == {"d1": "B", "d2": "B"}
    assert last["summary"]["overload"] == 5


def test_a_sources_own_limit_holds_at_once(daemon):
    start(daemon, full_kite(), max_segments=4)
    follower = Follower(daemon)
    first, last = follower.apply({"update_node": {"id": "A", "max_segments": 1}})
    assert steered(first) == steered(last) == {}
    _, last = follower.apply({"update_node": {"id": "A", "max_segments": 0}})
    assert steered(last) == {"d3": "E D"}


def test_forwarding_is_switched_both_ways_in_one_routing_each(daemon):
    start(daemon, full_kite())
    follower = Follower(daemon)
    first, last = follower.apply(policy={"forwarding": "FORWARDING_PATHS"})
    assert all(route["arcs"] and "segments" not in route for route in first["routes"])
    assert last["summary"]["max_utilization"] == 1.4
    first, last = follower.apply(policy={"forwarding": "FORWARDING_SEGMENTS"})
    assert not any(route["arcs"] for route in first["routes"])
    assert steered(last) == {"d3": "E D"}


def test_a_demand_within_one_node_has_no_segments(daemon):
    network = kite(4, 4)
    network["demands"][1]["target"] = "A"
    assert lists(start(daemon, network)) == {"d1": "D", "d2": ""}
    assert Follower(daemon).apply({"remove_demand": "d1"})[0]["summary"]["cost"] == 0


def test_a_new_network_keeps_the_lists_that_it_still_spells(daemon):
    before = start(daemon, network := full_kite())
    daemon.set_policy(max_moves=0)
    for elements in ("nodes", "arcs", "demands"):
        network[elements].reverse()
    daemon.load(network)
    assert lists(settled(daemon)) == lists(before)


def test_a_node_in_a_list_can_be_removed_and_its_place_taken(daemon):
    start(daemon, full_kite())
    first, _ = Follower(daemon).apply(
        {"remove_arc": "AE"},
        {"remove_arc": "ED"},
        {"remove_node": "E"},
        {"add_node": {"id": "F"}},
        {"add_arc": {"id": "AF", "source": "A", "target": "F", "capacity": 10, "cost": 2}},
        {"add_arc": {"id": "FD", "source": "F", "target": "D", "capacity": 10, "cost": 2}},
    )
    assert "E" not in lists(first)["d3"]
    assert steered(settled(daemon)) == {"d3": "F D"}


@pytest.mark.parametrize("objective", ["COST", "MAX_UTILIZATION"])
def test_a_watcher_has_every_version_and_its_steps_are_as_safe_as_they_say(daemon, objective):
    choices = random.Random(2)
    network = igp_backbone(choices)
    start(daemon, network, objective=f"OBJECTIVE_{objective}", max_segments=3)
    follower, installed = Follower(daemon), 0
    for _ in range(4):
        changes, network = random_change(network, choices)
        shift = set_link(choices.choice(network["arcs"])["link"], igp_metric=choices.randint(1, 4))
        assert follower.apply(*changes, shift)[1]["summary"]["steered_demands"] > 0
        installed += len(follower.installed())
    assert installed > 0
