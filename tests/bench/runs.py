"""Runs the methods, checks every routing, and looks up the reference values."""

import csv
import functools
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from programs import BUILD, DATA, fluxo_json
from reference import check, figures

THREADS = 2


@dataclass
class Run:
    seconds: float
    summary: dict
    # (seconds, value, overload, bound) after each round.
    rounds: list

    @property
    def value(self):
        return self.summary["objective_value"] if self.summary["overload"] == 0 else math.inf


def files(instance):
    if str(instance).startswith("repetita/") and not instance.endswith(".graph"):
        return [DATA / f"{instance}.graph", DATA / f"{instance}.demands"]
    if str(instance).endswith(".graph"):
        return [DATA / instance, (DATA / instance).with_suffix(".demands")]
    return [DATA / instance]


@functools.lru_cache(maxsize=2)
def network(instance):
    return fluxo_json("convert", *files(instance))


@functools.cache
def references():
    with (DATA / "references.csv").open() as rows:
        return [row for row in csv.DictReader(rows) if row["value"]]


def instances(folder, objective=None):
    """Those that have a reference value, for this objective if one is given."""
    rows = [row for row in references() if objective in (None, row["objective"])]
    return sorted({row["instance"] for row in rows if row["instance"].startswith(folder)})


def reference(instance, *kinds, objective="cost"):
    """The value of the first of these kinds that is known, or None."""
    known = {
        row["kind"]: float(row["value"])
        for row in references()
        if (row["instance"], row["objective"]) == (instance, objective)
    }
    return next((known[kind] for kind in kinds if kind in known), None)


def rival(instance, kind, objective="cost"):
    """NaN where it is not known."""
    value = reference(instance, kind, objective=objective)
    return math.nan if value is None else value


cspf_times = {}


def cspf_seconds(instance):
    """Measured once, so that every section goes by the same figure."""
    if instance not in cspf_times:
        cspf_times[instance] = statistics.median(run(instance, "cspf").seconds for _ in range(9))
    return cspf_times[instance]


# The build folder of another version to compare with, or None.
baseline = None


def on_baseline(function, *arguments, otherwise=math.nan):
    """What the function returns with that version's programs. JSON must be able to hold all."""
    if baseline is None:
        return otherwise
    call = f"{function.__module__}.{function.__name__}(*json.loads(sys.argv[1]))"
    code = f"import json, sys, {function.__module__}; print(json.dumps({call}))"
    variables = {
        "FLUXO_BUILD": str(baseline),
        "PYTHONPATH": os.pathsep.join(p for p in sys.path if not p.startswith(str(BUILD))),
    }
    command = [sys.executable, "-c", code, json.dumps(arguments, default=str)]
    return json.loads(subprocess.check_output(command, env=os.environ | variables))


# Each search's time limit and the time it took, unless it proved its answer optimal.
deadlines = []


def start(instance, method="ils", seconds=0, objective="cost", threads=THREADS):
    arguments = map(str, [method, objective, threads, seconds, *files(instance)])
    return subprocess.Popen([BUILD / "tests/probe", *arguments], stdout=subprocess.PIPE, text=True)


def finish(process, instance):
    head, _, routing = process.communicate()[0].partition("\n\n")
    assert process.returncode == 0
    seconds, *rounds = head.splitlines()
    summary = check(network(instance), json.loads(routing))
    return Run(float(seconds), summary, [tuple(map(float, line.split())) for line in rounds])


def check_any_version(network, routing):
    """As check(), for a program whose summary may lack the later figures."""
    return check(network, {**routing, "summary": figures(network, routing) | routing["summary"]})


def solve(instance, seconds, *flags):
    """Runs `fluxo solve`, and returns the routing once it is checked."""
    limits = ["--time-limit", seconds, "--threads", THREADS]
    routing = fluxo_json("solve", *files(instance), *limits, *flags)
    check(network(instance), routing)
    return routing


def solve_network(network, *flags):
    """The same for a network that is in no file. Returns the summary."""
    with tempfile.TemporaryDirectory() as directory:
        (file := Path(directory) / "network.json").write_text(json.dumps(network))
        return check(network, fluxo_json("solve", file, "--threads", THREADS, *flags))


def run(instance, method="ils", seconds=0, **options):
    result = finish(start(instance, method, seconds, **options), instance)
    if method == "ils":
        deadlines.append((instance, seconds, result.seconds))
    return result
