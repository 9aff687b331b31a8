"""whatif, failures, headroom, explain and path, on the daemon and on files."""

import csv
import json
import random

import pytest
from networks import (
    backbone,
    bulky,
    constrained_backbone,
    diamond,
    parallel,
    random_change,
    set_link,
    set_volume,
)
from programs import EXAMPLES, api, fluxo, fluxo_json, merged, refusal
from reference import check, loads, moved, paths

FIGURES = ["cost", "congestion", "max_utilization", "overload", "unrouted_demands", "shed_volume"]


def figures(summary):
    return [summary[name] for name in FIGURES]


def asker(request, tmp_path, *flags_on_files):
    def on_files(network, *arguments, **options):
        (file := tmp_path / "network.json").write_text(json.dumps(network))
        return fluxo(*arguments, file, *flags_on_files, **options)

    def on_daemon(network, *arguments, **options):
        daemon = request.getfixturevalue("daemon")
        daemon.load(network)
        daemon.settle()
        return daemon.cli(*arguments, **options)

    return on_files if request.param == "files" else on_daemon


@pytest.fixture(params=["daemon", "files"])
def ask(request, tmp_path):
    """Returns a function that runs a command about a network."""
    return asker(request, tmp_path)


@pytest.mark.parametrize("action", ["SPREAD", "SHED"])
def test_immediate_is_what_really_applying_it_with_no_moves_gives(daemon, tmp_path, action):
    choices = random.Random(5)
    daemon.set_policy(max_moves=0, on_overload=f"OVERLOAD_ACTION_{action}")
    daemon.load(network := constrained_backbone(choices))
    for step in range(40):
        changes, network = random_change(network, choices)
        changes.append(set_link(choices.choice(network["arcs"])["link"], drained=step % 4 == 0))
        (file := tmp_path / "scenario.json").write_text(json.dumps({"changes": changes}))
        before = daemon.routing()
        immediate = daemon.json("whatif", "--scenario", file, "--time-limit", 0)["immediate"]
        daemon.apply(*changes)
        after = daemon.routing()
        assert figures(immediate["summary"]) == figures(after["summary"])
        assert immediate["unrouted"] == after["unrouted"]
        assert set(immediate["moved_demands"]) == moved(before, after)


def test_the_flags_of_a_what_if_mix(ask):
    network = diamond(4, 2, 1)
    flags = (
        "whatif --json --scale 2 --drain-node B --add-link A,D,5,3 --set-capacity AC=7 "
        "--add-demand D,A,1 --scale-demand d2=1.5 --remove-demand d3"
    )
    answer = json.loads(ask(network, *flags.split()).stdout)
    assert paths(answer["after"]) == {
        "d1": ["AC", "CD"],
        "d2": ["new1:A>D"],
        "new1:D>A": ["new1:D>A"],
    }
    assert answer["after"]["summary"]["overload"] == 2
    assert answer["arcs"][0] == pytest.approx(
        {"arc": "new1:A>D", "link": "new1:A-D", "before": 0, "immediate": 1.2, "after": 1.2}
    )


def test_a_scenario_file_can_bring_another_policy(ask, tmp_path):
    scenario = {"changes": [{"scale_demands": 3}], "policy": {"on_overload": "shed"}}
    (file := tmp_path / "scenario.json").write_text(json.dumps(scenario))
    text = ask(diamond(3, 3, 2), "whatif", "--scenario", file).stdout
    assert "shed volume" in text and "d3        it is shed for lack of room" in text


def test_a_bad_scenario_is_refused_with_its_place(tmp_path):
    network = EXAMPLES / "backbone.json"
    (file := tmp_path / "s.json").write_text(
        '{"changes": [\n{"remove_arc": "a", "remove_node": "b"}]}'
    )
    error = fluxo("whatif", network, "--scenario", file, status=1).stderr
    assert "s.json:2: changes[0]: remove_arc and" in error
    assert "A,B,CAPACITY" in fluxo("whatif", network, "--add-link", "LIS,WAW", status=2).stderr
    assert "9000%" in fluxo("whatif", network, "--require-max-utilization", 90, status=2).stderr
    assert 'did you mean "LIS"' in fluxo("whatif", network, "--drain-node", "LIZ", status=1).stderr


