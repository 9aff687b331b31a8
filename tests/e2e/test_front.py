"""The live front, and choosing a point of it."""

import random
import re
from xml.etree import ElementTree

import grpc
import pytest

from networks import backbone, diamond, random_change, set_link, set_volume
from programs import EXAMPLES, Watcher, api, fluxo, fluxo_json, wait_for
from reference import check, check_front, paths

BACKBONE = EXAMPLES / "backbone.json"


def settled_front(daemon):
    wait_for(lambda: daemon.status().settled and daemon.json("pareto")["settled"])
    return daemon.json("pareto", "--routes")


def select(daemon, point, **fields):
    return daemon.stub.SelectParetoPoint(api.SelectParetoPointRequest(point=point, **fields))


def test_each_point_counts_its_moves_and_the_live_routing_is_the_cheap_end(daemon):
    daemon.load(backbone())
    daemon.cli("reoptimize")  # the last gain has no safe order
    front = settled_front(daemon)
    summaries = check_front(backbone(), front)
    live = daemon.routing()
    assert len(summaries) >= 20 and front["revision"] == live["revision"]
    for point in front["points"]:
        assert point["moves"] == sum(paths(live)[d] != arcs for d, arcs in paths(point).items())
    assert front["live"]["cost"] == live["summary"]["cost"]
    assert summaries[0]["cost"] <= live["summary"]["cost"] <= summaries[0]["cost"] * 1.0002


def test_after_any_change_the_front_is_valid_for_the_new_revision(daemon):
    network, choices = backbone(), random.Random(3)
    daemon.load(network)
    for _ in range(12):
        daemon.json("pareto")
        changes, network = random_change(network, choices)
        revision = daemon.apply(*changes).revision
        front = daemon.json("pareto", "--routes")
        assert int(front["revision"]) == revision
        check_front(network, front)


def test_a_selected_point_is_published_exactly_and_stays_through_a_restart(daemon):
    daemon.load(backbone())
    daemon.set_policy(max_moves=1, congestion_ceiling=1e9)
    watcher = Watcher(daemon)
    points = daemon.json("pareto", "--routes")["points"]
    point = points[len(points) // 2]
    assert "blend" in daemon.cli("pareto", "--select", point["id"]).stdout
    assert paths(daemon.routing()) == paths(point)
    watcher.catch_up(daemon.routing())
    daemon.crash_and_restart()
    assert paths(daemon.settle()) == paths(point)
    policy = daemon.json("policy", "show")
    assert policy["objective"] == "OBJECTIVE_BLEND" and policy["max_moves"] == "1"
    assert policy["blend_weight"] == point["blend_weight"] and "congestion_ceiling" not in policy


def test_the_daemon_stays_at_the_selected_trade_as_traffic_changes(daemon):
    daemon.load(backbone())
    settled_front(daemon)
    daemon.cli("pareto", "--select", "knee")
    daemon.apply({"scale_demands": 1.03})
    front = settled_front(daemon)
    live = front["live"]
    ends = [front["points"][i]["summary"] for i in (0, -1)]
    for figure in ("cost", "congestion"):
        least, most = sorted(end[figure] for end in ends)
        assert least < live[figure] < least + 0.4 * (most - least)


def test_an_outdated_or_unknown_point_is_refused_and_a_retry_applies_once(daemon):
    daemon.load(diamond(4, 3))
    calmest = daemon.json("pareto")["points"][-1]["id"]
    daemon.apply(set_volume("d1", 5))
    message = daemon.cli("pareto", "--select", calmest, status=1).stderr
    assert "outdated" in message and "revision 1" in message and "revision is 2" in message
    for point, code in (
        (calmest, grpc.StatusCode.FAILED_PRECONDITION),
        ("2-00000000", grpc.StatusCode.NOT_FOUND),
        ("", grpc.StatusCode.INVALID_ARGUMENT),
    ):
        with pytest.raises(grpc.RpcError) as refusal:
            select(daemon, point)
        assert refusal.value.code() == code
    calmest = daemon.json("pareto")["points"][-1]["id"]
    assert select(daemon, calmest, request_id="once").commit.revision == 3
    assert select(daemon, calmest, request_id="once").commit.repeated


def test_if_nothing_fits_the_front_says_so_and_gives_the_least_overload(daemon):
    daemon.load(diamond(8, 7))
    daemon.apply(set_link("AC", down=True))
    (summary,) = check_front(daemon.network(), settled_front(daemon))
    assert summary["overload"] == 10 and summary["fit"] == "FIT_DOES_NOT_FIT"
    result = daemon.cli("pareto")
    assert "none fits" in result.stdout and "does not fit, proved" in result.stderr


def test_the_front_keeps_to_the_ceiling_on_utilisation(daemon):
    daemon.load(backbone())
    daemon.cli("policy", "set", "--utilization-ceiling", "80%")
    summaries = check_front(backbone(), settled_front(daemon))
    assert len(summaries) > 5 and max(s["max_utilization"] for s in summaries) <= 0.8 + 1e-9
    assert check(backbone(), daemon.routing())["cost"] <= summaries[0]["cost"] * 1.0002


def test_both_plots_show_every_point_in_its_place(daemon, tmp_path):
    daemon.load(diamond(4, 3, 1, 1))
    points = settled_front(daemon)["points"]
    text = daemon.cli("pareto", "--svg", tmp_path / "front.svg").stdout
    plot = text[text.index("\ncongestion\n") :]
    marks = [re.search(r"[|+] *([oKL])$", row) for row in plot.splitlines()]
    marks = [(mark.start(1), mark[1]) for mark in marks if mark]
    assert marks == sorted(marks) and len(marks) == len(points) > 2
    assert [mark for _, mark in marks] == ["L"] + ["K" if p["knee"] else "o" for p in points[1:]]

    svg = ElementTree.parse(tmp_path / "front.svg")
    labels = [element.text for element in svg.iterfind(".//{*}text")]
    assert {"Cost", "Congestion"} <= set(labels)
    titles = [element.text.split(":")[0] for element in svg.iterfind(".//{*}g/{*}title")]
    assert titles == [point["id"] for point in points]


def test_a_plot_that_cannot_be_written_is_refused_before_the_search(tmp_path):
    arguments = "--time-limit", 1000, "--svg", tmp_path / "no/front.svg"
    assert "cannot write" in fluxo("pareto", BACKBONE, *arguments, status=1).stderr


def test_the_classic_front_takes_its_parameters():
    arguments = (
        "--preset classic --population 20 --generations 3 --collect 20 --trials 1 --levels 2"
    )
    arguments += " --front-generations 5 --descent-misses 50 --iterations 9 --threads 2 --routes"
    front = fluxo_json("pareto", BACKBONE, *arguments.split(), "--front-population", 4)
    assert len(check_front(backbone(), front)) <= 4 and "moves" not in front["points"][0]


def test_a_large_network_gets_a_true_front_from_a_sketch(daemon):
    network = fluxo_json("generate", "--nodes", 1200, "--demands", 2500, "--load", "80%")
    daemon.set_policy(flap_hold_seconds=0)
    daemon.load(network)
    wait_for(lambda: daemon.status().front_revision == 2 and daemon.status().front_points >= 10)
    check_front(network, daemon.json("pareto", "--routes"))
