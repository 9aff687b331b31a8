"""The IGP's metrics and its routing, and `fluxo compare`."""

import csv
import json
import random

import pytest
from dumps import dump, link
from networks import backbone, diamond
from programs import EXAMPLES, fluxo, fluxo_json
from reference import check
from tables import convert

BACKBONE = EXAMPLES / "backbone.json"


def saved(folder, network):
    (file := folder / "network.json").write_text(json.dumps(network))
    return file


def metrics(network):
    return {arc["id"]: arc["igp_metric"] for arc in network["arcs"] if "igp_metric" in arc}


def test_the_igp_goes_by_its_metric_and_the_cost_stays_what_is_paid(tmp_path):
    network = backbone()
    choices = random.Random(1)
    for arc in network["arcs"]:
        arc["igp_metric"] = choices.choice([1, 1, 2])
    file = saved(tmp_path, network)
    routing = fluxo_json("solve", file, "--method", "igp")
    summary = check(network, routing)
    targets = {demand["id"]: [{"node": demand["target"]}] for demand in network["demands"]}
    assert {route["demand"]: route["segments"] for route in routing["routes"]} == targets
    assert summary["cost"] > fluxo_json("solve", BACKBONE, "--method", "igp")["summary"]["cost"]
    assert "by the IGP to WAW" in fluxo("solve", file, "--method", "igp", "--routes").stdout


def test_its_peaks_are_the_published_ones(data):
    with (data / "references.csv").open() as rows:
        known = [row for row in csv.DictReader(rows) if row["kind"] == "IGP"]
    assert known
    for row in known:
        graph = data / row["instance"]
        routing = fluxo_json("solve", graph, graph.with_suffix(".demands"), "--method", "igp")
        assert routing["summary"]["max_utilization"] == pytest.approx(float(row["value"]), abs=1e-6)


@pytest.mark.parametrize("on_daemon", [False, True])
def test_the_questions_can_be_about_the_igp(daemon, tmp_path, on_daemon):
    def ask(*arguments):
        if on_daemon:
            return daemon.json(*arguments, "--method", "igp")
        return fluxo_json(*arguments, saved(tmp_path, network), "--method", "igp")

    daemon.set_policy(on_overload="OVERLOAD_ACTION_SHED")
    daemon.load(network := diamond(16))
    answer = ask("whatif", "--set-igp-metric", "AB=3")
    assert answer["before"]["summary"]["max_utilization"] == 1.6
    assert (answer["after"]["summary"]["max_utilization"], answer["after"]["moves"]) == (0.8, 0)
    assert answer["revision"] == ("2" if on_daemon else "0")
    sweep = ask("failures", "--kind", "link", "--set-igp-metric", "AB=3")
    assert sweep["before"]["max_utilization"] == 0.8
    assert {failure["summary"]["max_utilization"] for failure in sweep["failures"]} == {1.6}
    assert ask("headroom")["growth"] == {"found": 0.625, "limit": 0.625}
    assert not metrics(daemon.network())


def test_each_failure_of_a_sweep_equals_the_igp_from_cold(tmp_path):
    for failure in fluxo_json("failures", BACKBONE, "--method", "igp", "--kind", "link")[
        "failures"
    ]:
        network = backbone()
        for arc in network["arcs"]:
            arc["down"] = arc["link"] == failure["name"]
        cold = check(network, fluxo_json("solve", saved(tmp_path, network), "--method", "igp"))
        assert failure["summary"]["congestion"] == pytest.approx(cold["congestion"])


def test_what_the_igp_ignores_gets_a_warning(tmp_path):
    network = diamond(4)
    network["demands"][0]["max_hops"] = 1
    told = fluxo("whatif", saved(tmp_path, network), "--method", "igp", "--drain-link", "AB")
    assert "ignores the constraints of 1 demand" in told.stderr
    assert "only a higher metric moves that" in told.stderr
    assert told.stdout.split()[:3] == ["BEFORE", "AFTER", "cost"]


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        ("solve --on-overload shed", 1, "on_overload shed does not go with the method igp"),
        ("whatif --max-paths 2", 1, "max_paths above 1 does not go with the method igp"),
        ("failures --settle 2", 2, "nothing is re-optimised"),
    ],
)
def test_what_does_not_go_with_the_igp_is_refused_by_name(arguments, status, message):
    assert message in fluxo(*arguments.split(), BACKBONE, "--method", "igp", status=status).stderr


