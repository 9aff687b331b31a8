"""All seven guarantees, while daemons are killed at random. FLUXO_KILLS makes the runs longer."""

import copy
import functools
import os
import random
import shutil
import signal
import time

import pytest
from postgres import Cluster, Postgres, sql
from programs import Daemon
from reference import moved, paths
from verdict import Verdict
from workload import GHOST, MAX_MOVES, Maintenance, ShiftingIgp, Workload

KILLS = int(os.environ.get("FLUXO_KILLS", 8))
SEED = int(os.environ.get("FLUXO_SEED", 1))
SEGMENTS = {"forwarding": "FORWARDING_SEGMENTS", "max_segments": 3}


def recorded(folder, kills, kind=Workload, **policy):
    choices = random.Random(SEED)
    with Daemon(folder) as daemon:
        daemon.keep_addresses()
        with kind([daemon], SEED, **policy) as workload:
            for _ in range(kills):
                workload.wait_for_writes(choices.randrange(40))
                time.sleep(choices.uniform(0, 0.02))
                daemon.crash_and_restart()
            workload.wait_for_writes(60)
    return workload.record


def test_no_kill_breaks_a_guarantee(tmp_path):
    verdict = Verdict(recorded(tmp_path, KILLS))
    print(f"{KILLS} kills: {verdict}")
    assert verdict.broken() == {}
    assert verdict.record.what_ifs and max(verdict.chosen_moves.values()) == MAX_MOVES


@pytest.mark.parametrize(
    "policy",
    [
        SEGMENTS,
        {**SEGMENTS, "objective": "OBJECTIVE_STEERED", "utilization_ceiling": 0.8},
        {"max_segments": 3},
    ],
    ids=["segments", "fewest steered", "paths with lists"],
)
def test_no_kill_breaks_a_guarantee_while_the_igp_shifts(tmp_path, policy):
    verdict = Verdict(recorded(tmp_path, KILLS, ShiftingIgp, **policy))
    print(f"{KILLS} kills: {verdict}")
    assert verdict.broken() == {}
    assert max(verdict.chosen_moves.values()) == MAX_MOVES
    steered = [routing["summary"]["steered_demands"] for routing in verdict.versions.values()]
    assert len(set(steered)) > 5 and sum(map(bool, steered)) > len(steered) / 2
    assert any(moved(before, after) - chosen for _, _, before, after, chosen in verdict.updates)


