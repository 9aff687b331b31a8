"""How the frr connector runs its command, and what it makes of the output."""

import json
import shlex
from pathlib import Path

import pytest
from connectors import Connector, failed_connector
from dumps import address, dump, link, links, prefix_sid, router, sr_router
from frr_routers import Link, routers
from polled import CHECKS, POLLS, Polled, arcs_of, down, nodes_of
from programs import ROOT, wait_for

MISSING = "fluxo_connect_frr_missing_arcs"
LISTED = "fluxo_connect_frr_igp_listed"


def running(pid):
    stat = Path(f"/proc/{pid}/stat")
    return stat.exists() and stat.read_text().rpartition(") ")[2][0] != "Z"


@pytest.mark.parametrize(
    "command, cause",
    [
        ("echo one; printf 'two\\033' >&2; exit 3", r'status 3, and said "two\u001b"'),
        ("kill -9 $$", "status 137"),
        ("true", "empty"),
        ("echo 'MPLS-TE is disabled'", "mpls-te on"),
        ("""echo '{"ted": {"edges": ['""", "the command's output"),
        ("yes", "more than 100000 bytes"),
    ],
)
def test_a_command_that_fails_changes_nothing_and_is_logged_once(daemon, command, cause):
    daemon.cli("load", "-", input=dump(link("AB")))
    flags = ["--interval", 0.01, "--max-output-bytes", 100_000, "--allow-removal"]
    with Connector("frr", daemon, "--command", command, *flags) as connector:
        wait_for(lambda: connector.metric(POLLS, outcome="failed") >= 3)
        status, body = connector.get("/readyz")
        assert status == 503 and cause in body
        assert connector.log().count("reading the TE database") == 1
    assert daemon.status().revision == 1


@pytest.mark.parametrize("timeout", [1, 3600])
def test_a_command_that_hangs_is_killed_with_its_children(daemon, tmp_path, timeout):
    pids = tmp_path / "pids"
    command = f"trap '' TERM; sleep 3600 & echo $! >>{pids}; wait"
    with Connector("frr", daemon, "--command", command, "--timeout", timeout) as connector:
        child = wait_for(lambda: pids.exists() and pids.read_text().split())[0]
        assert connector.get("/healthz")[0] == 200
        if timeout == 1:
            connector.wait_for_log("did not end within 1 s")
        else:
            connector.stop()
        wait_for(lambda: not running(child))


@pytest.mark.parametrize(
    "flags, cause",
    [
        ([], "--command is required"),
        (["--command", "true", "--interval", "0"], "--interval"),
        (["--command", "true", "--timeout", "nan"], "--timeout"),
        (["--command", "true", "--default-capacity", "much"], "--default-capacity"),
        (["--command", "true", "--settle-seconds", "-1"], "--settle-seconds"),
    ],
)
def test_settings_that_cannot_work_are_refused(flags, cause):
    status, said = failed_connector("frr", *flags)
    assert status == 2 and cause in said


def test_the_example_config_works_with_another_command(daemon):
    config = ROOT / "deploy/connect/frr.toml"
    command = shlex.join(["echo", dump(link("AB"))])
    with Connector("frr", daemon, "--config", config, "--command", command):
        wait_for(lambda: daemon.status().arcs == 2)


@pytest.mark.parametrize(
    "database, listing, missing",
    [
        ("isis-clean", "isis-clean", 0),
        ("isis-clean", "isis-parallel-without-link-params", 2),
        ("isis-lan", "isis-lan", 3),
    ],
)
def test_it_counts_the_igps_arcs_that_real_databases_lack(
    daemon, data, tmp_path, database, listing, missing
):
    folder = data / "routers/frr-8.4.4"
    text = (folder / f"{database}.json").read_text() + (folder / f"{listing}.lsdb.txt").read_text()
    with Polled(daemon, tmp_path, text) as connector:
        assert (connector.show().metric(MISSING), connector.metric(LISTED)) == (missing, 1)
        assert connector.log().count("the IGP has arcs that the TE database lacks") == bool(missing)
        assert daemon.status().arcs >= 8 and not connector.trouble()