@pytest.mark.parametrize(
    "flags, status",
    [
        ("whatif --fail-link AB --require-max-utilization 0.8 --require-all-routed", 0),
        ("whatif --fail-link AB --require-max-utilization 79%", 3),
        ("whatif --fail-node D --require-all-routed --json", 3),
        ("whatif --scale 2 --require-max-utilization 1", 0),
        ("whatif --scale 2 --require-max-utilization 1 --require-at both", 3),
        ("failures --kind link --require-max-utilization 0.8 --require-all-routed", 0),
        ("failures --require-all-routed", 0),
        ("failures --require-max-utilization 70%", 3),
        ("whatif --drain-link AB --require-empty-drains", 0),
        ("whatif --drain-link AB --drain-node C --require-empty-drains", 3),
    ],
)
def test_a_requirement_gates_on_the_answer_which_is_still_printed(ask, flags, status):
    result = ask(diamond(4, 4), *flags.split(), status=status)
    assert result.stdout and ("--require-" in result.stderr) == (status == 3)


def test_each_failure_is_what_a_what_if_gives_and_the_worst_comes_first(daemon):
    daemon.set_policy(max_moves=0)
    daemon.load(constrained_backbone(random.Random(2)))
    sweep = daemon.json("failures")
    assert len(sweep["failures"]) == 20 + 2 + 12
    worst = {}
    for failure in sweep["failures"]:
        kind = failure["kind"].removeprefix("FAILURE_KIND_").lower().replace("_", "-")
        answer = daemon.json("whatif", f"--fail-{kind}", failure["name"], "--time-limit", 0)
        assert figures(failure["summary"]) == figures(answer["immediate"]["summary"])
        assert failure["unrouted"] == answer["immediate"]["unrouted"]
        for arc in answer["arcs"]:
            worst.setdefault(arc["arc"], {"": arc["before"]})[failure["name"]] = arc["immediate"]
    ranks = [(len(f["unrouted"]), f["summary"]["overload"]) for f in sweep["failures"]]
    assert ranks == sorted(ranks, reverse=True)
    for arc in sweep["arcs"]:
        assert arc["worst_utilization"] == max(worst[arc["arc"]].values())
        assert arc["worst_utilization"] == worst[arc["arc"]][arc["failure"]]


def test_a_sweep_reports_its_progress_and_sends_a_large_failure_in_parts(daemon):
    daemon.load(bulky(5000))
    parts = list(daemon.stub.SweepFailures(api.SweepFailuresRequest()))
    assert (8, 8) in [(part.done, part.total) for part in parts]
    assert max(part.ByteSize() for part in parts) < 1 << 20
    lost = [len(failure["unrouted"]) for failure in daemon.json("failures")["failures"]]
    assert lost == [5000, 5000, 0, 0, 0, 0, 0, 0]
    bad = api.SweepFailuresRequest(kinds=[0])
    assert refusal(merged, daemon.stub.SweepFailures(bad))[0] == "INVALID_ARGUMENT"


def test_headroom_names_the_arc_that_binds_and_confirms_what_more_capacity_gives(ask):
    network = diamond(*[0.25] * 20)
    for arc in network["arcs"]:
        arc["capacity"] = {"AB": 5, "AC": 15}.get(arc["id"], 100)
    answer = json.loads(ask(network, "headroom", "--json").stdout)
    assert answer["growth"] == pytest.approx({"found": 4, "limit": 4}, rel=1e-3)
    upgraded = {arc["arc"]: arc["upgraded"]["found"] for arc in answer["bottlenecks"]}
    assert upgraded == pytest.approx({"AB": 5, "AC": 20 / 3})
    assert "growth that fits  x 4 (+300.0%)" in ask(network, "headroom").stdout
    assert "nothing limits" in ask(diamond(0), "headroom").stdout


def test_the_backbone_fits_just_below_its_headroom_and_not_above_the_limit():
    file = EXAMPLES / "backbone.json"
    growth = fluxo_json("headroom", file, "--upgrades", 0, "--iterations", 300)["growth"]
    for scale, fit in ((0.99 * growth["found"], "FITS"), (1.01 * growth["limit"], "DOES_NOT_FIT")):
        routing = fluxo_json("solve", file, "--scale", scale, "--iterations", 300)
        assert routing["summary"]["fit"] == f"FIT_{fit}"


