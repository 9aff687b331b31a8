"""When a peer's table reaches the daemon, and when it must not."""

import itertools

import bgp
import bgp_peers
import pytest
from bgp import Igp, metric, speed, tlv
from bgp_peers import Router, arcs, count, hops
from programs import wait_for

ISIS = Igp()
# r1 - r2
# |    |
# r4 - r3
RING = ISIS.ring()
ALL = {"r1>r2", "r2>r1", "r2>r3", "r3>r2", "r3>r4", "r4>r3", "r4>r1", "r1>r4"}
NEVER = 3600


@pytest.fixture
def router():
    with Router() as listening:
        yield listening


def speaker(daemon, routers, *flags):
    """The guards that it shares with `fluxo-connect frr` are off, so that they hide no fault."""
    return bgp_peers.speaker(daemon, routers, "--allow-removal", *flags)


def without(routes, others):
    return [route for route in routes if route[0] not in dict(others)]


def cost(daemon, arc="r3>r4@10.3.4.3"):
    return arcs(daemon).get(arc, {}).get("cost")


def mark(daemon, session, value):
    """Changes one metric, and returns once the daemon has it, and so all that came before."""
    session.send(bgp.announce(*ISIS.half(3, 4, metric(value))))
    wait_for(lambda: cost(daemon) == value)


def not_ready(connector, cause):
    wait_for(lambda: cause in connector.get("/readyz")[1])
    assert connector.get("/readyz")[0] == 503


def test_a_withdrawal_fails_its_link_and_keeps_the_operators_work(daemon, router):
    with speaker(daemon, [router]) as connector:
        session = router.give(RING)
        wait_for(lambda: hops(daemon) == ALL and connector.get("/readyz")[0] == 200)
        daemon.cli("demand", "set", "d", "--source", "r1", "--target", "r2", "--volume", 5)
        daemon.cli("link", "drain", "r2-r3@10.2.3.2")

        session.send(bgp.withdraw([ISIS.half(2, 1)]))
        wait_for(lambda: hops(daemon) == ALL - {"r1>r2", "r2>r1"})
        wait_for(lambda: len(daemon.routing()["routes"][0]["arcs"]) == 3)
        session.send(bgp.announce(*ISIS.half(2, 1)))
        wait_for(lambda: hops(daemon) == ALL)
        assert arcs(daemon)["r2>r3@10.2.3.2"]["drained"]
        assert count(connector, "routes", router) == 12


def test_a_lost_session_and_an_incomplete_table_change_nothing(daemon, router):
    with speaker(daemon, [router], "--quiet-time", NEVER) as connector:
        session = router.give(RING)
        wait_for(lambda: hops(daemon) == ALL)
        revision = daemon.status().revision
        session.close()
        not_ready(connector, router.address)

        session = router.accept().establish()
        # The End-of-RIB of IPv4 is not that of BGP-LS.
        session.send(bgp.table(RING[:-2]), bgp.update())
        not_ready(connector, "is not complete yet")
        wait_for(lambda: count(connector, "updates_total", router) == 13 + 11)
        session.send(bgp.table(RING[-2:]), bgp.END_OF_RIB)
        mark(daemon, session, 11)
        assert daemon.status().revision == revision + 1


def test_a_failure_during_an_outage_is_seen_at_its_end(daemon, router):
    with speaker(daemon, [router], "--restart-time", NEVER):
        session = router.give(RING)
        wait_for(lambda: hops(daemon) == ALL)
        session.close()
        router.give(without(RING, ISIS.link(1, 2)))
        wait_for(lambda: hops(daemon) == ALL - {"r1>r2", "r2>r1"})


def test_routers_that_a_restarted_peer_lacks_stay_for_the_restart_time(daemon, router):
    island = [ISIS.node(8), ISIS.node(9), *ISIS.link(8, 9)]
    with speaker(daemon, [router], "--restart-time", 2) as connector:
        session = router.give(RING + island)
        wait_for(lambda: "r8>r9" in hops(daemon))
        session.close()
        router.give([*RING, ISIS.half(3, 4, metric(11))])
        seen = wait_for(lambda: (now := arcs(daemon))["r3>r4@10.3.4.3"]["cost"] == 11 and now)
        assert len(seen) == 10 or "has not sent again" in connector.log()
        wait_for(lambda: hops(daemon) == ALL)


