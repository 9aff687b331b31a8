"""How the rules on segments are set, and what is refused with them."""

import json

import pytest
from networks import set_volume
from programs import fluxo, refusal
from segments import full_kite, kite, start, words
from splits import backup_of

SEGMENTS = {"forwarding": "FORWARDING_SEGMENTS"}
CLASHES = [
    ({"on_overload": "OVERLOAD_ACTION_SHED"}, {}, "on_overload shed"),
    ({"max_paths": 2}, {}, "max_paths above 1"),
    ({}, {"max_paths": 2}, 'demand "d1": max_paths above 1'),
    ({}, {"protection": "PROTECTION_LINK"}, 'demand "d1": protection'),
]


def assert_refused(daemon, message, write, *arguments, **fields):
    """Also asserts that it changes nothing."""
    daemon.settle()
    before = backup_of(daemon)
    code, told = refusal(write, *arguments, **fields)
    assert code == "INVALID_ARGUMENT" and message in told
    assert backup_of(daemon) == before


def test_nothing_shows_until_a_rule_is_set(daemon):
    daemon.load(full_kite())
    daemon.settle()
    for command in ("routes", "network", "status", "policy show", "explain d3", "pareto --routes"):
        for form in ([], ["--json"]):
            text = daemon.cli(*command.split(), *form).stdout
            assert not any(word in text for word in ("segment", "steered", "forwarding"))
    assert "segment" not in daemon.cli("routes", "--csv").stdout + daemon.cli("backup", "-").stdout


@pytest.mark.parametrize("policy, demand, name", CLASHES)
def test_what_does_not_go_with_segments_is_refused_whichever_comes_first(
    daemon, policy, demand, name
):
    message = f"{name} does not go with forwarding segments"
    batch = set_volume("d2", 1), {"set_demand": {"id": "d1", **demand}}
    start(daemon, full_kite())
    assert_refused(daemon, message, daemon.apply, *batch, policy=policy)
    assert_refused(daemon, message, daemon.apply, *batch, policy=policy, dry_run=True)
    daemon.apply(*batch, policy={**policy, "forwarding": "FORWARDING_PATHS"})
    daemon.understands = ["ROUTE_KIND_SPLIT"]
    assert_refused(daemon, message, daemon.set_policy, **SEGMENTS)
    assert_refused(daemon, message, daemon.apply, set_volume("d2", 2), policy=SEGMENTS)
    assert message in daemon.cli("whatif", "--forwarding", "segments", status=1).stderr


@pytest.mark.parametrize("demand, name", [clash[1:] for clash in CLASHES[2:]])
def test_a_demand_that_does_not_go_with_segments_has_no_other_way_in(daemon, demand, name):
    start(daemon, network := kite(1))
    saved = backup_of(daemon)
    network["demands"][0].update(demand)
    assert_refused(daemon, name, daemon.load, network)
    matrix = {"replace_demands": {"demands": network["demands"]}}
    assert_refused(daemon, name, daemon.apply, matrix)
    saved["network"]["demands"][0].update(demand)
    assert name in daemon.cli("restore", "-", input=json.dumps(saved), status=1).stderr
    flag = ["--max-paths", 2] if "max_paths" in demand else ["--protection", "link"]
    told = daemon.cli("path", "A", "D", "--volume", 1, *flag, status=1).stderr
    assert "does not go with forwarding segments" in told


def test_one_batch_can_lift_the_protection_and_switch_to_segments(daemon):
    network = kite(1)
    network["demands"][0]["protection"] = "PROTECTION_LINK"
    daemon.load(network)
    before = daemon.network()
    lifting = {"set_demand": {"id": "d1", "protection": "PROTECTION_UNSPECIFIED"}}
    assert daemon.apply(lifting, policy=SEGMENTS).summary.max_utilization == 0.05
    daemon.undo()
    assert daemon.network() == before and daemon.routing()["routes"][0]["backup_arcs"]


