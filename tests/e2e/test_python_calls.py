"""The Python client has every call, and takes the spellings that files do."""

import json

import programs
import pytest
from networks import backbone, diamond, set_link
from programs import api, as_dict

import fluxo  # isort: skip (programs puts it on the path)
from fluxo.connection import Connection  # isort: skip


@pytest.fixture
def client(daemon):
    with fluxo.Client(daemon.address, timeout=programs.PATIENCE) as connected:
        yield connected


def test_every_call_of_the_service_has_a_method(client, monkeypatch):
    called = set()
    send = Connection.send
    monkeypatch.setattr(
        Connection, "send", lambda self, name, *rest: called.add(name) or send(self, name, *rest)
    )
    assert client.load(diamond(4, 5)).effect.demands.added == 2
    client.set_policy({"objective": "congestion"})
    assert client.policy() == client.status().policy
    assert next(client.watch()).snapshot
    saved = client.backup()
    assert len(client.wait().routes) == 2
    assert sum(arc.load for arc in client.arc_loads().arcs) == 18
    assert client.explain("d1").demand.id == "d1"
    assert client.compute_path({"source": "A", "target": "B", "volume": "1M"}).fits
    assert client.what_if(set_link("AB", down=True)).after.summary.cost == 36
    assert client.headroom(upgrades=0).HasField("growth")
    assert {one.name for one in client.sweep_failures(kinds=["node"]).failures} == set("ABCD")
    cheapest = client.pareto().points[0]
    assert client.select_pareto_point(cheapest.id).commit.summary.cost == cheapest.summary.cost
    assert client.reoptimize(time_limit=1).commit.revision == 4
    client.apply({"remove_demand": "d1"})
    assert client.undo(dry_run=True).effect.demands.added == 1
    assert len(client.network().demands) == 1
    client.restore(saved)
    assert (client.network(), client.policy()) == (saved.network, saved.policy)
    assert client.history(1)[0].call == "RestoreBackup"
    assert client.adopt_routes(client.wait().routes, dry_run=True).moves == 0
    refused = {"demand": "d1", "state": "refused", "cause": "no-answer"}
    report = {"connector": {"name": "c", "lease_seconds": 600}, "series": "s", "complete": True}
    assert not client.report_installations({**report, "installations": [refused]}).needs_snapshot
    assert [one.demand for one in client.installations("planned", "refused").installations] == [
        "d1"
    ]
    assert not client.installations("active").installations
    service = api.DESCRIPTOR.services_by_name["TrafficEngineering"]
    assert called == {method.name for method in service.methods}


def test_a_sweep_sends_every_field_of_its_request(client, monkeypatch):
    sent = []
    monkeypatch.setattr(Connection, "send", lambda _, name, one, timeout: sent.append(one) or [])
    client.sweep_failures(
        {"scale_demands": 2},
        kinds="risk-group",
        policy={"objective": "balance"},
        settle=1,
        time_limit=2,
        shards=3,
        shard=1,
        position=api.WatchPosition(version=1),
    )
    assert len(sent[0].ListFields()) == len(api.SweepFailuresRequest.DESCRIPTOR.fields)


def test_points_failures_and_uploads_that_span_parts_come_whole(client):
    network = diamond(*[0.01] * 600)
    for demand in network["demands"]:
        demand["id"] += "x" * 1000
    client.load(network)
    points = client.pareto(include_routes=True).points
    assert {len(point.routes) for point in points} == {600}
    failures = client.sweep_failures(kinds=["node"]).failures
    assert sorted(len(failure.unrouted) for failure in failures) == [0, 0, 600, 600]
    assert client.restore(client.backup()).effect.edit_count == 0


def test_a_dictionary_means_what_the_same_file_does(client):
    rates = "4G|2.5 Gbit/s|64k|5 MB/s|1e3 bps|100GE|7|1T|3 kbyte/s|400 Mbps".split("|")
    network = backbone()
    for arc, rate, delay in zip(network["arcs"], rates, ["250us", "2 ms", "0.1s", "3"] * 3):
        arc.update(capacity=rate, delay_ms=delay)
    network["demands"][0].update(volume="1G", protection="risk-group", max_delay_ms="1 s")
    network["demands"][1].update(protection="PROTECTION_LINK", arc_costs={"LIS>MAD": 2})
    client.load(network)
    converted = programs.fluxo("convert", "-", input=json.dumps(network)).stdout
    assert as_dict(client.network()) == json.loads(converted)
    assert client.network().arcs[0].capacity == 4000
    client.set_policy({"objective": "balance", "onOverload": "shed"})
    assert as_dict(client.policy())["objective"] == "OBJECTIVE_BALANCE"
    unlimited = client.policy()
    client.set_policy({"utilization_ceiling": 0.8, "max_moves": 3})
    client.set_policy({"utilization_ceiling": None, "max_moves": "unlimited"})
    assert client.policy() == unlimited


@pytest.mark.parametrize(
    "fields, message",
    [({"volume": "4X"}, "unknown unit 'X'"), ({"protection": "lnik"}, "link, node, risk-group")],
)
def test_a_bad_spelling_names_the_good_ones(client, fields, message):
    with pytest.raises(fluxo.FluxoError, match=f"INVALID_ARGUMENT.*{message}"):
        client.apply({"set_demand": {"id": "d1", **fields}})
