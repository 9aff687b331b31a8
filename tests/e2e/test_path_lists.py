"""Paths that come with the segment lists that force them, in the live daemon."""

import random

from networks import constrained_backbone, parallel, random_change, set_link
from reference import CONSTRAINTS, paths
from segments import Follower, kite, lists, settled, spelt, words
from splits import SPLIT


def start(daemon, network, **policy):
    daemon.set_policy(flap_hold_seconds=0, **policy)
    daemon.load(network)
    return settled(daemon)


def cheap_through_e(*volumes):
    """The cheapest path is the one that the IGP shuns."""
    network = kite(*volumes)
    for arc in network["arcs"]:
        arc["cost"] = {"E": 1, "B": 2, "C": 3}[arc["id"].strip("AD")]
    return network


def limit_at(node, count):
    return {"update_node": {"id": node, "max_segments": count}}


def test_lists_come_and_go_with_the_limit_and_the_paths_stay(daemon):
    before = start(daemon, cheap_through_e(4))
    follower = Follower(daemon)
    for policy, expected in [
        ({"max_segments": 2}, "E D"),
        ({"max_segments": 0}, ""),
        ({"node_segments_only": True}, "E D"),
        ({"node_segments_only": False}, ""),
    ]:
        first, _ = follower.apply(policy=policy)
        assert (lists(first), paths(first)) == ({"d1": expected}, paths(before))
        assert follower.installed() == ["d1"]


def test_a_list_is_renewed_at_once_and_only_when_it_must_be(daemon):
    start(daemon, cheap_through_e(4), max_segments=3)
    daemon.set_policy(max_moves=0)
    follower = Follower(daemon)
    shortcut = {"id": "BE", "source": "B", "target": "E", "capacity": 10, "igp_metric": 1}
    for changes, expected, moves in [
        ([set_link("AC", igp_metric=9)], "E D", 0),
        ([set_link("BD", igp_metric=9)], "D", 1),
        ([set_link("BD", igp_metric=3)], "E D", 1),
        ([{"add_arc": shortcut}], "AE D", 1),
        # "E D" would do again, and is no shorter.
        ([set_link("BE", down=True)], "AE D", 0),
    ]:
        before = daemon.status().total_moves
        first, _ = follower.apply(*changes)
        assert (lists(first), paths(first)) == ({"d1": expected}, {"d1": ["AE", "ED"]})
        assert len(follower.installed()) == daemon.status().total_moves - before == moves


def test_a_path_that_no_list_can_force_any_more_is_left_at_once(daemon):
    network = cheap_through_e(4)
    network["arcs"][4]["igp_metric"] = network["arcs"][5]["igp_metric"] = 0.5
    assert paths(start(daemon, network, max_segments=1)) == {"d1": ["AE", "ED"]}
    follower = Follower(daemon)
    shift = set_link("AE", igp_metric=9), set_link("AC", igp_metric=2)
    first, _ = follower.apply(*shift, policy={"max_moves": 0})
    assert paths(first) == {"d1": ["AB", "BD"]}


def test_a_tie_leaves_a_demand_with_one_segment_unrouted_until_it_is_broken(daemon):
    assert start(daemon, kite(4), max_segments=1)["unrouted"][0]["reason"] == CONSTRAINTS
    assert "takes 2 segments, and the limit at A is 1" in words(daemon.cli("explain", "d1"))
    first, _ = Follower(daemon).apply(set_link("AB", igp_metric=2))
    assert paths(first) == {"d1": ["AC", "CD"]}


def test_a_nodes_limit_holds_for_the_demands_that_start_there(daemon):
    network = cheap_through_e(4)
    network["arcs"][2]["igp_metric"] = 2
    network["demands"].append({"id": "d2", "source": "B", "target": "D", "volume": 1})
    start(daemon, network)
    follower = Follower(daemon)
    assert lists(follower.apply(limit_at("A", 2))[0]) == {"d1": "E D", "d2": ""}
    first, _ = follower.apply(limit_at("A", 1), policy={"max_segments": 5})
    assert (lists(first), paths(first)["d1"]) == ({"d1": "D", "d2": "D"}, ["AB", "BD"])
    (obstacle,) = daemon.json("explain", "d1")["obstacles"]
    assert [obstacle[key] for key in ("kind", "node", "value", "limit")] == [
        "OBSTACLE_KIND_MAX_SEGMENTS",
        "A",
        2,
        1,
    ]
    assert lists(follower.apply(limit_at("A", 0))[1]) == {"d1": "E D", "d2": "D"}


