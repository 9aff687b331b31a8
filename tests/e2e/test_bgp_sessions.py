"""What `fluxo-connect bgp-ls` says to its peers, and what it does with their faults."""

import select
import time
from contextlib import ExitStack

import bgp
import pytest
from bgp import Igp, message, number, open_message, path_attribute, tlv, update
from bgp_peers import Reflector, Router, arcs, count, hops, speaker
from captures import dissect
from connectors import Connector, failed_connector
from programs import ROOT, wait_for

ISIS = Igp()
KEEPALIVE = message(bgp.KEEPALIVE)
ESTABLISH = open_message() + KEEPALIVE
LINK = ISIS.half(1, 2)[0]
CUT_ROUTE = bgp.reach(LINK[:-1])
CUT_WITHDRAWAL = path_attribute(15, bgp.FAMILY + LINK[:-1])
CUT_NEXT_HOP = path_attribute(14, bgp.FAMILY + b"\x10\0\0")
# What a peer sends, and the NOTIFICATION that it gets.
FAULTS = {
    "no marker": (b"GET / HTTP/1.1\r\nHost: a\r\n\r\n", (1, 1, b"")),
    "oversized": (ESTABLISH + message(bgp.UPDATE, bytes(60000)), (1, 2, number(60019, 2))),
    "shorter than its header": (b"\xff" * 16 + b"\0\5\2", (1, 2, b"\0\5")),
    "long keepalive": (ESTABLISH + message(bgp.KEEPALIVE, b"\0"), (1, 2, b"\0\x14")),
    "unknown type": (ESTABLISH + message(9), (1, 3, b"\x09")),
    "cut capability": (open_message(offers=b"\1\x40"), (2, 0, b"")),
    "version": (open_message(version=3), (2, 1, b"\0\4")),
    "other AS": (open_message(asn=65001), (2, 2, b"")),
    "no router id": (open_message(identifier="0.0.0.0"), (2, 3, b"")),
    "our router id": (open_message(identifier="127.0.0.1"), (2, 3, b"")),
    "unknown parameter": (open_message(kind=1), (2, 4, b"")),
    "hold time": (open_message(hold=2), (2, 6, b"")),
    "only IPv4": (open_message(offers=bytes.fromhex("0104 0001 0001")), (2, 7, bgp.LINK_STATE)),
    "cut attribute list": (ESTABLISH + update(bgp.reach(LINK)[:-1]), (3, 1, b"")),
    "two lists of routes": (ESTABLISH + update(bgp.reach(LINK), bgp.reach(LINK)), (3, 1, b"")),
    "cut route": (ESTABLISH + update(CUT_ROUTE), (3, 9, CUT_ROUTE)),
    "cut withdrawal": (ESTABLISH + update(CUT_WITHDRAWAL), (3, 9, CUT_WITHDRAWAL)),
    "cut next hop": (ESTABLISH + update(CUT_NEXT_HOP), (3, 9, CUT_NEXT_HOP)),
    "silence": (open_message(hold=3) + KEEPALIVE, (4, 0, b"")),
    "keepalive first": (KEEPALIVE, (5, 1, b"\4")),
    "early update": (open_message() + bgp.END_OF_RIB, (5, 2, b"\2")),
    "second open": (ESTABLISH + open_message(), (5, 3, b"\1")),
    "too many routes": (ESTABLISH + bgp.table(ISIS.ring(8)), (6, 1, b"")),
}


def test_a_fault_ends_that_session_alone_with_a_notification_that_tshark_reads(daemon):
    with ExitStack() as stack:
        sound, *routers = (stack.enter_context(Router()) for _ in range(1 + len(FAULTS)))
        with speaker(daemon, [sound, *routers], "--max-routes", 20) as connector:
            kept = sound.give(ISIS.ring())
            sessions = dict(zip(FAULTS, (router.accept() for router in routers)))
            for name, session in sessions.items():
                session.send(FAULTS[name][0])
            answers = {name: session.notification() for name, session in sessions.items()}
            assert answers == {name: answer for name, (_, answer) in FAULTS.items()}
            assert sessions["silence"].received.count(KEEPALIVE) >= 2

            wait_for(lambda: len(arcs(daemon)) == 8)
            assert count(connector, "sessions_total", sound) == 1
            assert connector.metric("fluxo_connect_bgp_session_up") == 1
            assert "it is in AS 65001, not 65000; check --peer-as" in connector.log()
        assert kept.notification() == (6, 2, b"")

    sent = {text for session in (kept, *sessions.values()) for text in session.received}
    text = dissect(sorted(sent), 179)
    for words in ("AFI: BGP-LS (16388)", "KEEPALIVE Message", "Hold Timer Expired", "Cease (6)"):
        assert words in text


@pytest.mark.parametrize("damaged", [open_message()[:-3], message(bgp.OPEN, b"\4"), b"not BGP" * 3])
def test_tshark_finds_a_damaged_message(damaged):
    with pytest.raises(AssertionError):
        dissect([KEEPALIVE, damaged], 179)


