"""Checks a workload's record against the seven guarantees, with none of the daemon's code."""

import bisect
import functools
import itertools
import math
from collections import Counter, defaultdict

from igp import Igp
from programs import in_order
from reference import (
    check,
    check_rollout,
    check_route,
    excess,
    footprint,
    loads,
    moved,
    usable_arcs,
)
from workload import GHOST


def changed(network, changes):
    arcs, demands = list(network["arcs"]), list(network["demands"])
    for ((kind, fields),) in (change.items() for change in changes):
        if kind == "update_link":
            edits = {key: value for key, value in fields.items() if key != "name"}
            arcs = [{**arc, **edits} if arc["link"] == fields["name"] else arc for arc in arcs]
        else:
            place = [demand["id"] for demand in demands].index(fields["id"])
            volume = fields.get("volume", demands[place]["volume"] * fields.get("factor", 1))
            demands[place] = {**demands[place], "volume": volume}
    return {**network, "arcs": arcs, "demands": demands}


def essence(network):
    arcs = {
        arc["id"]: (
            arc["capacity"],
            arc.get("down", False),
            arc.get("drained", False),
            arc.get("igp_metric"),
        )
        for arc in network["arcs"]
    }
    return arcs, {demand["id"]: demand["volume"] for demand in network["demands"]}


def overloaded(network, routing):
    capacities = {arc["id"]: arc["capacity"] for arc in network["arcs"]}
    return {a for a, load in loads(network, routing).items() if load > capacities[a] * (1 + 1e-9)}


def by_demand(routing):
    return {route["demand"]: route for route in routing["routes"]}


class Ground:
    """One revision's network, on which routes are tried."""

    def __init__(self, network):
        self.igp = Igp(usable_arcs(network))
        self.demands = {demand["id"]: demand for demand in network["demands"]}

    def check(self, route):
        return check_route(self.igp, self.demands[route["demand"]], route)

    def footprint(self, route):
        return footprint(self.igp, self.demands[route["demand"]], route)

    def forces_off(self, route):
        """Whether it has failed, breaks a constraint, has a stale list or crosses a drain."""
        try:
            return any(self.igp.arcs[name].get("drained") for name in self.check(route))
        except AssertionError:
            return True


