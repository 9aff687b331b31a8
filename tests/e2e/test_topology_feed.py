"""How a connector keeps the daemon's topology equal to the routers' database."""

import contextlib
import json
import shutil
import threading

import pytest
from dumps import dump, edge, link, links, prefix_sid, router, sr_router, with_sids
from polled import POLLS, Polled, arcs_of, down, nodes_of
from programs import Daemon, wait_for

RING = "AB BC CD DE EF FA"
WHOLE = dump(links(RING))
NEVER = 100_000


@pytest.fixture
def connect(daemon, tmp_path):
    with contextlib.ExitStack() as stack:
        yield lambda text, *flags, to=daemon: stack.enter_context(
            Polled(to, tmp_path, text, *flags)
        ).show()


def without(letters, text):
    """The database once those routers' own reports have expired."""
    ted = json.loads(text)["ted"]
    gone = set(map(ord, letters))
    ted["vertices"] = [one for one in ted["vertices"] if one["vertex-id"] not in gone]
    ted["edges"] = [one for one in ted["edges"] if one["local-vertex-id"] not in gone]
    return json.dumps({"ted": ted})


def sr_pair(index=1, sid=15000, msd=8, other=2):
    edges = [with_sids(edge("AB"), *([(sid, 0x30)] if sid else [])), edge("BA")]
    subnets = [prefix_sid("A", index), prefix_sid("B", other)] if index else []
    return dump(edges, sr_router("A", msd=msd), sr_router("B"), subnets=subnets)


def test_it_fills_a_daemon_once_and_again_after_a_wipe(daemon, connect):
    feed = connect(sr_pair())
    network = daemon.network()
    assert [(one["node_sid"], one["max_segments"]) for one in network["nodes"]] == [
        (16001, 8),
        (16002, 8),
    ]
    assert (feed.show().trouble(), daemon.status().revision) == ("", 1)

    daemon.keep_addresses()
    daemon.kill()
    wait_for(lambda: "updating the daemon's topology" in feed.trouble())
    shutil.rmtree(daemon.data_dir)
    daemon.start()
    wait_for(lambda: not feed.trouble())
    assert daemon.network() == network


def test_a_lost_link_goes_down_and_keeps_what_the_operator_gave_it(daemon, connect):
    feed = connect(WHOLE)
    daemon.cli("demand", "set", "d", "--source", "A", "--target", "B", "--volume", 1)
    daemon.cli("node", "set", "A", "--latitude", 1, "--longitude", 2)
    daemon.cli("link", "set", "A-B", "--tag", "sea", "--risk-group", "duct")
    daemon.cli("link", "drain", "A-B")
    before = daemon.network()
    daemon.cli("node", "drain", "D")

    # A has died. Its edges stay for a while, and then they expire.
    feed.show(dump(links("BC CD DE EF") + [edge("AB", 99), edge("AF")]))
    assert down(daemon) == "AB AF BA FA"
    feed.show(dump(links("BC CD DE EF")))
    assert (down(daemon), feed.trouble()) == ("A AB AF BA FA", "")
    daemon.undo()
    assert not nodes_of(daemon)["D"]["drained"] and down(daemon) == "A AB AF BA FA"
    feed.show(WHOLE)
    assert daemon.network() == before


def test_only_what_nothing_hangs_on_is_removed_in_time(daemon, connect):
    feed = connect(
        dump(links(f"{RING} AC AD AE BD CE BE CF DF AW AX AY AZ BF")), "--remove-after-seconds", 0.2
    )
    daemon.cli("link", "drain", "A-C")
    daemon.cli("link", "set", "A-D", "--tag", "sea")
    daemon.cli("node", "set", "X", "--latitude", 1, "--longitude", 2)
    daemon.cli("demand", "set", "y", "--source", "A", "--target", "Y", "--volume", 1)
    pin = ["--pin", arcs_of(daemon)["AZ"]["id"]]
    daemon.cli("demand", "set", "z", "--source", "A", "--target", "Z", "--volume", 1, *pin)
    feed.show(dump(links(f"{RING} BD CE BE CF DF BF")))
    wait_for(lambda: "W" not in nodes_of(daemon))
    assert down(daemon) == "AC AD AZ CA DA X Y Z"


