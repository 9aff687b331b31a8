"""What-ifs, failure sweeps, calm replays and constraints."""

import csv
import json
import random
import statistics
import threading
import time
from dataclasses import dataclass

import runs
from live import LARGE, batch, has_front, percentiles, running_daemon, seconds_of
from live import volume_changes, wait_until
from programs import DATA, api, fluxo_json, merged
from reference import check
from report import above, milliseconds, short, table, verdicts
from runs import cspf_seconds, solve_network

MEDIUM = "repetita/rf1755"
COLD_SECONDS = 2


@dataclass
class Comparison:
    """A what-if's time, and its figures as ratios to those of a cold solve."""

    seconds: float
    fits: bool
    cost: float
    overload: float
    peak: float


def compare_what_if(daemon, link, allowed):
    """The search gets nine tenths of the time, and the whole call is timed."""
    change = {"update_link": {"name": link, "down": True}}
    request = api.WhatIfRequest(changes=[change], time_limit_seconds=0.9 * allowed)
    start = time.perf_counter()
    parts = list(daemon.stub.WhatIf(request))
    took = time.perf_counter() - start
    network = runs.network(MEDIUM)
    arcs = [{**arc, "down": arc["link"] == link} for arc in network["arcs"]]
    cold = solve_network({**network, "arcs": arcs}, "--time-limit", COLD_SECONDS)
    after = merged(parts).result.after.summary
    overload = after.overload / cold["overload"] if cold["overload"] else 1 + bool(after.overload)
    return Comparison(
        seconds=took,
        fits=not cold["overload"],
        cost=after.cost / cold["cost"],
        overload=overload,
        peak=after.max_utilization / cold["max_utilization"],
    )


def what_ifs():
    allowed = 10 * cspf_seconds(MEDIUM)
    with running_daemon() as daemon:
        daemon.cli("load", *runs.files(MEDIUM))
        wait_until(daemon, lambda status: has_front(status) and status.front_settled, 0.1)
        links = list(dict.fromkeys(arc["link"] for arc in daemon.json("arcs")["arcs"]))
        chosen = links[:10] + random.Random(1).sample(links[10:], 30)
        results = [compare_what_if(daemon, link, allowed) for link in chosen]
        request = api.SweepFailuresRequest(kinds=["FAILURE_KIND_LINK"])
        sweep = statistics.median(
            seconds_of(lambda: list(daemon.stub.SweepFailures(request))) for _ in range(9)
        )

    def row(name, fits):
        some = [result for result in results if result.fits == fits]
        seconds = [result.seconds for result in some]
        return (
            name,
            len(some),
            *(milliseconds(pick(seconds)) for pick in (statistics.median, max)),
            above(max(result.cost for result in some), 1),
            above(max(result.overload for result in some), 1),
            "" if fits else above(max(result.peak for result in some), 1),
        )

    table(
        "A link's what-if on rf1755, in the time of 10 CSPF runs, "
        f"against a cold solve of {COLD_SECONDS} s",
        [
            "failures",
            "count",
            "median time",
            "longest",
            "worst cost",
            "worst overload",
            "worst peak",
        ],
        [
            row(name, fits)
            for name, fits in (("that fit", True), ("that do not", False))
            if any(result.fits == fits for result in results)
        ],
    )
    close = sum(max(result.cost, result.overload) <= 1.005 for result in results)
    timely = sum(result.seconds <= allowed for result in results)
    speedup = len(links) * allowed / 10 / sweep
    verdicts(
        (close == len(results), f"within 0.5% in cost and overload: {close} of {len(results)}"),
        (timely == len(results), f"in the time of 10 CSPF runs: {timely} of {len(results)}"),
        (
            speedup >= 10,
            f"the sweep of {len(links)} links takes {milliseconds(sweep)}: "
            f"{speedup:.1f} times faster than a CSPF run for each (target: 10)",
        ),
    )


def repair_times(daemon, instance, choices):
    links = sorted({arc["link"] for arc in runs.network(instance)["arcs"]})
    failures = []
    for link in choices.choices(links, k=300):
        for down in (True, False):
            failures.append(
                seconds_of(batch(daemon, [{"update_link": {"name": link, "down": down}}]))
            )
            time.sleep(0.005)
    return volume_changes(daemon, runs.network(instance)["demands"], choices), percentiles(
        failures[::2]
    )


