"""Cbc on the cheapest steps of capacity, if demands split and are routed afresh in each case."""

import math
import re
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from survival import cut_apart

SECONDS = 240


@dataclass
class Answer:
    # Infinite if it found no plan.
    price: float
    bound: float
    seconds: float


def flow_rows(network, case, failed, scale, ceiling, links):
    """f_c_s_a is the traffic from node s on arc a in case c, in units of the widest arc."""
    unit = max(arc["capacity"] for arc in network["arcs"])
    arcs = {a: arc for a, arc in enumerate(network["arcs"]) if arc["link"] != failed}
    nodes = {node["id"]: n for n, node in enumerate(network["nodes"])}
    apart = cut_apart(network, {arc["id"] for arc in network["arcs"] if arc["link"] == failed})
    wanted = defaultdict(float)
    for demand in network["demands"]:
        if not apart(demand):
            wanted[demand["source"], demand["target"]] += scale * demand["volume"] / unit
    balances, loads = defaultdict(list), defaultdict(list)
    for source, s in nodes.items():
        for a, arc in arcs.items():
            if arc["target"] != source:
                name = f"f_{case}_{s}_{a}"
                balances[source, arc["target"]].append(f"+ {name}")
                balances[source, arc["source"]].append(f"- {name}")
                loads[a].append(f"+ {name}")
    for (source, node), terms in balances.items():
        if node != source:
            yield f"{' '.join(terms)} = {wanted[source, node]}"
    for a, terms in loads.items():
        room = ceiling * arcs[a]["capacity"] / unit
        yield f"{' '.join(terms)} - {room / 10} x_{links[arcs[a]['link']]} <= {room}"


def model(network, scale, ceiling):
    """In the LP format. x_l is how many tenths of its capacity link l gets."""
    links = {name: k for k, name in enumerate(sorted({arc["link"] for arc in network["arcs"]}))}
    steps = [f"x_{k}" for k in links.values()]
    rows = [
        row
        for case, failed in enumerate([None, *links])
        for row in flow_rows(network, case, failed, scale, ceiling, links)
    ]
    return "\n".join(["Minimize", " + ".join(steps), "Subject To", *rows, "General", *steps, "End"])


def solve(network, scale, ceiling):
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "steps.lp").write_text(model(network, scale, ceiling))
        start = time.perf_counter()
        command = [
            "cbc",
            file,
            "seconds",
            str(SECONDS),
            "preprocess",
            "off",
            "cuts",
            "off",
            "solve",
        ]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = re.search(r"^Objective value: +(\S+)", log, re.M)
    price = round(float(found[1])) if found else math.inf
    proved = re.search(r"^Lower bound: +(\S+)", log, re.M)
    bound = math.ceil(float(proved[1]) - 1e-3) if proved else price
    return Answer(price, bound, time.perf_counter() - start)