def test_compare_agrees_with_the_single_questions(daemon):
    daemon.load(backbone())
    live = daemon.settle()
    answer = daemon.json("compare", "--time-limit", 1)
    assert answer["revision"] == "1"
    assert answer["fluxo"]["summary"]["cost"] == pytest.approx(live["summary"]["cost"])
    for method in ("igp", "cspf"):
        alone = fluxo_json("solve", BACKBONE, "--method", method)["summary"]
        assert answer[method]["summary"]["cost"] == pytest.approx(alone["cost"])
    for way, flags in (("igp", ["--method", "igp"]), ("fluxo", [])):
        failures = daemon.json("failures", "--kind", "link", *flags)["failures"]
        worst = max(failure["summary"]["max_utilization"] for failure in failures)
        assert answer[way]["worst_failure"]["summary"]["max_utilization"] == pytest.approx(worst)
    scale = answer["cspf"]["growth"] * (1 - 1e-9)
    assert not fluxo_json("solve", BACKBONE, "--method", "cspf", "--scale", scale)["summary"][
        "overload"
    ]
    assert answer["igp"]["growth"] < 1 < answer["cspf"]["growth"] <= answer["fluxo"]["growth"]
    assert answer["igp"]["steered_demands"] == 0 < answer["fluxo"]["steered_demands"]


def test_compare_takes_an_empty_daemon_and_one_that_sheds(daemon):
    assert "growth" not in daemon.json("compare")["fluxo"]
    daemon.set_policy(on_overload="OVERLOAD_ACTION_SHED")
    daemon.load(diamond(8, 8, 8))
    assert daemon.json("compare")["fluxo"]["summary"]["overload"] > 0


@pytest.mark.both_stores
def test_a_metric_is_edited_stored_and_undone(daemon):
    daemon.load(diamond(1))
    daemon.cli("link", "set", "AB", "--igp-metric", 30)
    daemon.cli("link", "add", "A", "D", "--capacity", 5, "--igp-metric", 7, "--one-way")
    daemon.crash_and_restart()
    assert metrics(daemon.network()) == {"AB": 30, "A>D": 7}
    assert "IGP METRIC" in daemon.cli("network").stdout
    daemon.cli("link", "set", "A-D", "--igp-metric", 0)
    assert metrics(daemon.network()) == {"AB": 30}
    daemon.undo(to_revision=1)
    assert metrics(daemon.network()) == {}


@pytest.mark.parametrize(
    "headings, flags, cost, metric",
    [
        ("TE metric,IS-IS metric", [], 2, 9),
        ("te_metric,metric", [], 2, 9),
        ("cost,OSPF cost", [], 2, 9),
        ("Admin,OSPF cost", ["--column", "cost=Admin"], 2, 9),
        ("cost,Distance", ["--column", "igp_metric=Distance"], 2, 9),
        ("Notes,OSPF cost", [], 9, None),
        ("TE metric,IS-IS metric", ["--column", "igp_metric=none"], 2, None),
    ],
)
def test_a_table_may_have_both_a_cost_and_an_igp_metric(tmp_path, headings, flags, cost, metric):
    arc = convert(tmp_path, f"a,b,capacity,{headings}\nP,Q,5,2,9\n", flags=flags).network["arcs"][1]
    assert (arc["cost"], arc.get("igp_metric")) == (cost, metric)


def test_a_graph_may_have_both():
    text = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 bw 5 cost 2 ospf 9 ] ]"
    arc = json.loads(fluxo("convert", "-", input=text).stdout)["arcs"][0]
    assert (arc["cost"], arc["igp_metric"]) == (2, 9)


def test_a_dump_keeps_the_daemons_metrics_up_to_date(daemon):
    for metric in (10, 50):
        daemon.cli("load", "-", input=dump(link("AB", metric, te_metric=5)))
        arcs = daemon.network()["arcs"]
        assert {(arc["cost"], arc["igp_metric"]) for arc in arcs} == {(5, metric)}
