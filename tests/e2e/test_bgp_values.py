"""What the daemon's network is, given a BGP-LS table."""

import bgp
import pytest
from bgp import Igp, ip, metric, number, sid, speed, tlv
from bgp_peers import Router, arcs, hops, speaker
from programs import wait_for

ISIS, OSPF = Igp(), Igp(bgp.OSPF)
both_igps = pytest.mark.parametrize("igp", [ISIS, OSPF], ids=["isis", "ospf"])


@pytest.fixture
def read(daemon):
    """Gives the daemon a table, and returns the connector's log."""

    def give(routes):
        with Router() as router, speaker(daemon, [router]) as connector:
            router.give(routes)
            wait_for(lambda: arcs(daemon))
            return connector.log()

    return give


def node_values(daemon, field):
    return {node["id"]: node[field] for node in daemon.network()["nodes"] if node.get(field)}


def arc_values(daemon, field):
    return {name: arc[field] for name, arc in arcs(daemon).items() if arc.get(field)}


def adjacency(igp, label, flags="", **more):
    bits = {"6": 0x100, "B": 0x80, "V": 0x40, "L": 0x20, "S": 0x10, "P": 0x08}
    value = sum(bits[flag] for flag in "VL" + flags) >> (0 if igp.ospf else 1)
    return sid(1100 if more else 1099, value, label=label, **more)


@both_igps
def test_a_link_has_its_values(daemon, read, igp):
    values = [
        speed(100_000),
        tlv(1095, number(300, 2 if igp.ospf else 3)),
        tlv(1092, number(7)),
        tlv(1114, number(0x80000000 + 1200)),
        tlv(1088, number(0x80000001)),
        tlv(1173, number(0x80000001), number(2)),
        tlv(1096, number(12), number(4000000000)),
        tlv(65000, b"unknown"),
        *(adjacency(igp, *one) for one in [(24000, "B"), (24001, "S"), (24003, "")]),
        b"" if igp.ospf else adjacency(igp, 24002, "6"),
    ]
    back = [tlv(1115, number(500), number(900)), adjacency(igp, 90), adjacency(igp, 99, "P")]
    read([igp.node(1), igp.node(2), igp.half(1, 2, *values), igp.half(2, 1, *back)])
    assert arcs(daemon)["r1>r2@10.1.2.1"] == {
        **{"id": "r1>r2@10.1.2.1", "source": "r1", "target": "r2", "link": "r1-r2@10.1.2.1"},
        **{"capacity": 100_000, "cost": 7, "igp_metric": 300, "delay_ms": 1.2},
        **{"local_address": "10.1.2.1", "remote_address": "10.1.2.2", "adjacency_sid": 24003},
        "tags": ["admin-group-0", "admin-group-31", "admin-group-33"],
        "risk_groups": ["srlg-12", "srlg-4000000000"],
        **{"down": False, "drained": False},
    }
    arc = arcs(daemon)["r2>r1@10.1.2.2"]
    assert (arc["cost"], arc["delay_ms"], arc["adjacency_sid"]) == (10, 0.5, 99)
    assert node_values(daemon, "router_id") == {"r1": "10.255.0.1", "r2": "10.255.0.2"}


def test_values_for_sr_policies_prevail_and_those_for_others_do_not_count(daemon, read):
    def only_for(bits, cost):
        return tlv(
            1122, b"\4\0\0\0", bytes([bits, 0, 0, 0]), tlv(1092, number(cost)), tlv(1173, number(2))
        )

    for_all = tlv(1122, bytes(4), tlv(1092, number(3)))
    one, other = [only_for(0x40, 2), for_all, tlv(1088, number(1))], [for_all, only_for(0x10, 4)]
    read([ISIS.half(1, 2, *one), ISIS.half(2, 1, *other), ISIS.node(1), ISIS.node(2)])
    assert arc_values(daemon, "cost") == {"r1>r2@10.1.2.1": 2, "r2>r1@10.1.2.2": 3}
    assert arc_values(daemon, "tags") == {"r1>r2@10.1.2.1": ["admin-group-1"]}


