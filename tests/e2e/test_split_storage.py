"""Split routes and max_paths in the store, on standbys and in backups."""

import json
import zlib

import pytest
from networks import diamond, parallel, set_link, set_volume
from postgres import LEADER, Cluster, end_lease, role_of, sql
from programs import Daemon, Watcher, refusal, wait_for
from splits import SPLIT, backup_of, restore, split, split_diamond
from stores import stored


def has_no_mark(record):
    """A release that reads only format 1 cannot decode a record that starts with a zero byte."""
    return record[0] != 0


@pytest.mark.parametrize("owner", ["policy", "demand", "load"])
@pytest.mark.both_stores
def test_the_format_rises_with_the_first_max_paths_above_1_and_stays(daemon, owner):
    daemon.load(network := diamond(1))
    daemon.apply({"set_demand": {"id": "d1", "max_paths": 1}}, policy={"max_paths": 1})
    daemon.apply(policy={"max_paths": 2}, dry_run=True)
    refusal(daemon.apply, set_link("nowhere"), policy={"max_paths": 2})
    version, records = stored(daemon)
    assert version == 1 and all(map(has_no_mark, records))
    assert daemon.network()["demands"][0]["max_paths"] == 1
    network["demands"][0]["max_paths"] = 2
    {
        "policy": lambda: daemon.set_policy(max_paths=2),
        "demand": lambda: daemon.apply({"set_demand": {"id": "d1", "max_paths": 2}}),
        "load": lambda: daemon.load(network),
    }[owner]()
    assert stored(daemon)[0] == 2
    daemon.crash_and_restart()
    daemon.undo()
    daemon.load(diamond(2))
    daemon.apply(set_volume("d1", 3))
    version, records = stored(daemon)
    assert version == 2 and not any(map(has_no_mark, records))
    assert backup_of(daemon)["format"] == 1


@pytest.mark.both_stores
def test_a_restart_keeps_the_very_shares(daemon):
    network = parallel([10, 10, 10], 21, 1)
    network["demands"][0]["max_paths"] = 3
    thirds = split("d1", {"AB2": 1 / 3, "AB3": 1 / 3, "AB1": 1 / 3})
    tenths = split("d2", {"AB3": 0.9, "AB1": 1 - 0.9})
    routing = restore(daemon, network, thirds, tenths, max_paths=2)
    assert routing["routes"] == [thirds, tenths]
    saved = backup_of(daemon)
    daemon.crash_and_restart()
    assert daemon.settle() == routing and backup_of(daemon) == saved


@pytest.mark.both_stores
def test_search_a_restart_moves_no_split_that_the_daemon_has_made(daemon):
    daemon.understands = SPLIT
    daemon.load(parallel([10, 7, 10, 10], 23, 3))
    daemon.set_policy(max_paths=3)
    for change in (set_volume("d2", 2), set_link("AB2", down=True), set_volume("d1", 25)):
        daemon.apply(change)
        routing = daemon.settle()
        daemon.crash_and_restart()
        assert daemon.settle()["routes"] == routing["routes"]
        assert routing["summary"]["split_demands"] > 0


def test_a_standby_follows_the_rise_of_the_format_and_takes_over(postgres, tmp_path):
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600", size=2) as cluster:
        leader, standby = cluster.daemons
        standby.understands = SPLIT
        leader.load(diamond(16, 1))
        watcher = Watcher(standby)
        watcher.next()
        leader.set_policy(max_paths=2)
        split_diamond(leader)
        leader.apply({"set_demand": {"id": "d2", "max_paths": 3}})
        leader.apply(set_volume("d1", 17))
        watcher.catch_up(routing := leader.settle())
        assert backup_of(standby) == backup_of(leader)
        leader.kill()
        end_lease(cluster.uri)
        wait_for(lambda: role_of(standby) == LEADER)
        assert standby.settle()["routes"] == routing["routes"]
        standby.load(diamond(1), request_id="r")
        standby.set_policy(max_paths=1)
        assert sql(cluster.uri, "SELECT format FROM fluxo_head") == [["2"]]
        leader.start()


def test_a_running_standby_stops_at_a_record_of_a_newer_format(postgres, tmp_path):
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600", size=2) as cluster:
        leader, standby = cluster.daemons
        leader.load(diamond(1))
        routing = leader.settle()
        wait_for(lambda: standby.routing() == routing)
        record = bytes([0, 5])
        sql(
            cluster.uri,
            f"INSERT INTO fluxo_log SELECT head + 1, term, {zlib.crc32(record)}, "
            f"'\\x{record.hex()}' FROM fluxo_head; UPDATE fluxo_head SET head = head + 1",
        )
        wait_for(lambda: "has format 5" in standby.log.read_text())
        assert standby.routing() == routing


def test_a_backup_carries_splits_to_another_daemon(daemon, tmp_path):
    routes = split_diamond(daemon)["routes"]
    saved = backup_of(daemon)
    assert (saved["format"], saved["policy"]["max_paths"]) == (2, 2)
    with Daemon(tmp_path / "other") as other:
        other.cli("restore", "-", input=json.dumps(saved))
        assert other.json("routes")["routes"] == routes


@pytest.mark.parametrize(
    "spoil, error",
    [
        (lambda route: route["parts"].pop(), "must add up to 1, but add up to 0.5625"),
        (lambda route: route["parts"][1].update(share=0.001), "parts[1]: share must be at least"),
        (lambda route: route["parts"][1]["arcs"].pop(), "are no path"),
        (lambda route: route.update(arcs=["AB", "BD"]), "neither arcs nor backup_arcs"),
        (lambda route: route.update(backup_arcs=["AB", "BD"]), "neither arcs nor backup_arcs"),
    ],
)
def test_a_backup_with_bad_parts_changes_nothing(daemon, spoil, error):
    routing = split_diamond(daemon)
    saved = backup_of(daemon)
    spoil(saved["routing"]["routes"][0])
    told = daemon.cli("restore", "-", input=json.dumps(saved), status=1).stderr
    assert 'demand "d1"' in told and error in told
    assert daemon.routing() == routing


def test_search_a_restored_route_with_too_many_parts_is_repaired(daemon):
    d1 = split("d1", {"AB1": 0.4, "AB2": 0.4, "AB3": 0.2})
    for count in (2, 1):
        (route,) = restore(daemon, parallel([10, 10, 10], 25), d1, max_paths=count)["routes"]
        assert len(route.get("parts") or [route]) <= count
