"""Schedules: the ROADEF 2026 challenge, and one routing for a whole day."""

import csv
import json
import math
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from programs import BUILD, DATA, fluxo_json
from reference import figures
from report import STAND_INS, above, headline, milliseconds, table, verdicts
from runs import THREADS
from schedules import challenge_files, check_challenge, check_schedule, in_period

SECONDS = 60
RANKS = 20
DAY_SCALE = 12


def cut(utilization):
    """To six decimals, as the challenge's judge does."""
    return math.floor(utilization * 1e6 + 1e-6)


def timed_schedule(files):
    """Also returns the seconds that it took."""
    command = [BUILD / "bin/fluxo", "schedule", *files, "--json"]
    command += ["--time-limit", SECONDS, "--threads", THREADS]
    start = time.perf_counter()
    output = subprocess.run(list(map(str, command)), capture_output=True, check=True).stdout
    return json.loads(output), time.perf_counter() - start


def seconds_to_peak(prefix, peak):
    """The first of these time limits that reaches it."""
    for limit in (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20):
        flags = ("--time-limit", limit, "--threads", THREADS)
        if cut(fluxo_json("schedule", *challenge_files(prefix), *flags)["objective_value"]) <= peak:
            return limit
    return math.inf


def challenge():
    results = []

    def row(line):
        prefix, best = DATA / "roadef" / line[0], [round(float(x) * 1e6) for x in line[2:]]
        schedule, took = timed_schedule(challenge_files(prefix))
        ours = [cut(value) for value in check_challenge(prefix, schedule)[:RANKS]]
        matched = next((i for i in range(RANKS) if ours[i] != best[i]), RANKS)
        results.append(
            (ours[0] <= best[0], sum(ours) / sum(best) - 1, ours[:10] <= best[:10], took)
        )
        plan = schedule["plans"][1]
        after = "lower" if ours < best else "higher"
        return [
            line[0],
            f"{len(schedule['periods'][0]['routes']):,}",
            *(f"{values[0] / 1e6:.6f}" for values in (best, ours)),
            milliseconds(seconds_to_peak(prefix, best[0])),
            f"{results[-1][1]:+.3%}",
            str(matched) if matched == RANKS else f"{matched}, then {after}",
            f"{plan['changes']} of {plan['budget']}",
        ]

    header = ["instance", "demands", "best team's peak", "Fluxo's", "reached with a limit of"]
    header += ["mean of the 20 highest", "leading values that match", "segment changes"]
    lines = list(csv.reader((DATA / "roadef/best.csv").open()))[1:]
    table(f"The ROADEF 2026 challenge, after {SECONDS} s", header, map(row, lines))
    peaks, means, tens, times = zip(*results)
    mean = statistics.mean(means)
    if not STAND_INS:
        headline(
            "The peak in the ROADEF 2026 challenge",
            "the best of 53 teams",
            f"as low on {sum(peaks)} of {len(peaks)}",
        )
    verdicts(
        (all(peaks), f"each peak is as low as the best team's: {sum(peaks)} of {len(peaks)}"),
        (max(means) <= 0.02, f"the mean of the 20 highest is within 2% on each: {max(means):+.3%}"),
        (mean <= 0.005, f"and within 0.5% on average: {mean:+.3%}"),
        (
            2 * sum(tens) >= len(tens),
            f"the first 10 are as good on half: {sum(tens)} of {len(tens)}",
        ),
        (
            max(times) <= 1.05 * SECONDS,
            f"the longest run, with reading and writing: {max(times):.1f} s",
        ),
    )


def day():
    network_file, series = DATA / "abilene/network.json", DATA / "abilene/day.csv"
    matrices = defaultdict(dict)
    for row in csv.DictReader(series.open()):
        matrices[row["time"]][f"{row['source']}>{row['target']}"] = float(row["volume"])
    names = sorted({name for matrix in matrices.values() for name in matrix})
    network = json.loads(network_file.read_text())
    network["demands"] = [dict(zip(("id", "source", "target"), (n, *n.split(">")))) for n in names]
    periods = [in_period(network, matrix, scale=DAY_SCALE) for matrix in matrices.values()]
    flags = ("--objective", "max-utilization", "--threads", THREADS)

    def worst_peak_for(typical):
        volumes = {name: typical(one.get(name, 0) for one in matrices.values()) for name in names}
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "one.json"
            file.write_text(json.dumps(in_period(network, volumes, scale=DAY_SCALE)))
            routing = fluxo_json("solve", file, *flags, "--time-limit", 10)
        return max(figures(period, routing)["max_utilization"] for period in periods)

    more = ("--scale", DAY_SCALE, "--max-moves", 0, "--time-limit", SECONDS)
    schedule = fluxo_json("schedule", network_file, series, *flags, *more)
    assert all(plan["changes"] == "0" for plan in schedule["plans"])
    peaks = {
        "the mean matrix": worst_peak_for(statistics.fmean),
        "each demand's maximum": worst_peak_for(max),
        f"all {len(periods)} matrices": check_schedule(periods, schedule)[0],
    }
    bound = schedule["lower_bound"]
    rows = [(name, f"{peak:.4%}", above(peak, bound)) for name, peak in peaks.items()]
    header = ["one routing for", "worst peak of the day", f"above the bound of {bound:.4%}"]
    table(f"Abilene's day at --scale {DAY_SCALE}", header, rows)
    *others, ours = peaks.values()
    verdicts(
        (ours <= min(others) * (1 + 1e-9), "the routing for all is no worse than the other two")
    )
