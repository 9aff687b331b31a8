"""A caller gets a route with segments alone only if it says that it understands one."""

import json
import sys

import pytest
from networks import set_volume
from programs import BUILD, ROOT, Watcher, call, first_lines, refusal, samples
from segments import SEGMENTS, full_kite, kite, lists, start
from splits import SPLIT

import fluxo  # isort: skip (programs puts it on the path)

NEW = {"source": "A", "target": "D", "volume": 1}
READS = {
    "GetRouting": {},
    "GetPareto": {"include_routes": True},
    "WhatIf": {"include_routes": True},
    "ExplainDemand": {"demand": "d1"},
    "ComputePath": {"demand": NEW},
}
CONTROLLER = [sys.executable, ROOT / "clients/python/examples/controller.py"]
THROUGH_E = [{"node": "E"}, {"node": "D"}]


def assert_needs_understanding(daemon, name, **fields):
    for kinds in ([], SPLIT):
        code, message = refusal(call, daemon, name, understands=kinds, **fields)
        assert code == "FAILED_PRECONDITION" and "ROUTE_KIND_SEGMENTS" in message
    assert "segments" in str(call(daemon, name, understands=SEGMENTS, **fields))


def test_only_an_answer_that_holds_segments_alone_is_refused(daemon):
    start(daemon, kite(1))
    assert 'demand "d1"' in refusal(call, daemon, "GetRouting")[1]
    for name, fields in {**READS, "GetBackup": {}}.items():
        assert_needs_understanding(daemon, name, **fields)
    for (
        name
    ) in "GetNetwork GetArcLoads GetStatus GetPareto WhatIf SweepFailures GetHeadroom".split():
        call(daemon, name)
    paths = {"forwarding": "FORWARDING_PATHS"}
    assert call(daemon, "WhatIf", policy=paths, include_routes=True).result.after.routes[0].arcs
    assert daemon.apply(set_volume("d1", 2)).summary.max_utilization == 0.1


def test_a_what_if_that_would_switch_to_segments_is_refused(daemon):
    daemon.load(kite(1))
    policy = {"forwarding": "FORWARDING_SEGMENTS"}
    assert_needs_understanding(daemon, "WhatIf", policy=policy, include_routes=True)


@pytest.mark.parametrize(
    "fields",
    [
        {"policy": {"max_segments": 2}},
        {"changes": [{"update_node": {"id": "A", "max_segments": 2}}]},
    ],
)
def test_paths_with_lists_go_to_any_caller_but_their_backup_does_not(daemon, fields):
    daemon.load(kite(1))
    daemon.apply(*fields.get("changes", []), policy=fields.get("policy", {}))
    watcher = Watcher(daemon)
    watcher.catch_up(daemon.settle())
    assert len(watcher.table["d1"]["segments"]) == 2
    for name, request in READS.items():
        assert "segments" in str(call(daemon, name, **request)), name
    assert_needs_understanding(daemon, "GetBackup")


def test_a_watch_ends_before_segments_and_resumes_once_they_are_gone(daemon):
    daemon.load(full_kite())
    watcher = Watcher(daemon)
    watcher.catch_up(daemon.settle())
    daemon.set_policy(forwarding="FORWARDING_SEGMENTS")
    code, message = refusal(next, watcher.stream)
    assert code == "FAILED_PRECONDITION" and "ROUTE_KIND_SEGMENTS" in message
    assert refusal(next, Watcher(daemon).stream)[0] == "FAILED_PRECONDITION"
    daemon.set_policy(forwarding="FORWARDING_PATHS")
    routing = daemon.settle()
    watcher.connect(daemon)
    watcher.catch_up(routing)


def test_a_refused_reoptimization_is_not_applied(daemon):
    start(daemon, kite(9, 8, 1), max_moves=0)
    daemon.apply(set_volume("d3", 7))
    before = daemon.settle()
    assert_needs_understanding(daemon, "Reoptimize", dry_run=True)
    assert refusal(call, daemon, "Reoptimize")[0] == "FAILED_PRECONDITION"
    assert daemon.routing() == before
    assert call(daemon, "Reoptimize", understands=SEGMENTS).moves == 1


def test_a_python_program_gets_segments_only_if_it_asks(daemon):
    routing = start(daemon, full_kite())
    reads = (
        lambda client: client.routing(),
        lambda client: client.backup(),
        lambda client: client.explain("d3"),
        lambda client: client.pareto(include_routes=True),
        lambda client: next(client.watch()),
    )
    with fluxo.Client(daemon.address, understands=["split"]) as client:
        for read in reads:
            with pytest.raises(fluxo.FluxoError, match="FAILED_PRECONDITION"):
                read(client)
    with fluxo.Client(daemon.address, understands=["segments"]) as client:
        assert all('node: "E"' in str(read(client)) for read in reads)
        saved = client.backup()
        client.apply(
            {"update_node": {"id": "A", "max_segments": 1}},
            {"update_link": {"name": "AB", "igp_metric": 2}},
            policy={"max_steered": 3},
        )
        assert client.wait().summary.max_utilization == 2.4
        client.restore(saved)
    assert lists(daemon.routing()) == lists(routing)


def test_none_lifts_the_limits_on_segments_in_python(daemon):
    start(daemon, full_kite(), max_segments=1, max_steered=0)
    with fluxo.Client(daemon.address, understands=["segments"]) as client:
        client.set_policy({"max_segments": None, "max_steered": None})
        assert client.wait().summary.steered_demands == 1


def test_the_example_controller_and_fluxo_watch_have_the_segments(daemon):
    start(daemon, full_kite())
    server = ["--server", daemon.address]
    installed = json.loads(first_lines([*CONTROLLER, *server], 1)[0])["install"]
    assert (installed["d3"]["segments"], installed["d3"]["arcs"]) == (THROUGH_E, [])
    lines = first_lines([BUILD / "bin/fluxo", "watch", "--routes", *server], 4)
    assert ", 1 steered" in lines[0]
    assert "d2 by the IGP to D d3 steered to E, to D" in " ".join("".join(lines[1:]).split())


def test_the_example_controller_has_the_lists_of_backups_and_parts(daemon):
    network = kite(1, 25)
    network["demands"][0].update(protection="PROTECTION_LINK", avoid_nodes=["C"])
    daemon.set_policy(max_segments=2, max_paths=3)
    daemon.load(network)
    daemon.understands = SPLIT
    protected, split = daemon.settle()["routes"]
    line = first_lines([*CONTROLLER, "--server", daemon.address], 1)[0]
    installed = json.loads(line)["install"]
    assert installed["d1"].get("backup_segments") == protected["backup_segments"]
    assert installed["d2"]["parts"] == split["parts"]


def test_the_metrics_follow_steering_and_shifts(daemon):
    assert samples(daemon)["fluxo_steered_demands"] == 0
    start(daemon, full_kite())
    before = samples(daemon)
    assert (before["fluxo_steered_demands"], before["fluxo_max_utilization_ratio"]) == (1, 0.85)
    daemon.apply({"update_link": {"name": "AB", "down": True}}, policy={"max_moves": 0})
    after = samples(daemon)
    assert (after["fluxo_steered_demands"], after["fluxo_max_utilization_ratio"]) == (1, 1.7)
    moves = [name for name in before if name.startswith("fluxo_moves_total")]
    assert moves and all(after[name] == before[name] for name in moves)
    daemon.set_policy(objective="OBJECTIVE_STEERED", max_steered=0)
    assert samples(daemon)["fluxo_steered_demands"] == 0
