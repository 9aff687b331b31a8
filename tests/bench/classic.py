"""The dissertation's methods beside the default ones, at equal time."""

import statistics
from concurrent.futures import ThreadPoolExecutor

import runs
from programs import fluxo_json
from quality import best_known
from reference import check
from report import table

SECONDS = 2
METHODS = [
    ("classic", "ga"),
    ("classic", "ils"),
    ("classic", "ga-ils"),
    ("default", "ga"),
    ("default", "ils"),
]


def excess_of(instance, preset, method):
    """Cost above the best known, or None if it does not fit."""
    flags = "--preset", preset, "--method", method, "--time-limit", SECONDS, "--threads", 1
    summary = check(runs.network(instance), fluxo_json("solve", *runs.files(instance), *flags))
    return None if summary["overload"] else summary["cost"] / best_known(instance) - 1


def row(preset, method):
    every = runs.instances("tight/")
    with ThreadPoolExecutor(runs.THREADS) as pool:
        results = list(pool.map(lambda instance: excess_of(instance, preset, method), every))
    found = [excess for excess in results if excess is not None]
    gaps = (
        f"{of(found):+.2%}" if found else "" for of in (statistics.median, statistics.mean, max)
    )
    return [preset, method, f"{len(found)} of {len(every)}", *gaps]


def classic():
    table(
        f"Tight, {SECONDS} s on one thread: cost above the best known, where it fits",
        ["preset", "method", "fit", "median", "mean", "worst"],
        (row(*method) for method in METHODS),
    )
