"""The daemon under sustained load, from tests/bench/load."""

import json
import os
import statistics
import subprocess
import time
from pathlib import Path

import runs
from live import LARGE, is_at_rest, running_daemon, wait_until
from programs import BUILD
from reference import check
from report import milliseconds, table, verdicts

WRITERS, WATCHERS, RATE, SECONDS = 8, 100, 2000, 600
HEADER = [
    "changes a second",
    "applied",
    "refused",
    "p50",
    "p99",
    "longest",
    "at the watchers, p99",
    "snapshots",
]


def start(daemon, *arguments):
    command = [BUILD / "tests/load", daemon.address, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE)


def finish(load):
    found = json.loads(load.communicate()[0])
    assert load.returncode == 0
    return found


def is_whole(found):
    return found["lost"] == found["gaps"] == 0 and found["equal"]


def is_held(found):
    """Nothing is refused or lost, and both answers and watchers are within a second at p99."""
    return is_whole(found) and found["refused"] == 0 and max(found["p99"], found["lag_p99"]) < 1


def row(rate, found):
    times = (milliseconds(found[name]) for name in ("p50", "p99", "longest", "lag_p99"))
    return f"{rate:,}", f"{found['applied']:,}", found["refused"], *times, found["snapshots"]


def processor_seconds(daemon):
    fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def endurance():
    with running_daemon() as daemon:
        daemon.cli("load", *runs.files(LARGE))
        daemon.settle()
        load = start(daemon, SECONDS, RATE, WRITERS, WATCHERS)
        minutes = []
        for _ in range(SECONDS // 60):
            seconds = []
            for _ in range(60):
                time.sleep(1)
                summary = daemon.status().summary
                seconds.append((daemon.memory(), summary.overload > 0, summary.max_utilization))
            memory, overloaded, peaks = zip(*seconds)
            stored = sum(file.stat().st_size for file in daemon.data_dir.iterdir())
            minutes.append(
                (statistics.median(memory), max(memory), stored, sum(overloaded), max(peaks))
            )
        ended = time.monotonic()
        found = finish(load)
        wait_until(daemon, is_at_rest, 0.5)
        resting = time.monotonic() - ended
        before = processor_seconds(daemon)
        time.sleep(20)
        idle = (processor_seconds(daemon) - before) / 20
        gap = check(daemon.network(), daemon.routing())["gap"]
    table(
        f"{WRITERS} writers and {WATCHERS} watchers on rf1239, for {SECONDS} s",
        HEADER,
        [row(RATE, found)],
    )
    table(
        "Minute by minute",
        ["minute", "memory, median", "most", "store", "seconds with overload", "highest peak"],
        [
            (i, *(f"{size / 1e6:.0f} MB" for size in m[:3]), m[3], f"{m[4]:.2%}")
            for i, m in enumerate(minutes, 1)
        ],
    )
    growth = minutes[-1][0] / minutes[len(minutes) // 2][0] - 1
    verdicts(
        (is_whole(found), f"nothing is lost, in {found['deltas']:,} deltas"),
        (is_held(found), f"the routing keeps up, and ends with a gap of {gap:.4%}"),
        (growth < 0.05, f"memory levels off: {growth:+.1%} over the second half"),
        (idle < 0.01, f"at rest after {resting:.0f} s, it uses {idle:.2%} of a processor"),
    )


def rates():
    with running_daemon() as daemon:
        health = finish(start(daemon, 10, "health"))["rate"]
    rows, highest, rate = [], 0, RATE
    while highest == rate - RATE:
        with running_daemon() as daemon:
            daemon.cli("load", *runs.files(LARGE))
            daemon.settle()
            found = finish(start(daemon, 20, rate, WRITERS, WATCHERS))
        rows.append(row(rate, found))
        highest = rate if is_held(found) else highest
        rate += RATE
    table("The same at rising rates, for 20 s each", HEADER, rows)
    share = f"{highest / health:.0%} of the {health:,.0f} bare health checks a second"
    verdicts((highest >= RATE, f"the highest rate held is {highest:,} a second, {share}"))
