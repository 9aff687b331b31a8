"""Demands that are split over several paths: live, in questions, and on the command line."""

import csv
import io
import json
import random

import pytest
from networks import backbone, diamond, parallel, random_change, set_link, set_volume
from programs import Watcher, as_dict, fluxo, fluxo_json, refusal, samples, wait_for
from reference import check, check_front, check_rollout, loads, parts_of, paths
from splits import SPLIT, backup_of, restore, split, split_diamond, whole


@pytest.fixture(autouse=True)
def understand_splits(daemon):
    daemon.understands = SPLIT


def set_max_paths(demand, count):
    return {"set_demand": {"id": demand, "max_paths": count}}


def shares(routing, demand="d1"):
    route = next(route for route in routing["routes"] if route["demand"] == demand)
    return {" ".join(part["arcs"]): part["share"] for part in parts_of(route)}


def test_nothing_shows_until_max_paths_is_set(daemon):
    daemon.load(diamond(4, 5))
    daemon.settle()
    for command in ("routes", "network", "status", "policy show", "explain d1", "pareto --routes"):
        for form in ([], ["--json"]):
            text = daemon.cli(*command.split(), *form).stdout
            assert not any(word in text for word in ("parts", "split", "max_paths", "max paths"))
    assert "share" not in daemon.cli("routes", "--csv").stdout
    assert backup_of(daemon)["format"] == 1 and "parts" not in daemon.cli("backup", "-").stdout
    assert samples(daemon)["fluxo_split_demands"] == 0


def test_max_paths_is_checked_and_a_bad_one_changes_nothing(daemon):
    daemon.load(diamond(1))
    for count in (0, 101):
        assert "max_paths must be" in refusal(daemon.set_policy, max_paths=count)[1]
        assert "--max-paths" in daemon.cli("policy", "set", "--max-paths", count, status=2).stderr
    assert 'demand "d1": max_paths' in refusal(daemon.apply, set_max_paths("d1", 101))[1]
    protected = ["demand", "set", "d1", "--max-paths", 2, "--protection", "link"]
    assert "takes one path" in daemon.cli(*protected, status=1).stderr
    assert daemon.status().revision == 1


def test_max_paths_is_a_change_with_a_dry_run_a_history_and_an_undo(daemon):
    daemon.load(diamond(1))
    network = daemon.network()
    tried = daemon.cli("demand", "set", "d1", "--max-paths", 3, "--dry-run").stdout
    assert "max_paths" in tried and daemon.network() == network
    daemon.apply({"set_demand": {"id": "d1", "volume": 1, "max_paths": 3}})
    assert "max paths" in daemon.cli("policy", "set", "--max-paths", 2).stdout
    assert "at most 3 paths" in daemon.cli("network").stdout
    entries = daemon.json("history", "--no-traffic")["entries"]
    assert [entry["effect"]["edits"][0]["fields"] for entry in entries[:2]] == [
        [{"field": "max_paths", "old_value": "", "new_value": count}] for count in "23"
    ]
    daemon.undo()
    assert "max_paths" not in daemon.json("policy", "show")
    assert daemon.network()["demands"][0]["max_paths"] == 3
    daemon.undo()
    assert daemon.network() == network


def test_a_table_sets_max_paths_and_a_matrix_of_volumes_keeps_it(daemon):
    daemon.load(diamond())

    def load(text, **options):
        return daemon.cli("demand", "load", "-", input=text, **options)

    load("source,target,volume,max_paths\nA,D,1,3\nA,B,1,\n")
    load("source,target,volume\nA,D,2\nA,B,2\n")
    assert [demand.get("max_paths") for demand in daemon.network()["demands"]] == [3, None]
    assert ":2: max_paths" in load("source,target,volume,max_paths\nA,D,1,101\n", status=1).stderr
    load(json.dumps({"demands": [{"id": "A>D", "source": "A", "target": "D", "volume": 1}]}))
    assert "max_paths" not in daemon.network()["demands"][0]


def test_every_view_shows_the_parts(daemon):
    routing = split_diamond(daemon)
    assert check(daemon.network(), routing)["split_demands"] == 1
    assert daemon.json("routes") == routing and samples(daemon)["fluxo_split_demands"] == 1

    def text(*command):
        return " ".join(daemon.cli(*command).stdout.split())

    assert "d1 16 split over 2 paths 56.2% A > B > D 43.8% A > C > D" in text("routes")
    assert "split 1 demand" in text("status")
    assert "part, 56.2% A > B > D" in text("explain", "d1")
    explanation = daemon.json("explain", "d1")
    assert not {"path", "reason"} & explanation.keys()
    assert [(part["share"], part["path"]["arcs"]) for part in explanation["parts"]] == [
        (0.5625, ["AB", "BD"]),
        (0.4375, ["AC", "CD"]),
    ]
    rows = csv.DictReader(io.StringIO(daemon.cli("routes", "--csv").stdout))
    assert [(row["id"], row["volume"], row["share"], row["arcs"]) for row in rows] == [
        ("d1", "9", "0.5625", "AB|BD"),
        ("d1", "7", "0.4375", "AC|CD"),
        ("d2", "1", "1", "AB|BD"),
    ]
    arcs = {arc["arc"]: arc["load"] for arc in daemon.json("arcs")["arcs"]}
    assert arcs == loads(daemon.network(), routing)


