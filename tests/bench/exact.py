"""HiGHS on the node-arc model."""

import json
import math
import subprocess
import time
from collections import defaultdict
from dataclasses import dataclass

import runs
from programs import BUILD
from reference import figures

SECONDS = 60
SOLVE = """
require("highs")().then((highs) => {
  const options = { time_limit: Number(process.argv[1]), mip_rel_gap: 0 };
  const { Status, Columns } = highs.solve(require("fs").readFileSync(0, "utf8"), options);
  const used = Object.keys(Columns).filter((name) => Columns[name].Primal > 0.5);
  console.log(JSON.stringify({ proved: Status === "Optimal", used }));
});
"""


@dataclass
class Answer:
    cost: float
    proved: bool
    seconds: float


def model(network):
    """In the LP format. x_k_a is 1 if demand k crosses arc a."""
    costs, balances, loads, names = [], defaultdict(list), defaultdict(list), []
    for k, demand in enumerate(network["demands"]):
        for a, arc in enumerate(network["arcs"]):
            name = f"x_{k}_{a}"
            names.append(name)
            cost = demand["arc_costs"].get(arc["id"], arc["cost"])
            costs.append(f"+ {demand['volume'] * cost} {name}")
            balances[k, arc["source"]].append(f"+ {name}")
            balances[k, arc["target"]].append(f"- {name}")
            loads[a].append(f"+ {demand['volume']} {name}")
    lines = ["Minimize", *costs, "Subject To"]
    for (k, node), terms in balances.items():
        demand = network["demands"][k]
        lines += [*terms, f"= {(node == demand['source']) - (node == demand['target'])}"]
    for a, terms in loads.items():
        lines += [*terms, f"<= {network['arcs'][a]['capacity']}"]
    return "\n".join([*lines, "Binary", *names, "End"])


def routing_of(network, used):
    """Without the cycles that an unfinished solution may have. None if it has no paths."""
    arcs = defaultdict(list)
    for name in used:
        _, k, a = name.split("_")
        arcs[int(k)].append(network["arcs"][int(a)])
    routes = []
    for k, demand in enumerate(network["demands"]):
        paths = {demand["source"]: []}
        for _ in arcs[k]:
            for arc in arcs[k]:
                if arc["source"] in paths:
                    paths.setdefault(arc["target"], paths[arc["source"]] + [arc["id"]])
        if demand["target"] not in paths:
            return None
        routes.append({"demand": demand["id"], "arcs": paths[demand["target"]]})
    return {"routes": routes, "unrouted": []}


def solve(instance):
    network = runs.network(instance)
    text = model(network)
    start = time.monotonic()
    command = ["node", "-e", SOLVE, str(SECONDS)]
    output = subprocess.check_output(command, input=text, text=True, cwd=BUILD / "highs")
    seconds = time.monotonic() - start
    answer = json.loads(output)
    routing = routing_of(network, answer["used"])
    found = routing and figures(network, routing)
    cost = found["cost"] if found and found["overload"] == 0 else math.inf
    return Answer(cost, answer["proved"], seconds)
