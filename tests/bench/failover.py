"""How long writes stop when the leader is killed."""

import random
import statistics
import tempfile
import time
from pathlib import Path

import runs
from live import LARGE, SMALL, volume_changes
from postgres import Cluster, Postgres
from programs import fluxo
from report import milliseconds, table, verdicts

from fluxo import Client  # isort: skip (programs puts it on the path)

KILLS = 8


def kill_once(cluster, client, demands, choices):
    """Returns the seconds from the kill to the next acknowledged write."""
    volumes = {}
    for demand in choices.sample(demands, 50):
        volumes[demand["id"]] = demand["volume"] * choices.uniform(0.5, 1)
        client.apply({"set_demand": {"id": demand["id"], "volume": volumes[demand["id"]]}})
    routes = client.wait().routes
    # The last write comes just before the kill, at any point of the lease.
    time.sleep(choices.random())
    last = client.set_policy({"max_moves": 0})
    leader = cluster.leader()
    leader.kill()
    start = time.perf_counter()
    first = client.set_policy({"max_moves": 0})
    seconds = time.perf_counter() - start
    assert first.revision == last.revision + 1 and client.wait().routes == routes
    assert (
        volumes.items() <= {demand.id: demand.volume for demand in client.network().demands}.items()
    )
    client.set_policy({"unlimited_moves": True})
    leader.start()
    return seconds


def failover():
    rows, checks = [], []
    for name, instance in ("Abilene", SMALL), ("rf1239", LARGE):
        choices, demands = random.Random(1), runs.network(instance)["demands"]
        # Not in /tmp, which may be memory.
        with Postgres("/var/tmp") as server, tempfile.TemporaryDirectory() as folder, Cluster(
            Path(folder), server.database()
        ) as cluster, Client(cluster.addresses) as client:
            fluxo("load", *runs.files(instance), "--server", cluster.addresses)
            client.wait()
            change = volume_changes(cluster.leader(), demands, choices)
            times = [kill_once(cluster, client, demands, choices) for _ in range(KILLS)]
        rows.append((name, *map(milliseconds, (statistics.median(times), max(times), *change))))
        checks.append(
            (max(times) <= 5, f"{name} takes writes within 5 s, with every change and route")
        )
    header = [
        "network",
        "until the next write, median",
        "longest",
        "a change of volume, p50",
        "p99",
    ]
    table(f"Three daemons on PostgreSQL, and {KILLS} kills of the leader", header, rows)
    verdicts(*checks)
