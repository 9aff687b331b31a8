"""The whole loop on real FRR routers: topology in, traffic in, policies out."""

import contextlib
import json
import re
import secrets
import subprocess

import pytest
from forwarding import Forwarding
from frr_routers import Link, routers
from programs import BUILD, PATIENCE, ROOT, wait_for

# frr_routers has put their folder on the path.
from closed_loop import ClosedLoop
from lab import LINKS, POLICY, RISE, ROUTERS, TRAFFIC, wait_for_traffic

CONFIGURED = """\
  segment-list by-hand
   index 10 mpls label 16004
   index 20 mpls label 16005
  exit
  policy color 7 endpoint 10.255.0.5
   name operator
   candidate-path preference 100 name fixed explicit segment-list by-hand
  exit
  policy color 2 endpoint 10.255.0.3
   name asked
   candidate-path preference 100 name CP dynamic
    bandwidth 12500000
    metric bound hc 3
   exit
  exit
"""
ASKED = "pcep/r1/asked-CP"


@contextlib.contextmanager
def closed_loop(links, pathd):
    with routers(links, pathd=pathd) as network:
        lab = ClosedLoop(network, BUILD / "bin")
        try:
            lab.start(*POLICY, "--flap-hold=1")
            yield lab
        except BaseException:
            for name in lab.children.keys() & {"frr", "traffic", "pcep"}:
                print(lab.log(name))
            raise


def own_policies(lab):
    """The names that each router's own command line shows."""
    return {
        (router, name)
        for router in lab.network.pathd
        for name in re.findall(r"fluxo-\S+", lab.network.vtysh(router, "show sr-te policy"))
    }


def assert_routers_have_the_routing(lab):
    """Returns the steered demands' label stacks, as the routers report them."""

    def state():
        if not lab.is_in_step():
            return None
        version = lab.ask("status")["version"]
        installed, demands = lab.installed(), lab.ask("network")["demands"]
        arcs = lab.ask("arcs")["arcs"]
        sources = {demand["id"]: demand["source"] for demand in demands}
        policies = {(sources[name], one["policy"]) for name, one in installed.items()}
        if own_policies(lab) != {one for one in policies if one[1].startswith("fluxo-")}:
            return None
        reported = {name: one["reported_labels"] for name, one in installed.items()}
        loads = Forwarding(lab.network).loads(demands, reported)
        published = {(arc["source"], arc["target"]): arc["load"] for arc in arcs if arc["load"]}
        # The routers' tables follow a failure a little later than their databases do.
        agree = loads == pytest.approx(published) and lab.ask("status")["version"] == version
        return [reported] if agree else None

    (reported,) = wait_for(state)
    return {name: labels for name, labels in reported.items() if name != ASKED}


def changes(lab):
    return re.findall(r": (create|update|remove|claim) ", lab.log("pcep"))


def test_traffic_and_failures_lead_to_policies_in_real_routers():
    # Only an adjacency's label leads across this link.
    links = [*LINKS, Link("r2", "r5", metric=100)]
    with closed_loop(links, dict.fromkeys(ROUTERS, "")) as lab:
        nodes = {node["id"]: node for node in lab.ask("network")["nodes"]}
        for name, router in lab.network.routers.items():
            found = [nodes[name][field] for field in ("router_id", "node_sid", "max_segments")]
            assert found == [router.router_id, router.node_sid, router.msd]
        wait_for_traffic(lab, TRAFFIC)
        assert assert_routers_have_the_routing(lab) == {}

        wait_for_traffic(lab, RISE)
        first = assert_routers_have_the_routing(lab)
        assert len(first) == 1 and lab.ask("status")["summary"]["max_utilization"] <= 0.9

        lab.network.fail_link("r3", "r6")
        wait_for(lambda: sum(arc["down"] for arc in lab.ask("arcs")["arcs"]) == 2)
        assert assert_routers_have_the_routing(lab) not in (first, {})
        assert "update" in changes(lab)
        assert lab.ask("status")["summary"]["max_utilization"] <= 0.9

        wait_for_traffic(lab, TRAFFIC)
        wait_for(lambda: not own_policies(lab))
        assert assert_routers_have_the_routing(lab) == {}

        arcs = lab.ask("network")["arcs"]
        (across,) = (arc for arc in arcs if (arc["source"], arc["target"]) == ("r2", "r5"))
        pinned = {"id": "pinned", "source": "r2", "target": "r5", "volume": 10}
        change = {"add_demand": {**pinned, "pinned_arcs": [across["id"]]}}
        (lab.folder / "pin.json").write_text(json.dumps({"changes": [change]}))
        lab.fluxo("apply", str(lab.folder / "pin.json"))
        assert assert_routers_have_the_routing(lab) == {"pinned": [across["adjacency_sid"]]}


def test_after_each_kill_the_routers_have_the_routing_again():
    with closed_loop(LINKS, {"r1": CONFIGURED, "r2": ""}) as lab:
        wait_for_traffic(lab, {**TRAFFIC, **RISE})
        wait_for(lambda: ASKED in lab.installed())
        (asked,) = (one for one in lab.ask("network")["demands"] if one["id"] == ASKED)
        assert (asked["target"], asked["volume"], asked["max_hops"]) == ("r3", 100, 3)
        before = assert_routers_have_the_routing(lab)
        assert len(before) == 1

        sent = changes(lab)
        lab.kill_program("fluxod")
        lab.start_program("fluxod")
        assert assert_routers_have_the_routing(lab) == before
        assert changes(lab) == sent and "has ended" not in lab.log("pcep")

        lab.kill_program("pcep")
        lab.start_program("pcep")
        wait_for(lambda: lab.log("pcep").count("has listed") == 2)
        # A change that follows shows that none went before it.
        lab.fluxo("demand", "set", "probe", "--source=r1", "--target=r4", "--volume=1", "--color=7")
        lab.fluxo("demand", "set", "probe", "--target=r6", "--avoid-node=r2")
        after = assert_routers_have_the_routing(lab)
        assert changes(lab) == ["create"] and after == {**before, "probe": after["probe"]}

        lab.network.restart_daemon("r1", "pathd")
        wait_for(lambda: lab.log("pcep").count("has listed") == 3 and ASKED in lab.installed())
        assert assert_routers_have_the_routing(lab) == after

        # The colour and the target of the router's own policy.
        lab.fluxo("demand", "set", "probe", "--target=r5", "--avoid-node=r4")
        wait_for(lambda: lab.installed()["probe"]["state"] == "INSTALL_STATE_REFUSED")
        policies = lab.network.vtysh("r1", "show sr-te policy detail")
        assert re.search(r"Color: 7  Name: operator.*\n.*Segment-List: by-hand", policies)
        assert "fluxo-7-" not in policies


def test_the_lab_shows_a_policy_and_leaves_nothing_behind():
    name = f"fluxo-{secrets.token_hex(4)}"
    folder = routers(LINKS, name=name).folder

    def lab(*arguments):
        command = ["env", f"FLUXO_BUILD={BUILD}", ROOT / "deploy/lab", "--name", name, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, timeout=3 * PATIENCE)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    try:
        shown = lab()
        assert shown.count("# show sr-te policy") == 2 and "fluxo-100-10.255.0.6" in shown
        assert "accepted" in lab("fluxo", "installed") or "active" in lab("fluxo", "installed")
        assert "create" in lab("log", "pcep")
    finally:
        lab("stop")
    assert name not in subprocess.check_output(["ip", "netns"], text=True)
    assert not folder.exists()
    assert subprocess.run(["pgrep", "-f", str(folder)]).returncode == 1
