"""What FRR's dumps mean. test_dump_updates.py loads them into a daemon."""

import json

import pytest
from dumps import address, as_float32, dump, edge, link, links, prefix_sid, router, sr_router
from dumps import with_sids
from programs import fluxo

ADVICE = "point-to-point"


@pytest.fixture
def convert(tmp_path):
    """Gives the network of some dumps, and what was said of them."""

    def run(*texts, flags=(), status=0):
        files = [tmp_path / f"dump{i}.json" for i in range(len(texts))]
        for file, text in zip(files, texts):
            file.write_text(text)
        result = fluxo("convert", *files, *flags, status=status)
        return json.loads(result.stdout or "null"), result.stderr

    return run


def ends(network, down=False):
    return sorted(arc["source"] + arc["target"] for arc in network["arcs"] if arc["down"] == down)


def grouped(network, field):
    """For each link, that field of its arcs."""
    names = {arc["link"] for arc in network["arcs"]}
    return sorted(sorted(a[field] for a in network["arcs"] if a["link"] == name) for name in names)


def test_a_node_has_the_router_id_or_else_the_system_id(convert):
    routers = [
        router("B", name=None),
        router("C", router_id=None, router_id_v6="2001:db8::c"),
        router("D", router_id=None),
        router("E", vertex_id=0xFEDCBA987654, router_id=None),
    ]
    network, _ = convert(dump(links("AB BC CD"), *routers))
    assert [(node["id"], node["router_id"]) for node in network["nodes"]] == [
        ("A", "192.0.2.65"),
        ("192.0.2.66", "192.0.2.66"),
        ("C", "2001:db8::c"),
        ("D", "0000.0000.0044"),
        ("E", "fedc.ba98.7654"),
    ]
    assert network["arcs"][4]["id"] == "C>D@10.67.68.67"
    assert network["arcs"][5]["link"] == "C-D@10.67.68.67"


def test_routers_that_share_a_name_or_a_router_id_stay_apart(convert):
    network, _ = convert(dump(links("AB BC"), router("A", name="pe"), router("C", name="pe")))
    assert [node["id"] for node in network["nodes"]] == ["pe#65", "B", "pe#67"]
    twins = dump(links("AB BC"), router("C", router_id="192.0.2.65"))
    network, said = convert(twins, twins)
    ids = [node["router_id"] for node in network["nodes"]]
    assert ids == ["0000.0000.0041", "192.0.2.66", "0000.0000.0043"]
    assert '2 routers have the router id "192.0.2.65"' in said


@pytest.mark.parametrize("rate", [1.544, 155.52, 9953.28, 25000, 100000, 400000, 800000, 10001])
def test_a_bandwidth_is_what_was_configured(convert, rate):
    network, said = convert(dump(link("AB", max_link_bandwidth=as_float32(rate * 125000))))
    assert network["arcs"][0]["capacity"] == rate
    assert "warning" not in said


@pytest.mark.parametrize("default", [176258176.0, 1250000])
def test_a_bandwidth_that_is_not_configured_is_missing(convert, default):
    text = dump(link("AB", max_link_bandwidth=default))
    said = convert(text, status=1)[1]
    assert "max-bw" in said and "--default-capacity" in said
    assert convert(text, flags=["--default-capacity", "4G"])[0]["arcs"][0]["capacity"] == 4000