def test_the_listing_of_isis_mends_sids_and_shows_an_overloaded_router(daemon, tmp_path):
    listing = f"""
IS-IS Level-2 link-state database:
A.00-00     *    350   0x00000005  0x5627    1155    0/0/1
  Extended Reachability: 0000.0000.0042.00 (Metric: 10)
    Local Interface IP Address(es): {address("AB")}
    Adjacency-SID: 15002, Weight: 0, Flags: F:0 B:0, V:1, L:1, S:0, P:0
    Adjacency-SID: 15003, Weight: 0, Flags: F:1 B:0, V:1, L:1, S:0, P:0
    Adjacency-SID: 15004, Weight: 0, Flags: F:0 B:1, V:1, L:1, S:0, P:0
  Extended IP Reachability: 192.0.2.65/32 (Metric: 10)
    Subtlvs:
      SR Prefix-SID Index: 9, Algorithm: 0, Flags: NODE PHP
"""
    text = dump(link("AB"), *map(sr_router, "AB"), subnets=[prefix_sid("A", 1)]) + listing
    with Polled(daemon, tmp_path, text) as connector:
        assert 'router "A" has set the overload bit' in connector.show().log()
    assert arcs_of(daemon)["AB"]["adjacency_sid"] == 15002
    assert nodes_of(daemon)["A"]["node_sid"] == 16009


def test_the_listing_of_ospf_gives_whole_metrics_and_the_missing_arcs(daemon, tmp_path):
    listing = (
        "\n                Router Link States (Area 0.0.0.0)\n  Advertising Router: 192.0.2.65\n"
    )
    for kind, ends in [
        ("another Router (point-to-point)", "AB"),
        ("another Router (point-to-point)", "AC"),
        ("a Transit Network", "AD"),
        ("Stub Network", "AE"),
    ]:
        listing += f"""
    Link connected to: {kind}
     (Link ID) Neighboring Router ID: 192.0.2.{ord(ends[1])}
     (Link Data) Router Interface address: {address(ends)}
       TOS 0 Metric: 1000
"""
    text = dump(link("AB", 1000 % 256, te_metric=5), protocol="OSPF") + listing
    with Polled(daemon, tmp_path, text) as connector:
        assert connector.show().metric(MISSING) == 2
    assert arcs_of(daemon)["AB"]["igp_metric"] == 1000


def test_without_the_listing_a_router_with_no_link_shows_that_one_is_missing(daemon, tmp_path):
    text = dump(links("AB BC"), router("D"), subnets=[("D", "192.0.2.68/32")])
    with Polled(daemon, tmp_path, text) as connector:
        assert (connector.show().metric(MISSING), connector.metric(LISTED)) == (1, 0)
        assert connector.log().count("show isis database detail") == 1


def test_it_follows_real_routers_through_a_failure_and_a_restart(daemon):
    ring = [Link("a", "b", 7, 40_000, 2.5), Link("b", "c"), Link("c", "d"), Link("d", "a")]
    with routers([*ring, Link("b", "d", link_params=False)], msd={"c": 5}) as network:
        network.wait_until_converged()
        command = network.vtysh_command("a", network.show_database, "show isis database detail")
        flags = ["--command", shlex.join(command), "--interval", 0.2, "--settle-seconds", 600]
        with Connector("frr", daemon, *flags) as connector:
            wait_for(lambda: daemon.status().arcs == 8)
            nodes, arc = nodes_of(daemon), arcs_of(daemon)["ab"]
            for name, one in network.routers.items():
                fields = [nodes[name][field] for field in ("router_id", "node_sid", "max_segments")]
                assert fields == [one.router_id, one.node_sid, one.msd]
            assert (arc["igp_metric"], arc["capacity"], arc["delay_ms"]) == (7, 40_000, 2.5)
            assert arc["local_address"] == network.port("a", "b").address
            assert connector.metric(MISSING) == 2

            network.fail_link("b", "c")
            wait_for(lambda: down(daemon) == "bc cb")
            network.kill_daemon("a", "isisd")
            wait_for(lambda: connector.metric(POLLS, outcome="failed"))
            network.restore_link("b", "c")
            failed = daemon.status().revision
            network.start_daemon("a", "isisd")
            network.wait_until_converged()
            checks = connector.metric(CHECKS)
            wait_for(lambda: connector.metric(CHECKS) > checks + 1 and not down(daemon))
            later = [e for e in daemon.json("history")["entries"] if int(e["revision"]) > failed]
            assert later and "down: true" not in json.dumps(later)
    assert not list(Path("/run/netns").glob(f"{network.name}.*"))
