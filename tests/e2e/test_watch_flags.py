"""A delta says whether more than volumes and routes have changed."""

import copy

from networks import diamond, set_link, set_volume
from postgres import Cluster
from programs import Watcher, wait_for
from splits import backup_of

from fluxo import Client  # isort: skip (programs puts it on the path)

NEITHER, TOPOLOGY, DEMANDS = set(), {"topology_changed"}, {"demands_changed"}
BOTH = TOPOLOGY | DEMANDS


def set_demand(**fields):
    return {"set_demand": {"id": "d1", **fields}}


def add_demand(name, source):
    return {"add_demand": {"id": name, "source": source, "target": source, "volume": 1}}


BATCHES = [
    ([set_volume("d1", 9)], NEITHER),
    ([{"scale_demands": 0.5}], NEITHER),
    ([set_demand(volume=2, max_hops=5, source="A")], NEITHER),
    ([set_link("AB", down=True), set_volume("d1", 3)], TOPOLOGY),
    ([{"update_node": {"id": "B", "node_sid": 16002}}], TOPOLOGY),
    ([set_demand(color=7)], DEMANDS),
    ([set_demand(priority=1)], DEMANDS),
    ([set_demand(max_hops=4)], DEMANDS),
    ([set_demand(target="C")], DEMANDS),
    ([{"remove_demand": "d2"}], DEMANDS),
    ([{"add_node": {"id": "X"}}, add_demand("d3", "X")], BOTH),
    (
        [{"remove_demand": "d3"}, {"remove_node": "X"}]
        + [{"add_node": {"id": "Y"}}, add_demand("d3", "Y")],
        BOTH,
    ),
]


def flags_of(update):
    present = {name for name in BOTH if update.HasField(name)}
    assert all(getattr(update, name) for name in present)
    return present


def test_each_write_sets_its_flags_on_the_leader_a_standby_and_a_resumed_watch(postgres, tmp_path):
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600", size=2) as cluster:
        leader, standby = cluster.daemons
        expected = {}

        def wrote(commit, flags):
            expected[commit.version] = flags
            leader.settle()
            wait_for(lambda: standby.status().position == leader.status().position)

        network = diamond(4, 5)
        network["demands"][0].update(max_hops=5, arc_costs={"AB": 2})
        wrote(leader.load(network), BOTH)
        watchers = [Watcher(leader), Watcher(standby)]
        assert [flags_of(watcher.next()) for watcher in watchers] == [NEITHER] * 2
        resumed = copy.copy(watchers[1])
        for changes, flags in BATCHES:
            wrote(leader.apply(*changes), flags)
        wrote(leader.set_policy(max_moves=5), NEITHER)
        # Each raises the store's format, and so reaches the standby as a checkpoint.
        wrote(leader.apply(set_demand(max_paths=2), set_volume("d1", 1)), DEMANDS)
        wrote(leader.apply(set_volume("d1", 2), policy={"max_segments": 9}), NEITHER)
        wrote(leader.load(leader.network()), BOTH)
        with Client(leader.address) as client:
            wrote(client.restore(backup_of(leader)), BOTH)

        resumed.connect(standby)
        for watcher in [*watchers, resumed]:
            while watcher.position.version < max(expected):
                update = watcher.next()
                version = update.position.version
                assert not update.snapshot
                assert flags_of(update) == expected.get(version, NEITHER), version