class Verdict:
    """Each guarantee is a method that asserts it."""

    GUARANTEES = ("atomic", "durable", "valid", "honest", "gap_free", "calm", "harmless")

    def __init__(self, record, stale_reads=False):
        self.record = record
        self.stale_reads = stale_reads
        self.applied = sorted(
            (w for w in record.writes if w.answered_at), key=lambda w: w.answers[0]
        )
        # What each revision must be, from the acknowledged writes alone.
        self.networks = {record.first_revision: (network := record.first_network)}
        for write in self.applied:
            self.networks[write.answers[0]] = network = changed(network, write.changes)
        self.sightings = [
            routing for _, routing in itertools.chain(record.routings, *record.watches)
        ]
        self.sightings += record.last_routings
        self.versions = {
            int(routing["version"]): routing
            for routing in self.sightings
            if int(routing["revision"]) >= record.first_revision
        }

    def broken(self):
        """The guarantees that do not hold, each with its error."""
        found = {}
        for name in self.GUARANTEES:
            try:
                getattr(self, name)()
            except (AssertionError, KeyError) as error:
                found[name] = error
        return found

    def atomic(self):
        for write in self.record.writes:
            if GHOST in write.changes:
                assert write.answers in (["NOT_FOUND"], ["ABORTED"]), write
            elif write.answered_at:
                assert len(set(write.answers)) == 1, write
                assert write.expected_revision in (None, write.answers[0] - 1), write
            else:
                assert write.answers == ["ABORTED"] and write.expected_revision, write
        assert self.record.writes[-1].answered_at, "a compare-and-set was wrongly refused"
        for revision, network in self.record.networks:
            assert revision < self.record.first_revision or essence(network) == essence(
                self.networks[revision]
            ), revision

    def durable(self):
        last = self.record.networks[-1][0]
        assert [write.answers[0] for write in self.applied] == [
            *range(self.record.first_revision + 1, last + 1)
        ]
        for routing in self.sightings:
            assert in_order(routing) == in_order(
                self.versions.get(int(routing["version"]), routing)
            ), routing["version"]
        answered = sorted((write.answered_at, write.answers[0]) for write in self.applied)
        newest = [0, *itertools.accumulate((revision for _, revision in answered), max)]
        for asked, routing in [] if self.stale_reads else self.record.routings:
            assert int(routing["revision"]) >= newest[bisect.bisect(answered, (asked,))]

    def valid(self):
        for routing in self.versions.values():
            ground = Ground(self.networks[int(routing["revision"])])
            for route in routing["routes"]:
                ground.check(route)

    def honest(self):
        for routing in self.versions.values():
            check(self.networks[int(routing["revision"])], routing, policy=self.record.policy)
        for version, network, before, _, _ in self.updates:
            if version in self.record.rollouts:
                check_rollout(network, before, *self.record.rollouts[version])

    def gap_free(self):
        for seen in self.record.watches:
            assert seen[0][0] and in_order(seen[-1][1]) == in_order(self.record.last_routings[0])
            for (_, before), (snapshot, after) in itertools.pairwise(seen):
                step = int(after["version"]) - int(before["version"])
                assert step == 1 or (snapshot and step > 1), after["version"]
        # A delta has only what is to be installed, and so no shift that the IGP makes.
        for version, _, before, _, _ in self.updates:
            if version in self.record.rollouts:
                old, changes = by_demand(before), self.record.rollouts[version][0]
                assert all(
                    old.get(route["demand"]) != route for route in changes["routes"]
                ), version

    @functools.cached_property
    def updates(self):
        """Each (version, network, routing before, routing after, demands that chose to move)."""
        found = []
        for version, after in self.versions.items():
            if before := self.versions.get(version - 1):
                network = self.networks[int(after["revision"])]
                ground, old = Ground(network), by_demand(before)
                chosen = {d for d in moved(before, after) if not ground.forces_off(old[d])}
                found.append((version, network, before, after, chosen))
        return found

    @functools.cached_property
    def chosen_moves(self):
        """How many there are in each revision."""
        moves = Counter()
        for _, _, _, after, chosen in self.updates:
            moves[after["revision"]] += len(chosen)
        return moves

    @functools.cached_property
    def overloaded_on_the_way(self):
        """For each version with chosen moves from a routing that fits, the arcs they overload."""
        found = {}
        for version, network, before, after, chosen in self.updates:
            if chosen and version in self.record.rollouts and not overloaded(network, before):
                changes, rollout = self.record.rollouts[version]
                check_rollout(network, before, changes, rollout)
                ground, old, new = Ground(network), by_demand(before), by_demand(after)
                entered = {
                    arc
                    for d in chosen
                    for arc in excess(ground.footprint(new[d]), ground.footprint(old[d]))
                }
                unsafe = {entry["arc"] for entry in rollout["unsafe_arcs"]}
                # A repair may end in overload, which a chosen move then only eases.
                lasting = (
                    overloaded(network, after) if len(chosen) < len(moved(before, after)) else set()
                )
                found[version] = unsafe & entered - lasting
        return found

    def calm(self):
        assert max(self.chosen_moves.values()) <= self.record.policy["max_moves"], self.chosen_moves
        for version, arcs in self.overloaded_on_the_way.items():
            assert not arcs, version
        assert self.record.last_routings[0] == self.record.last_routings[1]

    def harmless(self):
        for _, network in self.record.networks:
            assert "ghost" not in essence(network)[1]
        # A what-if starts from a published routing. Where all of a revision's were seen, it is one.
        costs = defaultdict(list)
        incomplete = set()
        for version, routing in self.versions.items():
            costs[int(routing["revision"])].append(routing["summary"]["cost"])
            if not {version - 1, version + 1} <= self.versions.keys():
                incomplete.add(int(routing["revision"]))
        known = costs.keys() - incomplete
        starts = [(r, summary["cost"]) for r, summary in self.record.what_ifs if r in known]
        assert starts, "no what-if could be checked"
        for revision, start in starts:
            assert any(math.isclose(start, cost) for cost in costs[revision]), revision

    def __str__(self):
        return (
            f"{len(self.applied)} of {len(self.record.writes)} writes applied, "
            f"{len(self.versions)} versions, {len(self.record.routings)} reads, "
            f"{len(self.record.what_ifs)} what-ifs"
        )