@pytest.mark.parametrize("gigabits", [25, 40, 100, 400])
def test_a_bandwidth_that_overflowed_gets_a_warning(convert, gigabits):
    wrapped = as_float32(gigabits * 10**9 % 2**32 // 8)
    network, said = convert(dump(link("AB", max_link_bandwidth=wrapped)))
    assert network["arcs"][0]["capacity"] == wrapped * 8 / 1e6
    assert f"overflow in FRR makes of {gigabits}G" in said


@pytest.mark.parametrize("word", [700, 2**31 + 700, 700 - 2**31])
def test_the_flags_of_a_delay_are_not_part_of_it(convert, word):
    assert convert(dump(link("AB", delay=word)))[0]["arcs"][0]["delay_ms"] == 0.7


def test_plain_and_extended_groups_become_tags(convert):
    extended = {"words": ["0x00000002", "0x00000000", "0x00000010"], "bitPositions": [1, 68]}
    text = dump(link("AB", admin_group=2**31 + 2, extAdminGroup=extended, srlgs=[{"srlg": 7}]))
    arc = convert(text)[0]["arcs"][0]
    assert arc["tags"] == ["admin-group-1", "admin-group-31", "admin-group-68"]
    assert arc["risk_groups"] == ["srlg-7"]


def test_what_only_one_end_reports_is_down(convert):
    stale = [edge("CA"), edge("CB", max_link_bandwidth=None)]
    withdrawn = {**edge("AC"), "status": "Delete"}
    network, said = convert(dump(link("AB") + stale + [withdrawn]))
    assert (ends(network), ends(network, down=True)) == (["AB", "BA"], ["CA", "CB"])
    assert "warning" in said and "both ends" in said


def test_halves_of_two_parallel_links_do_not_make_one(convert):
    other = edge("BA", local_address="10.9.9.2", remote_address="10.9.9.1")
    assert ends(convert(dump([edge("AB"), other]))[0]) == []


def test_unnumbered_links_pair_by_their_identifiers(convert):
    def unnumbered(between, local, remote, metric):
        ids = {"local_identifier": local, "remote_identifier": remote}
        one = edge(between, metric, local_address=None, remote_address=None, **ids)
        return {**one, "edge-id": str(remote << 32 | local)}

    edges = [("AB", 1, 6, 1), ("AB", 2, 5, 2), ("AB", 3, 4, 3), ("BA", 5, 2, 2), ("BA", 6, 1, 1)]
    network, _ = convert(dump([unnumbered(*one) for one in edges]))
    assert grouped(network, "cost") == [[1, 1], [2, 2], [3]]
    assert [arc["cost"] for arc in network["arcs"] if arc["down"]] == [3]
    assert network["arcs"][0]["id"] == f"A>B@{6 << 32 | 1}"


def test_edges_with_no_remote_address_pair_by_their_own(convert):
    edges = [
        edge(between, subnet, local_address=f"10.0.{subnet}.{ord(between[0])}", remote_address=None)
        for between, subnet in [("AB", 1), ("AB", 2), ("AB", 3), ("BA", 3), ("BA", 2)]
    ]
    assert grouped(convert(dump(edges))[0], "cost") == [[1], [2, 2], [3, 3]]


def test_an_end_with_no_parameters_takes_those_of_the_other(convert):
    bare = edge("BA", 7, far=False, remote_address=None, max_link_bandwidth=None)
    network, said = convert(dump([edge("AB", admin_group=1), bare], protocol="OSPF"))
    arc = network["arcs"][1]
    assert ends(network) == ["AB", "BA"] and "link-params" in said
    assert (arc["capacity"], arc["cost"], arc["tags"]) == (10000, 7, ["admin-group-0"])


def on_lan(letter, designated, neighbour):
    remote = neighbour and f"10.9.9.{ord(neighbour)}"
    addresses = {"local_address": f"10.9.9.{ord(letter)}", "remote_address": remote}
    return edge(letter + (designated or letter), far=bool(designated), **addresses)


@pytest.mark.parametrize(
    "lan, listed",
    [
        ([("A", "A", "C"), ("B", "C", "C"), ("C", "B", "B")], ""),
        ([("A", "B", "B"), ("B", "A", "A"), ("C", "D", "D"), ("D", "C", "C")], "ABCD"),
        ([("A", None, None), ("C", None, None)], ""),
        ([("B", "B", "D")], ""),
    ],
)
def test_a_shared_lan_gives_no_arc(convert, lan, listed):
    subnets = [(letter, f"10.9.9.{ord(letter)}/24") for letter in listed]
    network, said = convert(dump(links("AB BC CD") + [on_lan(*e) for e in lan], subnets=subnets))
    assert len(network["arcs"]) == len(ends(network)) == 6
    assert "warning" in said and ADVICE in said


def test_a_summary_route_makes_no_lan(convert):
    pairs = ["AB", "BA", "BC", "CB"]
    subnets = [(pair[0], f"{address(pair)}/{length}") for pair in pairs for length in (8, 24)]
    assert ends(convert(dump(links("AB BC"), subnets=subnets))[0]) == pairs


def test_dumps_merge_and_the_first_settles_a_difference(convert):
    second = dump(link("AB", 99) + links("BD"), router("B", name=None))
    network, said = convert(dump(links("AB BC")), second)
    assert ends(network) == ["AB", "BA", "BC", "BD", "CB", "DB"]
    assert network["arcs"][0]["cost"] == 10 and "the dumps differ" in said
    assert convert(dump(links("AB BC")) + second)[0] == network


@pytest.mark.parametrize("router_id", ["192.0.2.66", None])
def test_the_dumps_of_two_protocols_are_of_one_network(convert, router_id):
    ospf = json.loads(dump(links("AB BC"), protocol="OSPF"))["ted"]
    for element in ospf["vertices"] + ospf["edges"]:
        element.pop("name", None)
        element.update({key: 0xC0000200 + element[key] for key in element if "vertex-id" in key})
    isis = dump(links("AB BC"), router("B", router_id=router_id))
    network, _ = convert(json.dumps({"ted": ospf}), isis)
    assert ends(network) == ["AB", "BA", "BC", "CB"]
    assert network["nodes"][1]["router_id"] == "192.0.2.66"


def test_the_views_from_both_sides_of_a_break_do_not_mend_it(convert):
    rest = links("AB CD")
    network, said = convert(dump(rest + [edge("CB")]), dump(rest + [edge("BC")]))
    assert ends(network, down=True) == ["BC", "CB"] and "both ends" in said


@pytest.mark.parametrize(
    "before", ["r1# show isis mpls-te database json\n", "[ops@r1 ~]$ vtysh\r\n{motd}, it's up\n"]
)
def test_prompts_and_notices_are_skipped(convert, before):
    first, second = dump(links("AB"), router("A", name='}"')), dump(links("BC"))
    network, said = convert(f"{before}{first}\nMPLS-TE is disabled for Area x\n{second}\nr1# ")
    assert network == convert(first + second)[0] and len(network["arcs"]) == 4
    assert "disabled for Area x" in said


@pytest.mark.parametrize(
    "text, cause",
    [
        (dump([]), "no links"),
        (dump([], router("A"), router("B")), "no links"),
        ("MPLS-TE is disabled for Area x\n", "mpls-te on"),
        ("r1# show\n" + dump(links("AB"))[:-40], "cut off"),
        (dump(links("AB"))[40:] + dump(links("BC")), "cut off"),
        ('r1# show\n\n{"ted": {"edges": [1,]}}', "dump0.json:3: bad JSON"),
        (dump(link("AB", admin_group="red")), "edges[0]: admin-group must be"),
    ],
    ids=range(7),
)
def test_a_dump_that_is_empty_or_damaged_is_refused(convert, text, cause):
    assert cause in convert(text, status=1)[1]


@pytest.mark.parametrize(
    "name, up, down, warning",
    [
        ("isis-clean", 8, 0, None),
        ("isis-dual-stack", 10, 0, None),
        ("isis-link-down", 6, 0, None),
        ("isis-parallel", 10, 0, None),
        ("isis-parallel-no-bandwidth", 10, 0, "max-bw"),
        ("isis-lan", 10, 0, ADVICE),
        ("isis-router-r4-cut-off", 6, 2, "both ends"),
        ("ospf-clean", 8, 0, "link-params"),
        ("ospf-link-restored", 8, 0, None),
        ("ospf-parallel", 10, 0, None),
        ("ospf-lan", 10, 0, ADVICE),
    ],
)
def test_the_dumps_of_real_routers_are_read(data, convert, name, up, down, warning):
    text = (data / f"routers/frr-8.4.4/{name}.json").read_text()
    network, said = convert(text, flags=["--default-capacity", "100G"])
    assert (len(network["nodes"]), len(ends(network)), len(ends(network, True))) == (4, up, down)
    assert {arc["capacity"] for arc in network["arcs"]} <= {10000, 100000}
    assert len(grouped(network, "id")) == up // 2 + down
    assert warning in said if warning else "warning" not in said


def test_real_dumps_of_both_protocols_merge(data, convert):
    files = [data / f"routers/frr-8.4.4/{name}-parallel.json" for name in ("ospf", "isis")]
    network, said = convert(*(file.read_text() for file in files))
    assert [node["id"] for node in network["nodes"]] == ["r1", "r2", "r3", "r4"]
    assert len(network["arcs"]) == len(ends(network)) == 10 and "warning" not in said


def node_sids(network):
    return [node.get("node_sid") for node in network["nodes"]]


def test_a_node_sid_is_a_label_and_a_file_sets_no_depth_limit(convert):
    subnets = [prefix_sid("A", 0), prefix_sid("B", 7)]
    network, said = convert(dump(links("AB BC"), *map(sr_router, "ABC"), subnets=subnets))
    assert node_sids(network) == [16000, 16007, None] and "warning" not in said
    assert not any("max_segments" in node for node in network["nodes"])


@pytest.mark.parametrize(
    "protocol, subnets, label",
    [
        ("ISIS", [prefix_sid("A", 1, "10.9.9.9/32"), prefix_sid("A", 2)], 16002),
        ("ISIS", [prefix_sid("A", 1, "10.9.9.9/32")], 16001),
        ("ISIS", [prefix_sid("A", 1, "10.9.9.9/32", flags=0)], None),  # anycast
        ("ISIS", [prefix_sid("A", 1, "10.9.9.9/32", flags=0xC0)], None),  # from the other level
        ("ISIS", [prefix_sid("A", 1, "10.9.9.0/24")], None),
        ("ISIS", [prefix_sid("A", 1, "2001:db8::1/128")], None),
        ("ISIS", [prefix_sid("A", 1, algo=128)], None),
        ("ISIS", [prefix_sid("A", 100, flags=0x4C)], None),  # a local label
        ("OSPF", [prefix_sid("A", 1, flags=0)], 16001),
        ("OSPF", [prefix_sid("A", 1, "10.9.9.9/32", flags=0x40)], None),
    ],
)
def test_only_the_sid_of_a_routers_own_ipv4_address_is_its_node_sid(
    convert, protocol, subnets, label
):
    text = dump(link("AB"), *map(sr_router, "AB"), subnets=subnets, protocol=protocol)
    assert node_sids(convert(text)[0]) == [label, None]


@pytest.mark.parametrize(
    "c, third, labels, warning",
    [
        (sr_router("C", 20000), prefix_sid("C", 3), [None] * 3, 'and at 20000 on "C"'),
        (sr_router("C"), prefix_sid("C", 1), [None, 16500, None], "have the node SID 16001"),
        (sr_router("C", size=100), prefix_sid("C", 3), [16001, None, 16003], 'such as "B"'),
        (sr_router("C"), prefix_sid("C", 1, "10.9.9.9/32", 0), [None, 16500, None], 'such as "A"'),
    ],
)
def test_a_label_that_could_lead_elsewhere_is_no_node_sid(convert, c, third, labels, warning):
    subnets = [prefix_sid("A", 1), prefix_sid("B", 500), third]
    network, said = convert(dump(links("AB BC"), *map(sr_router, "AB"), c, subnets=subnets))
    assert node_sids(network) == labels and warning in said


@pytest.mark.parametrize(
    "protocol, sids, label",
    [
        ("ISIS", [(15000, 0x30), (15001, 0x70)], 15000),
        ("ISIS", [(15001, 0x70)], None),  # a backup
        ("ISIS", [(15003, 0xB0)], None),  # IPv6
        ("ISIS", [(15000, 0x38)], None),  # a set of links
        ("ISIS", [(100, 0)], None),  # an index
        ("ISIS", [(3, 0x30)], None),
        ("OSPF", [(14001, 0x60), (14000, 0xE0)], 14001),
        ("OSPF", [(14000, 0xE0)], None),
    ],
)
def test_an_arc_has_its_addresses_and_only_a_plain_ipv4_sid(convert, protocol, sids, label):
    text = dump([with_sids(edge("AB"), *sids), edge("BA")], protocol=protocol)
    there, back = convert(text)[0]["arcs"]
    assert (there.get("adjacency_sid"), back.get("adjacency_sid")) == (label, None)
    assert (there["local_address"], there["remote_address"]) == (address("AB"), address("BA"))


def test_an_end_with_no_te_parameters_does_not_take_the_other_ends_sid(convert):
    bare = edge("BA", far=False, remote_address=None, max_link_bandwidth=None)
    network, _ = convert(dump([with_sids(edge("AB"), (14001, 0x60)), bare], protocol="OSPF"))
    assert [arc.get("adjacency_sid") for arc in network["arcs"]] == [14001, None]
    assert network["arcs"][1]["remote_address"] == address("AB")


@pytest.mark.parametrize(
    "name, labels, first_sid",
    [
        ("isis-clean", [16001, 16002, 16003, 16004], 15000),
        ("isis-dual-stack", [16001, 16002, 16003, 16004], None),
        ("ospf-clean", [None] * 4, 14001),
    ],
)
def test_the_sids_of_real_dumps(convert, data, name, labels, first_sid):
    text = (data / f"routers/frr-8.4.4/{name}.json").read_text()
    network, _ = convert(text, flags=["--default-capacity", "1G"])
    assert node_sids(network) == labels and network["arcs"][0].get("adjacency_sid") == first_sid
