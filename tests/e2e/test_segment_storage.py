"""Segments and their rules in the store, on standbys and in backups."""

import json
import random

import pytest
from networks import igp_backbone, set_link, set_volume
from postgres import LEADER, Cluster, end_lease, role_of, sql
from programs import Daemon, Watcher, refusal, wait_for
from segments import SEGMENTS, arc_loads, full_kite, kite, lists, settled, start, steered
from splits import SPLIT, backup_of
from stores import stored


@pytest.mark.parametrize("rule", ["forwarding", "max_segments", "nodes only", "node", "load"])
@pytest.mark.both_stores
def test_the_format_rises_with_the_first_rule_on_segments_and_stays(daemon, rule):
    daemon.load(network := kite(1))
    daemon.apply(set_link("AB", igp_metric=3), policy={"forwarding": "FORWARDING_PATHS"})
    daemon.apply(policy={"max_segments": 2}, dry_run=True)
    refusal(daemon.apply, set_link("nowhere"), policy={"max_segments": 2})
    assert stored(daemon)[0] == backup_of(daemon)["format"] == 1
    network["nodes"][0]["max_segments"] = 2
    {
        "forwarding": lambda: daemon.set_policy(forwarding="FORWARDING_SEGMENTS"),
        "max_segments": lambda: daemon.set_policy(max_segments=2),
        "nodes only": lambda: daemon.set_policy(node_segments_only=True),
        "node": lambda: daemon.apply({"update_node": {"id": "A", "max_segments": 2}}),
        "load": lambda: daemon.load(network),
    }[rule]()
    assert stored(daemon)[0] == backup_of(daemon)["format"] == 3
    daemon.crash_and_restart()
    daemon.undo()
    daemon.apply(set_volume("d1", 3), policy={})
    assert (stored(daemon)[0], backup_of(daemon)["format"]) == (3, 1)
    assert lists(settled(daemon)) == {"d1": ""}


@pytest.mark.both_stores
def test_a_restart_moves_nothing_and_keeps_the_loads_of_every_shift(daemon):
    start(daemon, igp_backbone(random.Random(1)), max_segments=3, max_steered=40)
    for change in (
        set_link("FRA-PAR", down=True),
        set_link("AMS-FRA", igp_metric=5),
        set_link("MIL-VIE", drained=True),
        {"update_node": {"id": "LIS", "max_segments": 2}},
    ):
        daemon.apply(change, policy={"max_moves": 2})
        routing, loads, saved = settled(daemon), arc_loads(daemon), backup_of(daemon)
        daemon.crash_and_restart()
        assert settled(daemon)["routes"] == routing["routes"]
        assert arc_loads(daemon) == pytest.approx(loads)
        assert backup_of(daemon)["policy"] == saved["policy"]
        assert routing["summary"]["steered_demands"] > 0


def with_backups_and_parts(daemon):
    network = kite(1, 25)
    network["demands"][0]["protection"] = "PROTECTION_LINK"
    daemon.understands = SPLIT
    daemon.set_policy(max_segments=2, max_paths=3)
    daemon.load(network)
    protected, split = (routing := settled(daemon))["routes"]
    assert protected["backup_segments"] and all(part["segments"] for part in split["parts"])
    return routing


@pytest.mark.both_stores
def test_a_restart_keeps_the_lists_of_paths_backups_and_parts(daemon):
    with_backups_and_parts(daemon)
    daemon.apply(set_link("AC", igp_metric=2))
    routing = settled(daemon)
    daemon.crash_and_restart()
    assert settled(daemon)["routes"] == routing["routes"]
    daemon.apply(set_link("AC", igp_metric=1))
    assert settled(daemon)["routes"] != routing["routes"]


@pytest.mark.both_stores
def test_a_restart_and_a_backup_keep_a_list_that_a_fresh_one_would_differ_from(daemon):
    # The path is A-B-C-D. A shortcut from A to C needs a segment to B, and one from A to D lets
    # the first segment end at B or C.
    costs = {"AB": 1, "BC": 1, "CD": 1, "AC": 9, "AD": 9}
    network = kite(1)
    network["arcs"] = [
        {"id": arc, "source": arc[0], "target": arc[1], "capacity": 10, "cost": cost}
        for arc, cost in costs.items()
    ]
    daemon.set_policy(max_segments=2)
    daemon.load(network)
    daemon.apply(set_link("AD", igp_metric=1))
    assert lists(settled(daemon)) == {"d1": "C D"}
    daemon.apply(set_link("AC", igp_metric=1))
    daemon.apply(set_link("AC", igp_metric=9))
    assert lists(settled(daemon)) == {"d1": "B D"}
    daemon.crash_and_restart()
    assert lists(settled(daemon)) == {"d1": "B D"}
    daemon.cli("restore", "-", input=json.dumps(backup_of(daemon)))
    assert lists(settled(daemon)) == {"d1": "B D"}


