"""The fluxo command."""

import json
import os
import pty
import re
import signal
import subprocess

import pytest
from google.protobuf import json_format
from networks import backbone, diamond
from programs import BUILD, EXAMPLES, PATIENCE, api, as_dict, fluxo, fluxo_json
from reference import FORTZ_THORUP, check

BACKBONE = EXAMPLES / "backbone.json"


@pytest.fixture
def file_of(tmp_path):
    def write(network):
        file = tmp_path / "network.json"
        file.write_text(json.dumps(network))
        return file

    return write


def commands(*path):
    """Yields each command's words and help."""
    text = fluxo(*path, "--help").stdout
    yield path, text
    listing = text.partition("Subcommands:\n")[2].partition("\n\n")[0]
    for word in re.findall(r"^  (\w+)", listing, re.MULTILINE):
        yield from commands(*path, word)


def test_every_help_has_an_example_of_its_command():
    helps = dict(commands())
    assert len(helps) > 25
    for path, text in helps.items():
        assert "Example:\n  " + " ".join(("fluxo", *path)) in text


@pytest.mark.parametrize("objective", ["cost", "congestion", "max-utilization", "blend"])
def test_solve_prints_a_valid_routing_in_protobufs_json_form(objective):
    arguments = "solve", BACKBONE, "--objective", objective, "--iterations", 300, "--threads", 2
    routing = fluxo_json(*arguments)
    assert check(backbone(), routing)["gap"] < 0.03
    parsed = json_format.ParseDict({"routing": routing}, api.GetRoutingResponse())
    assert as_dict(parsed.routing) == routing
    assert fluxo_json(*arguments) == routing


def test_the_unit_of_volume_does_not_change_the_quality():
    network = backbone()
    for element in network["arcs"] + network["demands"]:
        element["capacity" if "capacity" in element else "volume"] *= 1e6
    in_bits = json.loads(fluxo("solve", "-", "--json", input=json.dumps(network)).stdout)
    expected = 1e6 * fluxo_json("solve", BACKBONE)["summary"]["cost"]
    assert in_bits["summary"]["cost"] == pytest.approx(expected, rel=1e-3)


def test_an_overloaded_answer_is_an_answer_with_a_warning(file_of):
    result = fluxo("solve", file_of(diamond(5)), "--scale", 3, "--json")
    assert json.loads(result.stdout)["summary"]["overload"] == 10
    assert "overload of 10" in result.stderr and "does not fit, proved" in result.stderr


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["slove", BACKBONE], 'unknown command "slove" (did you mean "solve"?)'),
        (["solve"], "FILE is required"),
        (["solve", BACKBONE, "--objective", "costs"], 'did you mean "cost"?'),
        (["solve", BACKBONE, "--scale", "nan"], "--scale: the value must be a finite number"),
        (["solve", BACKBONE, "--threads", 0], "--threads: the value must be between 1 and"),
        (["solve", BACKBONE, "--iterations", -1], "--iterations: the value must be a whole"),
        (["solve", BACKBONE, "--time-limit", 1, "--iterations", 1], "excludes"),
        (["pareto", "--scale", 2], "--scale: this applies only to files"),
        (["policy", "set"], "is required"),
        (["policy", "set", "--utilization-ceiling", 80], "write a ceiling as 0.8 or 80%"),
        (["solve", BACKBONE, "--congestion-curve", "0:3,0.5:1"], "the curve is not convex"),
        (["solve", BACKBONE, "--congestion-curve", "0.5:1"], "starts with its slope at 0"),
        (["solve", BACKBONE, "--levels", 3], "no parameter of the default preset's method ils"),
        (["solve", BACKBONE, "--method", "ga", "--population", 1], "must be between 2 and"),
        (["pareto", BACKBONE, "--select", "knee"], "--select: this changes the daemon"),
    ],
)
def test_wrong_usage_exits_with_2(arguments, message):
    result = fluxo(*arguments, status=2)
    assert message in result.stderr and result.stdout == ""


