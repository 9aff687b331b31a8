"""Full meshes on the largest backbones."""

import json
import math
import re
import statistics
import subprocess
import tempfile
from pathlib import Path

import runs
from programs import BUILD, DATA, fluxo
from reading import seconds_to_read
from reference import check
from report import against_baseline, headline, milliseconds, table, verdicts

LOAD = 0.9
SCALE = 6
GAP = 0.01


def full_mesh(name, load, folder):
    topology = DATA / f"formats/node-link/{name}.json"
    nodes = len(json.loads(topology.read_text())["nodes"])
    file = Path(folder) / f"{name}-{load}.json"
    flags = "--demands", str(nodes * (nodes - 1)), "--load", str(load)
    with file.open("w") as output:
        command = [BUILD / "bin/fluxo", "generate", topology, *flags]
        subprocess.run(command, stdout=output, stderr=subprocess.DEVNULL, check=True)
    return file, nodes * (nodes - 1)


def search(file, seconds, threads=runs.THREADS, objective="max_utilization"):
    """The time, the rounds and the most memory. The routes are never written."""
    with runs.start(file, seconds=seconds, objective=objective, threads=threads) as process:
        took, *rounds = iter(process.stdout.readline, "\n")
        status = Path(f"/proc/{process.pid}/status").read_text()
        process.kill()
    memory = 1024 * int(re.search(r"VmHWM:\s+(\d+)", status)[1])
    return float(took), [tuple(map(float, line.split())) for line in rounds], memory


def seconds_to_proof(rounds):
    return next((at for at, peak, _, bound in rounds if bound >= (1 - GAP) * peak), math.inf)


def peak_row(name, outcome):
    _, rounds, memory = outcome
    _, peak, _, bound = rounds[-1] if rounds else [math.nan] * 4
    proved = milliseconds(seconds_to_proof(rounds) if rounds else math.nan)
    return [name, proved, f"{peak:.2%}", f"{1 - bound / peak:.2%}", f"{memory / 1e9:.1f} GB"]


def least_peaks(kdl, asn):
    # By turns, so that a machine whose speed drifts treats both alike.
    pairs = [[search(kdl[0], 10, threads) for threads in (1, 2)] for _ in range(3)]
    one, two = (
        sorted(some, key=lambda found: seconds_to_proof(found[1]))[1] for some in zip(*pairs)
    )
    large = search(asn[0], 60)
    theirs = runs.on_baseline(search, kdl[0], 10, otherwise=(math.nan, [], math.nan))
    rows = [
        peak_row(f"Kdl, {kdl[1]:,} demands, 10 s", two),
        peak_row("the same on 1 thread", one),
        peak_row("the same with the baseline", theirs),
        peak_row(f"ASN2k, {asn[1]:,} demands, 60 s", large),
    ]
    header = ["network", f"a proved {GAP:.0%} after", "peak", "gap", "most memory"]
    table(f"The least peak, with traffic from generate --load {LOAD:.0%}", header, rows)
    slow, quick, largest = (seconds_to_proof(found[1]) for found in (one, two, large))
    for demands, seconds in ((kdl[1], quick), (asn[1], largest)):
        headline(
            f"The peak with {demands:,} demands",
            "its own proved bound",
            f"within {GAP:.0%} in {milliseconds(seconds)}",
        )
    bounds = [found[1][-1][3] / LOAD for found in (two, large)]
    verdicts(
        (quick <= 5, "Kdl is proved within 5 s"),
        (slow >= 1.6 * quick, f"2 threads are 1.6 times sooner than 1: {slow / quick:.2f}"),
        (largest <= 60 and large[2] < 6e9, "ASN2k is proved within 60 s, in under 6 GB"),
        (
            min(bounds) >= 0.98,
            f"the best peak is within 2% of the load asked for: {min(bounds) - 1:+.2%} at worst",
        ),
    )


def check_routes(file):
    """ASN2k's routes would take Python too much memory."""
    flags = "--objective", "max-utilization", "--time-limit", 5, "--threads", runs.THREADS
    check(json.loads(file.read_text()), json.loads(fluxo("solve", file, "--json", *flags).stdout))


def time_limits(file):
    limits = (1, 2, 5)
    times = [
        statistics.median(search(file, limit, objective="shed")[0] for _ in range(3))
        for limit in limits
    ]
    first = statistics.median(search(file, 1e-3, objective="shed")[0] for _ in range(3))
    rows = [
        ("next to none", milliseconds(first)),
        *((f"{limit} s", milliseconds(took)) for limit, took in zip(limits, times)),
    ]
    table(
        f"Shedding on Kdl, with {SCALE} times that traffic (median of 3)",
        ["time limit", "taken"],
        rows,
    )
    held = all(took <= 1.05 * max(limit, first) for limit, took in zip(limits, times))
    verdicts((held, "the limit holds to 5%, once a first routing exists"))


def reading(file):
    ours, theirs = seconds_to_read(file), runs.on_baseline(seconds_to_read, file)
    size = f"{file.stat().st_size / 1e6:.0f} MB"
    table(
        "Reading Kdl as native JSON (median of 5)",
        ["size", "the baseline", "Fluxo"],
        [(size, *map(milliseconds, (theirs, ours)))],
    )
    verdicts(*against_baseline(ours, theirs, 1 / 4, "reading"))


def backbones():
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        kdl = full_mesh("Kdl", LOAD, folder)
        least_peaks(kdl, full_mesh("ASN2k", LOAD, folder))
        check_routes(kdl[0])
        time_limits(full_mesh("Kdl", SCALE * LOAD, folder)[0])
        reading(kdl[0])