def test_explain_names_the_arc_that_rules_the_shortest_path_out(ask):
    text = ask(diamond(8, 5), "explain", "d2").stdout
    assert "path          A > C > D" in text and "shortest      A > B > D" in text
    assert "ruled out by  arc AB would be at 130.0%" in text
    assert (
        'unknown demand "d22" (did you mean "d2"?)'
        in ask(diamond(8, 5), "explain", "d22", status=1).stderr
    )


def test_path_keeps_to_constraints_and_says_when_there_is_no_room(ask):
    def path(*flags):
        answer = json.loads(ask(diamond(8), "path", "A", "D", "--json", *flags).stdout)
        return answer["explanation"]["path"]["arcs"], answer["fits"]

    assert path("--volume", 2) == (["AB", "BD"], True)
    assert path("--volume", 3) == (["AC", "CD"], True)
    assert path("--volume", 3, "--avoid-node", "C") == (["AB", "BD"], False)


def test_path_is_the_route_that_adding_the_demand_gives(daemon):
    daemon.set_policy(max_moves=0)
    daemon.load(backbone())
    fields = "--volume", 7000, "--protection", "all", "--max-delay-ms", 25
    answer = daemon.json("path", "MAD", "BER", *fields)["explanation"]
    daemon.cli("demand", "set", "x", "--source", "MAD", "--target", "BER", *fields)
    network, routing = daemon.network(), daemon.routing()
    check(network, routing)
    route = routing["routes"][-1]
    assert [route["arcs"], route["backup_arcs"]] == [
        answer[key]["arcs"] for key in ("path", "backup")
    ]
    load, capacities = loads(network, routing), {a["id"]: a["capacity"] for a in network["arcs"]}
    peak = max(load[arc] / capacities[arc] for arc in route["arcs"])
    assert answer["path"]["max_utilization"] == pytest.approx(peak)


def test_a_scenario_file_can_hold_a_list_of_numbers(daemon):
    daemon.load(diamond(1))
    scenario = '{"policy": {"congestion_curve": {"breakpoints": [0.5], "slopes": [7, 9]}}}'
    answer = daemon.cli("whatif", "--scenario", "-", "--json", input=scenario).stdout
    assert json.loads(answer)["after"]["summary"]["congestion"] == 14


def test_a_what_if_can_change_a_cost_and_takes_units(ask):
    flags = "whatif --json --set-cost AB=9 --set-capacity AC=4G --set-capacity CD=2Gbps"
    answer = json.loads(ask(diamond(5), *flags.split(), "--add-demand", "C,D,0.5G").stdout)
    assert answer["immediate"]["summary"]["cost"] == 5 * 10 + 500 * 2
    assert paths(answer["after"])["d1"] == ["AC", "CD"]
    assert answer["after"]["summary"]["max_utilization"] == 505 / 2000

    flags = "whatif --json --fail-node B --fail-node C --add-link A,D,1G,3,500us"
    answer = json.loads(ask(diamond(5), *flags.split()).stdout)
    assert answer["after"]["summary"]["max_utilization"] == 5 / 1000
    for flag, value in ("--set-cost", "AB=4G"), ("--set-cost", "AB"), ("--scale-demand", "d1=2G"):
        assert flag in ask(diamond(5), "whatif", flag, value, status=2).stderr


def by_name(sweep):
    return {failure["name"]: failure for failure in sweep["failures"]}


def test_a_sweep_can_start_from_a_planned_outage_and_more_traffic(ask, tmp_path):
    network = parallel([10, 10, 10], 3, 3)
    assert ask(network, "failures", "--kind", "link", "--require-max-utilization", 1).stderr == ""
    flags = "failures --kind link --json --fail-link AB1 --scale 2".split()
    sweep = json.loads(ask(network, *flags, "--require-max-utilization", 1, status=3).stdout)
    assert (sweep["before"]["cost"], sweep["before"]["overload"]) == (6 * 2 + 6 * 3, 0)
    assert {name: f["summary"]["overload"] for name, f in by_name(sweep).items()} == {
        "AB2": 2,
        "AB3": 2,
    }

    (file := tmp_path / "scenario.json").write_text('{"policy": {"on_overload": "shed"}}')
    sweep = json.loads(ask(network, *flags, "--scenario", file).stdout)
    assert [failure["summary"]["shed_volume"] for failure in sweep["failures"]] == [6, 6]
    assert 'unknown link "AB9"' in ask(network, "failures", "--fail-link", "AB9", status=1).stderr


