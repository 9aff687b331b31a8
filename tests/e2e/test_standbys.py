"""A leader and standbys on PostgreSQL."""

import json
import os
import random
import signal
import subprocess
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import pytest
import yaml
from networks import (
    backbone,
    bulky,
    constrained_backbone,
    diamond,
    random_change,
    set_link,
    set_volume,
)
from postgres import CUT_OFF, LEADER, STANDBY, Cluster, Postgres, end_lease, role_of, sql
from programs import (
    BUILD,
    EXAMPLES,
    ROOT,
    Daemon,
    Watcher,
    api,
    failed_start,
    fluxo,
    fluxo_json,
    get,
    merged,
    refusal,
    samples,
    wait_for,
)
from relay import relay

from fluxo import Client  # isort: skip (programs puts it on the path)


@pytest.fixture
def steady(postgres, tmp_path):
    """Its leader stays until the test ends the lease."""
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600") as daemons:
        yield daemons


@pytest.fixture
def cluster(postgres, tmp_path):
    with Cluster(tmp_path, postgres.database()) as daemons:
        yield daemons


def caught_up(standby, leader):
    routing = leader.settle()
    wait_for(lambda: standby.status().position == leader.status().position)
    return routing


def test_the_suite_of_the_store_and_the_engine_passes_on_postgresql(postgres):
    variables = {**os.environ, "FLUXO_TEST_STORE": postgres.database()}
    subprocess.run([BUILD / "tests/daemon_tests", "--gtest_brief=1"], check=True, env=variables)


@pytest.mark.parametrize("action", ["SPREAD", "SHED"])
def test_a_standby_sends_the_updates_that_the_leader_does(steady, action):
    leader, standby, _ = steady.daemons
    watchers = Watcher(leader), Watcher(standby)
    assert watchers[0].next() == watchers[1].next()
    choices = random.Random(2)
    leader.set_policy(on_overload=f"OVERLOAD_ACTION_{action}", flap_hold_seconds=0)
    caught_up(standby, leader)
    leader.load(network := constrained_backbone(choices))
    for step in range(60):
        changes, network = random_change(network, choices)
        leader.apply(*changes)
        if step == 30:
            caught_up(standby, leader)
            leader.load(network)
    routing = caught_up(standby, leader)
    while watchers[0].position.version < int(routing["version"]):
        assert watchers[0].next() == watchers[1].next()
    for command in (["backup", "-"], ["history"], ["arcs"], ["failures"]):
        assert standby.cli(*command).stdout == leader.cli(*command).stdout


def test_a_standby_answers_questions_and_sends_writers_to_the_leader(steady):
    leader, standby, _ = steady.daemons
    leader.load(diamond(4, 5))
    caught_up(standby, leader)
    answer = standby.json("whatif", "--fail-link", "AB")
    assert (answer["revision"], answer["after"]["summary"]["cost"]) == ("1", 36)
    standby.cli("reoptimize", "--dry-run")
    sent_on = ("UNAVAILABLE", f"this daemon is a standby; the leader is {leader.address}")
    assert (
        refusal(standby.apply, set_volume("d1", 1)) == refusal(standby.load, diamond()) == sent_on
    )
    for command in ("reoptimize", "pareto"):
        assert sent_on[1] in standby.cli(command, status=1).stderr
    assert f"standby of {leader.address}" in standby.cli("status").stdout
    assert [samples(daemon)["fluxo_leader"] for daemon in steady.daemons] == [1, 0, 0]
    assert wait_for(lambda: get(standby.http_address, "/readyz")[0] == 200)


