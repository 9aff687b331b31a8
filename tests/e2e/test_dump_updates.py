"""Routers' dumps, loaded into a running daemon."""

import pytest
from dumps import dump, edge, link, links, prefix_sid, router, sr_router, with_sids
from programs import fluxo
from reference import check
from relay import relay
from stores import stored

RING = "AB BC CD DA"
DEMANDS = "id,source,target,volume\nab,A,B,100\nac,A,C,100\n"


def load(daemon, text, *flags, status=0):
    return daemon.cli("load", "-", *flags, input=text, status=status)


@pytest.fixture
def ring(daemon):
    load(daemon, dump(links(RING)))
    daemon.cli("demand", "load", "-", input=DEMANDS)
    return daemon


def by_id(daemon, kind):
    return {element["id"]: element for element in daemon.network()[kind]}


@pytest.mark.both_stores
def test_a_router_id_is_kept_like_any_field(daemon, tmp_path):
    daemon.cli("node", "add", "A", "--router-id", "192.0.2.1")
    daemon.cli("node", "add", "B")
    daemon.crash_and_restart()
    assert [node.get("router_id") for node in daemon.network()["nodes"]] == ["192.0.2.1", None]
    assert "192.0.2.1" in daemon.cli("network").stdout
    daemon.cli("backup", tmp_path / "backup.json")
    daemon.cli("node", "set", "B", "--router-id", "192.0.2.2")
    daemon.cli("undo")
    assert "router_id" not in by_id(daemon, "nodes")["B"]
    daemon.cli("node", "set", "A", "--router-id", "")
    assert "router_id" not in daemon.cli("network", "--json").stdout
    daemon.cli("restore", tmp_path / "backup.json")
    assert by_id(daemon, "nodes")["A"]["router_id"] == "192.0.2.1"


def test_a_newer_dump_changes_only_what_differs(daemon):
    first = dump(link("AB", 1) + link("BD", 1) + link("AC", 2) + link("CD", 2) + link("DE", 1))
    load(daemon, first)
    daemon.cli("demand", "load", "-", input="from,to,traffic\nA,D,1G\nA,C,2G\nA,E,1G\n")
    daemon.cli("link", "drain", "C>D@10.67.68.67")
    before = daemon.settle()
    assert "differs in 0 elements" in load(daemon, first).stdout
    assert daemon.routing() == before

    daemon.set_policy(max_moves=0)
    load(
        daemon, dump(link("AB", 9) + link("BD", 1) + link("AC", 2) + link("CD", 2) + link("AD", 1))
    )
    network, after = daemon.network(), daemon.routing()
    check(network, after)
    assert after["routes"] == [route for route in before["routes"] if route["demand"] != "A>E"]
    assert after["unrouted"] == [{"demand": "A>E", "reason": "UNROUTED_REASON_TARGET_DOWN"}]
    arcs = {arc["source"] + arc["target"]: arc for arc in network["arcs"]}
    assert (arcs["AB"]["cost"], arcs["DC"]["drained"], "DE" in arcs) == (9, True, False)
    assert arcs["AD"]["link"] == arcs["DA"]["link"]


@pytest.mark.parametrize(
    "routers",
    [
        [router("B", name=None)],
        [router("B", name="core")],
        [router("B", name=None, router_id=None)],
        [router("B", name="C"), router("C", name="B")],
        [router("B", name="vm"), router("C", name="vm")],
        [router("C", router_id="192.0.2.66")],
    ],
)
def test_a_router_stays_its_node_whatever_it_is_called(ring, routers):
    ring.cli("node", "drain", "B")
    ring.cli("link", "drain", "B-C")
    before = ring.network()
    load(ring, dump(links(RING), *routers))
    load(ring, dump(links(RING)))
    after = ring.network()
    assert (after["arcs"], after["demands"]) == (before["arcs"], before["demands"])
    assert after["nodes"] == before["nodes"]


def test_a_lost_name_makes_no_revision(ring):
    revision = ring.status().revision
    load(ring, dump(links(RING), router("B", name=None), router("C", name=None, router_id=None)))
    assert ring.status().revision == revision


