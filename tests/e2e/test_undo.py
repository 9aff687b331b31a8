"""Undo, the values in the history, and the holds on flapping links across restarts."""

import json
import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from networks import constrained_backbone, diamond, parallel, random_change, set_link, set_volume
from postgres import Cluster, end_lease
from programs import ROOT, Daemon, Watcher, refusal, wait_for
from reference import check


def contents(daemon):
    """The network in no order, and the policy."""
    network = daemon.network()
    lists = {kind: {one["id"]: one for one in network[kind]} for kind in network if kind != "name"}
    return network["name"], lists, daemon.status().policy


def arc(daemon, name):
    return contents(daemon)[1]["arcs"][name]


def volumes(daemon):
    return {demand["id"]: demand["volume"] for demand in daemon.network()["demands"]}


@pytest.mark.both_stores
def test_undo_takes_back_the_last_change_and_leaves_the_reports_since(daemon):
    daemon.load(diamond(1, 2))
    daemon.apply(set_link("AB", capacity=99), set_volume("d1", 5), set_volume("d2", 6))
    daemon.apply(set_link("AB", down=True))
    daemon.apply(set_volume("d2", 3))
    daemon.crash_and_restart()
    result = daemon.cli("undo")
    assert "undoing revision 2" in result.stdout and "capacity 99 -> 10" in result.stdout
    assert "--failures" in result.stderr and "--volumes" in result.stderr
    assert (arc(daemon, "AB")["capacity"], arc(daemon, "AB")["down"]) == (10, True)
    assert volumes(daemon) == {"d1": 1, "d2": 3}
    daemon.cli("undo", "--to", 1, "--volumes")
    assert (volumes(daemon), arc(daemon, "AB")["down"]) == ({"d1": 1, "d2": 2}, True)
    daemon.cli("undo", "--to", 1, "--failures")
    assert not arc(daemon, "AB")["down"]


def test_each_undo_goes_one_change_further_back_and_a_revision_brings_them_back(daemon):
    daemon.load(diamond(1))
    states = []
    for command in (
        "policy set --objective congestion --utilization-ceiling 80% --max-moves 2",
        "node set A --latitude 1",
        "link add A D --capacity 5",
        "demand set d1 --pin A>D --max-hops 3 --protection link",
        "node remove B --cascade",
    ):
        states.append(contents(daemon))
        daemon.cli(*command.split())
    last = contents(daemon)
    for state in reversed(states):
        daemon.undo()
        assert contents(daemon) == state
    daemon.undo(to_revision=6)
    assert contents(daemon) == last
    daemon.undo()
    assert contents(daemon) == states[-1]


@pytest.mark.parametrize("seed", range(3))
def test_going_back_with_the_reports_gives_exactly_that_revision(daemon, seed):
    choices = random.Random(seed)
    states = {0: contents(daemon)}
    daemon.set_policy(max_moves=0)
    states[1] = contents(daemon)
    watcher = Watcher(daemon)
    for step in range(45):
        if step % 15 == 0 or not daemon.status().demands:
            commit = daemon.load(constrained_backbone(choices))
        elif step % 4 == 3:
            revision = choices.choice(list(states)[1:])
            commit = daemon.undo(to_revision=revision, volumes=True, failures=True)
            assert contents(daemon) == states[revision]
            check(daemon.network(), daemon.routing())
        else:
            commit = daemon.apply(*random_change(daemon.network(), choices)[0])
        states[commit.revision] = contents(daemon)
    watcher.catch_up(daemon.settle())
    daemon.crash_and_restart()
    assert contents(daemon) == states[commit.revision]
    daemon.undo(to_revision=0, volumes=True, failures=True)
    assert contents(daemon) == states[0]


def test_undoing_a_load_takes_down_what_it_revived_unless_that_is_reported_up(daemon):
    daemon.load(diamond(1))
    daemon.apply(set_link("AB", down=True), set_link("BD", down=True))
    daemon.load(diamond(1))
    for down in (True, False):
        daemon.apply(set_link("BD", down=down))
    daemon.undo()
    assert (arc(daemon, "AB")["down"], arc(daemon, "BD")["down"]) == (True, False)


