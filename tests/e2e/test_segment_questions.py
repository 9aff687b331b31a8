"""Every question under forwarding segments, on the daemon and on files."""

import csv
import io
import json

import pytest
from networks import set_link, set_volume
from programs import fluxo, wait_for
from reference import check, check_front, check_rollout, moved
from segments import full_kite, kite, lists, settled, spelt, start, steered, words

POLICY = {"forwarding": "FORWARDING_SEGMENTS"}


@pytest.fixture(params=["daemon", "files"])
def asker(request, tmp_path):
    """Given a network, it returns a function that runs a command about that network."""

    def on_daemon(network):
        start(daemon := request.getfixturevalue("daemon"), network)
        return daemon.cli

    def on_files(network):
        (file := tmp_path / "network.json").write_text(json.dumps(network))
        return lambda *arguments: fluxo(*arguments, file, "--forwarding", "segments")

    return on_daemon if request.param == "daemon" else on_files


def answer(ask, *arguments):
    return json.loads(ask(*arguments, "--json").stdout)


def shares(spread):
    return {share["arc"]: share["share"] for share in spread["shares"]}


def test_explain_shows_where_the_igp_splits_a_demand(asker):
    ask = asker(full_kite())
    explanation = answer(ask, "explain", "d1")
    assert not {"path", "igp", "reason"} & explanation.keys() and not explanation["obstacles"]
    spread = explanation["spread"]
    assert shares(spread) == {"AB": 0.5, "AC": 0.5, "BD": 0.5, "CD": 0.5}
    assert (spread["cost"], spread["delay_ms"], spread["max_utilization"]) == (2, 2, 0.85)
    text = words(ask("explain", "d1"))
    assert "by the IGP to D" in text and "splits at A: 50.0% to B on AB, 50.0% to C on AC" in text


@pytest.mark.parametrize(
    "policy, drained, reason",
    [
        ({"max_steered": 0}, False, "max_steered is 0, and that limit is reached"),
        ({"max_moves": 0}, False, "max_moves, the price of a move"),
        ({"max_segments": 1}, False, "at most 1 segment was found that does better than arc"),
        ({"max_segments": 1}, True, "than arc AB, which is drained"),
    ],
)
def test_explain_says_why_a_demand_is_left_on_a_full_or_drained_arc(
    daemon, policy, drained, reason
):
    network = kite(1, 1)
    network["arcs"][0]["drained"] = drained
    start(daemon, network, **policy)
    daemon.apply({"set_demand": {"id": "d1", "volume": 1 if drained else 22}})
    text = words(daemon.cli("explain", "d2"))
    assert "not steered, since" in text and reason in text


def test_headroom_names_only_the_arc_that_a_pin_fills(asker):
    network = kite(8, 1)
    network["arcs"][4]["capacity"] = 9
    network["demands"][0]["pinned_arcs"] = ["AE", "ED"]
    network["demands"][1]["max_delay_ms"] = 3
    headroom = answer(asker(network), "headroom")
    assert [bottleneck["arc"] for bottleneck in headroom["bottlenecks"]] == ["AE"]
    assert headroom["growth"]["limit"] == pytest.approx(9 / 8, rel=1e-3)


def test_a_what_if_counts_the_steered_demands(asker):
    assert "steered demands 0 0 1" in words(asker(kite(7, 1.5, 3.5))("whatif", "--scale", 2))


def test_explain_says_that_a_demand_is_steered_off_full_arcs(asker):
    ask = asker(full_kite())
    explanation = answer(ask, "explain", "d3")
    assert shares(explanation["spread"]) == {"AE": 1, "ED": 1}
    assert (spelt(explanation["igp"]["segments"]), explanation["igp"]["max_utilization"]) == (
        "D",
        1.2,
    )
    assert {(o["kind"], o["arc"], o["value"]) for o in explanation["obstacles"]} == {
        ("OBSTACLE_KIND_FULL", arc, 1.2) for arc in ("AB", "BD", "AC", "CD")
    }
    text = words(ask("explain", "d3"))
    assert "route steered to E, to D" in text and "steered, since" in text


