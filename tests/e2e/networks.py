"""Networks and changes for the tests."""

import copy
import json

from programs import EXAMPLES


def backbone(scale=1):
    network = json.loads((EXAMPLES / "backbone.json").read_text())
    for demand in network["demands"]:
        demand["volume"] *= scale
    return network


def diamond(*volumes):
    """A --1--> B --1--> D and A --2--> C --2--> D, with capacity 10, and demands from A to D."""
    costs = {"AB": 1, "BD": 1, "AC": 2, "CD": 2}
    return {
        "name": "diamond",
        "nodes": [{"id": node} for node in "ABCD"],
        "arcs": [
            {"id": arc, "source": arc[0], "target": arc[1], "capacity": 10, "cost": cost}
            for arc, cost in costs.items()
        ],
        "demands": [
            {"id": f"d{i}", "source": "A", "target": "D", "volume": volume}
            for i, volume in enumerate(volumes, 1)
        ],
    }


def parallel(capacities, *volumes):
    """Links AB1, AB2, ... from A to B, each dearer than the last, and demands d1, d2, ..."""
    return {
        "nodes": [{"id": "A"}, {"id": "B"}],
        "arcs": [
            {"id": f"AB{i}", "source": "A", "target": "B", "capacity": capacity, "cost": i}
            for i, capacity in enumerate(capacities, 1)
        ],
        "demands": [
            {"id": f"d{i}", "source": "A", "target": "B", "volume": volume}
            for i, volume in enumerate(volumes, 1)
        ],
    }


def constrained_backbone(random):
    network = backbone()
    for arc in network["arcs"]:
        arc["tags"] = ["land"] if "channel" not in arc.get("risk_groups", []) else ["sea"]
    for demand in network["demands"]:
        others = [n["id"] for n in network["nodes"] if n["id"] not in demand.values()]
        choices = {
            "max_delay_ms": random.choice([12, 20, 25]),
            "max_hops": random.choice([3, 4]),
            "avoid_tags": ["sea"],
            "require_tags": ["land"],
            "avoid_nodes": [random.choice(others)],
            "protection": "PROTECTION_" + random.choice(["LINK", "NODE", "RISK_GROUP", "ALL"]),
        }
        demand.update({key: value for key, value in choices.items() if random.random() < 0.15})
        demand["priority"] = random.randrange(3)
    return network


def igp_backbone(random):
    """Its few metrics leave many ties, and some of its demands have a constraint."""
    network = backbone()
    metrics = {arc["link"]: random.randint(1, 3) for arc in network["arcs"]}
    for arc in network["arcs"]:
        arc["igp_metric"] = metrics[arc["link"]]
        arc["tags"] = ["sea"] if "channel" in arc.get("risk_groups", []) else []
    for demand in random.sample(network["demands"], 12):
        others = [n["id"] for n in network["nodes"] if n["id"] not in demand.values()]
        choices = {
            "max_delay_ms": 25,
            "max_hops": 4,
            "avoid_tags": ["sea"],
            "avoid_nodes": [random.choice(others)],
        }
        demand.update([random.choice(list(choices.items()))])
    return network


def bulky(demands):
    """A diamond whose long names make each route about 1 kB."""
    network = diamond(*[1e-6] * demands)
    for demand in network["demands"]:
        demand["id"] += "-" * 1000
    return network


def set_volume(demand, volume):
    return {"set_demand": {"id": demand, "volume": volume}}


def set_link(name, **fields):
    return {"update_link": {"name": name, **fields}}


def random_change(network, random):
    """Returns a valid batch, and the network after it."""
    network = copy.deepcopy(network)
    node = random.choice(network["nodes"])
    arc = random.choice(network["arcs"])
    demand = random.choice(network["demands"])
    name = f"new{random.getrandbits(48)}"
    ends = {end: random.choice(network["nodes"])["id"] for end in ("source", "target")}
    down = random.random() < 0.3
    kind = random.randrange(8)
    if kind == 0:
        node["down"] = down
        change = {"update_node": {"id": node["id"], "down": down}}
    elif kind <= 2:
        for member in network["arcs"]:
            if member["link"] == arc["link"]:
                member["down"] = down
        change = set_link(arc["link"], down=down)
    elif kind == 3:
        network["arcs"].remove(arc)
        network["arcs"].append({"id": name, **ends, "capacity": 40000, "cost": 5, "link": name})
        return [{"remove_arc": arc["id"]}, {"add_arc": network["arcs"][-1]}], network
    elif kind == 4:
        network["demands"].remove(demand)
        network["demands"].append({"id": name, **ends, "volume": random.uniform(0, 9000)})
        return [{"remove_demand": demand["id"]}, {"add_demand": network["demands"][-1]}], network
    elif kind == 5:
        arc.update(capacity=random.choice([0, 20000, 100000]), cost=random.randrange(30))
        change = {"update_arc": {key: arc[key] for key in ("id", "capacity", "cost")}}
    else:
        demand["volume"] = random.uniform(0, 20000)
        change = set_volume(demand["id"], demand["volume"])
    return [change], network