def test_a_failure_stays_though_the_undone_load_had_renamed_the_arc(daemon):
    daemon.load(diamond(1))
    renamed = diamond(1)
    renamed["arcs"][0]["id"] = "top"
    daemon.load(renamed)
    daemon.apply(set_link("top", down=True))
    assert not daemon.undo().effect.returned
    assert arc(daemon, "AB")["down"] and daemon.routing()["routes"][0]["arcs"] == ["AC", "CD"]


def test_a_failure_inside_a_change_goes_with_that_change_but_not_with_a_revision(daemon):
    daemon.load(diamond(1))
    daemon.cli("apply", "-", input=json.dumps({"changes": [set_link("AB", down=True)]}))
    assert daemon.undo(to_revision=1, dry_run=True).effect.edit_count == 0
    assert 'link "AB" was down' in daemon.cli("undo").stderr
    daemon.undo(to_revision=1)
    assert not arc(daemon, "AB")["down"]


def test_a_matrix_that_deletes_demands_is_a_change_whatever_traffic_follows(tmp_path):
    with Daemon(tmp_path, "--history-entries", "2") as daemon:
        daemon.load(diamond(1, 2, 3))
        daemon.apply({"replace_demands": {"demands": [{"id": "d1", "volume": 4}]}})
        for volume in range(5, 9):
            daemon.apply(set_volume("d1", volume))
        daemon.undo()
        assert volumes(daemon) == {"d1": 8, "d2": 2, "d3": 3}


def test_undo_takes_back_a_typed_volume_and_not_the_change_before_it(daemon):
    daemon.load(diamond(1))
    daemon.cli("link", "drain", "CD")
    before = daemon.network()
    daemon.cli("demand", "set", "d1", "--volume", 9)
    daemon.cli("undo")
    assert daemon.network() == before
    daemon.cli("demand", "set", "d1", "--volume", 5)
    daemon.cli("undo", "--to", 1)
    assert daemon.network()["demands"][0]["volume"] == 5


def test_undo_says_what_it_cannot_do_and_then_does_nothing(daemon):
    def refused(**fields):
        revision = daemon.status().revision
        answer = refusal(daemon.undo, **fields)
        assert daemon.status().revision == revision
        return " ".join(answer)

    assert "FAILED_PRECONDITION cannot undo anything" in refused()
    daemon.load(diamond(1))
    daemon.apply(set_link("CD", down=True))
    assert "would remove the whole network" in refused()
    assert "INVALID_ARGUMENT there is no revision 3" in refused(to_revision=3)
    daemon.apply(set_link("AB", cost=9))
    assert "ABORTED" in refused(expected_revision=2)
    daemon.cli("reoptimize")
    assert "revision 4: it only moved routes" in refused()
    assert "choice of routes at revision 4" in daemon.cli("undo", "--to", 2).stderr
    saved = json.loads(daemon.cli("backup", "-").stdout)
    saved["routing"]["revision"] = 50
    daemon.cli("restore", "-", input=json.dumps(saved))
    assert "a restore went from 5 to 51" in refused(to_revision=20)


def test_the_old_values_take_bounded_room_and_traffic_pushes_out_no_change(daemon):
    network = diamond(*[0] * 900)
    for demand in network["demands"]:
        demand["id"] += "x" * 1000
    daemon.load(network)
    daemon.apply(set_link("AB", cost=9))
    for volume in (1e-3, 2e-3, 3e-3, 4e-3):  # about 1 MB each
        daemon.apply(*(set_volume(demand["id"], volume) for demand in network["demands"]))
    assert "its old values are not kept" in refusal(daemon.undo, to_revision=2, volumes=True)[1]
    daemon.undo(to_revision=5, volumes=True)
    daemon.undo()
    assert (arc(daemon, "AB")["cost"], set(volumes(daemon).values())) == (1, {3e-3})


def test_a_change_that_is_too_large_to_undo_says_so_beforehand(daemon):
    network = diamond(1)
    network["arcs"][0]["tags"] = [f"{i:01000}" for i in range(17_000)]
    daemon.load(network)
    assert "too large for `fluxo undo`" in daemon.cli("link", "remove", "AB", "--dry-run").stderr
    daemon.apply({"remove_link": "AB"})
    assert "revision 2: it changed too much" in refusal(daemon.undo)[1]


