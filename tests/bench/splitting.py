"""Where one demand is too large for any path: what is proved, and what splits gain."""

import math

from programs import fluxo_json
from quality import names
from reference import parts_of
from report import above, short, table, verdicts
from runs import THREADS, check_any_version, files, instances, network, on_baseline
from runs import reference, rival, solve


def gaps(instance):
    """For the peak and for congestion, with the peak itself."""

    def summary(objective):
        flags = "--objective", objective, "--time-limit", 1, "--threads", THREADS
        return check_any_version(network(instance), fluxo_json("solve", *files(instance), *flags))

    peak, congestion = summary("max-utilization"), summary("congestion")
    return peak["max_utilization"], peak.get("gap", 1), congestion.get("gap", 1)


def oversize():
    missed, loose = [], []

    def row(instance):
        optimum = rival(instance, "optimum", "max_utilization")
        peak, *ours = gaps(instance)
        _, *theirs = on_baseline(gaps, instance, otherwise=[math.nan] * 3)
        # The references have six decimals.
        if ours[0] > 0 or peak > optimum + 1e-6:
            missed.append(instance)
        loose.append(ours[1])
        return [short(instance), f"{peak:.2%}", *(f"{gap:.2%}" for gap in (*ours, *theirs))]

    header = [
        "network",
        "peak",
        "its gap",
        "gap for congestion",
        "the baseline's for the peak",
        "and for congestion",
    ]
    table("One path each, after 1 s", header, map(row, instances("zoo/", "max_utilization")))
    verdicts(
        (not missed, f"the peak is the optimum, with a gap of 0{names(missed)}"),
        (max(loose) < 0.05, f"the gap for congestion is under 5%: {max(loose):.2%}"),
    )


def splits():
    missed = []

    def row(instance):
        bound = reference(instance, "LP bound", objective="max_utilization")
        split = solve(instance, 1, "--objective", "max-utilization", "--max-paths", 16)
        peak = split["summary"]["max_utilization"]
        if peak > 1.01 * bound:
            missed.append(instance)
        return [
            short(instance),
            f"{peak:.2%}",
            above(peak, bound),
            f"{split['summary'].get('split_demands', 0)} of {len(network(instance)['demands']):,}",
            max(len(parts_of(route)) for route in split["routes"]),
        ]

    header = ["network", "with up to 16 paths", "above the bound", "split demands", "most parts"]
    table("Splits: the peak after 1 s", header, map(row, instances("zoo/", "max_utilization")))
    verdicts((not missed, f"the peak is within 1% of the LP bound{names(missed)}"))
