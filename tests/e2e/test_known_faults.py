"""Faults that tools of this kind are known to have."""

from concurrent.futures import ThreadPoolExecutor

from networks import backbone, diamond, parallel, set_link
from programs import Watcher, refusal
from reference import check, paths


def test_a_second_link_fails_while_the_first_is_being_repaired(daemon):
    daemon.load(parallel([100] * 3, *[1e-3] * 30000))
    watcher = Watcher(daemon)
    watcher.next()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda link: daemon.apply(set_link(link, down=True)), ["AB1", "AB2"]))
    assert set(map(tuple, paths(daemon.routing()).values())) == {("AB3",)}
    watcher.catch_up(daemon.settle())
    check(daemon.network(), watcher.routing())


def test_two_clients_cannot_both_take_the_same_spare_capacity(daemon):
    daemon.set_policy(max_moves=0)

    def add(name):
        return daemon.apply({"add_demand": {"id": name, "source": "A", "target": "B", "volume": 6}})

    for _ in range(20):
        daemon.load(parallel([10, 10], 4))
        with ThreadPoolExecutor(2) as pool:
            commits = list(pool.map(add, "xy"))
        assert [commit.summary.overload for commit in commits] == [0, 0]
        assert sorted(paths(daemon.routing())[name] for name in "xy") == [["AB1"], ["AB2"]]


def test_a_cost_that_is_edited_during_a_drain_is_right_after_it(daemon):
    daemon.load(diamond(1))
    daemon.cli("link", "drain", "AB")
    daemon.apply(set_link("AB", cost=2.5))
    assert paths(daemon.settle())["d1"] == ["AC", "CD"]
    daemon.cli("link", "undrain", "AB")
    assert daemon.network()["arcs"][0]["cost"] == 2.5
    assert daemon.settle()["summary"]["cost"] == 3.5


def test_a_drained_link_that_fails_and_comes_back_is_still_drained(daemon):
    daemon.load(diamond(1))
    for word in ("drain", "down", "up"):
        daemon.cli("link", word, "AB")
    assert daemon.network()["arcs"][0]["drained"]
    assert paths(daemon.settle())["d1"] == ["AC", "CD"]


def test_one_of_two_parallel_links_fails_alone(daemon):
    daemon.load(parallel([10, 10], 6, 5))
    daemon.cli("link", "down", "AB1")
    assert paths(daemon.routing()) == {"d1": ["AB2"], "d2": ["AB2"]}
    assert [arc["down"] for arc in daemon.network()["arcs"]] == [True, False]


def test_a_what_if_that_isolates_a_node_lists_its_demands_and_routes_the_rest(daemon):
    daemon.load(network := backbone())
    answer = daemon.json("whatif", "--fail-link", "LIS-MAD", "--fail-link", "LIS-LON")
    for arc in network["arcs"]:
        arc["down"] = "LIS" in arc["link"]
    check(network, answer["after"])
    own = sorted(demand["id"] for demand in network["demands"] if "LIS" in demand["id"])
    assert sorted(answer["immediate"]["cut_off_demands"]) == own
    assert sorted(answer["after"]["cut_off_demands"]) == own


def test_a_node_that_demands_use_is_removed_only_with_them(daemon):
    daemon.load(diamond(1))
    removal = [{"remove_node": "D"}, {"remove_arc": "BD"}, {"remove_arc": "CD"}]
    assert refusal(daemon.apply, *removal) == (
        "FAILED_PRECONDITION",
        'node "D" cannot be removed: demand "d1" uses it; remove that too',
    )
    assert daemon.status().nodes == 4
    daemon.apply(*removal, {"remove_demand": "d1"})
    assert daemon.status().nodes == 3