def test_a_bad_file_is_named_and_changes_nothing(daemon, file_of):
    daemon.load(diamond(1))
    network = diamond(1)
    network["demands"][0]["target"] = "Z"
    file = file_of(network)
    message = f'fluxo: {file}: demand "d1": target: unknown node "Z"\n'
    assert daemon.cli("load", file, status=1).stderr == message
    assert daemon.cli("demand", "load", file, status=1).stderr == message
    assert "No such file" in daemon.cli("load", file.with_suffix(".x"), status=1).stderr
    assert "has no demands" in daemon.cli("demand", "load", file_of({}), status=1).stderr
    assert daemon.status().revision == 1


def test_what_may_not_be_meant_gets_a_warning():
    assert "may be cut off" in fluxo("convert", "-", input="2 0 1\n1 2 4").stderr
    more = "source,target,volume\nLIS,LIS,1\n"
    assert "its demands replace" in fluxo("convert", BACKBONE, "-", input=more).stderr


def test_a_missing_capacity_is_filled_in_only_on_request(file_of):
    network = diamond()
    del network["arcs"][1]["capacity"]
    assert "--default-capacity" in fluxo("convert", file_of(network), status=1).stderr
    converted = fluxo_json("convert", file_of(network), "--default-capacity", 7)
    assert [arc["capacity"] for arc in converted["arcs"]] == [10, 7, 10, 10]


def test_a_daemon_that_is_not_there_is_named(daemon):
    daemon.stop()
    result = fluxo("status", status=1, env={**os.environ, "FLUXO_SERVER": daemon.address})
    assert f'cannot reach fluxod at "{daemon.address}"' in result.stderr


def test_each_change_is_routed_by_the_time_its_command_returns(daemon, tmp_path):
    daemon.cli("load", BACKBONE)
    assert daemon.json("network") == fluxo_json("convert", BACKBONE)
    matrix = tmp_path / "matrix.csv"
    matrix.write_text("source,target,volume\nLIS,WAW,70\nWAW,LIS,80\n")
    changes = [
        ("demand set new --source LIS --target BER --volume 9", "demands", "new", {"volume": 9}),
        ("demand set new --priority -3", "demands", "new", {"volume": 9, "priority": -3}),
        ("link drain FRA-PAR", "arcs", "PAR>FRA", {"drained": True, "down": False}),
        ("link down FRA-PAR", "arcs", "FRA>PAR", {"drained": True, "down": True}),
        ("link up FRA-PAR", "arcs", "FRA>PAR", {"drained": True, "down": False}),
        ("link undrain FRA-PAR", "arcs", "FRA>PAR", {"drained": False}),
        ("node down MAD", "nodes", "MAD", {"down": True}),
        ("node drain FRA", "nodes", "FRA", {"drained": True}),
        ("demand remove new", "demands", "LIS>WAW", {}),
        (f"demand load {matrix} --scale 2", "demands", "LIS>WAW", {"volume": 140}),
    ]
    for revision, (command, kind, name, fields) in enumerate(changes, 2):
        daemon.cli(*command.split())
        network, routing = daemon.json("network"), daemon.json("routes")
        element = next(element for element in network[kind] if element["id"] == name)
        assert element.items() >= fields.items(), command
        assert routing["revision"] == str(revision)
        check(network, routing)
    assert len(network["demands"]) == 2


def test_policy_set_leaves_the_other_fields_alone(daemon):
    daemon.cli("policy", "set", "--objective", "blend", "--blend-weight", 0.25, "--max-moves", 0)
    daemon.cli("policy", "set", "--min-gain", 0)
    expected = {"objective": "OBJECTIVE_BLEND", "blend_weight": 0.25, "min_gain": 0}
    expected["congestion_curve"] = FORTZ_THORUP
    expected.update(on_overload="OVERLOAD_ACTION_SPREAD", flap_hold_seconds=5)
    assert daemon.json("policy", "show") == {**expected, "max_moves": "0"}
    assert daemon.json("policy", "set", "--max-moves", "unlimited") == expected