def test_a_sweep_with_a_scenario_changes_nothing_and_is_refused_in_shards(daemon):
    daemon.load(diamond(4, 4))
    before = daemon.network(), daemon.settle(), daemon.json("policy", "show")
    sweep = daemon.json("failures", "--drain-link", "AB", "--on-overload", "shed", "--settle", 99)
    assert (sweep["revision"], sweep["before"]["cost"]) == ("1", 32)
    assert all("settled" in failure for failure in sweep["failures"])
    assert (daemon.network(), daemon.routing(), daemon.json("policy", "show")) == before

    for fields, cause in (
        ({"settle": 101}, "settle"),
        ({"time_limit_seconds": -1}, "time_limit_seconds"),
        ({"shards": 2, "settle": 1}, "shards"),
        ({"shards": 2, "changes": [{"scale_demands": 2}]}, "shards"),
    ):
        code, message = refusal(list, daemon.stub.SweepFailures(api.SweepFailuresRequest(**fields)))
        assert code == "INVALID_ARGUMENT" and cause in message
    assert "--settle" in daemon.cli("failures", "--settle", 101, status=2).stderr


def test_the_worst_failure_settles_where_a_what_if_does(ask):
    # d1 alone fills AB1. Without that link it fits only if d2 makes way.
    network = parallel([9, 10, 5], 9, 4)
    sweep = json.loads(ask(network, "failures", "--kind", "link", "--settle", 1, "--json").stdout)
    worst, *others = sweep["failures"]
    assert (worst["name"], worst["summary"]["overload"]) == ("AB1", 3)
    assert not any("settled" in failure for failure in others)
    after = json.loads(ask(network, "whatif", "--fail-link", "AB1", "--json").stdout)["after"]
    assert figures(worst["settled"]["summary"]) == figures(after["summary"])
    assert (worst["settled"]["moves"], worst["settled"]["fullest_arc"]) == (2, "AB2")

    flags = "failures --kind link --settle 1".split()
    text = ask(network, *flags, "--require-max-utilization", 1, status=3).stdout
    assert text.split("once re-optimised:")[1].split()[6:13] == "link AB1 0 0 90.0% AB2 2".split()
    rows = list(csv.DictReader(ask(network, *flags, "--csv").stdout.splitlines()))
    assert [row["settled_max_utilization"] for row in rows] == ["0.9", "", ""]


def two_pairs():
    """Losing AB1 sheds three demands of 1, and losing CD1 one of 8."""
    network = parallel([3, 0.5], 1, 1, 1)
    network["nodes"] += [{"id": "C"}, {"id": "D"}]
    network["arcs"] += [
        {"id": f"CD{i}", "source": "C", "target": "D", "capacity": capacity, "cost": i}
        for i, capacity in ((1, 10), (2, 5))
    ]
    network["demands"].append({"id": "big", "source": "C", "target": "D", "volume": 8})
    return network


def test_a_what_if_does_not_call_a_shed_demand_cut_off(ask):
    text = ask(two_pairs(), *"whatif --fail-link CD1 --on-overload shed".split()).stdout
    assert "shed or cut off big" in [" ".join(line.split()) for line in text.splitlines()]


def test_reoptimizing_shows_the_shed_volume_before_and_after(daemon):
    daemon.cli("policy", "set", "--on-overload", "shed")
    daemon.load(parallel([3], 2, 5))
    lines = daemon.cli("reoptimize", "--dry-run", "--time-limit", 0.1).stdout.splitlines()
    assert all("1 unrouted, shed volume 5" in line for line in lines[:2])


def test_failures_that_shed_are_ranked_by_volume_and_never_pass_in_silence(ask):
    flags = "failures --kind link --on-overload shed".split()
    result = ask(two_pairs(), *flags, "--require-max-utilization", "100%")
    assert "4 links, 2 with demands shed or cut off" in result.stdout
    table = result.stdout.split("SHED VOLUME")[1].splitlines()[1:3]
    assert [row.split()[:3] for row in table] == [["CD1", "1", "8"], ["AB1", "3", "3"]]
    assert (
        'under 2 failures; the failure of link "CD1" sheds the most, a volume of 8' in result.stderr
    )
    assert "add --require-all-routed" in result.stderr
    assert "volume of 8" in ask(two_pairs(), *flags, "--require-all-routed", status=3).stderr
    rows = csv.DictReader(ask(two_pairs(), *flags, "--csv").stdout.splitlines())
    assert [row["shed_volume"] for row in rows] == ["8", "3", "0", "0"]