def test_node_segments_cannot_force_the_dearer_of_two_parallel_links(daemon):
    network = parallel([10, 10], 4)
    network["arcs"][0]["igp_metric"] = 3
    assert lists(start(daemon, network, max_segments=1)) == {"d1": "AB1"}
    first, _ = Follower(daemon).apply(policy={"node_segments_only": True})
    assert (lists(first), paths(first)) == ({"d1": "B"}, {"d1": ["AB2"]})
    assert "no node segment forces arc AB1" in words(daemon.cli("explain", "d1"))


def test_a_backup_has_a_list_that_is_renewed_and_goes_with_it_on_a_failure(daemon):
    network = cheap_through_e(4)
    network["demands"][0]["protection"] = "PROTECTION_NODE"
    (route,) = start(daemon, network, max_segments=2)["routes"]
    assert (spelt(route["segments"]), spelt(route["backup_segments"])) == ("E D", "B D")
    shown = "A > E > D [to E, to D] backup A > B > D [to B, to D]"
    assert shown in words(daemon.cli("routes"))
    assert spelt(daemon.json("explain", "d1")["backup"]["segments"]) == "B D"
    follower = Follower(daemon)
    (route,) = follower.apply(set_link("AC", igp_metric=2))[0]["routes"]
    assert (spelt(route["segments"]), spelt(route["backup_segments"])) == ("E D", "D")
    (route,) = follower.apply(set_link("ED", down=True))[0]["routes"]
    assert (spelt(route["segments"]), spelt(route["backup_segments"])) == ("D", "C D")
    (route,) = follower.apply(policy={"max_segments": 1})[0]["routes"]
    assert route["unprotected"] and "backup_segments" not in route


def test_each_part_has_a_list_that_is_renewed(daemon):
    def parts(routing):
        return {spelt(part["segments"]): part["arcs"] for part in routing["routes"][0]["parts"]}

    daemon.understands = SPLIT
    routing = start(daemon, cheap_through_e(16), max_segments=2, max_paths=2)
    assert parts(routing) == {"E D": ["AE", "ED"], "B D": ["AB", "BD"]}
    assert "A > B > D [to B, to D]" in words(daemon.cli("routes"))
    explained = daemon.json("explain", "d1")["parts"]
    assert [spelt(part["path"]["segments"]) for part in explained] == ["E D", "B D"]
    follower = Follower(daemon)
    first, _ = follower.apply(set_link("AC", igp_metric=2))
    assert parts(first) == {"E D": ["AE", "ED"], "D": ["AB", "BD"]}
    first, last = follower.apply(policy={"max_segments": 1})
    assert paths(first) == paths(last) == {"d1": ["AB", "BD"]}


def test_a_pin_that_takes_too_many_segments_is_broken_until_the_igp_helps(daemon):
    network = kite(4)
    network["arcs"][2]["igp_metric"] = 2
    network["demands"][0]["pinned_arcs"] = ["AC", "CD"]
    assert start(daemon, network, max_segments=1)["summary"]["broken_pins"] == 1
    (obstacle,) = daemon.json("explain", "d1")["pin_obstacles"]
    assert obstacle["kind"] == "OBSTACLE_KIND_MAX_SEGMENTS"
    _, last = Follower(daemon).apply(set_link("AB", igp_metric=3))
    assert (last["summary"]["broken_pins"], paths(last)) == (0, {"d1": ["AC", "CD"]})


def test_shedding_counts_only_on_paths_that_a_list_can_force(daemon):
    network = kite(9, 8)
    network["arcs"][2]["igp_metric"] = 2
    routing = start(daemon, network, max_segments=1, on_overload="OVERLOAD_ACTION_SHED")
    assert routing["summary"]["shed_demands"] == 1
    assert Follower(daemon).apply(policy={"max_segments": 2})[1]["summary"]["shed_demands"] == 0


def test_every_version_has_true_lists_under_constraints_and_random_changes(daemon):
    choices = random.Random(3)
    network = constrained_backbone(choices)
    start(daemon, network, max_segments=2, objective="OBJECTIVE_CONGESTION")
    follower = Follower(daemon)
    for _ in range(4):
        changes, network = random_change(network, choices)
        shift = set_link(choices.choice(network["arcs"])["link"], igp_metric=choices.randint(1, 30))
        _, last = follower.apply(*changes, shift)
        assert last["summary"]["steered_demands"] > 0
        assert any("backup_segments" in route for route in last["routes"])