def test_pareto_and_whatif_answer_alike_on_files_and_on_the_daemon(daemon):
    daemon.cli("load", BACKBONE)
    daemon.settle()
    failed = backbone()
    for arc in failed["arcs"]:
        arc["down"] = arc["link"] == "FRA-PAR" or "channel" in arc.get("risk_groups", [])
    for ask in (daemon.json, lambda command, *flags: fluxo_json(command, BACKBONE, *flags)):
        points = ask("pareto", "--routes")["points"]
        figures = [(s["cost"], s["congestion"]) for s in (check(backbone(), p) for p in points)]
        assert len(figures) >= 10
        assert all(a[0] < b[0] and a[1] > b[1] for a, b in zip(figures, figures[1:]))
        answer = ask("whatif", "--fail-link", "FRA-PAR", "--fail-risk-group", "channel")
        after = check(failed, answer["after"])
        assert after["overload"] <= answer["immediate"]["summary"]["overload"]
        assert answer["before"]["summary"]["overload"] == 0 and answer["immediate"]["moves"] > 0


def test_replay_checks_the_whole_series_before_it_plays(daemon, tmp_path):
    daemon.load(diamond())
    series = tmp_path / "series.csv"
    series.write_text("time,source,target,volume\n1,A,D,4\n2,A,D,5\n3,A,X,6\n")
    assert 'series.csv:4: target: unknown node "X"' in daemon.cli("replay", series, status=1).stderr
    assert daemon.status().revision == 1
    series.write_text("time,source,target,volume\n1,A,D,4\n2,A,D,4\n2,A,B,1\n")
    output = daemon.cli("replay", series, "--scale", 2, "--interval", 0, "--json").stdout
    lines = [json.loads(line) for line in output.splitlines()]
    assert [(line["summary"]["cost"], line["moves"]) for line in lines] == [(16, 0), (18, 0)]


def test_watch_prints_each_update_as_it_comes(daemon):
    daemon.load(diamond(1))
    daemon.settle()
    command = [BUILD / "bin/fluxo", "watch", "--json", "--server", daemon.address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as watch:
        try:
            assert json.loads(watch.stdout.readline())["snapshot"]
            daemon.cli("link", "down", "AB")
            assert json.loads(watch.stdout.readline())["routing"]["routes"][0]["arcs"] == [
                "AC",
                "CD",
            ]
        finally:
            watch.kill()


def test_names_cannot_steer_a_terminal(daemon, file_of):
    text = json.dumps(diamond(1)).replace('"A"', r'"\u001b[2JA"').replace('"d1"', r'"d\u009b\n"')
    file = file_of(json.loads(text.replace('"diamond"', r'"\u001b]0;x"')))
    daemon.cli("load", file)
    outputs = [daemon.cli(word).stdout for word in ("network", "routes", "arcs", "status")]
    outputs += [fluxo("solve", file, "--routes").stdout, daemon.log.read_text()]
    outputs += [daemon.cli("node", "down", "\x1b[2J", status=1).stderr]
    for output in outputs:
        assert "\\u001b" in output and not re.search("[\x1b\x9b]", output)


def test_a_terminal_sees_progress_and_ctrl_c_gives_the_best_so_far():
    ours, theirs = pty.openpty()
    command = [BUILD / "bin/fluxo", "pareto", BACKBONE, "--time-limit", "1000", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs) as search:
        os.close(theirs)
        try:
            seen = b""
            while b"cost" not in seen:
                seen += os.read(ours, 1000)
            search.send_signal(signal.SIGINT)
            output = search.communicate(timeout=PATIENCE)[0]
        finally:
            search.kill()
    assert b"searching" in seen and search.returncode == 0
    assert json.loads(output)["points"]
