"""How little traffic is shed where far too much is offered."""

import copy
import json
import math
import random
import tempfile
from collections import Counter
from pathlib import Path

import linear
import runs
from programs import fluxo_json
from quality import names
from report import above, headline, short, table, verdicts

SCALE = 3
SECONDS = 2
PRIORITIES = 3
OBJECTIVE = f"shed_volume at scale {SCALE}"


def overloaded(instance, priorities):
    network = copy.deepcopy(runs.network(instance))
    choices = random.Random(1)
    for demand in network["demands"]:
        demand.update(volume=SCALE * demand["volume"], priority=choices.randrange(priorities))
    return network


def solve(instance, priorities):
    """The volume that is shed at each priority, from the highest, and the bound."""
    network = overloaded(instance, priorities)
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "network.json").write_text(json.dumps(network))
        limits = "--time-limit", SECONDS, "--threads", runs.THREADS
        routing = fluxo_json("solve", file, "--on-overload", "shed", *limits)
    summary = runs.check_any_version(network, routing)
    assert summary["overload"] == 0
    demands, shed = {demand["id"]: demand for demand in network["demands"]}, Counter()
    for entry in routing["unrouted"]:
        shed[demands[entry["demand"]]["priority"]] += demands[entry["demand"]]["volume"]
    return [shed[p] for p in reversed(range(priorities))], summary.get("shed_lower_bound", math.nan)


def one_priority(every):
    excess = {}

    def row(instance):
        least = runs.reference(instance, "LP bound", objective=OBJECTIVE)
        (shed,), bound = solve(instance, 1)
        (theirs,), _ = runs.on_baseline(solve, instance, 1, otherwise=([math.nan], None))
        excess[instance] = shed / least - 1
        return [short(instance), f"{least:,.0f}", *(above(x, least) for x in (theirs, shed, bound))]

    header = ["instance", "the LP sheds", "the baseline", "Fluxo", "its bound"]
    table(f"Shed volume at --scale {SCALE}, after {SECONDS} s", header, map(row, every))
    headline(
        f"Shed volume at {SCALE} times the traffic, in {SECONDS} s",
        "the LP bound",
        f"{max(excess.values()):+.2%} at worst",
    )
    missed = [i for i in every if excess[i] > 0.005]
    verdicts((not missed, f"within 0.5% of the LP{names(missed)}"))


def in_turn(every):
    missed = []

    def rows():
        for instance in every:
            network = overloaded(instance, PRIORITIES)
            # Less than this is Clp's tolerance.
            trifle = 1e-6 * sum(demand["volume"] for demand in network["demands"])
            answers = linear.least_shedding(network)
            for (priority, exact), shed in zip(answers.items(), solve(instance, PRIORITIES)[0]):
                least = math.nan if exact.value is None else exact.value
                if not shed <= 1.005 * least + trifle:
                    missed.append(f"{instance} at {priority}")
                distance = "" if least < trifle else above(shed, least)
                yield [short(instance), priority, f"{max(least, 0):,.0f}", f"{shed:,.0f}", distance]

    header = ["instance", "priority", "Clp sheds", "Fluxo", "above Clp"]
    table(f"The same with {PRIORITIES} random priorities", header, rows())
    verdicts((not missed, f"within 0.5% of the LP at each priority in turn{names(missed)}"))


def shedding():
    every = runs.instances("repetita/", OBJECTIVE)
    one_priority(every)
    in_turn(every)