def test_nodes_that_have_no_router_ids_get_them(ring):
    before = ring.network()
    ring.apply(*({"update_node": {"id": name, "router_id": ""}} for name in "ABCD"))
    result = load(ring, dump(links(RING), router("B", name=None)))
    assert "differs in 4 elements" in result.stdout and ring.network() == before


def test_a_router_that_is_renumbered_in_place_keeps_its_node_with_a_warning(ring):
    said = load(ring, dump(links(RING), router("B", router_id="192.0.2.200"))).stderr
    assert "warning" in said and "name and interface addresses" in said
    assert by_id(ring, "nodes")["B"]["router_id"] == "192.0.2.200"
    assert ring.routing()["unrouted"] == []


def test_a_name_does_not_bring_another_routers_demands(ring):
    newer = dump(links("AX XC CD DA"), router("X", name="B"))
    said = load(ring, newer).stderr
    assert 'fluxo node set "B" --router-id "192.0.2.88"' in said
    nodes = by_id(ring, "nodes")
    assert nodes["B"]["down"] and nodes["B#88"]["router_id"] == "192.0.2.88"
    assert [one["demand"] for one in ring.routing()["unrouted"]] == ["ab"]

    ring.cli("node", "set", "B", "--router-id", "192.0.2.88")
    load(ring, newer)
    assert sorted(by_id(ring, "nodes")) == list("ABCD") and ring.routing()["unrouted"] == []


def test_a_link_that_one_end_withdraws_is_down_until_both_report_it(ring):
    before = by_id(ring, "arcs")
    load(ring, dump(links("BC CD DA") + [edge("BA")]))
    assert by_id(ring, "arcs")["B>A@10.65.66.66"]["down"]
    check(ring.network(), ring.routing())
    load(ring, dump(links(RING)))
    assert by_id(ring, "arcs") == before


def test_a_drain_outlasts_the_renumbering_of_its_link(ring):
    ring.cli("link", "drain", "A-B")
    out = edge("AB", local_address="10.1.1.1", remote_address="10.1.1.2")
    back = edge("BA", local_address="10.1.1.2", remote_address="10.1.1.1")
    load(ring, dump(links("BC CD DA") + [out, back]))
    arcs = by_id(ring, "arcs")
    assert arcs["A>B@10.1.1.1"]["drained"] and arcs["B>A@10.1.1.2"]["drained"]

    load(ring, dump(links("BC CD DA")))
    parallel = [edge("AB", local_address="10.2.2.1", remote_address="10.2.2.2")]
    load(ring, dump(links("BC CD DA") + parallel))
    assert not by_id(ring, "arcs")["A>B@10.2.2.1"]["drained"]


def test_a_capacity_that_the_dump_lacks_stays(ring):
    ring.cli("link", "set", "A-B", "--capacity", "40G")
    load(ring, dump(link("AB", max_link_bandwidth=1250000) + links("BC CD")))
    arcs = by_id(ring, "arcs")
    assert (len(arcs), arcs["A>B@10.65.66.65"]["capacity"]) == (6, 40000)