def test_a_leader_that_does_not_know_it_is_deposed_can_neither_commit_nor_publish(steady):
    for write in (lambda: old.apply(set_volume("d1", 9)), lambda: old.load(diamond(9))):
        old = steady.leader()
        old.load(diamond(1))
        before = old.settle()
        end_lease(steady.uri)
        new = steady.leader(but=old)
        assert role_of(old) == LEADER
        code, message = refusal(write)
        assert code == "UNAVAILABLE" and "this daemon does not lead" in message
        assert old.routing() == new.routing() == before
        new.apply(set_volume("d1", 2))
        wait_for(lambda: old.status().standing.leader == new.address)
        assert role_of(old) == STANDBY
        assert caught_up(old, new) == old.routing()


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP, signal.SIGTERM])
def test_clients_carry_on_through_a_failover_and_no_route_moves(cluster, blow):
    fluxo("load", EXAMPLES / "backbone.json", "--server", cluster.addresses)
    command = [BUILD / "bin/fluxo", "watch", "--json", "--server", cluster.addresses]
    with Client(cluster.addresses) as client, subprocess.Popen(
        command, stdout=subprocess.PIPE
    ) as watching, ThreadPoolExecutor() as pool:
        try:
            client.set_policy({"max_moves": 0})
            first = client.apply(set_volume("LIS>WAW", 100), request_id="first")
            routing = client.wait(first.revision)
            watch = client.watch()
            version = next(watch).position.version
            printed = [json.loads(watching.stdout.readline())]
            old = cluster.leader()
            old.process.send_signal(blow)
            scaled = pool.submit(client.apply, {"scale_demand": {"id": "LIS>WAW", "factor": 2}})
            fluxo("demand", "set", "LIS>MAD", "--volume", 1, "--server", cluster.addresses)
            assert scaled.result().revision <= first.revision + 2
            assert client.apply(set_volume("LIS>WAW", 100), request_id="first").repeated
            after = client.wait(first.revision + 2)
            assert (after.revision, after.routes) == (first.revision + 2, routing.routes)
            assert [d.volume for d in client.network().demands if d.id == "LIS>WAW"] == [200]
            for expected in range(version + 1, after.version + 1):
                update = next(watch)
                assert (update.snapshot, update.position.version) == (False, expected)
            while int(printed[-1]["position"]["version"]) < after.version:
                printed.append(json.loads(watching.stdout.readline()))
            assert not any(update["snapshot"] for update in printed[1:])
        finally:
            watching.kill()
    old.crash_and_restart()
    assert old.status().version == after.version


@pytest.mark.parametrize("client", ["command", "python"])
def test_a_call_that_a_stopping_daemon_cancels_is_made_again(daemon, client):
    daemon.load(diamond(1))
    with relay(daemon, lambda call: call.abort(grpc.StatusCode.CANCELLED, "")) as address:
        addresses = f"{address},{address}"
        if client == "command":
            fluxo("demand", "set", "d1", "--volume", 2, "--server", addresses)
        else:
            with Client(addresses) as python:
                python.apply(set_volume("d1", 2))
    assert daemon.network()["demands"][0]["volume"] == 2


def test_a_watch_that_is_ahead_of_a_standby_is_not_taken_back(steady):
    leader, standby, _ = steady.daemons
    leader.load(diamond(1))
    watcher = Watcher(leader)
    for volume in range(10):
        watcher.connect(leader)
        version = leader.apply(set_volume("d1", volume)).version
        while watcher.position is None or watcher.position.version < version:
            watcher.next()
        watcher.connect(standby)
        leader.apply(set_volume("d1", 1))
        assert not watcher.next().snapshot


def test_a_standby_that_has_missed_records_catches_up_and_the_log_stays_short(steady):
    leader, standby, _ = steady.daemons
    leader.load(diamond(1))
    watcher = Watcher(standby)
    watcher.catch_up(caught_up(standby, leader))
    standby.process.send_signal(signal.SIGSTOP)
    for size in (600, 2, 3, 4):
        leader.load(bulky(size))
    standby.process.send_signal(signal.SIGCONT)
    watcher.catch_up(caught_up(standby, leader))
    assert standby.json("history") == leader.json("history")
    # Two checkpoints stay, and each has 1.85 MB of old values for undo.
    assert int(sql(steady.uri, "SELECT sum(length(record)) FROM fluxo_log")[0][0]) < 3_800_000


def test_all_follow_a_database_that_goes_back_in_time(steady):
    leader, standby, _ = steady.daemons
    leader.load(diamond(1))
    leader.settle()
    sql(steady.uri, "CREATE TABLE saved AS SELECT head FROM fluxo_head")
    leader.apply(set_volume("d1", 20), request_id="lost")
    watcher = Watcher(standby)
    watcher.catch_up(caught_up(standby, leader))
    sql(
        steady.uri,
        "DELETE FROM fluxo_log WHERE position > (TABLE saved); "
        "UPDATE fluxo_head SET head = (TABLE saved)",
    )
    with Client(leader.address) as client:
        assert client.apply(set_volume("d1", 3)).revision == 2
        assert client.apply(set_volume("d1", 20), request_id="lost").revision == 3
    watcher.catch_up(caught_up(standby, leader))
    assert standby.network() == leader.network() and watcher.snapshots > 1