def test_a_standby_follows_steering_and_shifts_and_takes_over(postgres, tmp_path):
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600", size=2) as cluster:
        leader, standby = cluster.daemons
        standby.understands = SEGMENTS
        leader.load(kite(1))
        watcher = Watcher(standby)
        watcher.next()
        start(leader, full_kite())
        leader.apply(set_link("AB", down=True), policy={"max_moves": 0})
        watcher.catch_up(routing := settled(leader))
        assert arc_loads(standby) == {"AC": 17, "CD": 17, "AE": 7, "ED": 7}
        assert backup_of(standby) == backup_of(leader)
        assert standby.json("explain", "d3") == leader.json("explain", "d3")
        assert standby.json("failures") == leader.json("failures")
        leader.kill()
        end_lease(cluster.uri)
        wait_for(lambda: role_of(standby) == LEADER)
        assert settled(standby)["routes"] == routing["routes"]
        assert standby.apply(set_link("AB", down=False)).summary.max_utilization == 0.85
        assert sql(cluster.uri, "SELECT format FROM fluxo_head") == [["3"]]
        leader.start()


@pytest.mark.parametrize(
    "fill",
    [lambda daemon: start(daemon, full_kite(), max_steered=2), with_backups_and_parts],
    ids=["segments", "paths"],
)
@pytest.mark.both_stores
def test_a_backup_carries_rules_and_lists_to_another_daemon(daemon, tmp_path, fill):
    routes = fill(daemon)["routes"]
    saved = backup_of(daemon)
    with Daemon(tmp_path / "other") as other:
        other.understands = daemon.understands
        other.cli("restore", "-", input=json.dumps(saved))
        other.crash_and_restart()
        assert settled(other)["routes"] == routes
        assert (saved["format"], backup_of(other)["policy"]) == (3, saved["policy"])
        assert arc_loads(other) == pytest.approx(arc_loads(daemon))


@pytest.mark.parametrize(
    "segments, error",
    [
        ([{"node": "E"}], "do not lead to its target"),
        ([{"node": "B"}, {"node": "E"}, {"node": "D"}], "do not lead to its target"),
        ([{"arc": "ED"}], "do not lead to its target"),
        ([{"node": "X"}, {"node": "D"}], 'node "X"'),
        ([{"arc": "XY"}], 'arc "XY"'),
        ([{}], "node"),
    ],
)
def test_a_backup_with_a_bad_list_changes_nothing(daemon, segments, error):
    routing = start(daemon, full_kite())
    saved = backup_of(daemon)
    saved["routing"]["routes"][2]["segments"] = segments
    assert error in daemon.cli("restore", "-", input=json.dumps(saved), status=1).stderr
    assert daemon.routing() == routing


def test_a_backup_whose_routes_break_its_own_rules_is_repaired_or_refused(daemon):
    start(daemon, full_kite())
    saved = backup_of(daemon)

    def restore(status=0, **policy):
        edited = {**saved, "policy": {**saved["policy"], **policy}}
        return daemon.cli("restore", "-", input=json.dumps(edited), status=status)

    for rule in ({"max_segments": 1}, {"max_steered": 0}):
        restore(**rule)
        assert steered(settled(daemon)) == {}
    assert "needs forwarding segments" in restore(1, forwarding="FORWARDING_PATHS").stderr


def test_a_restored_list_that_does_not_force_its_path_is_renewed(daemon):
    routing = with_backups_and_parts(daemon)
    saved = backup_of(daemon)
    protected, split = saved["routing"]["routes"]
    protected["segments"] = split["parts"][0]["segments"] = [{"node": "D"}]
    del protected["backup_segments"], split["parts"][1]["segments"]
    daemon.cli("restore", "-", input=json.dumps(saved))
    assert settled(daemon)["routes"] == routing["routes"]


@pytest.mark.both_stores
def test_an_undo_after_a_restart_brings_back_the_metric_and_the_forwarding(daemon):
    start(daemon, kite(6), max_segments=2)
    daemon.apply(set_link("AB", igp_metric=2))
    daemon.set_policy(forwarding="FORWARDING_PATHS", max_segments=0)
    daemon.crash_and_restart()
    daemon.undo()
    assert (steered(settled(daemon)), arc_loads(daemon)) == ({}, {"AC": 6, "CD": 6})
    assert daemon.undo().summary.max_utilization == 0.3
