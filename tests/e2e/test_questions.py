"""whatif, failures, headroom, explain and path, on the daemon and on files."""

import json
import random

import pytest
from networks import backbone, bulky, constrained_backbone, diamond, random_change, set_link
from programs import EXAMPLES, api, fluxo, fluxo_json, merged, refusal
from reference import check, loads, moved, paths

FIGURES = ["cost", "congestion", "max_utilization", "overload", "unrouted_demands", "shed_volume"]


def figures(summary):
    return [summary[name] for name in FIGURES]


@pytest.fixture(params=["daemon", "files"])
def ask(request, tmp_path):
    """Returns a function that runs a command about a network."""

    def on_files(network, *arguments, **options):
        (file := tmp_path / "network.json").write_text(json.dumps(network))
        return fluxo(*arguments, file, **options)

    def on_daemon(network, *arguments, **options):
        daemon = request.getfixturevalue("daemon")
        daemon.load(network)
        daemon.settle()
        return daemon.cli(*arguments, **options)

    return on_files if request.param == "files" else on_daemon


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
