"""Where real routers would send traffic: by their own tables, with no word from Fluxo."""

import collections
import json
import re


class Forwarding:
    def __init__(self, network):
        self.routers = network.routers
        self.tables = {
            name: json.loads(network.vtysh(name, "show ip route json")) for name in self.routers
        }
        self.neighbours = {
            name: network.vtysh(name, "show isis neighbor detail") for name in self.routers
        }

    def across(self, router, interface):
        return next(p.neighbour for p in self.routers[router].ports if p.interface == interface)

    def next_hops(self, router, target):
        routes = self.tables[router][f"{self.routers[target].router_id}/32"]
        (route,) = (route for route in routes if route.get("selected"))
        hops = [hop["interfaceName"] for hop in route["nexthops"] if hop.get("active")]
        return [self.across(router, interface) for interface in hops]

    def adjacency(self, router, label):
        for text in self.neighbours[router].split("Interface: ")[1:]:
            if re.search(rf"Adjacency-SID: {label}\b", text):
                return self.across(router, text.partition(",")[0])
        raise AssertionError(f"{router} has no adjacency with the label {label}")

    def carry(self, router, labels, volume, loads):
        """Adds to the loads by pair of routers, and returns the routers where the traffic ends."""
        if not labels:
            return {router}
        node = next((r.name for r in self.routers.values() if r.node_sid == labels[0]), None)
        if node == router:
            return self.carry(router, labels[1:], volume, loads)
        hops = self.next_hops(router, node) if node else [self.adjacency(router, labels[0])]
        ends = set()
        for hop in hops:
            loads[router, hop] += volume / len(hops)
            ends |= self.carry(hop, labels if node else labels[1:], volume / len(hops), loads)
        return ends

    def loads(self, demands, stacks):
        """A demand that has no stack goes by its target's own label."""
        loads = collections.Counter()
        for demand in demands:
            labels = stacks.get(demand["id"]) or [self.routers[demand["target"]].node_sid]
            ends = self.carry(demand["source"], labels, demand["volume"], loads)
            assert ends == {demand["target"]}, demand
        return {ends: load for ends, load in loads.items() if load}