@pytest.mark.parametrize(
    "policy, name",
    [
        ({"objective": "OBJECTIVE_STEERED"}, "the objective steered"),
        ({"max_steered": 0}, "max_steered"),
    ],
)
def test_what_needs_segments_is_refused_without_them(daemon, policy, name):
    message = f"{name} needs forwarding segments"
    assert_refused(daemon, message, daemon.set_policy, **policy)
    start(daemon, full_kite(), **policy)
    assert_refused(daemon, message, daemon.set_policy, forwarding="FORWARDING_PATHS")


def test_values_out_of_range_are_refused(daemon):
    start(daemon, network := kite(1))
    assert_refused(daemon, "max_segments", daemon.set_policy, max_segments=65)
    for value in (0, 3):
        assert_refused(daemon, "forwarding", daemon.set_policy, forwarding=value)
    limit = {"update_node": {"id": "A", "max_segments": 65}}
    assert_refused(daemon, 'node "A": max_segments', daemon.apply, limit)
    network["nodes"][0]["max_segments"] = 65
    assert_refused(daemon, 'node "A": max_segments', daemon.load, network)
    clash = {"objective": "OBJECTIVE_STEERED", "congestion_ceiling": 5}
    assert_refused(daemon, "congestion_ceiling does not go with", daemon.set_policy, **clash)
    for flags in ("--max-segments 65", "--max-segments 0", "--max-steered -1", "--forwarding igp"):
        told = daemon.cli("policy", "set", *flags.split(), status=2).stderr
        assert flags.split()[0] in told


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("solve --preset classic", "the classic preset does not go with forwarding segments"),
        ("pareto --preset classic", "the classic preset does not go with forwarding segments"),
        ("solve --method cspf", "forwarding segments needs the method ils or igp"),
        ("solve --method shortest-path", "forwarding segments needs the method ils or igp"),
        ("solve --on-overload shed", "on_overload shed does not go with forwarding segments"),
        ("headroom --max-paths 2", "max_paths above 1 does not go with forwarding segments"),
    ],
)
def test_on_files_the_refusals_are_the_same(tmp_path, arguments, message):
    (file := tmp_path / "network.json").write_text(json.dumps(full_kite()))
    result = fluxo(*arguments.split(), file, "--forwarding", "segments", status=1)
    assert message in result.stderr and not result.stdout


def test_the_flags_set_the_policy_with_a_dry_run_a_history_and_an_undo(daemon):
    daemon.load(full_kite())
    plain = daemon.json("policy", "show")
    flags = "--forwarding segments --max-segments 3 --node-segments-only --max-steered 5".split()
    shown = "forwarding segments max segments 3 node segments only max steered 5"
    assert shown in words(daemon.cli("policy", "set", *flags, "--dry-run"))
    assert daemon.json("policy", "show") == plain
    assert shown in words(daemon.cli("policy", "set", *flags))
    rules = {**SEGMENTS, "max_segments": 3, "node_segments_only": True, "max_steered": "5"}
    assert daemon.json("policy", "show") == {**plain, **rules}
    edits = daemon.json("history")["entries"][0]["effect"]["edits"]
    assert [field["field"] for field in edits[0]["fields"]] == list(rules)
    lifting = (
        "--forwarding paths --max-segments none --no-node-segments-only --max-steered unlimited"
    )
    daemon.cli("policy", "set", *lifting.split())
    assert daemon.json("policy", "show") == plain
    daemon.undo()
    assert daemon.json("policy", "show") == {**plain, **rules}


def test_a_nodes_limit_is_set_shown_lifted_and_undone(daemon):
    def limits():
        return {
            n["id"]: n["max_segments"] for n in daemon.network()["nodes"] if "max_segments" in n
        }

    daemon.load(kite(1))
    daemon.cli("node", "set", "A", "--max-segments", 4)
    daemon.cli("node", "add", "F", "--max-segments", 6)
    assert limits() == {"A": 4, "F": 6} and "MAX SEGMENTS" in daemon.cli("network").stdout
    daemon.cli("node", "set", "A", "--max-segments", "none")
    assert limits() == {"F": 6}
    daemon.undo()
    assert limits() == {"A": 4, "F": 6}