@pytest.mark.parametrize(
    "arc, demand, kind",
    [
        ({"drained": True}, {}, "ARC_DRAINED"),
        ({"tags": ["sea"]}, {"avoid_tags": ["sea"]}, "AVOIDED_TAG"),
        ({"delay_ms": 9}, {"max_delay_ms": 5}, "MAX_DELAY"),
        ({}, {"avoid_nodes": ["B"]}, "AVOIDED_NODE"),
        ({}, {"pinned_arcs": ["AC", "CD"]}, "PIN"),
        ({"cost": 5}, {}, "OBJECTIVE"),
    ],
)
def test_explain_names_what_else_steers_a_demand(asker, arc, demand, kind):
    network = kite(4)
    network["arcs"][0].update(arc)
    network["demands"][0].update(demand)
    explanation = answer(asker(network), "explain", "d1")
    assert spelt(explanation["spread"]["segments"]) == "C D"
    assert [obstacle["kind"] for obstacle in explanation["obstacles"]] == [f"OBSTACLE_KIND_{kind}"]


def test_explain_says_why_a_demand_has_no_list(daemon):
    network = kite(4)
    network["demands"][0]["avoid_nodes"] = ["B"]
    start(daemon, network, max_segments=1)
    explanation = daemon.json("explain", "d1")
    assert explanation["reason"] == "UNROUTED_REASON_CONSTRAINTS"
    assert "OBSTACLE_KIND_MAX_SEGMENTS" in [o["kind"] for o in explanation["obstacles"]]


def test_a_new_demand_is_steered_only_if_the_igp_has_no_room_for_it(asker):
    ask = asker(kite(16))
    for volume, segments, fits in ((4, "D", True), (6, "E D", True), (11, "E D", False)):
        offer = answer(ask, "path", "A", "D", "--volume", volume)
        assert (spelt(offer["explanation"]["spread"]["segments"]), offer["fits"]) == (
            segments,
            fits,
        )
        assert offer["summary"]["steered_demands"] == (segments != "D")


def test_a_what_if_has_the_shift_at_once_and_the_steering_later(asker):
    ask = asker(network := kite(7, 6))
    result = answer(ask, "whatif", "--set-igp-metric", "AB=2", "--routes")
    assert result["before"]["summary"]["max_utilization"] == 0.65
    assert (result["immediate"]["summary"]["overload"], result["immediate"]["moves"]) == (6, 0)
    network["arcs"][0]["igp_metric"] = 2
    summary = check(network, result["after"], policy=POLICY)
    assert (summary["overload"], summary["cost"], summary["steered_demands"]) == (0, 26, 1)
    assert result["after"]["moved_demands"] == list(steered(result["after"]))
    arcs = {arc["arc"]: (arc["before"], arc["immediate"]) for arc in result["arcs"]}
    assert (arcs["AB"], arcs["CD"]) == ((0.65, 0), (0.65, 1.3))


def test_a_what_if_tries_the_other_forwarding_and_changes_nothing(daemon):
    daemon.load(network := kite(16))
    before = daemon.settle()
    after = daemon.json("whatif", "--forwarding", "segments", "--routes")["after"]
    assert check(network, after, policy=POLICY)["max_utilization"] == 0.8
    assert daemon.routing() == before
    before = start(daemon, network)
    after = daemon.json("whatif", "--forwarding", "paths", "--routes")["after"]
    assert check(network, after, policy={})["max_utilization"] == 1.6
    assert daemon.routing() == before


def test_a_sweep_follows_the_igp_and_repairs_only_the_impossible_lists(asker):
    sweep = answer(asker(full_kite()), "failures", "--kind", "link")
    found = {f["name"]: (f["summary"]["max_utilization"], f["moves"]) for f in sweep["failures"]}
    assert found == {
        **dict.fromkeys(["AB", "BD", "AC", "CD"], (1.7, 0)),
        **dict.fromkeys(["AE", "ED"], (1.2, 1)),
    }
    worst = {arc["arc"]: arc["worst_utilization"] for arc in sweep["arcs"]}
    assert (worst["AB"], worst["AE"]) == (1.7, 0.7)


def test_a_sweep_settles_its_worst_failure_by_steering(asker):
    sweep = answer(asker(kite(7, 6)), "failures", "--kind", "link", "--settle", 1)
    worst = sweep["failures"][0]
    assert (worst["summary"]["overload"], worst["settled"]["summary"]["overload"]) == (6, 0)
    assert worst["settled"]["moves"] == worst["settled"]["summary"]["steered_demands"] == 1


def test_headroom_counts_on_the_igps_split_and_on_steering(asker):
    # No one path has room for d1, which a proof for whole demands would hold against it.
    growth = answer(asker(kite(16, 8)), "headroom")["growth"]
    assert growth["found"] == pytest.approx(1.25) and growth["limit"] == pytest.approx(1.25, 0.01)