def test_after_such_a_step_back_no_old_routing_is_sent_and_no_position_is_used_twice(
    postgres, tmp_path
):
    with Cluster(tmp_path, postgres.database(), size=1) as cluster, Client(
        cluster.addresses
    ) as client:
        leader = cluster.leader()
        client.set_policy({"max_moves": 0})
        client.load(diamond(1))
        for volume in (2, 3):
            client.apply(set_volume("d1", volume))
        kept = leader.settle()
        head = sql(cluster.uri, "SELECT head FROM fluxo_head")[0][0]
        client.apply(set_link("AB", down=True))
        watcher = Watcher(leader)
        watcher.catch_up(leader.settle())
        lost = watcher.position
        sql(
            cluster.uri,
            f"DELETE FROM fluxo_log WHERE position > {head}; UPDATE fluxo_head SET head = {head}",
        )
        assert watcher.next().snapshot and watcher.routing() == kept
        client.apply(set_volume("d1", 4))
        assert leader.status().position.lineage != lost.lineage


def test_a_standby_that_cannot_read_a_checkpoint_neither_leads_nor_steps_back(steady):
    leader, *standbys = steady.daemons
    leader.load(diamond(1))
    leader.apply(set_volume("d1", 2))
    before = [caught_up(standby, leader) for standby in standbys]
    leader.kill()
    # A checkpoint whose header has a version and no lineage.
    record = bytes([0x0A, 2, 0x18, 99, 0x38, 1])
    values = f"head + 1, term, {zlib.crc32(record)}, decode('{record.hex()}', 'hex')"
    sql(
        steady.uri,
        f"INSERT INTO fluxo_log SELECT {values} FROM fluxo_head; "
        "UPDATE fluxo_head SET head = head + 1, checkpoint = head + 1",
    )
    wait_for(lambda: all("it has no header" in standby.log.read_text() for standby in standbys))
    end_lease(steady.uri)
    wait_for(lambda: all(get(standby.http_address, "/readyz")[0] == 503 for standby in standbys))
    assert [role_of(standby) for standby in standbys] == [STANDBY, STANDBY]
    assert [standby.routing() for standby in standbys] == before
    sql(
        steady.uri,
        "DELETE FROM fluxo_log WHERE position = (SELECT head FROM fluxo_head); "
        "UPDATE fluxo_head SET head = head - 1, checkpoint = 1",
    )
    leader.start()
    assert steady.leader().routing() == before[0]


def test_without_the_database_they_serve_refuse_writes_and_recover(tmp_path):
    with Postgres() as server, Cluster(tmp_path, server.database(), size=2) as cluster, Client(
        cluster.addresses
    ) as client:
        client.load(diamond(4, 5))
        before = caught_up(*reversed(cluster.daemons))
        server.stop()
        for daemon in cluster.daemons:
            wait_for(lambda: role_of(daemon) == CUT_OFF)
            assert "cannot reach its database" in refusal(daemon.apply, set_volume("d1", 1))[1]
            assert daemon.routing() == before and get(daemon.http_address, "/readyz")[0] == 200
            assert samples(daemon)["fluxo_store_reachable"] == 0
        assert client.what_if(set_link("AB", down=True)).after.summary.cost == 36
        with ThreadPoolExecutor() as pool:
            late = pool.submit(Daemon, tmp_path / "late", "--store", cluster.uri)
            log = tmp_path / "late/fluxod.log"
            wait_for(lambda: log.exists() and "waiting" in log.read_text())
            server.start()
            with late.result() as third:
                assert third.routing() == before
        assert client.apply(set_volume("d1", 1)).revision == 2