def test_search_a_demand_that_fits_no_path_is_split_once_it_may_be(daemon):
    daemon.load(diamond(16))
    assert daemon.settle()["summary"]["fit"] == "FIT_DOES_NOT_FIT"
    daemon.cli("demand", "set", "d1", "--max-paths", 2)
    routing = daemon.settle()
    assert check(daemon.network(), routing)["fit"] == "FIT_FITS"
    assert shares(routing) == pytest.approx({"AB BD": 0.625, "AC CD": 0.375}, abs=0.011)
    assert ", 1 split" in daemon.cli("demand", "set", "d1", "--volume", 15).stdout


def test_search_a_failure_of_one_part_moves_only_that_part(daemon):
    d1 = split("d1", {"AB1": 0.5, "AB2": 0.3, "AB3": 0.2})
    restore(daemon, parallel([10, 6, 4, 10], 20), d1, max_paths=3, max_moves=0)
    daemon.apply(set_link("AB2", down=True))
    assert shares(daemon.settle()) == pytest.approx({"AB1": 0.5, "AB4": 0.3, "AB3": 0.2})


@pytest.mark.parametrize("owner", ["policy", "demand"])
def test_search_a_lower_max_paths_holds_at_once_and_can_be_undone(daemon, owner):
    d1 = split("d1", {"AB1": 0.4, "AB2": 0.4, "AB3": 0.2})
    restore(daemon, parallel([10, 10, 10], 25), d1, max_paths=3, max_moves=0)
    for count in (2, 1):
        if owner == "policy":
            daemon.set_policy(max_paths=count)
        else:
            daemon.apply(set_max_paths("d1", count))
        routing = daemon.routing()
        check(daemon.network(), routing)
        assert len(shares(routing)) <= count
    daemon.undo(to_revision=1)
    daemon.set_policy(unlimited_moves=True)
    assert check(daemon.network(), daemon.settle())["fit"] == "FIT_FITS"


@pytest.mark.parametrize("constraint", [["--protection", "link"], ["--pin", "AB", "--pin", "BD"]])
def test_search_protection_or_a_pin_ends_a_split(daemon, constraint):
    split_diamond(daemon)
    daemon.cli("demand", "set", "d1", *constraint)
    check(daemon.network(), routing := daemon.routing())
    assert len(shares(routing)) == 1


def test_search_a_watcher_has_every_version_and_its_steps_are_as_safe_as_they_say(daemon):
    daemon.set_policy(max_paths=3, objective="OBJECTIVE_MAX_UTILIZATION", flap_hold_seconds=0)
    # Each of Lisbon's two links has 40,000, so only a split makes this demand fit.
    network = backbone()
    next(d for d in network["demands"] if d["id"] == "LIS>LON")["volume"] = 50_000
    daemon.load(network)
    watcher = Watcher(daemon, timeout=None)
    watcher.catch_up(daemon.settle())
    choices = random.Random(1)
    splits = 0
    for _ in range(4):
        changes, network = random_change(network, choices)
        daemon.apply(*changes)
        routing = daemon.settle()
        while watcher.position.version < int(routing["version"]):
            before = watcher.routing()
            update = as_dict(watcher.next())
            check_rollout(network, before, update["routing"], update.get("rollout", {}))
            splits += check(network, watcher.routing()).get("split_demands", 0)
        watcher.catch_up(routing)
    assert splits > 0


def test_search_reoptimizing_splits_in_safe_steps(daemon):
    routes = whole("d1", "AB1"), whole("d2", "AB2")
    before = restore(daemon, network := parallel([10, 10, 20], 8, 8), *routes, max_paths=2)
    assert "split over 2 paths" in daemon.cli("reoptimize", "--dry-run", "--routes").stdout
    answer = daemon.json("reoptimize")
    check_rollout(network, before, answer["routing"], answer["rollout"])
    assert not answer["rollout"]["unsafe_arcs"]
    assert check(network, daemon.settle())["cost"] == pytest.approx(22, rel=0.01)


def test_search_a_point_of_the_front_is_published_with_its_shares(daemon):
    daemon.set_policy(max_paths=2)
    daemon.load(network := diamond(16))
    daemon.settle()
    front = daemon.json("pareto", "--routes")
    check_front(network, front)
    point = front["points"][-1]
    daemon.cli("pareto", "--select", point["id"])
    assert paths(daemon.settle()) == paths(point) and len(shares(point)) == 2


