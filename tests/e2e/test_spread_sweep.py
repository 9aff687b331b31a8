"""Sweeps that are asked of a leader and its standbys together."""

import pytest
from networks import backbone
from postgres import Cluster
from programs import fluxo, fluxo_json, samples, wait_for


@pytest.fixture
def shedding(postgres, tmp_path):
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600") as cluster:
        leader = cluster.leader()
        leader.set_policy(on_overload="OVERLOAD_ACTION_SHED")
        leader.load(backbone())
        leader.settle()
        for standby in cluster.daemons[1:]:
            wait_for(lambda: standby.status().position == leader.status().position)
        yield cluster


def sweeps(daemon):
    return samples(daemon).get('fluxo_rpcs_total{code="OK",method="SweepFailures"}', 0)


def test_shards_rank_what_is_shed_as_one_daemon_does(shedding):
    whole = shedding.leader().json("failures")
    assert len({failure["summary"]["shed_volume"] for failure in whole["failures"]}) > 2

    def is_spread():
        assert fluxo_json("failures", "--server", shedding.addresses) == whole
        return all(sweeps(standby) for standby in shedding.daemons[1:])

    wait_for(is_spread)


@pytest.mark.parametrize("flags", ["--fail-link FRA-PAR", "--settle 1", "--objective congestion"])
def test_one_daemon_does_a_sweep_that_needs_a_search(shedding, flags):
    result = fluxo("failures", *flags.split(), "--time-limit", 0.2, "--server", shedding.addresses)
    assert ("19 links" if "--fail-link" in flags else "20 links") in result.stdout
    assert "could not do its share" not in result.stderr
    assert wait_for(lambda: sum(map(sweeps, shedding.daemons))) == 1