def test_a_sweep_is_spread_over_the_daemons_and_gives_the_same_answer(steady):
    leader = steady.leader()
    leader.load(backbone())
    leader.settle()
    position = leader.status().position
    whole = leader.json("failures")

    def is_spread():
        assert fluxo_json("failures", "--server", steady.addresses) == whole
        return all(
            samples(d)['fluxo_rpcs_total{code="OK",method="SweepFailures"}']
            for d in steady.daemons[1:]
        )

    caught_up(steady.daemons[1], leader)
    caught_up(steady.daemons[2], leader)
    wait_for(is_spread)
    leader.apply({"scale_demands": 2})
    caught_up(steady.daemons[1], leader)
    ask = steady.daemons[1].stub.SweepFailures
    earlier = merged(ask(api.SweepFailuresRequest(position=position, shard=1, shards=2))).sweep
    assert (earlier.revision, len(earlier.failures)) == (1, len(whole["failures"]) // 2)
    assert (
        refusal(list, ask(api.SweepFailuresRequest(position={"lineage": "other"})))[0]
        == "FAILED_PRECONDITION"
    )
    assert refusal(list, ask(api.SweepFailuresRequest(shard=1)))[0] == "INVALID_ARGUMENT"


def test_a_backup_moves_a_deployment_from_sqlite(daemon, steady):
    daemon.load(backbone())
    routes = daemon.settle()["routes"]
    fluxo("restore", "-", "--server", steady.addresses, input=daemon.cli("backup", "-").stdout)
    assert caught_up(steady.daemons[2], steady.leader())["routes"] == routes
    assert steady.daemons[2].routing()["routes"] == routes


@pytest.mark.parametrize(
    "statement, message",
    [
        ("UPDATE fluxo_head SET format = 5", "has format 5, and this fluxod reads up to format 4"),
        ("UPDATE fluxo_log SET record = 'x' WHERE position = 1", "is damaged: record 1"),
        ("UPDATE fluxo_head SET head = 99", "is damaged: record"),
    ],
)
def test_a_database_that_cannot_be_trusted_is_reported_and_left_alone(
    postgres, tmp_path, statement, message
):
    with Cluster(tmp_path, uri := postgres.database(), size=1) as cluster:
        cluster.leader().load(diamond(1))
    before = sql(uri, f"{statement}; TABLE fluxo_head; TABLE fluxo_log")
    status, error = failed_start(tmp_path, "--store", uri)
    assert status == 1 and message in error
    assert sql(uri, "TABLE fluxo_head; TABLE fluxo_log") == before


def test_a_password_may_come_from_anywhere_and_shows_nowhere(postgres, tmp_path):
    sql(postgres.uri("postgres"), "CREATE USER guarded PASSWORD 'a-secret'")
    sql(postgres.uri("postgres"), "CREATE DATABASE guarded OWNER guarded")
    (file := tmp_path / "pgpass").write_text("*:*:*:guarded:a-secret\n")
    file.chmod(0o600)
    host, port = postgres.address.split(":")
    for uri, variables in (
        (postgres.uri("guarded", "guarded:a-secret"), []),
        (postgres.uri("guarded", "guarded"), [f"PGPASSFILE={file}"]),
        (
            "postgresql://",
            [f"PGHOST={host}", f"PGPORT={port}", "PGUSER=guarded", "PGPASSWORD=a-secret"],
        ),
    ):
        with Daemon(tmp_path, "--store", uri, launcher=["env", *variables]) as daemon:
            wait_for(lambda: role_of(daemon) == LEADER)
            shown = Path(f"/proc/{daemon.process.pid}/cmdline").read_text()
        assert "a-secret" not in shown + daemon.log.read_text()
    for user, message in ("guarded:no-secret", "password authentication failed"), (
        "guarded:%secret",
        "%-encoded",
    ):
        status, error = failed_start(tmp_path, "--store", postgres.uri("guarded", user))
        assert status == 1 and message in error and "secret" not in error


def test_the_example_of_three_replicas_runs_on_loopback(postgres, tmp_path):
    example = ROOT / "deploy/replicas"
    services = yaml.safe_load((example / "compose.yml").read_text())["services"]
    advertised = [service["command"] for service in services.values() if "build" in service]
    assert len({address for _, address in advertised}) == 3
    flags = "--config", example / "replica.toml", *advertised[0]
    with Cluster(tmp_path, postgres.database(), *flags, size=1) as cluster:
        assert cluster.leader().status().standing.leader == advertised[0][1]
