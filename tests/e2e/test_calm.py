"""Flapping links, noisy volumes, safe steps, and optimising on purpose."""

import random

import pytest
from networks import backbone, diamond, parallel, set_link, set_volume
from programs import Watcher, api, as_dict, merged, refusal
from reference import check, check_rollout, moved, paths


def flap(daemon, link):
    daemon.apply(set_link(link, down=True))
    daemon.apply(set_link(link, down=False))


def test_demands_stay_off_a_flapping_link_until_reoptimize(daemon):
    daemon.set_policy(flap_hold_seconds=3600)
    daemon.load(parallel([10, 10, 10], 1))
    flap(daemon, "AB1")
    assert paths(daemon.settle())["d1"] == ["AB1"], "one failure is no flap"
    for _ in range(10):
        flap(daemon, "AB1")
        daemon.json("pareto")  # the background has had its turn
    assert (daemon.status().total_moves, daemon.status().held_arcs) == (3, 1)
    assert "arc AB1 has been flapping" in daemon.cli("explain", "d1").stdout
    for command in (["whatif", "--scale", 1], ["path", "A", "B", "--volume", 1], ["reoptimize"]):
        assert "holds 1 arc after flapping" in daemon.cli(*command).stderr
    assert paths(daemon.routing())["d1"] == ["AB1"]


def test_no_volume_change_brings_a_demand_back_onto_a_flapping_link(daemon):
    daemon.set_policy(flap_hold_seconds=3600)
    daemon.load(parallel([10, 10], 8, 7))
    for _ in range(2):
        flap(daemon, "AB1")
    daemon.apply(set_volume("d1", 8.01))
    assert paths(daemon.routing()) == {"d1": ["AB2"], "d2": ["AB2"]}


def test_demands_return_once_a_flapping_link_has_stayed_up(daemon):
    daemon.set_policy(flap_hold_seconds=0.5)
    daemon.load(diamond(1))
    for _ in range(4):
        flap(daemon, "AB")
    assert paths(daemon.settle())["d1"] == ["AB", "BD"]


@pytest.mark.parametrize("objective", ["COST", "CONGESTION"])
def test_noisy_volumes_stop_moving_demands_and_a_real_change_still_does(daemon, objective):
    choices = random.Random(1)
    daemon.set_policy(objective=f"OBJECTIVE_{objective}")
    daemon.load(network := backbone())
    moves = []
    for _ in range(30):
        daemon.apply(
            *(
                set_volume(d["id"], d["volume"] * choices.uniform(0.98, 1.02))
                for d in network["demands"]
            )
        )
        assert daemon.settle()["summary"]["overload"] == 0
        moves.append(daemon.status().total_moves)
    assert moves[-1] - moves[9] <= 3
    daemon.apply({"scale_demands": 0.6})
    settled = daemon.settle()["summary"]["objective_value"]
    best = daemon.json("reoptimize", "--dry-run", "--time-limit", 0.5)["routing"]["summary"]
    assert settled <= 1.001 * best["objective_value"]


def test_a_drain_moves_others_aside_first_and_overloads_nothing_on_the_way(daemon):
    daemon.load(network := parallel([10, 10, 6], 9, 6))
    watcher = Watcher(daemon)
    watcher.catch_up(before := daemon.settle())
    daemon.cli("link", "drain", "AB1")
    rollout = as_dict(watcher.next().rollout)
    check_rollout(network, before, watcher.head, rollout)
    assert rollout == {"steps": [{"demands": ["d2"]}, {"demands": ["d1"]}], "unsafe_arcs": []}


def test_a_swap_between_full_arcs_names_the_arc_that_it_overloads(daemon):
    daemon.set_policy(max_moves=0)
    daemon.load(parallel([10, 10], 8, 7))
    daemon.apply(set_volume("d2", 9))
    text = daemon.cli("reoptimize", "--dry-run", "--routes").stdout
    assert "2 demands in 2 steps, with 1 arc above capacity on the way" in text
    assert "reaches 170.0%" in text


def test_reoptimize_ignores_the_policys_limit_and_keeps_to_its_own(daemon):
    daemon.load(network := backbone())
    daemon.settle()
    daemon.set_policy(objective="OBJECTIVE_CONGESTION", max_moves=4)
    for limit in (["--max-moves", 3], []):
        before = daemon.settle()
        answer = daemon.json("reoptimize", "--time-limit", 1, *limit)
        after = daemon.settle()
        assert check(network, after)["congestion"] < answer["before"]["congestion"]
        assert answer["commit"]["revision"] == after["revision"]
        assert paths(after) == paths(before) | paths(answer["routing"])
        assert answer["moves"] == len(moved(before, after))
        assert (answer["moves"] == 3) if limit else (answer["moves"] > 4)
        check_rollout(network, before, answer["routing"], answer["rollout"])


def test_reoptimize_checks_the_revision_and_applies_a_request_once(daemon):
    def reoptimize(**fields):
        return merged(daemon.stub.Reoptimize(api.ReoptimizeRequest(**fields))).commit

    daemon.load(diamond(1))
    assert refusal(reoptimize, expected_revision=7)[0] == "ABORTED"
    assert refusal(reoptimize, time_limit_seconds=-1)[0] == "INVALID_ARGUMENT"
    first, again = (reoptimize(expected_revision=1, request_id="once") for _ in range(2))
    assert (first.revision, again.revision, again.repeated) == (2, 2, True)