def test_headroom_keeps_to_max_steered(daemon):
    start(daemon, kite(8, 4), max_steered=0)
    assert daemon.json("headroom")["growth"]["found"] == pytest.approx(20 / 12)
    daemon.set_policy(max_steered=1, max_moves=0)
    headroom = daemon.json("headroom")
    assert headroom["growth"]["found"] == pytest.approx(2.5)
    assert headroom["growth_as_routed"] == pytest.approx(20 / 12)


def test_compare_counts_the_steered_demands(asker):
    comparison = answer(asker(full_kite()), "compare")
    ways = [comparison[way] for way in ("igp", "cspf", "fluxo")]
    assert [way["summary"]["max_utilization"] for way in ways] == [1.2, 1.4, 0.85]
    assert [(way["steered_demands"], way["most_segments"]) for way in ways[1:]] == [(3, 2), (1, 2)]
    assert ways[2]["mean_delay_ms"] == pytest.approx(62 / 24)
    assert ways[2]["worst_failure"]["summary"]["max_utilization"] == 1.7


def test_the_front_goes_from_the_igp_to_the_least_congestion(asker):
    ask = asker(network := kite(6, 6, 4, 2))

    def front():
        found = answer(ask, "pareto", "--routes")
        return found if found["settled"] or found["revision"] == "0" else None

    summaries = check_front(network, wait_for(front), policy=POLICY)
    assert [summary["cost"] for summary in summaries] == [36, 40, 44, 48]
    assert [summary["steered_demands"] for summary in summaries[:3]] == [0, 1, 1]
    assert summaries[-1]["max_utilization"] == 0.6


def test_a_point_of_the_front_is_published_with_its_lists(daemon):
    before = start(daemon, kite(6, 6, 4, 2))
    wait_for(lambda: daemon.json("pareto")["settled"])
    point = daemon.json("pareto", "--routes")["points"][-1]
    daemon.cli("pareto", "--select", point["id"])
    after = settled(daemon)
    assert lists(after) == lists(point) and len(moved(before, after)) == point["moves"] > 0


def test_reoptimizing_steers_in_safe_steps(daemon):
    start(daemon, kite(14, 3, 1), max_moves=0)
    daemon.apply(set_volume("d3", 7))
    before = settled(daemon)
    assert "steered to E, to D" in words(daemon.cli("reoptimize", "--dry-run", "--routes"))
    assert daemon.routing() == before
    result = daemon.json("reoptimize")
    check_rollout(daemon.network(), before, result["routing"], result["rollout"])
    assert (result["moves"], result["rollout"]["unsafe_arcs"]) == (1, [])
    assert steered(settled(daemon)) == {"d3": "E D"}


def test_reoptimizing_takes_back_steering_that_gains_nothing(daemon):
    start(daemon, kite(4))
    daemon.apply(set_link("AB", drained=True), policy={"max_moves": 0})
    daemon.apply(set_link("AB", drained=False))
    assert steered(settled(daemon)) == {"d1": "C D"}
    assert daemon.json("reoptimize")["moves"] == 1
    assert steered(settled(daemon)) == {}


def test_every_view_of_the_routes_shows_the_lists(daemon):
    routing = start(daemon, full_kite())
    assert daemon.json("routes") == routing
    text = words(daemon.cli("routes"))
    assert "d1 14 by the IGP to D" in text and "d3 7 steered to E, to D" in text
    assert "steered 1 demand" in words(daemon.cli("status"))
    assert ", 1 steered" in daemon.cli("demand", "set", "d1", "--volume", 15).stdout
    rows = csv.DictReader(io.StringIO(daemon.cli("routes", "--csv").stdout))
    assert [(row["id"], row["arcs"], row["segments"]) for row in rows] == [
        ("d1", "", "node:D"),
        ("d2", "", "node:D"),
        ("d3", "", "node:E|node:D"),
    ]
    crossing = {arc["arc"]: arc["demands"] for arc in daemon.json("arcs")["arcs"]}
    assert crossing == {"AB": 2, "BD": 2, "AC": 2, "CD": 2, "AE": 1, "ED": 1}


def test_solve_finds_the_fewest_steered_demands_that_keep_a_ceiling(tmp_path):
    (file := tmp_path / "network.json").write_text(json.dumps(network := kite(*[2] * 9)))
    flags = "--forwarding", "segments", "--objective", "steered", "--utilization-ceiling"
    for ceiling, count in ((0.9, 0), (0.8, 1), (0.6, 3)):
        summary = check(network, answer(fluxo, "solve", file, *flags, ceiling), policy=POLICY)
        assert summary["objective_value"] == summary["steered_demands"] == count
        assert summary["utilization_ceiling_status"] == "CEILING_STATUS_MET"
