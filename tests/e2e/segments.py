"""A small network with a tie in its IGP, and ways to read and follow routes with segments."""

from programs import Watcher, as_dict
from reference import check, check_rollout

SEGMENTS = ["ROUTE_KIND_SEGMENTS"]


def kite(*volumes):
    """Three ways from A to D, with capacity 10, and demands d1, d2, ... from A to D.

    The IGP splits evenly between B and C. The way through E has twice their metric and cost.
    """
    costs = {"AB": 1, "BD": 1, "AC": 1, "CD": 1, "AE": 2, "ED": 2}
    return {
        "name": "kite",
        "nodes": [{"id": node} for node in "ABCDE"],
        "arcs": [
            {"id": arc, "source": arc[0], "target": arc[1], "capacity": 10, "cost": cost}
            | {"igp_metric": cost, "delay_ms": cost}
            for arc, cost in costs.items()
        ],
        "demands": [
            {"id": f"d{i}", "source": "A", "target": "D", "volume": volume}
            for i, volume in enumerate(volumes, 1)
        ],
    }


def full_kite():
    """The IGP overloads it. The only way out is to steer d3 through E."""
    return kite(14, 3, 7)


def spelt(segments):
    """Such as "E D". Nodes have one letter, and arcs more."""
    return " ".join(segment.get("node") or segment["arc"] for segment in segments)


def lists(routing):
    return {route["demand"]: spelt(route.get("segments", [])) for route in routing["routes"]}


def steered(routing):
    """The lists of the demands to D that are not the IGP's own route."""
    return {demand: text for demand, text in lists(routing).items() if text != "D"}


def checked(daemon, routing):
    check(daemon.network(), routing, policy=as_dict(daemon.status().policy))
    return routing


def settled(daemon):
    return checked(daemon, daemon.settle())


def start(daemon, network, **policy):
    """Loads the network under forwarding segments, with no hold. Returns the settled routing."""
    daemon.understands = SEGMENTS
    daemon.set_policy(**{"forwarding": "FORWARDING_SEGMENTS", "flap_hold_seconds": 0, **policy})
    daemon.load(network)
    return settled(daemon)


def arc_loads(daemon):
    return {arc["arc"]: arc["load"] for arc in daemon.json("arcs")["arcs"] if arc["load"]}


def words(result):
    return " ".join(result.stdout.split())


class Follower(Watcher):
    """A watcher that checks every routing and every rollout of the changes that it makes."""

    def __init__(self, daemon):
        super().__init__(daemon)
        self.daemon = daemon
        self.catch_up(daemon.settle())
        self.deltas = []

    def apply(self, *changes, **fields):
        """Returns the first routing that answers the changes, and the last."""
        self.daemon.apply(*changes, **fields)
        last, network = self.daemon.settle(), self.daemon.network()
        routings, self.deltas = [], []
        while self.position.version < int(last["version"]):
            before = self.routing()
            self.deltas.append(delta := as_dict(self.next()))
            check_rollout(network, before, delta["routing"], delta.get("rollout", {}))
            routings.append(checked(self.daemon, self.routing()))
        self.catch_up(last)
        return routings[0], last

    def installed(self):
        """The demands in the deltas of the last apply()."""
        return [route["demand"] for delta in self.deltas for route in delta["routing"]["routes"]]
