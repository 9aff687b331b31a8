"""The PCEP connector with real FRR routers, and with many scripted ones."""

import contextlib
import json
import os
import re
import resource
import statistics
import time
from datetime import datetime
from pathlib import Path

import frr_routers
import live
from pcep_routers import Pce, Router, load
from programs import BUILD, wait_for
from report import milliseconds, say, table, verdicts

# frr_routers has put their folder on the path.
from closed_loop import ClosedLoop
from lab import LINKS, POLICY, RISE, ROUTERS, TRAFFIC, wait_for_traffic

POLICIES = 5000
SESSIONS = (40, 25)


@contextlib.contextmanager
def running_lab(pathd):
    with frr_routers.FrrNetwork(LINKS, pathd=dict.fromkeys(pathd, "")) as network:
        lab = ClosedLoop(network, BUILD / "bin")
        lab.start(*POLICY, "--flap-hold=0")
        wait_for(lambda: lab.log("pcep").count("has listed") == len(pathd))
        yield lab


def processor_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def many_policies():
    with running_lab(["r1"]) as lab:
        wait_for_traffic(lab, TRAFFIC)
        pathd = lab.network.pid("r1", "pathd")

        def counts():
            return lab.ask("status")["installations"]

        def row(title, avoided, expected):
            ends = {"source": "r1", "target": "r6", "volume": 0.01}
            changes = [
                {"set_demand": {"id": f"d{n}", "color": 1000 + n, "avoid_nodes": avoided, **ends}}
                for n in range(POLICIES)
            ]
            (lab.folder / "changes.json").write_text(json.dumps({"changes": changes}))
            start, busy = time.monotonic(), processor_seconds(pathd)
            lab.fluxo("apply", str(lab.folder / "changes.json"))

            def reported():
                time.sleep(0.1)
                now = counts()
                assert now["refused"] == 0, lab.log("pcep")[-2000:]
                waiting = now["planned"] + now["pending"]
                return not waiting and now["accepted"] + now["active"] == expected

            wait_for(reported, patience=1200)
            took = time.monotonic() - start
            shown = lab.network.vtysh("r1", "show sr-te policy").count("fluxo-")
            results.append(shown == expected)
            return [
                title,
                *map(milliseconds, (took, processor_seconds(pathd) - busy)),
                f"{shown:,}",
            ]

        results = []
        work = (
            ("create", {"names": ["r2"]}, POLICIES),
            ("update", {"names": ["r2", "r3"]}, POLICIES),
            ("remove", {"names": []}, 0),
        )
        header = ["change", "until all are reported", "pathd's processor time", "policies it shows"]
        table(f"{POLICIES:,} policies in one pathd", header, (row(*one) for one in work))
        lasted = "has ended" not in lab.log("pcep") and lab.network.pid("r1", "pathd") == pathd
        verdicts((all(results) and lasted, "pathd takes them all, in one session"))


def logged_time(lab, pattern):
    stamp = re.findall(rf"^(\S+) .*{pattern}", lab.log("pcep"), re.M)[-1]
    return datetime.fromisoformat(stamp).timestamp()


def failure_to_report():
    with running_lab(ROUTERS) as lab:
        wait_for_traffic(lab, TRAFFIC)
        wait_for(lab.is_in_step)
        wait_for_traffic(lab, RISE)

        def stacks():
            found = lab.installed().values()
            return [one["reported_labels"] for one in found if one["reported_labels"]]

        def trial():
            wait_for(lambda: lab.is_in_step() and stacks())
            before = stacks()
            # The last link of the policy's path, which is by r3 or else by r4 and r5.
            link = ("r3" if lab.network.routers["r3"].node_sid in before[0] else "r5", "r6")
            time.sleep(2)  # IS-IS sends no new LSP within a second of the last.
            start = time.time()
            lab.network.fail_link(*link)
            wait_for(lambda: stacks() not in ([], before))
            end = time.time()
            entry = lab.ask("history", "--no-traffic", "--top=1")["entries"][0]
            applied = datetime.fromisoformat(entry["time"]).timestamp()
            sent = logged_time(lab, ": (?:update|create) ")
            lab.network.restore_link(*link)
            wait_for(lambda: not any(arc["down"] for arc in lab.ask("arcs")["arcs"]))
            lab.network.wait_until_converged()
            return applied - start, sent - applied, end - sent, end - start

        stages = (
            "IS-IS floods it, and the next poll reaches the daemon",
            "the daemon reroutes, and the connector sends the update",
            "the router's report shows in `fluxo installed`",
            "in all",
        )
        times = zip(*(trial() for _ in range(10)))
        rows = [
            [stage, milliseconds(statistics.median(values)), milliseconds(max(values))]
            for stage, values in zip(stages, times)
        ]
        header = ["stage", "median", "worst"]
        table("From a link's failure to the router's report (10 failures)", header, rows)


def torus(width, height, colors):
    """Each router has some policies that go round its neighbour."""

    def name(x, y):
        return f"{x % width}.{y % height + 1}"

    places = [(x, y) for x in range(width) for y in range(height)]
    nodes = [
        {"id": name(*at), "router_id": f"127.1.{name(*at)}", "node_sid": 16000 + number}
        for number, at in enumerate(places)
    ]
    ends = [
        (name(x, y), name(x + dx, y + dy))
        for x, y in places
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1))
    ]
    arcs = [
        {"id": f"{a}>{b}", "source": a, "target": b, "capacity": 1000, "adjacency_sid": 24000 + n}
        for n, (a, b) in enumerate(ends)
    ]
    demands = [
        {"id": f"{name(x, y)}/{color}", "source": name(x, y), "target": name(x + 2, y)}
        | {"volume": 1, "color": color, "avoid_nodes": [name(x + 1, y)]}
        for x, y in places
        for color in range(1, colors + 1)
    ]
    return {
        "nodes": [{**node, "max_segments": 8} for node in nodes],
        "arcs": arcs,
        "demands": demands,
    }


def many_sessions():
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
    network = torus(*SESSIONS, colors=5)
    routers = [Router(node["router_id"]) for node in network["nodes"]]
    with live.running_daemon() as daemon, contextlib.ExitStack() as stack:
        load(daemon, network)
        daemon.settle()
        pce = stack.enter_context(Pce(daemon))

        def row(title, work):
            start, busy = time.monotonic(), processor_seconds(pce.process.pid)
            work()
            took, busy = time.monotonic() - start, processor_seconds(pce.process.pid) - busy
            status = Path(f"/proc/{pce.process.pid}/status").read_text()
            memory = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6
            return [title, *map(milliseconds, (took, busy)), f"{memory:.0f} MB", int(pce.changes())]

        def connect():
            for router in routers:
                stack.enter_context(router).connect(pce)
            wait_for(lambda: pce.metric("fluxo_connect_pcep_paths") == len(network["demands"]))
            wait_for(lambda: daemon.status().installations.active == len(network["demands"]))

        header = ["work", "time", "its processor time", "its most memory", "changes sent so far"]
        rows = [row("all connect, and get 5 policies each", connect)]
        rows += [row("a minute at rest", lambda: time.sleep(60))]
        pce.kill()
        pce.start()
        rows += [row("after a restart, all connect and list theirs", connect)]
        table(f"The connector with {len(routers):,} scripted sessions", header, rows)


def routers():
    if reason := frr_routers.why_unavailable():
        say(f"\nThe benchmarks with FRR are left out: {reason}.")
    else:
        many_policies()
        failure_to_report()
    many_sessions()