def test_the_open_has_what_the_flags_say(daemon):
    flags = ("--as", 4200000000, "--peer-as", 4200000001, "--router-id", "192.0.2.7")
    with Router() as router, speaker(
        daemon, [router], *flags, "--source", "127.0.0.7", "--hold-time", 12
    ) as connector:
        session = router.accept().establish(asn=4200000001)
        assert session.connection.getpeername()[0] == "127.0.0.7"
        # Byte by byte, as TCP may deliver it.
        for byte in bgp.table(ISIS.link(1, 2)) + bgp.END_OF_RIB:
            session.send(bytes([byte]))
        wait_for(lambda: len(arcs(daemon)) == 2)
        session.send(message(bgp.NOTIFICATION, b"\6\2\x0aback\x1b at 4"))
        connector.wait_for_log(r'NOTIFICATION 6/2: cease, "back\\u001b at 4"')
    text = dissect(session.received, 179)
    for line in ("My AS: 23456", "AS Number: 4200000000", "Hold Time: 12", "Identifier: 192.0.2.7"):
        assert line in text


def test_md5_admits_only_the_peer_with_the_same_key(daemon, tmp_path):
    (key := tmp_path / "key").write_text("open sesame\n")
    key.chmod(0o600)
    with Router() as same, Router() as other, Router() as unsigned:
        try:
            same.require_md5(b"open sesame")
        except OSError as error:
            status, errors = failed_connector(
                "bgp-ls", "--peer", same.address, "--as", 1, "--md5-key-file", key
            )
            assert status == 1 and "cannot use TCP MD5" in errors
            pytest.skip(f"this kernel has no TCP MD5: {error}")
        other.require_md5(b"open barley")
        with speaker(daemon, [other, unsigned, same], "--md5-key-file", key) as connector:
            same.give(ISIS.ring())
            wait_for(lambda: len(arcs(daemon)) == 8)
            assert select.select([other.server, unsigned.server], [], [], 0)[0] == []
            assert "sesame" not in connector.log()


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--as 1", "--peer is required"),
        ("--peer 127.0.0.1:0 --as 1", "has no port"),
        ("--peer PEER", "--as is required"),
        ("--peer PEER --as 4294967296", "--as"),
        ("--peer PEER --peer PEER --as 1", "is given twice"),
        ("--peer PEER --as 1 --router-id ::1", "--router-id must be an IPv4 address"),
        ("--peer PEER --as 1 --source ::1", "another IP version"),
        ("--peer PEER --as 1 --source here", '--source: "here" is not an IP address'),
        ("--peer PEER --as 1 --hold-time 2", "--hold-time must be at least 3"),
        ("--peer PEER --as 1 --quiet-time nan", "--quiet-time"),
        ("--peer PEER --as 1 --max-routes 0", "--max-routes"),
    ],
)
def test_settings_that_cannot_work_are_refused(flags, cause):
    with Router() as router:
        status, errors = failed_connector("bgp-ls", *flags.replace("PEER", router.address).split())
    assert status == 2 and cause in errors


def test_the_example_config_works(daemon):
    config = ROOT / "deploy/connect/bgp-ls.toml"
    with Router() as router, Connector(
        "bgp-ls", daemon, "--config", config, "--peer", router.address
    ):
        router.accept().establish(asn=64512).send(bgp.table(ISIS.ring()), bgp.END_OF_RIB)
        wait_for(lambda: len(arcs(daemon)) == 8)


def test_a_topology_comes_through_gobgp(daemon, tmp_path):
    values = tlv(1092, number(7)) + tlv(1088, number(4)) + bgp.sid(1099, 0x30, label=24001)
    loopbacks = [ISIS.prefix(n, f"10.255.0.{n}", bgp.sid(1158, 0x40, index=n)) for n in (1, 2)]
    routes = [*ISIS.ring(), *loopbacks, ISIS.half(1, 2, tlv(1096, number(9)), values)]
    flags = ("--source", "127.0.0.3", "--hold-time", 3, "--quiet-time", 3600)
    with Reflector(tmp_path, ["127.0.0.2", "127.0.0.3", "127.0.0.4"]) as reflector:
        source, witness = reflector.session("127.0.0.2"), reflector.session("127.0.0.4")
        source.send(bgp.table(routes), bgp.END_OF_RIB)
        wait_for(lambda: number(24001, 3) in witness.receive()[1])

        # With that quiet time, only GoBGP's End-of-RIB can complete the table.
        with speaker(daemon, [reflector], *flags) as connector:
            wait_for(lambda: len(arcs(daemon)) == 8)
            arc = arcs(daemon)["r1>r2@10.1.2.1"]
            assert (arc["capacity"], arc["cost"], arc["igp_metric"]) == (1000, 7, 10)
            assert (arc["tags"], arc["risk_groups"]) == (["admin-group-2"], ["srlg-9"])
            assert arc["adjacency_sid"] == 24001
            sids = {node["id"]: node.get("node_sid") for node in daemon.network()["nodes"]}
            assert sids == {"r1": 16001, "r2": 16002, "r3": None, "r4": None}

            source.send(bgp.withdraw(ISIS.link(1, 2)))
            wait_for(lambda: len(arcs(daemon)) == 6)
            assert not {"r1>r2", "r2>r1"} & hops(daemon)

            # GoBGP withdraws everything when it loses its own source.
            revision = daemon.status().revision
            source.close()
            wait_for(lambda: count(connector, "routes", reflector) == 0)
            witness.close()
            # Keepalives must carry the session past its hold time.
            time.sleep(4)
            assert daemon.status().revision == revision
            assert count(connector, "session_up", reflector) == 1
            assert count(connector, "sessions_total", reflector) == 1
