"""Clp on the linear program in which demands may split, with one flow for each target."""

import re
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import runs
from report import above, headline, milliseconds, short, table
from scaling import seconds_to

SECONDS = 60


@dataclass
class Answer:
    # None if Clp has not finished.
    value: float | None
    seconds: float


def flows(network, unit, shedding):
    """The rows that make flows of the demands, and for each arc the flows on it."""
    number = {node["id"]: i for i, node in enumerate(network["nodes"])}
    sent, terms = defaultdict(float), defaultdict(list)
    for k, demand in enumerate(network["demands"]):
        place = number[demand["target"]], number[demand["source"]]
        sent[place] += demand["volume"] / unit
        terms[place] += [f"+ s{k}"] if shedding else []
    loads = [[] for _ in network["arcs"]]
    for target in sorted({target for target, _ in sent}):
        for a, arc in enumerate(network["arcs"]):
            tail, head = number[arc["source"]], number[arc["target"]]
            if tail not in (target, head):
                loads[a].append(f"x{target}_{a}")
                terms[target, tail].append(f"+ x{target}_{a}")
                terms[target, head].append(f"- x{target}_{a}")
    rows = [
        f"{' '.join(row)} = {sent[target, node]!r}"
        for (target, node), row in terms.items()
        if row and node != target
    ]
    return rows, loads


def run_clp(objective, rows, bounds, seconds):
    text = ["Minimize", "value:", *objective, "Subject To", *rows, "Bounds", *bounds, "End"]
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "model.lp"
        model.write_text("\n".join(text) + "\n")
        start = time.monotonic()
        output = subprocess.check_output(["clp", model, "-sec", str(seconds), "-solve"], text=True)
    # Clp's own time leaves out the reading of the model, as Fluxo's does.
    found = re.search(r"^Optimal objective (\S+) - \d+ iterations time ([\d.]+)", output, re.M)
    return (
        Answer(float(found[1]), float(found[2]))
        if found
        else Answer(None, time.monotonic() - start)
    )


def within_capacity(network, unit, loads):
    return [
        f"{' + '.join(load)} <= {arc['capacity'] / unit!r}"
        for arc, load in zip(network["arcs"], loads)
        if load
    ]


def unit_of(network):
    """Clp's tolerances suit volumes near 1."""
    return sum(demand["volume"] for demand in network["demands"]) / len(network["demands"])


def least_cost(network, seconds=SECONDS):
    unit = unit_of(network)
    rows, loads = flows(network, unit, shedding=False)
    costs = [f"+ {arc['cost']!r} {x}" for arc, load in zip(network["arcs"], loads) for x in load]
    answer = run_clp(costs, rows + within_capacity(network, unit, loads), [], seconds)
    return Answer(answer.value and answer.value * unit, answer.seconds)


def least_peak(network, seconds=SECONDS):
    unit = unit_of(network)
    rows, loads = flows(network, unit, shedding=False)
    rows += [
        f"{' + '.join(load)} - {arc['capacity'] / unit!r} peak <= 0"
        for arc, load in zip(network["arcs"], loads)
        if load
    ]
    return run_clp(["peak"], rows, [], seconds)


def least_shedding(network, seconds=SECONDS):
    """An answer for each priority, from the highest, given the least shedding at those above it."""
    unit = unit_of(network)
    rows, loads = flows(network, unit, shedding=True)
    rows += within_capacity(network, unit, loads)
    demands = list(enumerate(network["demands"]))
    bounds = [f"0 <= s{k} <= {demand['volume'] / unit!r}" for k, demand in demands]
    answers = {}
    for priority in sorted({demand["priority"] for _, demand in demands}, reverse=True):
        shed = [f"+ s{k}" for k, demand in demands if demand["priority"] == priority]
        answer = run_clp(shed, rows, bounds, seconds)
        if answer.value is None:
            return {**answers, priority: answer}
        answers[priority] = Answer(answer.value * unit, answer.seconds)
        rows.append(f"{' '.join(shed)} <= {answer.value * (1 + 1e-8) + 1e-7!r}")
    return answers


def against_clp():
    ratios = []

    def rows():
        for instance in runs.instances("repetita/", "cost"):
            for objective, solve in (("cost", least_cost), ("max_utilization", least_peak)):
                exact = solve(runs.network(instance))
                optimum = runs.reference(instance, "LP bound", objective=objective)
                ours = seconds_to(
                    runs.run(instance, seconds=2, objective=objective), 1.001 * optimum
                )
                if exact.value is not None:
                    ratios.append(exact.seconds / ours)
                theirs = (
                    [milliseconds(exact.seconds), above(exact.value, optimum)]
                    if exact.value is not None
                    else [f"over {SECONDS} s", "none"]
                )
                yield [short(instance), objective, *theirs, milliseconds(ours)]

    header = [
        "instance",
        "objective",
        "Clp takes",
        "its value, above the LP bound",
        "Fluxo is within 0.1% after",
    ]
    table("REPETITA: Clp with split demands, and Fluxo with one path each", header, rows())
    if ratios:
        headline(
            "The time to within 0.1% on those maps",
            "Clp's for the LP, where it finishes",
            f"{min(ratios):.0f} to {max(ratios):.0f} times sooner",
        )
