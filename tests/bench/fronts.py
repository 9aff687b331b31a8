"""How good the fronts are."""

import csv
import math
import statistics

import live
import runs
from programs import DATA, fluxo_json
from quality import best_known, names
from reference import check_front
from report import above, short, table, verdicts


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
        (min(ratios.values(), default=0) >= 0.999, "the hypervolume is at least HiGHS's, to 0.1%"),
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


def fronts():
    on_tight()
    on_large()
