"""What the daemon chooses to do, as an operator would judge it."""

import collections
import random

import pytest
from networks import backbone, parallel, set_link, set_volume
from programs import Watcher, as_dict, fluxo_json, samples
from reference import check, check_rollout, loads, moved, paths

OBJECTIVES = ["cost", "congestion", "max-utilization", "blend", "balance"]


def updates(daemon, watcher):
    """Yields (routing before, routing after, rollout) until the daemon has settled."""
    last = int(daemon.settle()["version"])
    while watcher.position.version < last:
        before = watcher.routing()
        rollout = as_dict(watcher.next().rollout)
        check_rollout(daemon.network(), before, watcher.head, rollout)
        yield before, watcher.routing(), rollout


def settled_watcher(daemon):
    watcher = Watcher(daemon)
    watcher.catch_up(daemon.settle())
    return watcher


@pytest.mark.parametrize("volume", [95, 130])
def test_a_hopeless_stub_is_reported_and_moves_nothing_else(daemon, volume):
    network = backbone()
    network["nodes"].append({"id": "SITE"})
    network["arcs"].append({"id": "access", "source": "SITE", "target": "WAW", "capacity": 100})
    network["demands"].append({"id": "site", "source": "SITE", "target": "WAW", "volume": 10})
    daemon.set_policy(utilization_ceiling=0.75)
    daemon.load(network)
    before = daemon.settle()
    assert "above the ceiling" in daemon.cli("demand", "set", "site", "--volume", volume).stderr
    after = daemon.settle()
    assert after["summary"]["utilization_ceiling_status"] == "CEILING_STATUS_UNREACHABLE"
    capacities = {arc["id"]: arc["capacity"] for arc in network["arcs"]}
    hot = [
        a for a, load in loads(daemon.network(), after).items() if load > 0.750001 * capacities[a]
    ]
    assert (hot, moved(before, after)) == (["access"], set())


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_small_change_moves_few_demands_and_the_routing_stays_good(daemon, tmp_path, objective):
    daemon.cli("policy", "set", "--objective", objective)
    daemon.load(network := backbone())
    watcher = settled_watcher(daemon)
    total = 0
    demands = random.Random(1).sample(network["demands"], 4)
    for demand in demands:
        daemon.apply(set_volume(demand["id"], 1.02 * demand["volume"]))
        moves = [d for before, after, _ in updates(daemon, watcher) for d in moved(before, after)]
        assert len(moves) == len(set(moves)), "a move was taken back"
        total += len(moves)
    assert total <= 5 * len(demands)
    (tmp_path / "now.json").write_text(daemon.cli("network", "--json").stdout)
    cold = fluxo_json("solve", tmp_path / "now.json", "--objective", objective, "--iterations", 500)
    assert watcher.head["summary"]["objective_value"] <= 1.01 * cold["summary"]["objective_value"]


@pytest.mark.parametrize("objective", OBJECTIVES[1:])
def test_a_new_objective_is_reached_without_a_chain_of_interim_routings(daemon, objective):
    daemon.load(backbone())
    watcher = settled_watcher(daemon)
    daemon.cli("policy", "set", "--objective", objective)
    moves = collections.Counter(
        d for before, after, _ in updates(daemon, watcher) for d in moved(before, after)
    )
    assert len(moves) > 5 and max(moves.values()) == 1


def test_no_optional_update_is_unsafe_through_drains_of_a_full_network(daemon):
    daemon.load(network := backbone(1.2))
    watcher = settled_watcher(daemon)
    optional = 0
    for link in sorted({arc["link"] for arc in network["arcs"]})[::3]:
        for drained in (True, False):
            daemon.apply(set_link(link, drained=drained))
            for before, after, rollout in updates(daemon, watcher):
                if before["revision"] == after["revision"] and before["summary"]["overload"] == 0:
                    assert rollout["unsafe_arcs"] == []
                    optional += bool(moved(before, after))
    assert optional > 3


def swapped(daemon, capacities):
    """d2 has outgrown d1, and would be cheaper on its arc. Neither has room beside the other."""
    daemon.load(parallel(capacities, 8, 7))
    daemon.settle()
    daemon.apply(set_volume("d2", 9))
    watcher = settled_watcher(daemon)
    assert paths(watcher.routing()) == {"d1": ["AB1"], "d2": ["AB2"]}
    return watcher


def select_cheapest(daemon):
    return daemon.cli("pareto", "--select", daemon.json("pareto")["points"][0]["id"])


@pytest.mark.parametrize("ask", [lambda daemon: daemon.cli("reoptimize"), select_cheapest])
def test_a_swap_that_is_asked_for_takes_a_detour(daemon, ask):
    watcher = swapped(daemon, [10, 10, 8])
    assert "with 1 demand on a detour in between" in ask(daemon).stdout
    seen = [step for step in updates(daemon, watcher) if moved(*step[:2])]
    assert [paths(after)["d1"] for _, after, _ in seen] == [["AB3"], ["AB2"]]
    assert [rollout["unsafe_arcs"] for _, _, rollout in seen] == [[], []]
    daemon.crash_and_restart()
    assert paths(daemon.routing()) == {"d1": ["AB2"], "d2": ["AB1"]}


