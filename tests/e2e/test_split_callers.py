"""A caller gets a split route only if it says that it understands one."""

import json
import sys

import pytest
from networks import diamond, set_volume
from programs import BUILD, ROOT, Watcher, call, first_lines, refusal
from splits import SPLIT, restore, split, split_diamond, whole

import fluxo  # isort: skip (programs puts it on the path)


def assert_needs_understanding(daemon, name, **fields):
    code, message = refusal(call, daemon, name, **fields)
    assert code == "FAILED_PRECONDITION" and "split over 2 paths" in message
    assert "ROUTE_KIND_SPLIT" in message
    assert "parts" in str(call(daemon, name, understands=SPLIT, **fields))


def test_only_an_answer_that_holds_a_split_is_refused(daemon):
    split_diamond(daemon)
    assert 'demand "d1"' in refusal(call, daemon, "GetRouting")[1]
    for name in ("GetRouting", "GetBackup"):
        assert_needs_understanding(daemon, name)
    assert_needs_understanding(daemon, "ExplainDemand", demand="d1")
    assert call(daemon, "ExplainDemand", demand="d2").explanation.path.arcs == ["AB", "BD"]
    assert call(daemon, "WhatIf", changes=[{"remove_demand": "d1"}], include_routes=True)
    for name in ("GetNetwork", "GetArcLoads", "GetStatus", "GetPareto", "WhatIf", "SweepFailures"):
        call(daemon, name)
    assert daemon.apply(set_volume("d2", 0.5)).revision == 2


def test_a_kind_that_the_daemon_does_not_know_is_ignored(daemon):
    split_diamond(daemon)
    assert refusal(call, daemon, "GetRouting", understands=[99])[0] == "FAILED_PRECONDITION"
    assert call(daemon, "GetRouting", understands=[99, *SPLIT]).routing.routes[0].parts


def test_search_a_question_whose_routes_would_be_split_is_refused(daemon):
    daemon.load(diamond())
    large = {"source": "A", "target": "D", "volume": 16, "max_paths": 2}
    assert_needs_understanding(daemon, "ComputePath", demand=large)
    addition = {"add_demand": {"id": "d1", **large}}
    assert_needs_understanding(daemon, "WhatIf", changes=[addition], include_routes=True)
    daemon.apply(addition)
    assert_needs_understanding(daemon, "GetPareto", include_routes=True)


def test_a_watch_ends_before_a_split_and_resumes_once_that_is_gone(daemon):
    daemon.load(diamond(16, 1))
    watcher = Watcher(daemon)
    watcher.catch_up(daemon.settle())
    split_diamond(daemon)
    daemon.understands = ()
    code, message = refusal(next, watcher.stream)
    assert code == "FAILED_PRECONDITION" and 'demand "d1"' in message
    assert refusal(next, Watcher(daemon).stream)[0] == "FAILED_PRECONDITION"
    daemon.apply({"remove_demand": "d1"}, policy={"max_paths": 1})
    routing = daemon.settle()
    watcher.connect(daemon)
    watcher.catch_up(routing)


def test_search_a_refused_reoptimization_is_not_applied(daemon):
    before = restore(daemon, diamond(16), whole("d1", "AB BD"), max_paths=2)
    assert_needs_understanding(daemon, "Reoptimize", dry_run=True)
    assert refusal(call, daemon, "Reoptimize", request_id="r")[0] == "FAILED_PRECONDITION"
    assert daemon.routing() == before
    assert call(daemon, "Reoptimize", request_id="r", understands=SPLIT).routing.routes[0].parts
    retry = call(daemon, "Reoptimize", request_id="r")
    assert retry.commit.repeated and not retry.routing.routes


def test_search_a_write_whose_answer_has_no_split_works_for_any_caller(daemon):
    d1 = split("d1", {"AB BD": 0.625, "AC CD": 0.375})
    restore(daemon, diamond(16), d1, max_paths=2)
    assert call(daemon, "Reoptimize").commit.summary.split_demands == 1
    point = call(daemon, "GetPareto").front.points[-1]
    assert call(daemon, "SelectParetoPoint", point=point.id).commit.summary.split_demands == 1


@pytest.mark.parametrize(
    "fields",
    [{"policy": {"max_paths": 2}}, {"changes": [{"set_demand": {"id": "d1", "max_paths": 1}}]}],
)
def test_a_backup_is_refused_to_a_caller_that_would_drop_max_paths(daemon, fields):
    daemon.load(diamond(1))
    assert call(daemon, "GetBackup").backup.format == 1
    daemon.apply(**fields)
    assert daemon.settle()["routes"] == [whole("d1", "AB BD")]
    code, message = refusal(call, daemon, "GetBackup")
    assert code == "FAILED_PRECONDITION" and "max_paths" in message
    assert call(daemon, "GetBackup", understands=SPLIT).backup.format == 2


def test_a_python_program_gets_splits_only_if_it_asks(daemon):
    split_diamond(daemon)
    reads = (
        lambda client: client.routing(),
        lambda client: client.backup(),
        lambda client: client.explain("d1"),
        lambda client: next(client.watch()),
    )
    with fluxo.Client(daemon.address) as client:
        for read in reads:
            with pytest.raises(fluxo.FluxoError, match="FAILED_PRECONDITION"):
                read(client)
    with fluxo.Client(daemon.address, understands=["split"]) as client:
        assert all("share: 0.5625" in str(read(client)) for read in reads)
        saved = client.backup()
        client.apply({"set_demand": {"id": "d2", "max_paths": 3}}, policy={"max_paths": 4})
        assert (client.network().demands[1].max_paths, client.policy().max_paths) == (3, 4)
        client.restore(saved)
        assert client.routing().routes == saved.routing.routes
    with pytest.raises(fluxo.FluxoError, match="must be one of split"):
        fluxo.Client(daemon.address, understands=["splits"])


def test_the_example_controller_and_fluxo_watch_have_the_parts(daemon):
    parts = split_diamond(daemon)["routes"][0]["parts"]
    server = ["--server", daemon.address]
    controller = [sys.executable, ROOT / "clients/python/examples/controller.py", *server]
    assert json.loads(first_lines(controller, 1)[0])["install"]["d1"] == {"parts": parts}
    lines = first_lines([BUILD / "bin/fluxo", "watch", "--routes", *server], 4)
    assert ", 1 split" in lines[0]
    assert " ".join("".join(lines[1:]).split()) == "d1 split over 2 paths 56.2% AB BD 43.8% AC CD"


def test_a_front_counts_a_split_demand_that_has_no_volume(daemon):
    split_diamond(daemon)
    daemon.apply(set_volume("d1", 0))
    assert_needs_understanding(daemon, "GetPareto", include_routes=True)
