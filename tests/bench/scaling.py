"""How the time falls with threads, and grows with the network."""

import math
import random
import statistics

import live
import runs
from report import against_baseline, milliseconds, table, verdicts


def seconds_to(run, value):
    reached = (
        seconds for seconds, best, overload, _ in run.rounds if best <= value and not overload
    )
    return next(reached, math.inf)


def threads():
    rows, checks = [], []
    for objective, seconds in (("cost", 0.8), ("congestion", 3)):
        value = 1.0001 * runs.reference(live.LARGE, "LP bound", objective=objective)

        def trial(copies, threads):
            options = {"seconds": seconds, "objective": objective, "threads": threads}
            started = [runs.start(live.LARGE, **options) for _ in range(copies)]
            return statistics.mean(seconds_to(runs.finish(p, live.LARGE), value) for p in started)

        # By turns, so that a machine whose speed drifts treats the three alike.
        trials = [[trial(*setup) for setup in ((1, 1), (1, 2), (2, 1))] for _ in range(5)]
        one, two, pair = map(statistics.median, zip(*trials))
        rows.append([objective, *map(milliseconds, (one, two, pair))])
        text = f"2 threads are 1.6 times sooner for {objective}: {one / two:.2f}"
        checks.append((one / two >= 1.6, f"{text}, where the machine allows {2 * one / pair:.2f}"))
    header = ["objective", "1 thread", "2 threads", "1 thread, beside a second run"]
    table("rf1239 to within 0.01% of the LP bound (median of 5)", header, rows)
    verdicts(*checks)


def generated(demands):
    """2,000 nodes on a torus with random chords, 10,000 arcs, and the same total volume always."""
    choices = random.Random(1)
    width, height = 50, 40
    nodes = [(x, y) for x in range(width) for y in range(height)]
    links = [((x, y), ((x + 1) % width, y), 1) for x, y in nodes]
    links += [((x, y), (x, (y + 1) % height), 1) for x, y in nodes]
    links += [(*choices.sample(nodes, 2), 3) for _ in range(1000)]
    name = "{0[0]}.{0[1]}".format
    arcs = []
    for a, b, size in links:
        fields = {
            "capacity": 1300 * size,
            "cost": size * choices.randint(5, 15),
            "link": str(len(arcs)),
        }
        for source, target in ((a, b), (b, a)):
            arcs.append(
                {"id": str(len(arcs)), "source": name(source), "target": name(target), **fields}
            )
    traffic = []
    for i in range(demands):
        source, target = map(name, choices.sample(nodes, 2))
        volume = choices.expovariate(demands / 1e6)
        traffic.append({"id": f"d{i}", "source": source, "target": target, "volume": volume})
    return {"nodes": [{"id": name(node)} for node in nodes], "arcs": arcs, "demands": traffic}


def has_full_front(status):
    return status.front_revision == status.revision and status.front_points >= 20


def seconds_to_front(demands):
    with live.running_daemon() as daemon:
        return live.seconds_until(
            daemon, live.upload(daemon, generated(demands)), has_full_front, pause=0.05
        )[-1]


def growth():
    results = {}

    def row(demands):
        with live.running_daemon() as daemon:
            send = live.upload(daemon, generated(demands))
            times = live.seconds_until(daemon, send, live.is_proved, has_full_front, pause=0.05)
            # A new demand renumbers the others, so the old front and the new share no memory.
            new = {"id": "new", "source": "1.1", "target": "0.0", "volume": 1}
            again = live.seconds_until(
                daemon, live.batch(daemon, [{"add_demand": new}]), has_full_front
            )
            results[demands] = *times, again[-1], daemon.peak_memory()
        *times, memory = results[demands]
        return [f"{demands:,}", *map(milliseconds, times), f"{memory / 1e9:.2f} GB"]

    header = [
        "demands",
        "routed",
        "fits, with a proved gap of 0.5%",
        "front of 20 points",
        "the same after one more demand",
        "most memory",
    ]
    table(
        "A generated network of 2,000 nodes and 10,000 arcs, in the daemon",
        header,
        map(row, (100_000, 1_000_000)),
    )
    small, large = results.values()
    ratios = [b / a for a, b in zip(small, large)]
    theirs = runs.on_baseline(seconds_to_front, 100_000)
    verdicts(
        *against_baseline(small[2], theirs, 1 / 4, "the front for 100,000 demands"),
        (
            large[-1] < 4e9 and large[-2] < math.inf,
            "a million demands and their front take under 4 GB",
        ),
        (
            all(ratio <= 12 for ratio in ratios),
            "ten times the demands cost at most 12 times as much, column by column: "
            + ", ".join(f"{r:.1f}" for r in ratios),
        ),
    )
