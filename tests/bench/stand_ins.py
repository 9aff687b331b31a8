"""Fills FLUXO_DATA with generated networks, laid out and named like the public ones.

They have about the same sizes, but are fewer. Their reference values are Fluxo's own bounds and
results, so they show how a change affects Fluxo, and not how it compares with anything else.
"""

import csv
import json
import math
import random
from datetime import datetime, timedelta

from programs import DATA, fluxo_json
from schedules import challenge_files, check_challenge

PEAK = "--objective", "max-utilization"
DAY_STEPS = 48


def generate(nodes, load, demands=None, degree=4, seed=1):
    flags = "--nodes", nodes, "--degree", degree, "--load", load, "--seed", seed
    return fluxo_json("generate", *flags, *(["--demands", demands] if demands else []))


def save(name, content):
    (file := DATA / name).parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(content))
    return file


def save_table(name, header, rows):
    with (DATA / name).open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def save_pair(stem, network):
    """Every format is known by its content, so native JSON will do under any name."""
    topology = save(f"{stem}.graph", {**network, "demands": []})
    return topology, save(f"{stem}.demands", {"demands": network["demands"]})


def scaled(network, factor):
    demands = [{**d, "volume": d["volume"] * factor(d)} for d in network["demands"]]
    return {**network, "demands": demands}


def solve(*arguments, seconds=2):
    return fluxo_json("solve", *arguments, "--time-limit", seconds, "--seed", 2)["summary"]


def for_cost(name, network):
    found = solve(save(name, network))
    yield name, "cost", "best known", found["cost"]
    yield name, "cost", "LP bound", found["lower_bound"]


def small_sets():
    for seed, (demands, degree) in enumerate([(48, 4), (192, 4), (192, 10), (320, 10)], 1):
        yield from for_cost(f"tight/t{seed}.json", generate(32, 0.98, demands, degree, seed))
    for nodes, demands in ((100, 1000), (800, 12_000)):
        yield from for_cost(f"planar-grid/planar{nodes}", generate(nodes, 0.95, demands, 6))
    for seed in range(3):
        name = f"lamothe/generated_{seed}.txt"
        yield name, "overload", "best known", solve(save(name, generate(100, 1, 1500, 6, seed)))[
            "overload"
        ]


def isp_maps():
    for name, nodes, degree in (("rf1755", 87, 4), ("rf1239", 315, 6)):
        network, stem = generate(nodes, 0.5, degree=degree), f"repetita/{name}"
        files = save_pair(stem, network)
        choices = random.Random(1)
        following = scaled(network, lambda _: choices.uniform(0.8, 1.05))
        save(f"{stem}.next.demands", {"demands": following["demands"]})
        for objective in ("cost", "congestion", "max_utilization"):
            found = solve(*files, "--objective", objective.replace("_", "-"))
            yield stem, objective, "LP bound", found["lower_bound"]
    found = solve(
        *save_pair("defo/rf1755", generate(87, 0.75, seed=2)),
        *PEAK,
        "--forwarding",
        "segments",
        "--max-segments",
        3,
        "--node-segments-only",
    )
    yield "defo/rf1755.graph", "max_utilization", "ceiling", 1.02 * found["max_utilization"]
    files = [DATA / f"repetita/rf1755.{kind}" for kind in ("graph", "demands")]
    found = solve(*files, "--scale", 3, "--on-overload", "shed")
    yield "repetita/rf1755.graph", "shed_volume at scale 3", "LP bound", found["shed_lower_bound"]


def zoo():
    for seed in (1, 2, 3):
        files = save_pair(f"zoo/mesh{seed}", generate(10 + 3 * seed, 0.8, degree=5, seed=seed))
        found = solve(*files, "--survive", "link", "--objective", "worst-utilization")
        yield f"zoo/mesh{seed}.graph", "worst_utilization", "best known", found["worst_utilization"]
        yield f"zoo/mesh{seed}.graph", "worst_utilization", "failure bound", found[
            "worst_lower_bound"
        ]
        network = generate(15, 0.3, seed=seed)
        network["demands"][0]["volume"] = 1.2 * max(arc["capacity"] for arc in network["arcs"])
        found = solve(*save_pair(f"zoo/large{seed}", network), *PEAK, "--max-paths", 16)
        yield f"zoo/large{seed}.graph", "max_utilization", "LP bound", found["lower_bound"]


def day():
    network, choices = generate(12, 0.07), random.Random(1)
    save("abilene/network.json", network)
    rows, optima = [], []
    for step in range(DAY_STEPS):
        wave = 0.8 + 0.2 * math.sin(2 * math.pi * step / DAY_STEPS)
        now = scaled(network, lambda _: wave * choices.uniform(0.95, 1.05))
        time = (datetime(2024, 1, 1) + timedelta(days=step / DAY_STEPS)).strftime(
            "%Y-%m-%dT%H:%M:%SZ"
        )
        rows += [(time, d["source"], d["target"], d["volume"]) for d in now["demands"]]
        found = solve(
            save("abilene/step.json", now), "--scale", 12, "--objective", "congestion", seconds=0.2
        )
        optima.append((step, found["congestion"]))
    save_table("abilene/day.csv", ["time", "source", "target", "volume"], rows)
    save_table("abilene/optimum.csv", ["step", "congestion"], optima)


def challenge():
    network, choices = generate(50, 0.6, 200), random.Random(1)
    number = {node["id"]: i for i, node in enumerate(network["nodes"])}
    links = [
        {
            "id": i,
            "from": number[arc["source"]],
            "to": number[arc["target"]],
            "metric": arc["cost"],
            "capacity": arc["capacity"],
        }
        for i, arc in enumerate(network["arcs"])
    ]
    nodes = [{"name": name, "id": i} for name, i in number.items()]
    demands = [
        {
            "v": [d["volume"], d["volume"] * choices.uniform(0.5, 1.5)],
            "s": number[d["source"]],
            "t": number[d["target"]],
        }
        for d in network["demands"]
    ]
    save(
        "roadef/generated-net.json",
        {"directed": True, "multigraph": False, "nodes": nodes, "links": links},
    )
    save("roadef/generated-tm.json", {"num_time_slots": 2, "demands": demands})
    scenario = {
        "max_segments": 6,
        "budget": [{"t": 1, "value": 20}],
        "interventions": [{"t": 1, "links": [0]}],
    }
    save("roadef/generated-scenario.json", scenario)
    prefix = DATA / "roadef/generated"
    found = check_challenge(
        prefix, fluxo_json("schedule", *challenge_files(prefix), "--time-limit", 2)
    )
    save_table(
        "roadef/best.csv",
        ["instance", "team", *range(1, 21)],
        [["generated", "Fluxo", *found[:20]]],
    )


def backbones():
    for name, nodes, degree in (("Kdl", 754, 4), ("ASN2k", 1739, 5)):
        save(f"formats/node-link/{name}.json", {**generate(nodes, 0.5, 1, degree), "demands": []})


def main():
    # It is written last, and tells the benchmark what these are.
    if not (mark := DATA / "stand-ins").exists():
        print(f"Making the networks in {DATA}. That takes about a minute.", flush=True)
        references = [*small_sets(), *isp_maps(), *zoo()]
        day()
        challenge()
        backbones()
        save_table("references.csv", ["instance", "objective", "kind", "value"], references)
        save_table("fronts.csv", ["instance", "cost", "congestion"], [])
        mark.touch()


if __name__ == "__main__":
    main()
