"""Survival in the store, on standbys, in backups, and for callers that do not know of it."""

import json

import pytest
from networks import backbone, set_link, set_volume
from postgres import LEADER, Cluster, end_lease, role_of, sql
from programs import Daemon, Watcher, call, refusal, wait_for
from splits import backup_of
from stores import stored
from survival import check_survival, mesh, spelt

from fluxo import Client

POLICY = {"survive": spelt(["link", "node"]), "failure_ceiling": 0.95}


def settled(daemon):
    routing = daemon.settle()
    check_survival(daemon.network(), routing, ["link", "node"])
    return routing


@pytest.mark.both_stores
def test_the_format_rises_with_survive_and_an_undo_brings_the_policy_back(daemon):
    daemon.load(mesh(["AB", "BC", "AC"], {"AC": 1}))
    daemon.apply(policy=POLICY, dry_run=True)
    assert stored(daemon)[0] == backup_of(daemon)["format"] == 1
    daemon.set_policy(**POLICY)
    assert stored(daemon)[0] == backup_of(daemon)["format"] == 4
    daemon.set_policy(no_survive=True, no_failure_ceiling=True)
    assert (stored(daemon)[0], backup_of(daemon)["format"]) == (4, 1)
    daemon.undo()
    assert settled(daemon)["routes"][0]["backup_arcs"] == ["AB", "BC"]
    assert backup_of(daemon)["policy"].items() >= POLICY.items()


@pytest.mark.both_stores
def test_a_restart_and_a_backup_keep_every_backup_path_and_the_figure(daemon, tmp_path):
    daemon.set_policy(**POLICY)
    daemon.load(backbone(0.5))
    daemon.apply(set_link("FRA-PAR", down=True))
    routing = settled(daemon)
    daemon.crash_and_restart()
    again = settled(daemon)
    assert again["routes"] == routing["routes"]
    assert again["summary"]["worst_lower_bound"] == pytest.approx(
        routing["summary"]["worst_lower_bound"]
    )
    with Daemon(tmp_path / "other") as other:
        other.cli("restore", "-", input=json.dumps(backup_of(daemon)))
        assert settled(other)["routes"] == routing["routes"]


def test_a_standby_follows_the_backups_and_takes_over(postgres, tmp_path):
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600", size=2) as cluster:
        leader, standby = cluster.daemons
        leader.load(network := backbone(0.5))
        watcher = Watcher(standby)
        watcher.next()
        leader.set_policy(**POLICY)
        leader.apply(set_link("FRA-PAR", down=True), set_volume(network["demands"][0]["id"], 1))
        routing = settled(leader)
        wait_for(lambda: standby.status().version == int(routing["version"]))
        watcher.catch_up(standby.routing())
        check_survival(leader.network(), watcher.routing(), ["link", "node"])
        leader.kill()
        end_lease(cluster.uri)
        wait_for(lambda: role_of(standby) == LEADER)
        assert settled(standby)["routes"] == routing["routes"]
        assert sql(cluster.uri, "SELECT format FROM fluxo_head") == [["4"]]
        leader.start()


def test_a_caller_that_would_drop_survive_gets_routes_but_no_backup(daemon):
    daemon.set_policy(**POLICY)
    daemon.load(mesh(["AB", "BC", "AC"], {"AC": 1}))
    assert call(daemon, "GetRouting").routing.routes[0].backup_arcs
    earlier = ["ROUTE_KIND_SPLIT", "ROUTE_KIND_SEGMENTS"]
    code, message = refusal(call, daemon, "GetBackup", understands=earlier)
    assert code == "FAILED_PRECONDITION" and "the policy has survive" in message


def test_the_python_client_sets_lifts_and_backs_up_survive(daemon):
    daemon.load(mesh(["AB", "BC", "AC"], {"AC": 4}))
    with Client(daemon.address) as client:
        assert client.headroom(policy={"survive": "link"}).growth.found == pytest.approx(2.5)
        commit = client.set_policy({"survive": ["link", "risk-group"], "failure_ceiling": 0.5})
        assert commit.summary.worst_utilization == pytest.approx(0.4)
        assert client.backup().format == 4
        client.set_policy({"survive": [], "failure_ceiling": None})
        assert not client.policy().survive
