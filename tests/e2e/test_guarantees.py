"""One or more tests for each guarantee in docs/concepts.md, against the real daemon."""

import itertools
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from networks import (
    backbone,
    bulky,
    constrained_backbone,
    diamond,
    random_change,
    set_link,
    set_volume,
)
from programs import Watcher, api, as_dict, merged, refusal, wait_for
from reference import check, check_rollout, moved, paths, usable_arcs

pytestmark = pytest.mark.both_stores


def volumes(network):
    return [demand["volume"] for demand in network["demands"]]


def test_atomic_a_batch_with_one_bad_change_changes_nothing(daemon):
    daemon.load(diamond(1, 2))
    before = daemon.settle(), daemon.network()
    assert refusal(
        daemon.apply, set_volume("d1", 5), set_link("AB", down=True), set_volume("d2", -1)
    ) == (
        "INVALID_ARGUMENT",
        'changes[2]: demand "d2": volume must not be negative, but is -1',
    )
    assert (daemon.routing(), daemon.network()) == before


def test_atomic_no_reader_sees_half_a_batch(daemon):
    daemon.load(diamond(0, 0))
    with ThreadPoolExecutor(4) as pool:
        writes = [
            pool.submit(daemon.apply, set_volume("d1", i), set_volume("d2", i)) for i in range(300)
        ]
        while not all(write.done() for write in writes):
            first, second = volumes(daemon.network())
            assert first == second
    assert sorted(write.result().revision for write in writes) == list(range(2, 302))


def test_atomic_one_of_many_writers_wins_an_expected_revision(daemon):
    daemon.load(diamond(1))
    with ThreadPoolExecutor(8) as pool:
        writes = [
            pool.submit(daemon.apply, set_volume("d1", i), expected_revision=1) for i in range(8)
        ]
    winners = [i for i, write in enumerate(writes) if not write.exception()]
    assert volumes(daemon.network()) == winners
    assert {w.exception().code().name for w in writes if w.exception()} == {"ABORTED"}


def test_atomic_a_request_id_applies_once_even_across_a_crash(daemon):
    daemon.load(diamond(1), request_id="load")
    first = daemon.apply({"scale_demands": 2}, request_id="double", expected_revision=1)
    daemon.crash_and_restart()
    again = daemon.apply({"scale_demands": 2}, request_id="double", expected_revision=1)
    assert (again.revision, again.repeated, first.repeated) == (first.revision, True, False)
    assert daemon.load(diamond(1), request_id="load").repeated
    assert refusal(daemon.apply, {"scale_demands": 3}, request_id="double")[0] == "ALREADY_EXISTS"
    assert volumes(daemon.network()) == [2]


def test_atomic_an_upload_that_is_cut_off_replaces_nothing(daemon):
    daemon.load(diamond(1))
    assert refusal(daemon.load, diamond(), complete=False)[0] == "INVALID_ARGUMENT"
    assert daemon.status().demands == 1


def test_durable_no_acknowledged_change_is_lost_to_a_kill(daemon):
    daemon.load(diamond(0, 0))
    counter = itertools.count(1)
    acknowledged = []

    def write_until_killed():
        with pytest.raises(grpc.RpcError):
            for i in counter:
                revision = daemon.apply(set_volume("d1", i), set_volume("d2", i)).revision
                acknowledged.append((i, revision))

    for writes in (1, 7, 40, 3, 90):
        goal = len(acknowledged) + writes
        writer = threading.Thread(target=write_until_killed)
        writer.start()
        wait_for(lambda: len(acknowledged) >= goal)
        daemon.kill()
        writer.join()
        daemon.start()
        volume, revision = acknowledged[-1]
        in_flight = daemon.status().revision - revision
        assert in_flight in (0, 1)
        assert volumes(daemon.network()) == [volume + in_flight] * 2
        check(daemon.network(), daemon.routing())


def test_durable_a_restart_moves_no_route_and_keeps_the_policy(daemon):
    daemon.set_policy(objective="OBJECTIVE_CONGESTION", max_moves=50)
    daemon.load(backbone())
    daemon.apply(set_link("FRA-PAR", down=True), {"remove_demand": "LIS>MAD"})
    before = daemon.settle(), daemon.network(), daemon.status().policy
    daemon.crash_and_restart()
    merged(daemon.stub.GetPareto(api.GetParetoRequest()))  # the background has had its turn
    assert (daemon.settle(), daemon.network(), daemon.status().policy) == before