def sweep_until(daemon, done):
    while not done.is_set():
        for _ in daemon.channel.unary_stream("/fluxo.v1.TrafficEngineering/SweepFailures")(b""):
            pass


def interference():
    rows, checks = [], []
    for instance in (MEDIUM, LARGE):
        with running_daemon() as daemon:
            daemon.set_policy(flap_hold_seconds=0)
            daemon.cli("load", *runs.files(instance))
            daemon.settle()
            alone = repair_times(daemon, instance, random.Random(1))
            done = threading.Event()
            sweeper = threading.Thread(target=sweep_until, args=(daemon, done))
            sweeper.start()
            beside = repair_times(daemon, instance, random.Random(1))
            done.set()
            sweeper.join()
        for change, quiet, busy in zip(("a volume", "a link failure"), alone, beside):
            name = f"{change}, {short(instance)}"
            rows.append((name, *(f"{b / q:.2f}" for q, b in zip(quiet, busy))))
            checks.append((busy[1] <= 2 * quiet[1], f"p99 of {name} is at most doubled"))
    header = ["change", "p50", "p99"]
    table(
        "How many times longer a repair takes while failure sweeps run without a pause",
        header,
        rows,
    )
    verdicts(*checks)


def replay():
    with (DATA / "abilene/optimum.csv").open() as rows:
        optima = [row["congestion"] for row in csv.DictReader(rows)]
    with running_daemon() as daemon:
        daemon.cli("policy", "set", "--objective", "congestion", "--max-moves", 5)
        daemon.cli("load", DATA / "abilene/network.json")
        flags = "--scale", 12, "--interval", 0.2, "--json"
        lines = daemon.cli("replay", DATA / "abilene/day.csv", *flags).stdout.splitlines()
    steps = [json.loads(line) for line in lines]
    ratios = [
        step["summary"]["congestion"] / float(optimum)
        for step, optimum in zip(steps, optima, strict=True)
        if optimum
    ]
    mean, moves = statistics.mean(ratios), [step["moves"] for step in steps]
    table(
        "Abilene's day at scale 12, with 5 moves a step",
        ["steps with an optimum", "mean congestion", "median", "worst", "mean moves", "most moves"],
        [
            (
                len(ratios),
                *(above(ratio, 1) for ratio in (mean, statistics.median(ratios), max(ratios))),
                f"{statistics.mean(moves):.1f}",
                max(moves),
            )
        ],
    )
    verdicts(
        (max(moves) <= 5, "no step moves more than 5 demands"),
        (mean <= 1.005, "congestion is within 0.5% of the optimum on average"),
    )


def constraint_rows():
    network = runs.network(MEDIUM)
    delays = {arc["id"]: arc["delay_ms"] for arc in network["arcs"]}
    cheapest = fluxo_json("solve", *runs.files(MEDIUM), "--method", "shortest-path")["routes"]
    kinds = {
        "none": lambda arcs: {},
        "`max_hops`: 1 more than its cheapest path": lambda arcs: {"max_hops": len(arcs) + 1},
        "`max_delay_ms`: 1.3 times that path's": lambda arcs: {
            "max_delay_ms": 1.3 * sum(delays[arc] for arc in arcs)
        },
        "link protection": lambda arcs: {"protection": "PROTECTION_LINK"},
        "node protection": lambda arcs: {"protection": "PROTECTION_NODE"},
    }
    for name, fields in kinds.items():
        demands = [{**d, **fields(route["arcs"])} for d, route in zip(network["demands"], cheapest)]
        asked = {**network, "demands": demands}
        summary = solve_network(asked, "--time-limit", COLD_SECONDS)
        with running_daemon() as daemon:
            daemon.set_policy(max_moves=0)
            daemon.load(asked)
            links = [arc["link"] for arc in daemon.json("arcs")["arcs"]]
            times = [
                seconds_of(batch(daemon, [{"update_link": {"name": link, "down": down}}]))
                for link in random.Random(1).sample(links, 50)
                for down in (True, False)
            ]
            check(daemon.network(), daemon.routing())
        fit = summary["fit"].removeprefix("FIT_").replace("_", " ").lower()
        yield name, fit, f"{summary['gap']:.4%}", milliseconds(statistics.median(times[::2]))


def constraints():
    header = ["on every demand", "outcome", f"gap after {COLD_SECONDS} s", "a link failure, p50"]
    table("rf1755 with constraints", header, constraint_rows())