def test_the_routers_overrule_an_edit_of_what_they_report(daemon, connect):
    feed = connect(WHOLE)
    before = daemon.network()
    daemon.cli("link", "down", "A-B")
    daemon.cli("link", "set", "B-C", "--cost", 99, "--capacity", 1)
    feed.show()
    assert daemon.network() == before and "drain it" in feed.log()


def test_a_value_that_no_router_gives_is_the_operators(daemon, connect):
    feed = connect(sr_pair())

    def values():
        arc = arcs_of(daemon)["AB"]
        return nodes_of(daemon)["A"].get("node_sid"), arc.get("adjacency_sid"), arc["delay_ms"]

    feed.show(sr_pair(index=None, sid=None))
    assert values() == (None, None, 0)
    by_hand = {"id": arcs_of(daemon)["AB"]["id"], "adjacency_sid": 15000, "delay_ms": 3}
    daemon.apply({"update_arc": by_hand}, {"update_node": {"id": "A", "node_sid": 17}})
    feed.show()
    assert values() == (17, 15000, 3)
    feed.show(sr_pair(index=2, sid=15007))
    assert values() == (None, 15007, 3) and feed.log().count("have the node SID 16002") == 1


@pytest.mark.parametrize("flags, capacity", [([], 0), (["--default-capacity", "4G"], 4000)])
def test_a_link_with_no_capacity_holds_up_nothing(daemon, connect, flags, capacity):
    feed = connect(dump(links("BC CA") + link("AB", max_link_bandwidth=None)), *flags)
    assert [arcs_of(daemon)[ends]["capacity"] for ends in ("AB", "BC")] == [capacity, 10000]
    assert feed.metric("fluxo_connect_topology_arcs_without_capacity") == (0 if capacity else 2)
    daemon.cli("link", "set", "A-B", "--capacity", 7)
    feed.show()
    assert arcs_of(daemon)["AB"]["capacity"] == 7


def test_a_depth_limit_follows_the_router_unless_someone_has_lowered_it(daemon, connect):
    feed = connect(sr_pair(msd=8))

    def limit_after(msd, by_hand=None):
        if by_hand:
            daemon.cli("node", "set", "A", "--max-segments", by_hand)
        feed.show(sr_pair(msd=msd))
        return nodes_of(daemon)["A"]["max_segments"]

    assert [limit_after(10), limit_after(255), limit_after(6)] == [10, 64, 6]
    assert [limit_after(6, 3), limit_after(9), limit_after(3), limit_after(9)] == [3, 3, 3, 3]
    assert [limit_after(9, 12), limit_after(9, "none")] == [9, 9]


def test_depth_limits_can_be_left_out(daemon, connect):
    connect(sr_pair(), "--ignore-depth-limits")
    assert [node.get("max_segments") for node in daemon.network()["nodes"]] == [None, None]


def test_a_network_that_grows_too_large_for_depth_limits_still_arrives(daemon, connect):
    feed = connect(sr_pair())
    many = [{"vertex-id": 1000 + i, "name": f"r{i}"} for i in range(5000)]
    feed.write(dump(link("AB"), *map(sr_router, "AB"), *many))
    wait_for(lambda: daemon.status().nodes == 5002)
    assert "max_segments" not in nodes_of(daemon)["A"] and "up to 5000 nodes" in feed.log()


def test_a_failure_arrives_though_the_daemon_refuses_the_rest(connect, tmp_path):
    with Daemon(tmp_path / "small", "--max-nodes", "6") as daemon:
        feed = connect(WHOLE, to=daemon)
        feed.write(dump(links("AB BC CD DE EF FG")))
        wait_for(lambda: "--max-nodes" in feed.trouble())
        assert down(daemon) == "AF FA"
        feed.stop()