@both_igps
def test_a_node_sid_is_a_label_that_leads_to_that_router_alone(daemon, read, igp):
    def host(router, address, index, flags=0, **more):
        value = sid(1158, flags | (0 if igp.ospf else 0x40), index=index, **more)
        return igp.prefix(router, address, value, tlv(1170, b"\x40"))

    ranges = bgp.label_ranges((16000, 100), (30000, 100))
    read(
        [
            *igp.ring(6),
            *(igp.node(n, ranges) for n in range(1, 7)),
            *(host(1, "10.0.0.1", 91), host(1, "10.255.0.1", 1)),
            host(2, "10.0.0.2", 102),
            # Flex-Algo, beyond the ranges, anycast, and another router's.
            *(host(3, "10.255.0.3", 3, algorithm=128), host(3, "10.0.0.3", 200)),
            *(host(4, "10.9.9.9", 9), host(5, "10.9.9.9", 9)),
            host(6, "10.255.0.77", 77, flags=0x20 if igp.ospf else 0x80),
        ]
    )
    assert node_values(daemon, "node_sid") == {"r1": 16001, "r2": 30002}


def test_a_depth_limit_is_the_lowest_of_a_routers_links(daemon, read):
    limits = {1: b"\2\3\1\x0a", 2: b"\1\x04", 3: b"\1\0", 4: b"\1\xff"}
    nodes = [ISIS.node(n, tlv(266, limit)) for n, limit in limits.items()]
    links = [ISIS.half(a, b, tlv(267, b"\1\6")) for a, b in [(1, 2), (2, 1), (2, 3)]]
    read(ISIS.ring(5) + nodes + links)
    assert node_values(daemon, "max_segments") == {"r1": 6, "r2": 6, "r3": 1, "r4": 64}


def test_a_routers_name_stays_text(daemon, read):
    read([*ISIS.link(1, 2), ISIS.node(1, tlv(1026, b"a\xff\x1b[2J\0\0"))])
    assert node_values(daemon, "router_id") == {
        r"a\xff\u001b[2J": "10.255.0.1",
        "2": "0000.0000.0002",
    }


def test_unnumbered_links_pair_by_their_identifiers(daemon, read):
    def half(a, b, own, other, megabits):
        return ISIS.half(a, b, speed(megabits), by=tlv(258, number(own), number(other)))

    def borrowing(a, b, own, other):
        addresses = tlv(259, ip(f"10.255.0.{a}")) + tlv(260, ip(f"10.255.0.{b}"))
        return ISIS.half(a, b, tlv(258, number(own), number(other)), by=addresses)

    parallel = [half(1, 2, 1, 8, 10), half(1, 2, 2, 7, 20), half(2, 1, 7, 2, 20)]
    parallel += [half(2, 1, 8, 1, 10), half(1, 2, 3, 9, 30)]
    read([*map(ISIS.node, (1, 2, 3)), *parallel, borrowing(1, 3, 4, 5), borrowing(3, 1, 5, 4)])
    links = {}
    for name, arc in arcs(daemon).items():
        links.setdefault((arc["link"], arc["capacity"]), set()).add(name)
    assert sorted(map(sorted, links.values())) == [
        ["r1>r2@1", "r2>r1@8"],
        ["r1>r2@2", "r2>r1@7"],
        ["r1>r3@4", "r3>r1@5"],
    ]


@pytest.mark.parametrize(
    "first, second", [(Igp(bgp.LEVEL_1), ISIS), (OSPF, Igp(bgp.OSPF, 1))], ids=["isis", "ospf"]
)
def test_levels_and_areas_make_one_network(daemon, read, first, second):
    log = read(first.ring(3) + second.link(2, 3) + second.link(3, 4) + [second.node(4)])
    assert len(arcs(daemon)) == 8 and len(daemon.network()["nodes"]) == 4
    assert "2 levels or areas: they are read as one flat IGP" in log


