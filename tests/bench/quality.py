"""How good the answers are, on files."""

import math
import statistics

from report import above, headline, milliseconds, outcome, short, table, verdicts
from runs import cspf_seconds, instances, reference, references, rival, run

# HPRR's time against CSPF's, by its paper. Ours is slower, since its weights give A* no guide.
HPRR_TIME = 1.5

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
    gaps = [result.summary["gap"] for result in full.values()]
    work = f"Cost on {len(every)} tight networks, in 10 s"
    headline(
        work, "the best known", f"{mean:+.2%} on average, {max(excess.values()):+.2%} at worst"
    )
    headline(
        work,
        "its own proved bound",
        f"{statistics.mean(gaps):.2%} on average, {max(gaps):.2%} at worst",
    )
    verdicts(
        (
            statistics.mean(gaps) < 0.01,
            f"the mean proved gap is under 1%: {statistics.mean(gaps):.2%}",
        ),
        (not unfit, f"all fit within 1 s{names(unfit)}"),
        (not short_of_optimum, f"every proved optimum is reached{names(short_of_optimum)}"),
        (not far, f"none is above +0.2%{names(far)}; the worst is {max(excess.values()):+.3%}"),
        (mean <= 0, f"the mean is at or below the best known: {mean:+.3%}"),
    )


def against_exact():
    """HiGHS's figures come with the data. It has none where it found no routing."""
    tried = {row["instance"] for row in references() if row["kind"] == "exact solver"}
    every = instances("tight/")
    unfinished = [i for i in every if not reference(i, "optimum")]
    times = {}

    def row(instance):
        best = best_known(instance)
        theirs = reference(instance, "exact solver") or (math.inf if tried else math.nan)
        result = run(instance, seconds=2)
        matched = (t for t, cost, over, _ in result.rounds if cost <= theirs and not over)
        times[instance] = next(matched, math.inf) if tried else math.nan
        return [
            short(instance),
            above(theirs, best),
            outcome(result, best),
            milliseconds(times[instance]),
        ]

    header = ["instance", "HiGHS, 60 s", "Fluxo, 2 s", "matched after"]
    table(
        "Tight, where HiGHS has not finished: cost above the best known",
        header,
        map(row, unfinished),
    )
    behind = [i for i in unfinished if times[i] == math.inf]
    finished = len(every) - len(unfinished)
    longest = milliseconds(max(times.values()))
    headline(
        f"The {len(unfinished)} of those that HiGHS does not finish",
        "HiGHS's cost after 60 s",
        f"matched within {longest}",
    )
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
    worst = max(result.value / reference(i, "LP bound") for i, result in results.items())
    headline(
        f"Cost on {len(results)} planar and grid networks",
        "the LP bound",
        f"{worst - 1:+.2%} at worst",
    )
    verdicts(
        (not behind, f"all fit, at or below the best known{names(behind)}"),
        (not weak, f"the bound is within 0.5% of the LP's{names(weak)}"),
    )


def repetita():
    missed, weak, behind, excess, peak_ratios = [], [], [], [], []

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
                excess.append(result.value / optimum - 1)
                if result.value > (1 + target) * optimum:
                    missed.append(f"{instance} {objective}")
                if bound < 0.995 * optimum:
                    weak.append(f"{instance} {objective}")
                ours = [outcome(result, optimum), above(bound, optimum)]
                yield [short(instance), objective, outcome(cspf, optimum), f"{seconds} s", *ours]

    def peak_row(instance):
        cspf, hprr = run(instance, "cspf"), run(instance, "hprr")
        seconds = HPRR_TIME * cspf_seconds(instance)
        trials = (run(instance, seconds=seconds, objective="max_utilization") for _ in range(9))
        ours = sorted(trials, key=lambda result: result.summary["max_utilization"])[4]
        peaks = [result.summary["max_utilization"] for result in (cspf, hprr, ours)]
        peak_ratios.append(peaks[2] / peaks[1])
        if peaks[2] > peaks[1]:
            behind.append(instance)
        times = map(milliseconds, (cspf_seconds(instance), ours.seconds))
        return [short(instance), *times, *(f"{peak:.4%}" for peak in peaks)]

    header = ["instance", "objective", "CSPF", "limit", "Fluxo", "bound"]
    table("REPETITA: above the LP bound", header, rows())
    header = ["instance", "CSPF takes", "Fluxo takes", "CSPF", "HPRR", "Fluxo"]
    title = (
        f"REPETITA: peak utilisation, with {HPRR_TIME} times CSPF's time for Fluxo (median of 9)"
    )
    table(title, header, map(peak_row, instances("repetita/", "cost")))
    headline(
        "Cost, congestion and peak on ISP maps, in 2 to 5 s",
        "the LP bound",
        f"{max(excess):+.3%} at worst",
    )
    headline(
        "Their peak, in HPRR's time",
        "HPRR's peak",
        f"{min(peak_ratios) - 1:+.2%} to {max(peak_ratios) - 1:+.2%}",
    )
    verdicts(
        (
            not missed,
            f"all fit; cost and congestion within 0.01%, the peak within 0.1%{names(missed)}",
        ),
        (not weak, f"the bound is within 0.5% of the LP's{names(weak)}"),
        (not behind, f"HPRR's peak is matched within the time that its paper gives{names(behind)}"),
    )


def lamothe():
    groups = {}
    for instance in instances("lamothe/"):
        groups.setdefault(instance.rpartition("_")[0], []).append(instance)
    missed, shares = [], []

    def row(name, group):
        published = sum(rival(i, "best published", "overload") for i in group)
        totals = [
            sum(run(i, method, seconds=10).summary["overload"] for i in group)
            for method in ("shortest-path", "cspf", "hprr", "ils")
        ]
        shares.append(totals[-1] / published)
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
    headline(
        "Overload on networks filled to the brim, in 10 s",
        "the best published",
        f"{max(shares):.0%} of it at most",
    )
    verdicts((not missed, f"at most a tenth of the best published{names(missed)}"))