def test_several_dumps_and_their_demands_update_in_one_revision(ring, tmp_path):
    ring.cli("link", "drain", "C-D")
    ring.cli("demand", "set", "ab", "--priority", 3)
    revision = ring.status().revision
    files = {
        "west.json": dump(links("AB DA"), router("B", name=None)),
        "east.json": dump(links("BC CD CE"), router("B", name=None)),
        "demands.csv": DEMANDS.replace("100", "7") + "be,B,E,5\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    ring.cli("load", *(tmp_path / name for name in files))
    demands, arcs = by_id(ring, "demands"), by_id(ring, "arcs")
    assert (len(arcs), arcs["C>D@10.67.68.67"]["drained"]) == (10, True)
    assert (demands["ab"]["volume"], demands["ab"]["priority"], len(demands)) == (7, 3, 3)
    assert ring.status().revision == revision + 1 and ring.routing()["unrouted"] == []


def test_demands_beside_a_dump_may_name_a_dead_router_but_remove_none(ring, tmp_path):
    demands = tmp_path / "demands.csv"
    demands.write_text(DEMANDS)
    load(ring, dump(links("CD DA")), demands)
    assert by_id(ring, "nodes")["B"]["down"]
    demands.write_text("id,source,target,volume\nac,A,C,100\n")
    said = load(ring, dump(links(RING)), demands, status=1).stderr
    assert "1 of 2 demands" in said and "--allow-removal" in said
    load(ring, dump(links(RING)), demands, "--allow-removal")
    assert list(by_id(ring, "demands")) == ["ac"]


@pytest.mark.parametrize(
    "text, counts, demands_left",
    [
        (dump([]), "4 of 4 nodes and 8 of 8 arcs", 2),
        (dump([], *map(router, "ABCD")), "0 of 4 nodes and 8 of 8 arcs", 2),
        (dump(links("AB")), "2 of 4 nodes and 6 of 8 arcs", 2),
        (dump(links("AB") + [edge("BC"), edge("CD"), edge("DA")]), "6 of 8 arcs", 2),
        (dump(links("WX XY YZ")), "8 of 8 arcs, and remove 2 of 2 demands", 0),
        (dump(links("WX"), router("W", name="A"), router("X", name="B")), "2 of 2 demands", 0),
    ],
    ids=["empty", "no edges", "one link", "one-way", "another network", "the same names"],
)
def test_a_dump_that_removes_most_of_the_network_needs_the_flag(ring, text, counts, demands_left):
    before = ring.network()
    for flags in ([], ["--dry-run"]):
        said = load(ring, text, *flags, status=1).stderr
        assert counts in said and "--allow-removal" in said
    assert "removed arc" in load(ring, text, "--allow-removal", "--dry-run").stdout
    assert ring.network() == before
    load(ring, text, "--allow-removal")
    after = ring.network()
    assert after["arcs"] != before["arcs"] and len(after["demands"]) == demands_left


def test_a_dump_with_no_links_does_not_start_a_network(daemon):
    assert "no links" in load(daemon, dump([], router("A")), status=1).stderr
    assert daemon.network()["nodes"] == []


def test_a_report_of_traffic_during_a_load_does_not_stop_it(ring):
    with relay(ring, lambda _: ring.apply({"set_demand": {"id": "ab", "volume": 5}})) as address:
        fluxo("load", "-", "--server", address, input=dump(links("AB BC CD")))
    assert (len(by_id(ring, "arcs")), by_id(ring, "demands")["ab"]["volume"]) == (6, 5)


def test_a_drain_during_a_load_is_not_lost(ring):
    drain = {"update_link": {"name": "A-D", "drained": True}}
    with relay(ring, lambda _: ring.apply(drain)) as address:
        said = fluxo("load", "-", "--server", address, input=dump(links("AB BC CD")), status=1)
    assert "the network changed" in said.stderr
    assert by_id(ring, "arcs")["A>D@10.65.68.65"]["drained"]


def test_real_dumps_follow_a_router_through_its_failure(data, daemon):
    def step(name, **options):
        return daemon.cli("load", data / f"routers/frr-8.4.4/{name}.json", **options)

    step("isis-parallel")
    daemon.cli("demand", "load", "-", input="source,target,volume\nr1,r2,100G\nr1,r4,1G\n")
    before = by_id(daemon, "arcs")
    assert daemon.settle()["summary"]["overload"] == 0
    assert "--allow-removal" in step("isis-early-no-edges", status=1).stderr
    step("isis-router-r4-cut-off")
    assert [one["demand"] for one in daemon.routing()["unrouted"]] == ["r1>r4"]
    step("isis-lan")
    assert by_id(daemon, "arcs") == before
    step("ospf-parallel")
    edits = daemon.json("history")["entries"][0]["effect"]["edits"]
    differing = {one["field"] for edit in edits for one in edit["fields"]}
    assert differing == {"node_sid", "adjacency_sid"}


def test_a_dump_keeps_the_sids_current_and_leaves_the_format_alone(daemon):
    def sids_after(subnets, *adjacency):
        edges = [with_sids(edge("AB"), *adjacency), edge("BA")]
        load(daemon, dump(edges, *map(sr_router, "AB"), subnets=subnets))
        network = daemon.network()
        return network["nodes"][0].get("node_sid"), network["arcs"][0].get("adjacency_sid")

    assert sids_after([prefix_sid("A", 1)], (15000, 0x30)) == (16001, 15000)
    assert sids_after([prefix_sid("A", 2)], (15001, 0x30)) == (16002, 15001)
    assert sids_after([]) == (None, None)
    assert stored(daemon)[0] == 1