def test_a_link_that_comes_in_several_forms_counts_once(daemon, read):
    repeats = []
    for a, b in [(1, 2), (2, 1)]:
        ids = tlv(258, number(a), number(b))
        ipv6 = tlv(261, ip(f"2001:db8::{a}")) + tlv(262, ip(f"2001:db8::{b}"))
        repeats += [ISIS.half(a, b, ids), ISIS.half(a, b, by=ids), ISIS.half(a, b, by=ipv6)]
        repeats += [ISIS.half(a, b, by=tlv(258, number(5), number(5)) + tlv(263, number(2, 2)))]
        repeats += [Igp(bgp.OSPF3).half(a, b, by=tlv(258, number(6), number(6)))]
    log = read([ISIS.node(1), ISIS.node(2), *repeats, Igp(bgp.EGRESS).half(1, 3)])
    assert set(arcs(daemon)) == {"r1>r2@10.1.2.1", "r2>r1@10.1.2.2"}
    assert "a link of topology 2, and 3 more: left out" in log
    assert "a link of protocol 7: left out" in log


def test_a_network_with_only_the_ipv6_topology_is_read(daemon, read):
    by = tlv(258, number(5), number(5)) + tlv(263, number(2, 2))
    halves = [ISIS.half(a, b, adjacency(ISIS, 90 + a, "6"), by=by) for a, b in [(1, 2), (2, 1)]]
    read([ISIS.node(1), ISIS.node(2), *halves])
    assert arc_values(daemon, "adjacency_sid") == {"r1>r2@5": 91, "r2>r1@5": 92}


@both_igps
def test_a_lan_of_two_routers_is_a_link_and_a_larger_one_is_named(daemon, read, igp):
    def member(router, lan, *values):
        address = tlv(259, ip(f"10.9.{lan[1]}.{router}"))
        return [igp.half(router, lan, *values, by=address), igp.half(lan, router, by=b"")]

    def towards(router, label):
        return adjacency(igp, label, neighbour=igp.id(router))

    # r5 has died, so its LAN no longer lists it. In OSPF a plain SID leads to the LAN's own router.
    small = member(1, (1, 7), metric(4), towards(5, 95), towards(3, 93)) + member(5, (1, 7))[:1]
    small += member(3, (1, 7), adjacency(igp, 91) if igp.ospf else towards(1, 91))
    large = [route for router in (2, 3, 4) for route in member(router, (2, 8))]
    log = read(igp.ring() + small + large)
    assert len(arcs(daemon)) == 10
    assert arc_values(daemon, "adjacency_sid") == {"r1>r3@10.9.7.1": 93, "r3>r1@10.9.7.3": 91}
    arc = arcs(daemon)["r1>r3@10.9.7.1"]
    assert (arc["cost"], arc["remote_address"]) == (4, "10.9.7.3")
    assert 'the link of "r2" at 10.9.8.2: its LAN is left out' in log


def test_the_igp_goes_around_an_overloaded_router(daemon, read):
    # r1 - r2 - r3 is shorter than r1 - r5 - r4 - r3.
    log = read([*ISIS.ring(5), ISIS.node(2, tlv(1024, b"\x80"))])
    assert 'router "r2": it sets the overload bit' in log and len(hops(daemon)) == 10
    daemon.cli("demand", "set", "past", "--source", "r1", "--target", "r3", "--volume", 5)
    daemon.cli("demand", "set", "from", "--source", "r2", "--target", "r5", "--volume", 1)
    daemon.cli("policy", "set", "--forwarding", "segments", "--max-segments", 1)
    loads = {load["arc"].partition("@")[0]: load["load"] for load in daemon.json("arcs")["arcs"]}
    used = {arc: load for arc, load in loads.items() if load}
    assert used == {"r1>r5": 6, "r5>r4": 5, "r4>r3": 5, "r2>r1": 1}