def test_a_stream_of_volumes_keeps_no_change_out(daemon, connect):
    feed = connect(WHOLE)
    daemon.cli("demand", "set", "d", "--source", "A", "--target", "B", "--volume", 1)
    done = threading.Event()

    def report():
        while not done.is_set():
            daemon.apply({"scale_demands": 1.0001})

    reporters = [threading.Thread(target=report) for _ in range(3)]
    for reporter in reporters:
        reporter.start()
    try:
        feed.show(dump(link("AB", admin_group=1) + links("BC CD DE EF")))
    finally:
        done.set()
        for reporter in reporters:
            reporter.join()
    assert (arcs_of(daemon)["AB"]["tags"], down(daemon)) == (["admin-group-0"], "AF FA")


@pytest.mark.parametrize(
    "text, cause",
    [
        (dump([], router("A")), "has no links"),
        (dump(link("AB")), "lacks 4 of 6 nodes and 10 of 12 arcs"),
        (dump(links("XY YZ")), "none of the daemon's routers"),
    ],
    ids=["empty", "shrunken", "foreign"],
)
def test_a_database_that_lacks_most_of_the_network_changes_nothing(daemon, connect, text, cause):
    feed = connect(WHOLE, "--settle-seconds", 0)
    assert cause in feed.show(text).trouble()
    assert feed.metric("fluxo_connect_topology_in_step") == 0
    assert (feed.show(WHOLE).trouble(), daemon.status().revision) == ("", 1)


def test_with_the_flag_even_an_empty_database_is_believed(daemon, connect):
    connect(dump(link("AB")), "--allow-removal").show(dump([], router("A")))
    assert down(daemon) == "AB B BA"


@pytest.mark.parametrize("restart", [dump([], router("A")), "isisd is not running"])
def test_a_database_that_fills_up_after_a_restart_fails_no_link(daemon, connect, restart):
    feed = connect(WHOLE, "--settle-seconds", NEVER)
    feed.write(restart)
    feed.wait_for_more(POLLS, 4)
    for names in ("AB", "AB BC CD DE", "AB BC CD DE EF"):
        assert feed.show(dump(links(names))).trouble()
    assert (feed.show(WHOLE).trouble(), daemon.status().revision) == ("", 1)
    feed.show(dump(links("AB BC CD DE EF")))
    assert down(daemon) == "AF FA"


def test_a_link_that_failed_while_no_connector_ran_goes_down_after_the_wait(daemon, connect):
    daemon.cli("load", "-", input=WHOLE)
    feed = connect(dump(links("AB BC CD DE EF")), "--settle-seconds", 0.3)
    wait_for(lambda: down(daemon) == "AF FA")
    assert "may still be filling" in feed.log()


def test_a_router_that_falls_silent_fails_only_after_the_wait(daemon, connect):
    feed = connect(WHOLE, "--settle-seconds", NEVER)
    feed.show(without("D", dump(links("BC CD DE EF FA"))))
    assert down(daemon) == "AB BA"
    feed.stop()
    connect(without("D", WHOLE), "--settle-seconds", 0.1)
    wait_for(lambda: down(daemon) == "CD D DC DE ED")


def test_a_large_outage_is_believed_once_it_lasts(daemon, connect):
    feed = connect(WHOLE, "--outage-seconds", 0.3, "--settle-seconds", 0)
    feed.write(dump(link("AB"), *map(router, "CDEF"), subnets=[(x, "10.0.0.0/8") for x in "CDEF"]))
    wait_for(lambda: down(daemon) == "AF BC CB CD DC DE ED EF FA FE")
    assert "that is believed if it lasts 0.3 s" in feed.log() and not feed.show().trouble()


def test_a_source_that_is_cut_off_fails_only_the_links_at_the_cut(daemon, connect):
    feed = connect(WHOLE, "--outage-seconds", 0, "--settle-seconds", 0)
    # A and B have lost the others, whose last reports then expire one by one.
    stale = dump(links("AB CD DE EF") + [edge("CB"), edge("FA")])
    for expired in ("", "D", "DE", "DEC", "DECF"):
        feed.show(without(expired, stale))
        assert down(daemon) == "AF BC CB FA"
    assert "may be cut off" in feed.trouble()
    assert (feed.show(WHOLE).trouble(), down(daemon)) == ("", "")
