"""Routing for single link failures, and buying capacity for them."""

import copy
import json
import random
import time

import capacity_model
import live
import rba
import runs
from programs import fluxo, fluxo_json
from quality import names
from report import above, headline, milliseconds, short, table, verdicts
from runs import THREADS, files, instances, network, rival
from survival import check_survival

SURVIVE = ("--survive", "link")
LEAST_WORST = (*SURVIVE, "--objective", "worst-utilization")
SCALE, CEILING = 1.3, 0.9
# The references have four decimals.
ROUNDING = 5e-5


def nine():
    return instances("", "worst_utilization")


def known(instance, kind):
    return rival(instance, kind, "worst_utilization")


def solve(instance, *flags):
    limits = ["--time-limit", 5 if "synth" in instance else 2, "--threads", THREADS]
    return check_survival(network(instance), fluxo_json("solve", *files(instance), *limits, *flags))


def paths():
    missed, gains, gaps = [], [], []

    def row(instance):
        balanced = (runs.solve(instance, 1, "--objective", o) for o in ("congestion", "balance"))
        theirs, _ = min(rba.least_worst(network(instance), routing) for routing in balanced)
        found = solve(instance, *LEAST_WORST)
        worst, best = found["worst_utilization"], known(instance, "best known")
        if worst > best + ROUNDING or found["overload"] or found["unprotected_demands"]:
            missed.append(instance)
        bound = found["worst_lower_bound"]
        gains.append(worst / theirs - 1)
        gaps.append(worst / bound - 1)
        return [
            short(instance),
            *(f"{x:.2%}" for x in (theirs, best, worst, bound)),
            above(worst, bound),
        ]

    header = ["network", "RBA", "best known", "Fluxo", "its bound", "above that"]
    table("Paths: the worst utilisation after 2 s (synth50: 5 s)", header, map(row, nine()))
    work = "The worst peak under a link failure"
    headline(work, "RBA's", f"{min(gains):+.0%} to {max(gains):+.1%}")
    headline(work, "its own proved bound", f"{max(gaps):+.1%} at worst")
    verdicts((not missed, f"at or below the best known, with all protected{names(missed)}"))


def segments():
    missed = []

    def row(instance):
        igp = solve(instance, *SURVIVE, "--method", "igp")["worst_utilization"]
        steering = (*LEAST_WORST, "--forwarding", "segments")
        found, few = (solve(instance, *steering, *more) for more in ((), ("--max-steered", 50)))
        worst = found["worst_utilization"]
        if worst >= igp:
            missed.append(instance)
        steered = f"{found['steered_demands']:,} of {len(network(instance)['demands']):,}"
        distance = above(worst, known(instance, "failure bound"))
        return [
            short(instance),
            f"{igp:.1%}",
            f"{worst:.1%}",
            distance,
            steered,
            f"{few['worst_utilization']:.1%}",
        ]

    header = ["network", "the IGP", "Fluxo", "above the bound", "steered", "with at most 50"]
    table("Segments: the same", header, map(row, nine()))
    verdicts((not missed, f"below the plain IGP's{names(missed)}"))


def survival():
    paths()
    segments()


def survival_changes():
    results = {}
    for name, flags in (("off", ()), ("link", SURVIVE), ("link, least worst", LEAST_WORST)):
        with live.running_daemon() as daemon:
            daemon.cli("policy", "set", "--max-moves", "unlimited", *flags)
            start = time.perf_counter()
            daemon.cli("load", *files(live.LARGE))
            live.wait_until(daemon, lambda status: status.settled)
            seconds, summary = time.perf_counter() - start, daemon.status().summary
            live.wait_until(daemon, lambda status: status.front_settled)
            times = live.volume_changes(daemon, network(live.LARGE)["demands"], random.Random(1))
            if flags:
                check_survival(daemon.network(), daemon.routing())
            worst = (
                f"{summary.worst_utilization:.1%} ({summary.worst_lower_bound:.1%})"
                if flags
                else ""
            )
            results[name] = (seconds, worst, times, daemon.peak_memory())
    header = [
        "survive",
        "settled",
        "worst (bound)",
        "a volume's p50, against off",
        "p99",
        "most memory",
    ]
    plain, *others = results.values()
    rows = [
        (
            name,
            milliseconds(seconds),
            worst,
            *(f"{t / off:.2f}" for t, off in zip(times, plain[2])),
            f"{memory / 1e9:.2f} GB",
        )
        for name, (seconds, worst, times, memory) in results.items()
    ]
    table("rf1239 in the daemon", header, rows)
    slower = max(times[0] / plain[2][0] for _, _, times, _ in others)
    verdicts(
        (all(memory < 2e9 for *_, memory in others), "it takes under 2 GB"),
        (slower <= 2, f"at the median, a volume takes at most twice as long: {slower:.2f}"),
    )


def with_plan(instance, plan):
    future = copy.deepcopy(network(instance))
    capacities = {upgrade["link"]: upgrade["capacity"] for upgrade in plan["upgrades"]}
    for arc in future["arcs"]:
        arc["capacity"] = capacities.get(arc["link"], arc["capacity"])
    for demand in future["demands"]:
        demand["volume"] *= SCALE
    return future


def upgrades():
    failed, prices = [], {}

    def row(instance):
        limits = (*SURVIVE, "--failure-ceiling", CEILING, "--threads", THREADS)
        start = time.perf_counter()
        plan = fluxo_json("upgrades", *files(instance), "--scale", SCALE, *limits)
        seconds = time.perf_counter() - start
        future = with_plan(instance, plan)
        found = check_survival(future, plan["routing"])
        # A step is a tenth of the old capacity.
        needless = any(
            u["utilization"] * u["capacity"] <= CEILING * (u["capacity"] - u["old_capacity"] / 10)
            for u in plan["upgrades"]
        )
        if seconds > 10 or needless or found["worst_utilization"] > CEILING * (1 + 1e-9):
            failed.append(instance)
        solved = fluxo("solve", "-", "--json", *limits, input=json.dumps(future))
        afresh = json.loads(solved.stdout)["summary"]["worst_utilization"]
        prices[instance] = plan["price"]
        figures = (f"{plan['price']:.0f}", f"{plan['lower_bound']:.0f}", milliseconds(seconds))
        return [short(instance), *figures, f"{afresh:.1%}"]

    header = ["network", "price", "its bound", "time", "solved afresh"]
    title = "Upgrades for 1.3 times the traffic, under 90% in any link failure"
    table(title, header, map(row, nine()))
    verdicts((not failed, f"each plan comes in 10 s, holds, and needs every step{names(failed)}"))
    against_cbc(prices)


def against_cbc(prices):
    dear = []

    def row(instance):
        exact, price = capacity_model.solve(network(instance), SCALE, CEILING), prices[instance]
        if price > 1.1 * exact.price:
            dear.append(instance)
        theirs = (exact.price, exact.bound, f"{exact.seconds:.0f} s")
        distance = f"{price / exact.price - 1:+.1%}" if exact.price else "none"
        return [short(instance), *theirs, f"{price:.0f}", distance]

    smallest = sorted(prices, key=lambda instance: len(network(instance)["nodes"]))[:3]
    header = ["network", "Cbc", "its bound", "its time", "Fluxo", "above Cbc"]
    table("The same beside Cbc's price for split flows", header, map(row, smallest))
    verdicts((not dear, f"within 10% of that{names(dear)}"))
