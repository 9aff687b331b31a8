"""How soon the daemon's front is back after a change."""

import math
import random
import statistics
import time

import live
import runs
from fronts import corner_of, fitting, hypervolume
from programs import api, as_dict, merged
from reference import check_front
from report import milliseconds, short, table, verdicts

CHANGED = "repetita/rf1755"
# How many random links of each network fail.
FAILURES = {CHANGED: 12, live.LARGE: 3}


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


def shares_of(fronts, fresh):
    corner = corner_of(fresh)
    return [(t, hypervolume(points, corner) / hypervolume(fresh, corner)) for t, points in fronts]


def first_good(fronts, fresh):
    return next((one for one in shares_of(fronts, fresh) if one[1] >= 0.99), (math.inf, 0))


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
    return first_good(cold, cold[-1][1]), first_good(warm, cold[-1][1])


def after_volumes():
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


def failure_trial(network, link):
    """None if the traffic no longer fits."""
    failed = {**network, "arcs": [{**arc, "down": arc["link"] == link} for arc in network["arcs"]]}
    if runs.solve_network(failed, "--time-limit", 1)["overload"]:
        return None
    with live.running_daemon() as daemon:
        cold = fronts_after(daemon, live.upload(daemon, failed))
    with live.running_daemon() as daemon:
        fronts_after(daemon, live.upload(daemon, network))
        warm = fronts_after(
            daemon, live.batch(daemon, [{"update_link": {"name": link, "down": True}}])
        )
    fresh = cold[-1][1]
    return first_good(cold, fresh)[0], *shares_of(warm, fresh)[0], first_good(warm, fresh)[0]


def after_failures():
    rows, checks = [], []
    for instance, count in FAILURES.items():
        network = runs.network(instance)
        links = sorted({arc["link"] for arc in network["arcs"]})
        trials = {
            link: failure_trial(network, link) for link in random.Random(1).sample(links, count)
        }
        for link, trial in trials.items():
            cells = ["the traffic does not fit", "", "", ""]
            if trial:
                cold, first, share, good = trial
                cells = [
                    milliseconds(cold),
                    milliseconds(first),
                    f"{share:.1%}",
                    milliseconds(good),
                ]
            rows.append([short(instance), link, *cells])
        fit = [trial for trial in trials.values() if trial]
        for place, most, what in ((1, 1 / 10, "a front is there"), (3, 1 / 3, "it has 99%")):
            shares = [trial[place] / trial[0] for trial in fit]
            met = sum(share <= most for share in shares)
            text = f"{short(instance)}: {what} in {most:.0%} of the cold time"
            text += f" after {met} of {len(fit)} failures"
            if shares:
                checks.append(
                    (
                        met == len(fit),
                        f"{text}; median {statistics.median(shares):.0%}, worst {max(shares):.0%}",
                    )
                )
    header = [
        "network",
        "link",
        "from cold, until 99%",
        "after the failure, a front",
        "with",
        "until 99%",
    ]
    table("Random link failures: the share of a settled fresh front's hypervolume", header, rows)
    verdicts(*checks)