def test_search_questions_count_on_splits(daemon):
    daemon.load(network := parallel([10, 10, 10], 16))
    after = daemon.json("whatif", "--max-paths", 2, "--routes")["after"]
    assert check(network, after)["fit"] == "FIT_FITS"
    assert daemon.json("headroom")["growth"]["found"] == pytest.approx(10 / 16, rel=0.02)
    daemon.set_policy(max_paths=3)
    before = daemon.settle()
    growth = daemon.json("headroom")["growth"]
    assert growth["found"] == pytest.approx(30 / 16, rel=0.03) and growth["limit"] >= 30 / 16 - 1e-6
    links = [f for f in daemon.json("failures")["failures"] if f["kind"] == "FAILURE_KIND_LINK"]
    assert [failure["summary"]["overload"] for failure in links] == [0, 0, 0]
    assert daemon.routing() == before


def test_search_a_new_demand_is_offered_a_split(daemon):
    daemon.load(diamond())
    question = ["path", "A", "D", "--volume", 16]
    assert not daemon.json(*question)["fits"]
    answer = daemon.json(*question, "--max-paths", 2)
    assert answer["fits"] and len(answer["explanation"]["parts"]) == 2
    result = daemon.cli(*question, "--max-paths", 2)
    assert "part, " in result.stdout and "unrouted" not in result.stdout + result.stderr


def test_search_a_split_follows_its_volume(daemon):
    split_diamond(daemon)
    daemon.apply(set_volume("d1", 18))
    assert check(daemon.network(), daemon.settle())["fit"] == "FIT_FITS"


def test_search_files_are_split_too(tmp_path):
    (file := tmp_path / "network.json").write_text(json.dumps(network := diamond(16)))
    assert check(network, fluxo_json("solve", file, "--max-paths", 2))["fit"] == "FIT_FITS"
    check_front(network, fluxo_json("pareto", file, "--max-paths", 2, "--routes"))
    assert "part, " in fluxo("explain", "d1", file, "--max-paths", 2).stdout
    growth = fluxo_json("headroom", file, "--max-paths", 2)["growth"]
    assert growth["found"] == pytest.approx(20 / 16, rel=0.03)


def test_search_the_front_reaches_the_best_cost_and_the_least_congestion(daemon, tmp_path):
    (file := tmp_path / "network.json").write_text(json.dumps(network := parallel([10] * 3, 16, 2)))
    daemon.set_policy(max_paths=3)
    daemon.load(network)
    wait_for(lambda: daemon.json("pareto")["settled"])
    on_files = fluxo_json("pareto", file, "--max-paths", 3, "--routes")
    for front in (on_files, daemon.json("pareto", "--routes")):
        summaries = check_front(network, front)
        # 10 and 8 on the two cheapest arcs; and between 1/3 and 2/3 of each of the three.
        assert summaries[0]["cost"] == pytest.approx(26, rel=1e-3)
        assert summaries[-1]["congestion"] == pytest.approx(34, rel=1e-3)
        assert len(summaries) > 2


@pytest.mark.parametrize("volume", [12, 18])
def test_search_the_shares_last_digits_make_no_points_and_no_moves(daemon, volume):
    daemon.set_policy(max_paths=3)
    daemon.load(parallel([10] * 3, volume, 2))

    def settled_points():
        wait_for(lambda: daemon.json("pareto")["settled"])
        return daemon.json("pareto")["points"]

    points = settled_points()
    for cheap, calm in zip(points, points[1:]):
        assert calm["summary"]["cost"] > cheap["summary"]["cost"] * (1 + 5e-7)
        assert calm["summary"]["congestion"] < cheap["summary"]["congestion"] * (1 - 5e-7)
    daemon.cli("pareto", "--select", points[-1]["id"])
    live = daemon.settle()["summary"]
    for point in settled_points():
        figures = ("cost", "congestion")
        if all(point["summary"][name] == pytest.approx(live[name], rel=1e-7) for name in figures):
            assert point["moves"] == 0


def test_search_the_last_move_goes_to_the_split_that_ends_an_overload(daemon):
    daemon.set_policy(max_paths=2, max_moves=1)
    daemon.load(parallel([10, 11], 8))
    daemon.settle()
    daemon.apply(set_volume("d1", 16))
    assert check(daemon.network(), daemon.settle())["fit"] == "FIT_FITS"


def test_search_noise_does_not_keep_shifting_the_shares(daemon):
    daemon.set_policy(max_paths=2)
    daemon.load(parallel([10, 10], 16))
    seen = []
    for volume in [15.68, 16.32] * 4:
        daemon.apply(set_volume("d1", volume))
        seen.append(shares(routing := daemon.settle()))
        assert routing["summary"]["fit"] == "FIT_FITS"
    assert seen[3:] == [seen[3]] * 5
