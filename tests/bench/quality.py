"""How good the answers are, on files."""

import math
import statistics
from concurrent.futures import ThreadPoolExecutor

import exact
from report import above, milliseconds, outcome, short, table, verdicts
from runs import THREADS, instances, reference, run

# Instance to (rounds, best known), for the plot.
traces = {}


def best_known(instance):
    return reference(instance, "optimum", "best known")


def baselines(instance, value):
    return [outcome(run(instance, method), value) for method in ("shortest-path", "cspf", "hprr")]


def names(found):
    return f" (not: {', '.join(map(short, found))})" if found else ""


def tight():
    every = instances("tight/")
    quick, full = {}, {}

    def row(instance):
        best = best_known(instance)
        quick[instance] = run(instance, seconds=1)
        full[instance] = result = run(instance, seconds=10)
        traces[instance] = result.rounds, best
        mark = "*" if reference(instance, "optimum") else ""
        ours = [
            outcome(quick[instance], best),
            outcome(result, best),
            f"{result.summary['gap']:.2%}",
        ]
        return [short(instance), f"{best:,.0f}{mark}", *baselines(instance, best), *ours]

    header = [
        "instance",
        "best known",
        "shortest path",
        "CSPF",
        "HPRR",
        "1 s",
        "10 s",
        "proved gap",
    ]
    table("Tight: cost above the best known (* proved optimal)", header, map(row, every))
    excess = {i: full[i].value / best_known(i) - 1 for i in every}
    unfit = [i for i in every if quick[i].value == math.inf]
    short_of_optimum = [i for i in every if reference(i, "optimum") and excess[i] > 0]
    far = [i for i in every if excess[i] > 0.002]
    mean = statistics.mean(excess.values())
    verdicts(
        (not unfit, f"all fit within 1 s{names(unfit)}"),
        (not short_of_optimum, f"every proved optimum is reached{names(short_of_optimum)}"),
        (not far, f"none is above +0.2%{names(far)}; the worst is {max(excess.values()):+.3%}"),
        (mean <= 0, f"the mean is at or below the best known: {mean:+.3%}"),
    )


def against_exact():
    every = instances("tight/")
    with ThreadPoolExecutor(THREADS) as pool:
        answers = dict(zip(every, pool.map(exact.solve, every)))
    unfinished = [i for i in every if not answers[i].proved]
    ours = {}

    def row(instance):
        best = best_known(instance)
        ours[instance] = result = run(instance, seconds=2)
        matched = [
            t for t, cost, over, _ in result.rounds if cost <= answers[instance].cost and not over
        ]
        when = milliseconds(matched[0]) if matched else "not"
        return [short(instance), above(answers[instance].cost, best), outcome(result, best), when]

    header = ["instance", "HiGHS, 60 s", "Fluxo, 2 s", "matched after"]
    table(
        "Tight, where HiGHS has not finished: cost above the best known",
        header,
        map(row, unfinished),
    )
    behind = [i for i in unfinished if ours[i].value > answers[i].cost]
    finished = len(every) - len(unfinished)
    verdicts((not behind, f"HiGHS is matched in 2 s{names(behind)}; it finished {finished} others"))


def planar_grid():
    results = {}

    def row(instance):
        best, optimum = best_known(instance), reference(instance, "LP bound")
        seconds = 60 if short(instance) == "planar2500" else 10
        results[instance] = result = run(instance, seconds=seconds)
        traces[instance] = result.rounds, best
        ours = [outcome(result, best), above(result.summary["lower_bound"], optimum)]
        return [short(instance), f"{best:,.0f}", *baselines(instance, best), f"{seconds} s", *ours]

    header = [
        "instance",
        "best known",
        "shortest path",
        "CSPF",
        "HPRR",
        "limit",
        "Fluxo",
        "bound against LP",
    ]
    table("Planar and grid: cost above the best known", header, map(row, instances("planar-grid/")))
    behind = [i for i, result in results.items() if result.value > best_known(i)]
    weak = [
        i for i, r in results.items() if r.summary["lower_bound"] < 0.995 * reference(i, "LP bound")
    ]
    verdicts(
        (not behind, f"all fit, at or below the best known{names(behind)}"),
        (not weak, f"the bound is within 0.5% of the LP's{names(weak)}"),
    )


def repetita():
    missed, weak, behind = [], [], []

    def rows():
        for instance in instances("repetita/", "cost"):
            seconds = 5 if short(instance) == "rf1239" else 2
            for objective, target in (
                ("cost", 1e-4),
                ("congestion", 1e-4),
                ("max_utilization", 1e-3),
            ):
                optimum = reference(instance, "LP bound", objective=objective)
                result = run(instance, seconds=seconds, objective=objective)
                cspf = run(instance, "cspf", objective=objective)
                bound = result.summary["lower_bound"]
                if objective == "cost":
                    traces[instance] = result.rounds, optimum
                if result.value > (1 + target) * optimum:
                    missed.append(f"{instance} {objective}")
                if bound < 0.995 * optimum:
                    weak.append(f"{instance} {objective}")
                ours = [outcome(result, optimum), above(bound, optimum)]
                yield [short(instance), objective, outcome(cspf, optimum), f"{seconds} s", *ours]

    def peak_row(instance):
        cspf, hprr = run(instance, "cspf"), run(instance, "hprr")
        ours = run(instance, seconds=hprr.seconds, objective="max_utilization")
        peaks = [result.summary["max_utilization"] for result in (cspf, hprr, ours)]
        if peaks[2] > peaks[1]:
            behind.append(instance)
        times = [milliseconds(cspf.seconds), milliseconds(hprr.seconds)]
        return [short(instance), *times, *(f"{peak:.4%}" for peak in peaks)]

    header = ["instance", "objective", "CSPF", "limit", "Fluxo", "bound"]
    table("REPETITA: above the LP bound", header, rows())
    header = ["instance", "CSPF takes", "HPRR takes", "CSPF", "HPRR", "Fluxo in HPRR's time"]
    table("REPETITA: peak utilisation", header, map(peak_row, instances("repetita/", "cost")))
    verdicts(
        (
            not missed,
            f"all fit; cost and congestion within 0.01%, the peak within 0.1%{names(missed)}",
        ),
        (not weak, f"the bound is within 0.5% of the LP's{names(weak)}"),
        (not behind, f"HPRR's peak is matched within its own time{names(behind)}"),
    )


def lamothe():
    groups = {}
    for instance in instances("lamothe/"):
        groups.setdefault(instance.rpartition("_")[0], []).append(instance)
    missed = []

    def row(name, group):
        published = sum(reference(i, "best published", objective="overload") for i in group)
        totals = [
            sum(run(i, method, seconds=10).summary["overload"] for i in group)
            for method in ("shortest-path", "cspf", "hprr", "ils")
        ]
        if totals[-1] > published / 10:
            missed.append(name)
        return [
            short(name),
            *(f"{v:,.0f}" for v in (published, *totals)),
            f"{totals[-1] / published:.1%}",
        ]

    header = [
        "group of three",
        "best published",
        "shortest path",
        "CSPF",
        "HPRR",
        "Fluxo, 10 s",
        "share",
    ]
    table("Lamothe: total overload", header, (row(*group) for group in groups.items()))
    verdicts((not missed, f"at most a tenth of the best published{names(missed)}"))