def test_valid_every_version_answers_its_revision_while_changes_race_the_search(daemon):
    choices = random.Random(1)
    watcher = Watcher(daemon)
    watcher.next()
    network = backbone()
    networks = {daemon.load(network).revision: network}
    for step in range(200):
        changes, network = random_change(network, choices)
        networks[daemon.apply(*changes).revision] = network
        if step % 50 == 0:
            daemon.settle()
    last = int(daemon.settle()["version"])
    moved_in_background = 0
    while watcher.position.version < last:
        revision = int(watcher.head["revision"])
        update = watcher.next()
        check(networks[update.routing.revision], watcher.routing())
        moved_in_background += update.routing.revision == revision and bool(update.routing.routes)
    assert moved_in_background > 0


@pytest.mark.parametrize("action", ["SPREAD", "SHED"])
def test_valid_no_version_breaks_a_constraint_or_hides_an_unsafe_step(daemon, action):
    choices = random.Random(3)
    daemon.set_policy(on_overload=f"OVERLOAD_ACTION_{action}", flap_hold_seconds=0)
    network = constrained_backbone(choices)
    networks = {daemon.load(network).revision: network}
    watcher = Watcher(daemon)
    watcher.next()
    for step in range(120):
        changes, network = random_change(network, choices)
        networks[daemon.apply(*changes).revision] = network
        if step % 40 == 10:
            daemon.settle()
    last = int(daemon.settle()["version"])
    ordered = 0
    while watcher.position.version < last:
        before = watcher.routing()
        update = watcher.next()
        network = networks[update.routing.revision]
        assert check(network, watcher.routing())["overload"] == 0 or action == "SPREAD"
        check_rollout(network, before, watcher.head, as_dict(update.rollout))
        ordered += len(update.rollout.steps) > 1
    assert ordered > 0
    before = daemon.routing()
    daemon.crash_and_restart()
    assert daemon.settle() == before


def test_valid_a_drained_element_carries_only_demands_with_no_other_path(daemon):
    def path():
        return daemon.routing()["routes"][0]["arcs"]

    daemon.set_policy(max_moves=0)
    daemon.load(diamond(1))
    daemon.apply({"update_node": {"id": "B", "drained": True}})
    assert path() == ["AC", "CD"]
    daemon.apply(set_link("CD", down=True))
    assert path() == ["AB", "BD"]
    daemon.apply(set_link("CD", down=False))
    assert path() == ["AC", "CD"]


@pytest.mark.parametrize(
    "sizes, fit, overload",
    [
        ((10, 10), "FIT_FITS", 0),
        ([20 / 21] * 21, "FIT_NO_FIT_FOUND", pytest.approx(20 / 21)),
        ((7, 7, 7), "FIT_DOES_NOT_FIT", 8),
    ],
)
def test_honest_overload_is_stated_and_called_proved_only_if_it_is(daemon, sizes, fit, overload):
    daemon.load(diamond(*sizes))
    summary = check(diamond(*sizes), daemon.settle())
    assert (summary["fit"], summary["overload"]) == (fit, overload)
    assert ("overload" in daemon.cli("routes").stderr) == (fit != "FIT_FITS")


def test_honest_every_demand_is_routed_or_has_its_reason(daemon):
    network = diamond(1)
    network["nodes"].append({"id": "E", "down": True})
    for source, target in ("EA", "AE", "DA", "AA"):
        demand = {"id": source + target, "source": source, "target": target, "volume": 1}
        network["demands"].append(demand)
    daemon.load(network)
    routing = daemon.settle()
    check(network, routing)
    assert len({entry["reason"] for entry in routing["unrouted"]}) == 3


def test_honest_a_bound_never_outlives_its_revision(daemon):
    daemon.load(diamond(8, 8))
    assert daemon.settle()["summary"]["lower_bound"] == 48
    assert not daemon.apply({"scale_demands": 0.1}).summary.HasField("lower_bound")
    assert daemon.settle()["summary"]["lower_bound"] == pytest.approx(3.2)


def test_gap_free_snapshot_plus_deltas_equals_the_routing_and_resumes(daemon):
    choices = random.Random(2)
    network = backbone()
    daemon.load(network)
    watcher = Watcher(daemon)
    watcher.next()
    for stage in range(4):
        watcher.stream.cancel()
        for _ in range(25):
            changes, network = random_change(network, choices)
            daemon.apply(*changes)
        if stage == 2:
            daemon.load(network := backbone())
        watcher.connect(daemon)
        watcher.catch_up(daemon.routing())
    watcher.catch_up(daemon.settle())
    daemon.crash_and_restart()
    watcher.connect(daemon)
    daemon.apply({"scale_demands": 0.5})
    watcher.catch_up(daemon.settle())
    assert watcher.snapshots == 1