def test_a_what_if_that_passes_by_shedding_says_so(ask):
    flags = "whatif --on-overload shed --require-max-utilization 1 --fail-link".split()
    assert "add --require-all-routed" in ask(two_pairs(), *flags, "CD1").stderr
    assert "--require-all-routed" not in ask(two_pairs(), *flags, "CD2").stderr
    ask(two_pairs(), *flags, "CD1", "--require-all-routed", status=3)


@pytest.fixture(params=["daemon", "files"])
def ask_under_ceiling(request, tmp_path):
    """Like `ask`, with a ceiling of 60% on utilisation."""
    if request.param == "files":
        return asker(request, tmp_path, "--utilization-ceiling", "60%")
    request.getfixturevalue("daemon").set_policy(utilization_ceiling=0.6)
    return asker(request, tmp_path)


def test_path_counts_the_ceiling(ask_under_ceiling):
    def path(volume, *flags):
        return ask_under_ceiling(diamond(5), "path", "A", "D", "--volume", volume, *flags).stdout

    assert [json.loads(path(volume, "--json"))["fits"] for volume in (6, 7)] == [True, False]
    assert "no: it is within capacity, but above the ceiling of 60.0%" in path(7)
    assert "within capacity" not in path(11)


def test_headroom_counts_the_ceiling(ask_under_ceiling):
    answer = json.loads(ask_under_ceiling(parallel([10], 1, 2), "headroom", "--json").stdout)
    assert answer["utilization_ceiling"] == 0.6
    assert answer["growth"] == pytest.approx({"found": 2, "limit": 2})
    assert answer["growth_to_capacity"]["found"] == pytest.approx(10 / 3)
    assert answer.get("growth_as_routed", 2) == pytest.approx(2)
    (arc,) = answer["bottlenecks"]
    assert [arc["utilization"], arc["price"], arc["upgraded"]["found"]] == pytest.approx(
        [0.6, 0.2, 4]
    )
    result = ask_under_ceiling(parallel([10], 8), "headroom")
    assert "x 0.75 (-25.0%)" in result.stdout and "up to capacity    x 1.25" in result.stdout
    assert "keeps to the ceiling" in result.stderr


def test_explain_names_a_held_arc_to_a_demand_that_is_on_its_shortest_path(daemon):
    daemon.set_policy(flap_hold_seconds=3600)
    daemon.load(parallel([10, 10], 7, 6))
    for down in True, False, True, False:
        daemon.apply(set_link("AB2", down=down))
    assert paths(daemon.routing()) == {"d1": ["AB1"], "d2": ["AB1"]}
    answer = daemon.json("explain", "d2")
    assert (answer["shortest"]["arcs"], answer["better"]["arcs"]) == (["AB1"], ["AB2"])
    assert [(o["kind"], o["arc"]) for o in answer["obstacles"]] == [("OBSTACLE_KIND_HELD", "AB2")]
    assert "ruled out by  arc AB2 has been flapping" in daemon.cli("explain", "d2").stdout

    daemon.apply(set_volume("d1", 1))
    assert "this is its shortest path" in daemon.cli("explain", "d2").stdout


def test_explain_and_what_if_say_when_a_backup_is_too_narrow_or_drained(ask):
    network = diamond(8)
    network["demands"][0]["protection"] = "PROTECTION_LINK"
    assert "unfit" not in ask(network, "explain", "d1").stdout
    rows = ask(network, "whatif", "--drain-node", "C").stdout.splitlines()
    assert "unfit backups 0 1 1".split() in [row.split() for row in rows]

    network["arcs"][2]["capacity"] = 5
    network["arcs"][3]["drained"] = True
    text = ask(network, "explain", "d1").stdout
    assert "backup unfit  arc AC is too narrow: its capacity is 5, for a volume of 8" in text
    assert "arc CD is drained" in text
