"""How good the fronts are, and how soon the live one recovers."""

import csv
import math
import random
import statistics
import time

import live
import runs
from programs import DATA, api, as_dict, fluxo_json, merged
from quality import best_known, names
from reference import check_front
from report import above, milliseconds, short, table, verdicts

CHANGED = "repetita/rf1755"


def corner_of(points):
    """The worst values plus a tenth of their range."""
    return [max(values) + 0.1 * (max(values) - min(values)) for values in zip(*points)]


def hypervolume(points, corner):
    area, ceiling = 0, corner[1]
    for cost, congestion in sorted(points):
        if cost < corner[0] and congestion < ceiling:
            area += (corner[0] - cost) * (ceiling - congestion)
            ceiling = congestion
    return area


def fitting(summaries):
    return [(s["cost"], s["congestion"]) for s in summaries if s["overload"] == 0]


def front_of(instance, seconds):
    flags = "--time-limit", seconds, "--threads", runs.THREADS, "--routes"
    front = fluxo_json("pareto", *runs.files(instance), *flags)
    return fitting(check_front(runs.network(instance), front))


def on_tight():
    exact = {}
    with (DATA / "fronts.csv").open() as rows:
        for row in csv.DictReader(rows):
            exact.setdefault(row["instance"], []).append(
                (float(row["cost"]), float(row["congestion"]))
            )
    found = {instance: front_of(instance, 10) for instance in runs.instances("tight/")}
    excess = {
        i: points[0][0] / best_known(i) - 1 if points else math.inf for i, points in found.items()
    }
    ratios = {
        i: hypervolume(found[i], corner_of(points)) / hypervolume(points, corner_of(points))
        for i, points in exact.items()
    }
    rows = ([short(i), len(exact[i]), len(found[i]), f"{ratio:.2%}"] for i, ratio in ratios.items())
    table(
        "Fronts at 10 s",
        ["instance", "HiGHS's points", "Fluxo's", "hypervolume against HiGHS's"],
        rows,
    )
    far = [i for i in found if excess[i] > 0.005]
    worst = max(excess, key=excess.get)
    sizes = sorted(map(len, found.values()))
    middle = statistics.median_low(sizes)
    verdicts(
        (
            all(found.values()),
            f"all fit, with {sizes[0]} to {sizes[-1]} points; the median is {middle}",
        ),
        (
            not far,
            f"the cheap end is within 0.5% of the best known{names(far)}; the mean is "
            f"{statistics.mean(excess.values()):+.3%}, "
            f"and the worst {excess[worst]:+.3%} ({short(worst)})",
        ),
        (min(ratios.values()) >= 0.999, "the hypervolume is at least HiGHS's, to 0.1%"),
    )


def on_large():
    points = front_of(live.LARGE, 30)
    ends = points[0][0], points[-1][1]
    bounds = [runs.reference(live.LARGE, "LP bound", objective=o) for o in ("cost", "congestion")]
    verdicts(
        (len(points) >= 20, f"rf1239 has 20 points or more at 30 s: {len(points)}"),
        (
            all(end <= 1.005 * bound for end, bound in zip(ends, bounds)),
            "its ends are within 0.5% of their LP bounds: "
            + " and ".join(map(above, ends, bounds)),
        ),
    )


def fronts_after(daemon, send):
    """(seconds from the call's start, points) for the fronts up to the settled one."""
    start = time.perf_counter()
    send()
    seen = []
    while not seen or not seen[-1][1].settled:
        assert time.perf_counter() - start < live.LONGEST_WAIT, "the front never settled"
        time.sleep(min(0.2, 0.05 * (time.perf_counter() - start)) if seen else 0)
        front = merged(daemon.stub.GetPareto(api.GetParetoRequest())).front
        seen.append((time.perf_counter() - start, front))
    return [(t, fitting(as_dict(point.summary) for point in front.points)) for t, front in seen]


def recovery_trial(seed):
    choices = random.Random(seed)
    network = runs.network(CHANGED)
    demands = network["demands"]
    volumes = {
        demand["id"]: demand["volume"] * choices.uniform(0.5, 1.5)
        for demand in choices.sample(demands, math.ceil(len(demands) / 100))
    }
    changed = [
        {**demand, "volume": volumes.get(demand["id"], demand["volume"])} for demand in demands
    ]
    with live.running_daemon() as daemon:
        cold = fronts_after(daemon, live.upload(daemon, {**network, "demands": changed}))
    with live.running_daemon() as daemon:
        fronts_after(daemon, live.upload(daemon, network))
        changes = [
            {"set_demand": {"id": name, "volume": volume}} for name, volume in volumes.items()
        ]
        warm = fronts_after(daemon, live.batch(daemon, changes))
        check_front(daemon.network(), daemon.json("pareto", "--routes"))
    corner = corner_of(cold[-1][1])
    fresh = hypervolume(cold[-1][1], corner)

    def first_good(fronts):
        shares = ((t, hypervolume(points, corner) / fresh) for t, points in fronts)
        return next(((t, share) for t, share in shares if share >= 0.99), (math.inf, 0))

    return first_good(cold), first_good(warm)


def recovery():
    trials = [recovery_trial(seed) for seed in (1, 2, 3)]
    rows = (
        [
            milliseconds(cold),
            f"{cold_share:.2%}",
            milliseconds(warm),
            f"{warm_share:.2%}",
            f"{cold / warm:.1f}",
        ]
        for (cold, cold_share), (warm, warm_share) in trials
    )
    header = ["from cold", "with", "after the change", "with", "times sooner"]
    table(
        "rf1755 with 1% of its volumes changed: until 99% of a settled fresh front's hypervolume",
        header,
        rows,
    )
    ratio = statistics.median(cold / warm for (cold, _), (warm, _) in trials)
    verdicts((ratio >= 5, f"the front is back 5 times sooner than from cold: {ratio:.1f}"))


def fronts():
    on_tight()
    on_large()
