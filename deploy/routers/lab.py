"""Six FRR routers under Fluxo, in network namespaces of their own. With no command it starts them,
overloads a link, and fails one. They then stay up for you to try things."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from closed_loop import ClosedLoop
from frr_config import Link
from frr_network import FrrNetwork, wait_until, why_unavailable

MAP = r"""
      .--- r2 ---.        The IGP takes r1 to r6 by r2.
    r1 --- r3 --- r6      Each link has 10,000 Mbit/s.
      '- r4 - r5 -'
"""
LINKS = [
    Link("r1", "r2"),
    Link("r1", "r3", metric=12),
    Link("r1", "r4"),
    Link("r4", "r5"),
    Link("r2", "r6"),
    Link("r3", "r6", metric=12),
    Link("r5", "r6"),
]
ROUTERS = sorted({end for link in LINKS for end in (link.a, link.b)})
# In Mbit/s.
TRAFFIC = {("r1", "r6"): 2000, ("r2", "r6"): 6000, ("r3", "r2"): 1000, ("r6", "r1"): 3000}
RISE = {("r1", "r6"): 5000}
POLICY = ("--forwarding=segments", "--objective=steered", "--utilization-ceiling=90%")
NEXT = """
== The lab is still running. Try next:

  deploy/lab restore r3 r6            # the link is back; `fail` takes one down
  deploy/lab traffic r1 r6 2000       # the traffic falls, and some seconds later the policy goes
  deploy/lab fluxo installed          # any fluxo command
  deploy/lab vtysh r1 'show sr-te policy'
  deploy/lab log pcep

  deploy/lab stop"""


def new_lab(name: str | None, programs: Path) -> ClosedLoop:
    return ClosedLoop(FrrNetwork(LINKS, pathd=dict.fromkeys(ROUTERS, ""), name=name), programs)


def wait_for_traffic(lab: ClosedLoop, megabits: dict[tuple[str, str], int]) -> None:
    def arrived() -> bool:
        demands = lab.ask("network")["demands"]
        volumes = {(one["source"], one["target"]): round(one["volume"]) for one in demands}
        return megabits.items() <= volumes.items()

    lab.set_traffic(megabits)
    wait_until(arrived, "the traffic to arrive")


def demonstrate(lab: ClosedLoop) -> None:
    def step(title: str) -> None:
        print(f"\n== {title}", flush=True)

    def show(*arguments: str) -> None:
        print(f"$ fluxo {' '.join(arguments)}\n{lab.fluxo(*arguments)}", flush=True)

    def show_policies() -> None:
        wait_until(lambda: lab.installed() and lab.is_in_step(), "the routers' reports")
        show("routes", "--steered")
        show("installed")
        for router in sorted({name.partition(">")[0] for name in lab.installed()}):
            policies = lab.network.vtysh(router, "show sr-te policy")
            print(f"{router}# show sr-te policy\n{policies.rstrip()}\n")
        show("arcs", "--top", "3")

    step(f"Starting six routers, the daemon, Prometheus and the connectors\n{MAP}")
    lab.network.start()
    lab.start(*POLICY)
    step("The topology has come from IS-IS, and the traffic comes from Prometheus")
    wait_for_traffic(lab, TRAFFIC)
    show("arcs", "--top", "3")

    step("The traffic from r1 to r6 rises: on the IGP's paths, r2 to r6 would be at 110%")
    wait_for_traffic(lab, RISE)
    show_policies()
    print("FRR shows a policy as Inactive where the kernel has no MPLS routing.")

    step("The link from r3 to r6 fails")
    lab.network.fail_link("r3", "r6")
    wait_until(lambda: any(arc["down"] for arc in lab.ask("arcs")["arcs"]), "the failure to arrive")
    show_policies()
    print(NEXT)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser("deploy/lab", description=__doc__)
    top.add_argument("--programs", type=Path, help=argparse.SUPPRESS)
    top.add_argument("--name", default="fluxo-lab", help="starts the names of its namespaces")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")
    commands.add_parser("stop", help="remove all of it")
    commands.add_parser("fluxo", help="run a fluxo command on its daemon", add_help=False)
    vtysh = commands.add_parser("vtysh", help="run commands on a router, or open its shell")
    vtysh.add_argument("router", choices=ROUTERS)
    vtysh.add_argument("lines", nargs="*", metavar="COMMAND")
    log = commands.add_parser("log", help="print a program's log")
    log.add_argument("program", choices=["fluxod", "pcep", "frr", "traffic", "prometheus"])
    for name, text in (
        ("fail", "fail the link between two routers"),
        ("restore", "bring it back"),
        ("traffic", "set the traffic from one router to another"),
    ):
        commands.add_parser(name, help=text).add_argument("ends", nargs=2, choices=ROUTERS)
    commands.choices["traffic"].add_argument("megabits", type=float)
    return top


def carry_out(lab: ClosedLoop, arguments: argparse.Namespace, rest: list[str]) -> int:
    network = lab.network
    if arguments.command in (None, "stop"):
        network.stop()
        if arguments.command is None:
            demonstrate(lab)
            network.keep()
    elif not network.folder.exists():
        raise RuntimeError("the lab is not running; deploy/lab starts it")
    elif arguments.command == "fluxo":
        return subprocess.call(lab.fluxo_command(*rest))
    elif arguments.command == "vtysh":
        return subprocess.call(network.vtysh_command(arguments.router, *arguments.lines))
    elif arguments.command == "log":
        print(lab.log(arguments.program), end="")
    elif arguments.command == "traffic":
        source, target = arguments.ends
        lab.set_traffic({(source, target): arguments.megabits})
    elif not any({link.a, link.b} == set(arguments.ends) for link in LINKS):
        raise RuntimeError(f"no link joins {' and '.join(arguments.ends)}\n{MAP}")
    else:
        (network.fail_link if arguments.command == "fail" else network.restore_link)(
            *arguments.ends
        )
    return 0


def main() -> int:
    arguments, rest = parser().parse_known_args()
    if rest and arguments.command != "fluxo":
        parser().error(f"unrecognized arguments: {' '.join(rest)}")
    try:
        if os.geteuid() != 0:
            raise RuntimeError("it needs root, to make network namespaces")
        if reason := why_unavailable():
            raise RuntimeError(reason)
        return carry_out(new_lab(arguments.name, arguments.programs), arguments, rest)
    except (RuntimeError, TimeoutError) as error:
        print(f"deploy/lab: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