def test_an_empty_table_is_not_believed_nor_the_start_of_the_next(daemon, router):
    with speaker(daemon, [router]):
        router.give(RING)
        wait_for(lambda: hops(daemon) == ALL)
    revision = daemon.status().revision
    with Router() as router, speaker(daemon, [router], "--quiet-time", NEVER) as connector:
        session = router.give([ISIS.node(1)])
        not_ready(connector, "has no links")
        session.send(bgp.table(RING[:-2]))
        wait_for(lambda: count(connector, "routes", router) == 10)
        not_ready(connector, "is not complete yet")
        session.send(bgp.table(RING[-2:]), bgp.END_OF_RIB)
        mark(daemon, session, 11)

        session.send(*(bgp.withdraw([route]) for route in RING))
        not_ready(connector, "has no links")
        session.send(bgp.table(RING), bgp.END_OF_RIB)
        mark(daemon, session, 12)
        assert daemon.status().revision <= revision + 3 and hops(daemon) == ALL


def test_churn_delays_neither_a_table_with_no_end_of_rib_nor_a_failure(daemon, router):
    with speaker(daemon, [router], "--quiet-time", 0.5):
        session = router.accept().establish()
        session.send(bgp.table(RING))
        values = itertools.count(11)

        def churn_until(expected):
            flapping = ISIS.half(4, 9)
            session.send(bgp.announce(*flapping), bgp.withdraw([flapping]))
            session.send(bgp.announce(*ISIS.half(3, 4, metric(next(values)))))
            return hops(daemon) == expected

        wait_for(lambda: churn_until(ALL))
        session.send(bgp.withdraw(ISIS.link(1, 2)))
        wait_for(lambda: churn_until(ALL - {"r1>r2", "r2>r1"}))


def test_one_of_two_reflectors_is_enough(daemon, router):
    with Router() as second, speaker(daemon, [router, second]) as connector:
        one, other = router.give(RING), second.give(RING)
        wait_for(lambda: connector.metric("fluxo_connect_bgp_table_complete") == 2)
        one.send(bgp.withdraw(ISIS.link(1, 2)))
        mark(daemon, one, 11)
        assert hops(daemon) == ALL

        one.send(bgp.table(ISIS.link(1, 2)))
        mark(daemon, one, 12)
        one.close()
        other.send(bgp.withdraw(ISIS.link(2, 3)))
        wait_for(lambda: hops(daemon) == ALL - {"r2>r3", "r3>r2"})
        assert connector.get("/readyz")[0] == 200


BAD_ATTRIBUTES = [speed(1)[:-1], tlv(1089, b"\0\0"), speed(1) + tlv(1099, b"\x30"), b""]


def test_what_is_discarded_changes_no_link(daemon, router):
    more = tlv(1092, bgp.number(3)) + tlv(1088, bgp.number(1)) + tlv(1096, bgp.number(9))
    nlri, values = ISIS.half(1, 2, speed(400), more, bgp.sid(1099, 0x30, label=24001))
    unordered = ISIS.half(1, 3, by=tlv(260, bgp.ip("10.1.3.3")) + tlv(259, bgp.ip("10.1.3.1")))
    with speaker(daemon, [router]) as connector:
        session = router.give([*RING, (nlri, values)])
        wait_for(lambda: hops(daemon) == ALL)
        before = arcs(daemon)["r1>r2@10.1.2.1"]
        assert (before["capacity"], before["cost"]) == (400, 3)

        session.send(*(bgp.announce(nlri, bad) for bad in BAD_ATTRIBUTES))
        # A bad route, and one of an unknown type, cost their neighbour nothing.
        good, values = ISIS.half(3, 4, metric(11))
        session.send(bgp.announce(unordered[0] + tlv(2, b"\2") + tlv(99, b"new") + good, values))
        wait_for(lambda: cost(daemon) == 11)
        assert arcs(daemon)["r1>r2@10.1.2.1"] == before
        assert count(connector, "discarded_attributes_total", router) == 3
        assert count(connector, "discarded_routes_total", router) == 2
        assert count(connector, "sessions_total", router) == 1
        assert "TLV 1089 cannot have 2 bytes" in connector.log()

    # A new connector has no last values, but the daemon has.
    with Router() as router, speaker(daemon, [router]):
        damaged = [(nlri, BAD_ATTRIBUTES[0])]
        mark(daemon, router.give(without(RING, damaged) + damaged), 12)
        assert arcs(daemon)["r1>r2@10.1.2.1"] == before
