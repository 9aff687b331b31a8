#!/usr/bin/python3
"""An example controller. It follows fluxod, and keeps a table of the paths that are installed.

It prints what it does as lines of JSON. Put your own signalling into Routers.
"""

from __future__ import annotations

import argparse
import json
from typing import Iterable

import fluxo
from fluxo.v1.routing_pb2 import Route, Segment
from fluxo.v1.service_pb2 import WatchRoutingResponse


def say(**event: object) -> None:
    print(json.dumps(event), flush=True)


def lists_of(**lists: Iterable[Segment]) -> dict[str, object]:
    """Leaves out those that are empty."""
    return {
        name: [{"arc": step.arc} if step.arc else {"node": step.node} for step in segments]
        for name, segments in lists.items()
        if segments
    }


def paths_of(route: Route) -> dict[str, object]:
    """A split route has no arcs of its own: each of its parts takes a share of the traffic.

    Nor has a route that follows the IGP: its segments say where it goes.
    """
    if route.parts:
        return {
            "parts": [
                {"share": part.share, "arcs": list(part.arcs), **lists_of(segments=part.segments)}
                for part in route.parts
            ]
        }
    lists = lists_of(segments=route.segments, backup_segments=route.backup_segments)
    return {"arcs": list(route.arcs), "backup_arcs": list(route.backup_arcs), **lists}


class Routers:
    """Stands for the network. Each method returns once the routers have done as told."""

    def __init__(self) -> None:
        self.table: dict[str, Route] = {}

    def tear_down(self, demands: Iterable[str]) -> None:
        if gone := [demand for demand in demands if self.table.pop(demand, None) is not None]:
            say(tear_down=gone)

    def install(self, routes: list[Route]) -> None:
        """Make-before-break: sets up the new paths, moves the traffic, and removes the old ones."""
        self.table.update((route.demand, route) for route in routes)
        say(install={route.demand: paths_of(route) for route in routes})


def follow(update: WatchRoutingResponse, routers: Routers) -> None:
    routing = update.routing
    routes = {route.demand: route for route in routing.routes}
    if update.snapshot:
        # A snapshot has no steps, since the daemon cannot know what is installed.
        routers.tear_down(sorted(routers.table.keys() - routes.keys()))
        if changed := [
            route for route in routing.routes if routers.table.get(route.demand) != route
        ]:
            routers.install(changed)
    else:
        routers.tear_down([*update.removed_demands, *(entry.demand for entry in routing.unrouted)])
        if update.rollout.unsafe_arcs:
            say(unsafe_arcs={entry.arc: entry.utilization for entry in update.rollout.unsafe_arcs})
        for step in update.rollout.steps:
            routers.install([routes[demand] for demand in step.demands])
    say(version=routing.version, revision=routing.revision, installed=len(routers.table))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--server", help="HOST:PORT,... (default: $FLUXO_SERVER, or 127.0.0.1:7440)"
    )
    routers = Routers()
    with fluxo.Client(parser.parse_args().server, understands=["split", "segments"]) as client:
        for update in client.watch():
            follow(update, routers)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        pass