def test_a_store_of_format_1_can_undo_what_came_after_the_upgrade(tmp_path):
    shutil.copytree(ROOT / "tests/stored/store-1", tmp_path / "data")
    with Daemon(tmp_path) as daemon:
        assert "revision 3: its old values are not kept" in refusal(daemon.undo)[1]
        before = contents(daemon)
        daemon.apply({"remove_demand": "d2"})
        daemon.undo()
        assert contents(daemon) == before
        assert "revision 3" in refusal(daemon.undo, to_revision=2)[1]
        assert "update_link" in daemon.cli("history").stdout


def test_undos_that_come_at_once_each_take_back_one_change_and_a_retry_none(daemon):
    daemon.load(diamond(1))
    for cost in range(2, 32):
        daemon.apply(set_link("AB", cost=cost))
    with ThreadPoolExecutor(10) as pool:
        list(pool.map(lambda i: daemon.undo(request_id=f"undo {i % 20}"), range(40)))
    assert arc(daemon, "AB")["cost"] == 11


def test_the_history_shows_old_and_new_values(daemon):
    daemon.load(diamond(1))
    daemon.apply(set_link("AB", capacity=40), set_volume("d1", 2.5))
    daemon.set_policy(
        objective="OBJECTIVE_MAX_UTILIZATION",
        congestion_curve={"breakpoints": [0.5], "slopes": [1, 3]},
    )
    daemon.undo()
    daemon.crash_and_restart()
    text = daemon.cli("history").stdout
    for line in (
        "changed arc AB: capacity 10 -> 40",
        "changed demand d1: volume 1 -> 2.5",
        "changed policy: objective cost -> max-utilization",
        "-> {breakpoints 0.5; slopes 1,3}",
        "undo (of revision 3)",
    ):
        assert line in text


def flap_twice(daemon):
    daemon.set_policy(flap_hold_seconds=3600)
    daemon.load(parallel([10, 10], 1))
    for down in (True, False, True, False):
        daemon.apply(set_link("AB1", down=down))


def assert_held(daemon):
    assert daemon.status().held_arcs == 1
    daemon.apply(set_volume("d1", 2))
    daemon.json("pareto")  # the background has had its turn
    assert daemon.routing()["routes"][0]["arcs"] == ["AB2"]


@pytest.mark.both_stores
def test_a_hold_survives_restarts_and_checkpoints_until_it_is_lifted(daemon):
    flap_twice(daemon)
    daemon.crash_and_restart()
    assert_held(daemon)
    daemon.load(parallel([10, 10], 1))
    daemon.crash_and_restart()
    assert_held(daemon)
    daemon.set_policy(flap_hold_seconds=0)
    daemon.crash_and_restart()
    assert daemon.status().held_arcs == 0


def test_a_flap_that_spans_a_restart_counts_and_its_hold_runs_out(daemon):
    daemon.set_policy(flap_hold_seconds=3600)
    daemon.load(parallel([10, 10], 1))
    for down in (True, False, True, False):
        daemon.apply(set_link("AB1", down=down))
        daemon.crash_and_restart()
    assert_held(daemon)
    for seconds in (0, 0.5):
        daemon.set_policy(flap_hold_seconds=seconds)
    for down in (True, False, True, False):
        daemon.apply(set_link("AB1", down=down))
    daemon.crash_and_restart()
    assert daemon.settle()["routes"][0]["arcs"] == ["AB1"]


@pytest.mark.parametrize("late", [False, True], ids=["it followed", "it started later"])
def test_a_new_leader_has_the_holds_and_can_undo(postgres, tmp_path, late):
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600", size=2) as cluster:
        leader, standby = cluster.daemons
        flap_twice(leader)
        leader.apply(set_link("AB2", capacity=7))
        if late:
            standby.crash_and_restart()
        wait_for(lambda: standby.status().revision == leader.status().revision)
        assert standby.status().held_arcs == 1
        leader.kill()
        end_lease(cluster.uri)
        assert cluster.leader(but=leader) is standby
        standby.undo()
        assert arc(standby, "AB2")["capacity"] == 10
        assert_held(standby)
        leader.start()