def test_no_drain_of_a_full_network_breaks_a_guarantee(tmp_path):
    record = recorded(tmp_path, KILLS // 4, Maintenance)
    verdict = Verdict(record)
    print(f"{len(verdict.overloaded_on_the_way)} updates with chosen moves: {verdict}")
    assert verdict.broken() == {}
    assert len(verdict.overloaded_on_the_way) > 5

    # The same moves, all at once, would overload arcs.
    for changes, rollout in record.rollouts.values():
        rollout["steps"] = [{"demands": list(paths(changes))}]
    assert "calm" in Verdict(record).broken()


# Notes every record that commits, with the term in force then, and the process that wrote it.
AUDIT = """
CREATE TABLE audit (position bigint, term bigint, term_in_force bigint, writer text);
CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
  INSERT INTO audit SELECT NEW.position, NEW.term, term, current_setting('application_name')
    FROM fluxo_head;
  RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER audit AFTER INSERT ON fluxo_log INITIALLY DEFERRED
  FOR EACH ROW EXECUTE FUNCTION audit()
"""


def test_no_failover_breaks_a_guarantee(tmp_path):
    choices = random.Random(SEED)
    with Postgres() as server, Cluster(
        tmp_path, server.database(), "--lease-seconds", "1"
    ) as cluster:
        sql(cluster.uri, AUDIT)
        with Workload(cluster.daemons, SEED) as workload:
            for turn in range(KILLS):
                workload.wait_for_writes(choices.randrange(5, 40))
                leader = cluster.leader()
                time.sleep(choices.uniform(0, 0.02))
                if turn % 3 == 0:
                    leader.crash_and_restart()
                elif turn % 3 == 1:
                    leader.process.send_signal(signal.SIGSTOP)
                    cluster.leader(but=leader)
                    workload.wait_for_writes(choices.randrange(10))
                    leader.process.send_signal(signal.SIGCONT)
                else:
                    server.stop(crash=choices.random() < 0.5)
                    server.start()
            workload.wait_for_writes(60)
        commits = sql(cluster.uri, "SELECT * FROM audit ORDER BY position")
    verdict = Verdict(workload.record, stale_reads=True)
    positions, terms, terms_in_force, writers = zip(*commits)
    print(f"{KILLS} blows, {len(set(terms))} terms with commits: {verdict}")
    assert verdict.broken() == {}
    assert list(map(int, positions)) == [*range(1, len(commits) + 1)]
    assert terms == terms_in_force == tuple(sorted(terms, key=int))
    assert len(set(zip(terms, writers))) == len(set(terms)) > KILLS // 3


def test_the_checker_catches_a_store_that_loses_writes(daemon, tmp_path):
    daemon.keep_addresses()
    with Workload([daemon], SEED) as workload:
        daemon.kill()
        shutil.copytree(daemon.data_dir, tmp_path / "earlier")
        daemon.start()
        workload.wait_for_writes(20)
        daemon.kill()
        shutil.rmtree(daemon.data_dir)
        shutil.move(tmp_path / "earlier", daemon.data_dir)
        daemon.start()
        workload.wait_for_writes(60)
    assert "durable" in Verdict(workload.record).broken()


def spoiling(record, guarantee):
    """Yields a copy of the record to spoil."""
    spoilt = copy.deepcopy(record)
    yield spoilt
    with pytest.raises(AssertionError):
        getattr(Verdict(spoilt), guarantee)()


def test_the_checker_catches_a_fault_in_each_guarantee(tmp_path):
    record = recorded(tmp_path, 0)
    assert Verdict(record).broken() == {}
    caught = functools.partial(spoiling, record)
    for spoilt in caught("atomic"):
        spoilt.networks[-1][1]["demands"][5]["volume"] *= 2
    for spoilt in caught("durable"):
        spoilt.routings.append((time.monotonic(), spoilt.routings[0][1]))
    for spoilt in caught("valid"):
        spoilt.writes[-1].changes += [
            {"update_link": {"name": arc["link"], "down": True}}
            for arc in spoilt.networks[-1][1]["arcs"]
        ]
    for spoilt in caught("honest"):
        spoilt.last_routings[1]["summary"]["cost"] *= 0.999
    for spoilt in caught("gap_free"):
        del spoilt.watches[0][-2]
    for spoilt in caught("calm"):
        for routing in spoilt.last_routings:
            for route in routing["routes"][: MAX_MOVES + 1]:
                route["arcs"] = []
    for spoilt in caught("harmless"):
        spoilt.networks[-1][1]["demands"].append(GHOST["add_demand"])


def test_the_checker_catches_faults_in_segments(tmp_path):
    record = recorded(tmp_path, 0, ShiftingIgp, **SEGMENTS)
    assert Verdict(record).broken() == {}
    caught = functools.partial(spoiling, record)

    def steered(routing):
        return [route for route in routing["routes"] if len(route["segments"]) > 1]

    for spoilt in caught("atomic"):
        spoilt.networks[-1][1]["arcs"][5]["igp_metric"] += 1
    for spoilt in caught("valid"):
        steered(spoilt.last_routings[1])[0]["segments"].pop()
    for spoilt in caught("honest"):
        spoilt.last_routings[1]["summary"]["steered_demands"] -= 1
    for spoilt in caught("honest"):
        spoilt.policy["max_segments"] = 1
    for spoilt in caught("gap_free"):
        version = int(spoilt.last_routings[0]["version"])
        spoilt.rollouts[version] = (spoilt.last_routings[0], {})
    for spoilt in caught("calm"):
        for routing in spoilt.last_routings:
            for route in steered(routing):
                del route["segments"][:-1]