def test_selecting_a_point_with_no_safe_way_says_so(daemon):
    swapped(daemon, [10, 10])
    assert "1 arc above capacity on the way" in select_cheapest(daemon).stderr


def test_no_detour_takes_a_held_link(daemon):
    daemon.set_policy(flap_hold_seconds=3600)
    daemon.load(parallel([10, 10, 8], 8, 7))
    for down in (True, False, True, False):
        daemon.apply(set_link("AB3", down=down))
    daemon.apply(set_volume("d2", 9))
    assert daemon.json("reoptimize")["detours"] == []


def protected(capacities):
    network = parallel(capacities, 5)
    network["demands"][0]["protection"] = "PROTECTION_LINK"
    return network


def test_a_backup_that_has_become_too_narrow_is_replaced_or_reported(daemon):
    def route():
        return daemon.routing()["routes"][0]

    daemon.load(protected([100, 10, 50]))
    assert route()["backup_arcs"] == ["AB2"]
    daemon.apply(set_volume("d1", 40))
    assert route()["backup_arcs"] == ["AB3"] and "backup_too_narrow" not in route()
    assert "too narrow or drained" in daemon.cli("demand", "set", "d1", "--volume", 60).stderr
    daemon.crash_and_restart()
    assert route()["backup_too_narrow"] and samples(daemon)["fluxo_unfit_backups"] == 1
    daemon.apply(set_link("AB2", capacity=60))
    assert route()["backup_arcs"] == ["AB2"]
    assert check(daemon.network(), daemon.routing())["unfit_backups"] == 0


def test_a_backup_on_a_drained_link_is_replaced_or_reported(daemon):
    daemon.load(protected([10, 10, 10]))
    daemon.apply(set_link("AB2", drained=True))
    assert daemon.routing()["routes"][0]["backup_arcs"] == ["AB3"]
    assert daemon.apply(set_link("AB3", drained=True)).summary.unfit_backups == 1
    assert "(backup drained)" in daemon.cli("routes").stdout
    assert "1 too narrow or drained" in daemon.cli("status").stdout


def test_a_demand_moves_rather_than_be_shed_whatever_the_limit(daemon):
    network = parallel([10, 100], 6, 70)
    network["demands"][0]["priority"] = 5
    daemon.set_policy(on_overload="OVERLOAD_ACTION_SHED", max_moves=0)
    daemon.load(network)
    assert daemon.apply(set_volume("d1", 12)).summary.shed_demands == 0
    assert paths(daemon.routing()) == {"d1": ["AB2"], "d2": ["AB2"]}


def test_the_least_shedding_is_proved_for_its_revision_and_is_no_part_of_a_backup(daemon):
    daemon.set_policy(on_overload="OVERLOAD_ACTION_SHED")
    daemon.load(parallel([10, 10], *[1] * 26))
    summary = check(daemon.network(), daemon.settle())
    assert (summary["shed_volume"], summary["fit"]) == (6, "FIT_DOES_NOT_FIT")
    assert 5.99 < summary["shed_lower_bound"] <= 6
    assert samples(daemon)["fluxo_shed_lower_bound"] == pytest.approx(summary["shed_lower_bound"])
    assert "must be, whatever the priorities" in daemon.cli("status").stdout
    assert "shed_lower_bound" not in daemon.cli("backup", "-").stdout
    daemon.crash_and_restart()
    assert daemon.routing()["summary"]["shed_lower_bound"] == summary["shed_lower_bound"]
    assert not daemon.apply(set_volume("d1", 0)).summary.HasField("shed_lower_bound")
    assert 4.99 < daemon.settle()["summary"]["shed_lower_bound"] <= 5


def test_room_for_a_shed_demand_is_made_once_a_hold_ends(daemon):
    daemon.set_policy(on_overload="OVERLOAD_ACTION_SHED", flap_hold_seconds=1)
    daemon.load(parallel([10, 6], 6))
    for down in (True, False, True, False):
        daemon.apply(set_link("AB2", down=down))
    daemon.apply({"add_demand": {"id": "d2", "source": "A", "target": "B", "volume": 8}})
    assert paths(daemon.settle()) == {"d1": ["AB2"], "d2": ["AB1"]}


@pytest.mark.parametrize("max_moves", [0, 2])
def test_a_drain_under_shed_interrupts_no_demand_that_ends_up_carried(daemon, max_moves):
    network = backbone(1.3)
    daemon.set_policy(on_overload="OVERLOAD_ACTION_SHED", max_moves=max_moves)
    daemon.load(network)
    watcher = settled_watcher(daemon)
    for link in sorted({arc["link"] for arc in network["arcs"]})[::4]:
        carried = set(paths(watcher.routing()))
        daemon.apply(set_link(link, drained=True))
        seen = [set(paths(after)) for _, after, _ in updates(daemon, watcher)]
        assert all(carried & seen[-1] <= between for between in seen), link
        daemon.apply(set_link(link, drained=False))
        watcher.catch_up(daemon.settle())
