"""Segments: how low a peak, with how few policies, and how fast in the daemon."""

import random

import live
import runs
import scaling
from quality import names
from reference import check
from report import headline, milliseconds, short, table, verdicts
from runs import instances, reference, rival, solve

THREE_NODE_SEGMENTS = ("--forwarding", "segments", "--max-segments", 3, "--node-segments-only")
# The references have six decimals.
ROUNDING = 5e-7


def peak_of(instance, kind):
    return rival(instance, kind, "max_utilization")


def lowest_peaks():
    missed = []

    def row(instance):
        igp = solve(instance, 1, "--method", "igp")["summary"]["max_utilization"]
        found = solve(instance, 1, *THREE_NODE_SEGMENTS, "--objective", "max-utilization")[
            "summary"
        ]
        theirs = peak_of(instance, "srte-ls long")
        if (
            abs(igp - peak_of(instance, "IGP")) > 2 * ROUNDING
            or found["max_utilization"] > theirs + ROUNDING
            or "lower_bound" not in found
        ):
            missed.append(instance)
        peaks = (igp, theirs, found["max_utilization"], found.get("lower_bound", 0))
        return [short(instance), *(f"{peak:.4%}" for peak in peaks), found["steered_demands"]]

    header = ["network", "IGP", "srte-ls, long run", "Fluxo", "proved bound", "steered"]
    table("The peak with 3 node segments, after 1 s", header, map(row, instances("defo/")))
    verdicts((not missed, f"the IGP's peak is the known one, and srte-ls's is met{names(missed)}"))


def fewest_policies():
    missed, ratios = [], []

    def row(instance):
        ceiling = reference(instance, "srte-ls short", "ceiling", objective="max_utilization")
        flags = ("--objective", "steered", "--utilization-ceiling", ceiling + ROUNDING)
        found = solve(instance, 5, *THREE_NODE_SEGMENTS, *flags)["summary"]
        theirs, best = rival(instance, "srte-ls short", "steered"), reference(
            instance, "best known", objective="steered"
        )
        ratios.append(theirs / max(found["steered_demands"], 1))
        met = found["utilization_ceiling_status"] == "CEILING_STATUS_MET"
        if not met or found["steered_demands"] > (best or theirs / 2):
            missed.append(instance)
        counts = (theirs, best, found["steered_demands"], found.get("lower_bound"))
        return [short(instance), f"{ceiling:.2%}", *(f"{n:,.0f}" if n else "none" for n in counts)]

    header = ["network", "ceiling", "srte-ls", "best known", "Fluxo", "proved bound"]
    table("Steered demands at srte-ls's peak, after 5 s", header, map(row, instances("defo/")))
    headline(
        "Segment policies for one peak, in 5 s",
        "srte-ls",
        f"{min(ratios):.1f} to {max(ratios):.0f} times fewer",
    )
    verdicts((not missed, f"no more than the best known, or else half of srte-ls's{names(missed)}"))


def limited_paths():
    missed = []

    def row(instance):
        free, limited = (
            solve(instance, 5, "--objective", "max-utilization", *flags)["summary"]
            for flags in ((), ("--max-segments", 5))
        )
        peaks = (free["max_utilization"], limited["max_utilization"])
        if limited["unrouted_demands"] or peaks[1] > 1.01 * peaks[0]:
            missed.append(instance)
        return [short(instance), *(f"{peak:.4%}" for peak in peaks), limited["unrouted_demands"]]

    header = ["network", "no limit", "at most 5 segments", "unrouted"]
    table("One path each: the peak after 5 s", header, map(row, instances("defo/rf")))
    verdicts((not missed, f"all is routed, and the peak is within 1%{names(missed)}"))


def segments():
    lowest_peaks()
    fewest_policies()
    limited_paths()


def fits(status):
    return status.summary.overload == 0


def segment_changes():
    results = {}
    for name, flags in (("paths", ("--forwarding", "paths")), ("segments", THREE_NODE_SEGMENTS)):
        with live.running_daemon() as daemon:
            daemon.understands = ["ROUTE_KIND_SEGMENTS"]
            daemon.cli("policy", "set", *flags)
            daemon.cli("load", *runs.files(live.LARGE))
            daemon.settle()
            demands = runs.network(live.LARGE)["demands"]
            results[name] = (
                live.volume_changes(daemon, demands, random.Random(1)),
                live.link_failures(daemon, random.Random(1)),
            )
            check(daemon.network(), daemon.routing())
    ratios = [[new[i] / old[i] for i in (0, 1)] for old, new in zip(*results.values())]
    rows = [
        (name, *(f"{x:.2f}" for x in both))
        for name, both in zip(("a volume", "a link failure"), ratios)
    ]
    table(
        "rf1239: how many times longer a change takes with segments than with paths",
        ["change", "p50", "p99"],
        rows,
    )
    (volume, _), (failure, _) = ratios
    verdicts(
        (volume <= 2, f"at the median, a volume takes at most twice as long: {volume:.2f}"),
        (failure <= 3, f"and a link failure at most three times: {failure:.2f}"),
    )


def segment_growth():
    with live.running_daemon() as daemon:
        daemon.cli("policy", "set", *THREE_NODE_SEGMENTS)
        send = live.upload(daemon, scaling.generated(1_000_000))
        stages = (fits, live.is_proved, lambda status: status.front_points > 1)
        times = live.seconds_until(daemon, send, *stages, pause=0.05)
        steered, memory = daemon.status().summary.steered_demands, daemon.peak_memory()
    header = [
        "routed",
        "fits",
        "a proved gap of 0.5%",
        "first front",
        "steered",
        "most memory",
    ]
    row = [*map(milliseconds, times), f"{steered:,}", f"{memory / 1e9:.2f} GB"]
    table("2,000 nodes and 1,000,000 demands, in the daemon with segments", header, [row])
    verdicts((memory < 4e9, "it takes under 4 GB"))