def test_gap_free_a_position_that_cannot_be_resumed_gets_a_snapshot(daemon):
    daemon.load(diamond(1))
    watcher = Watcher(daemon)
    watcher.catch_up(daemon.settle())
    daemon.apply({"remove_demand": "d1"})
    daemon.settle()
    daemon.crash_and_restart()
    watcher.connect(daemon)
    assert watcher.next().snapshot and watcher.table == {}
    watcher.position.lineage = "another store"
    watcher.connect(daemon)
    assert watcher.next().snapshot


def test_gap_free_a_watcher_that_does_not_read_delays_nobody(daemon):
    daemon.set_policy(max_moves=0)
    daemon.load(bulky(8000))
    stalled = Watcher(daemon, daemon.connect(("grpc.http2.bdp_probe", 0)))
    stalled.next()
    # Each write moves every demand: far more, in all, than the daemon keeps or a socket buffers.
    for i in range(80):
        daemon.apply(set_link("AB", down=i % 2 == 0), set_link("AC", down=i % 2 == 1))
    routing = daemon.settle()
    Watcher(daemon).catch_up(routing)
    stalled.catch_up(routing)
    assert stalled.snapshots == 2


@pytest.mark.parametrize("limit", [0, 3])
def test_calm_one_change_moves_at_most_max_moves(daemon, limit):
    daemon.load(backbone())
    before = daemon.settle()
    daemon.set_policy(objective="OBJECTIVE_CONGESTION", max_moves=limit)
    after = daemon.settle()
    assert sum(a != b for a, b in zip(before["routes"], after["routes"])) == limit
    assert (after["summary"]["congestion"] < before["summary"]["congestion"]) == (limit > 0)


def test_calm_no_change_moves_more_than_its_budget_besides_broken_paths(daemon):
    choices = random.Random(4)
    network = backbone()
    daemon.load(network)
    daemon.settle()
    daemon.set_policy(objective="OBJECTIVE_CONGESTION", max_moves=2, flap_hold_seconds=0)
    before = daemon.settle()
    spent = []
    for _ in range(25):
        changes, network = random_change(network, choices)
        total = daemon.status().total_moves
        daemon.apply(*changes)
        after = daemon.settle()
        working = usable_arcs(network).keys()
        broken = {demand for demand, arcs in paths(before).items() if not set(arcs) <= working}
        spent.append(daemon.status().total_moves - total - len(broken & moved(before, after)))
        before = after
    assert max(spent) == 2


def test_calm_a_gain_below_min_gain_moves_nothing_and_moves_stop(daemon):
    daemon.set_policy(min_gain=0.3)
    daemon.load(diamond(1))
    for cost, path in ((4, ["AB", "BD"]), (6, ["AC", "CD"])):
        daemon.apply(set_link("AB", cost=cost))
        routing = daemon.settle()
        assert paths(routing)["d1"] == path
    wait_for(lambda: daemon.status().front_settled)
    assert (daemon.routing(), daemon.status().total_moves) == (routing, 1)


@pytest.mark.parametrize(
    "question",
    [
        ["whatif", "--fail-node", "FRA", "--scale", 1.5, "--objective", "congestion"],
        ["failures"],
        ["headroom", "--time-limit", 0.3],
        ["explain", "LIS>WAW"],
        ["path", "LIS", "WAW", "--volume", 9000],
        ["reoptimize", "--dry-run", "--time-limit", 0.3],
    ],
    ids=lambda question: question[0],
)
def test_harmless_a_question_changes_nothing(daemon, question):
    daemon.set_policy(max_moves=0)
    daemon.load(backbone())
    before = daemon.settle(), daemon.network(), daemon.status().policy
    assert daemon.json(*question)
    assert (daemon.routing(), daemon.network(), daemon.status().policy) == before


def test_harmless_repairs_go_on_while_every_thread_for_questions_is_busy(daemon):
    daemon.load(backbone())
    request = api.GetHeadroomRequest(time_limit_seconds=3600, upgrades=100)
    questions = [daemon.stub.GetHeadroom(request) for _ in range(60)]
    daemon.apply(set_link("FRA-PAR", down=True))
    check(daemon.network(), daemon.routing())
    assert daemon.json("explain", "FRA>PAR")["revision"] == "2"
    assert not questions[-1].done()
    for question in questions:
        question.cancel()
    assert daemon.json("whatif", "--time-limit", 0)["revision"] == "2"
