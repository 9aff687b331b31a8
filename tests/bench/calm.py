"""How many demands small changes move, and how good the routing stays."""

import random
import statistics
import time

import runs
from live import running_daemon
from networks import backbone, set_volume
from planning import MEDIUM
from programs import DATA, fluxo_json
from report import above, table, verdicts

OBJECTIVES = ("cost", "congestion", "blend", "max-utilization", "balance")
SINGLE_CHANGES = 16
NOISE_SECONDS = 20
NOISE_INTERVAL = 0.1
COLD_SECONDS = 0.5


def settled_ratio(daemon, objective):
    """The daemon's objective against a cold solve's."""
    value = daemon.settle()["summary"]["objective_value"]
    cold = runs.solve_network(
        daemon.network(), "--objective", objective, "--time-limit", COLD_SECONDS
    )
    return value / cold["objective_value"]


def small_changes(network, objective):
    """Returns the moves after each single change, those under noise, and the worst ratio."""
    choices = random.Random(1)
    with running_daemon() as daemon:
        daemon.cli("policy", "set", "--objective", objective)
        daemon.load(network)
        ratios = [settled_ratio(daemon, objective)]
        totals = [daemon.status().total_moves]
        for demand in choices.sample(network["demands"], SINGLE_CHANGES):
            daemon.apply(set_volume(demand["id"], 1.02 * demand["volume"]))
            ratios.append(settled_ratio(daemon, objective))
            totals.append(daemon.status().total_moves)
        for _ in range(round(NOISE_SECONDS / NOISE_INTERVAL)):
            daemon.apply(
                *(
                    set_volume(demand["id"], demand["volume"] * choices.uniform(0.98, 1.02))
                    for demand in network["demands"]
                )
            )
            time.sleep(NOISE_INTERVAL)
        ratios.append(settled_ratio(daemon, objective))
        singles = [after - before for before, after in zip(totals, totals[1:])]
        return singles, daemon.status().total_moves - totals[-1], max(ratios)


def settled_gap(objective):
    with running_daemon() as daemon:
        daemon.cli("policy", "set", "--objective", objective)
        daemon.cli("load", *runs.files(MEDIUM))
        return daemon.settle()["summary"]["gap"]


def calm():
    abilene = fluxo_json("convert", DATA / "abilene/network.json")
    for demand in abilene["demands"]:
        demand["volume"] *= 12
    rows, checks = [], []
    for name, network in (("backbone", backbone()), ("Abilene x 12", abilene)):
        for objective in OBJECTIVES:
            singles, noisy, ratio = small_changes(network, objective)
            mean = statistics.mean(singles)
            rows.append((name, objective, f"{mean:.1f}", max(singles), noisy, above(ratio, 1)))
            text = f"{name}, {objective}: at most 5 moves a change, 20 under noise, and 1% off"
            checks.append((mean <= 5 and noisy <= 20 and ratio <= 1.01, text))
    header = ["network", "objective", "mean moves", "most moves", "under noise", "worst objective"]
    table("2% more on one demand, and 20 s of 2% noise on all", header, rows)
    gaps = {objective: settled_gap(objective) for objective in OBJECTIVES}
    table(
        "The proved gap of a daemon that has settled on rf1755, by objective",
        list(gaps),
        [[f"{gap:.4%}" for gap in gaps.values()]],
    )
    verdicts(*checks, (max(gaps.values()) <= 0.001, "rf1755 settles within 0.1% of its bound"))
