"""Ceilings, curves and methods."""

import json

import grpc
import pytest

from networks import backbone, diamond
from programs import EXAMPLES, fluxo, fluxo_json
from reference import check

BACKBONE = EXAMPLES / "backbone.json"


def test_the_daemon_meets_a_ceiling_on_congestion_and_gives_the_room_back(daemon):
    daemon.load(backbone())
    daemon.cli("reoptimize")  # the last gain has no safe order
    cheapest = daemon.settle()["summary"]
    ceiling = 0.7 * cheapest["congestion"]
    daemon.cli("policy", "set", "--congestion-ceiling", ceiling)
    summary = check(backbone(), daemon.settle())
    assert summary["congestion_ceiling_status"] == "CEILING_STATUS_MET"
    assert 0.98 * ceiling < summary["congestion"] <= ceiling and summary["gap"] < 0.002
    daemon.cli("policy", "set", "--congestion-ceiling", "none")
    summary = daemon.settle()["summary"]
    assert "congestion_ceiling_status" not in summary
    assert summary["cost"] == pytest.approx(cheapest["cost"], rel=3e-4)


def test_a_ceiling_that_cannot_be_met_is_reported_with_the_nearest_result(daemon):
    daemon.load(diamond(4, 3, 2))
    daemon.cli("policy", "set", "--utilization-ceiling", 0.3)
    summary = daemon.settle()["summary"]
    assert summary["utilization_ceiling_status"] == "CEILING_STATUS_UNREACHABLE"
    assert (summary["max_utilization"], summary["cost"]) == (0.5, 2 * 5 + 4 * 4)
    assert "with a peak of 50% (cannot be met, proved)" in daemon.cli("routes").stderr
    assert "cannot be met" in daemon.cli("status").stdout


def test_a_curve_of_ones_own_is_used_stored_and_can_be_taken_back(daemon):
    curve = {"breakpoints": [0.25, 0.5], "slopes": [0.1, 0.3, 40]}
    flags = "--objective", "congestion", "--congestion-curve", "0:0.1,1/4:0.3,50%:40"
    on_files = check(backbone(), fluxo_json("solve", BACKBONE, *flags, "--iterations", 200), curve)
    daemon.load(backbone())
    daemon.cli("policy", "set", *flags)
    daemon.crash_and_restart()
    assert daemon.json("policy", "show")["congestion_curve"] == curve
    live = check(backbone(), daemon.settle(), curve)
    assert live["congestion"] == pytest.approx(on_files["congestion"], rel=0.02)
    daemon.cli("policy", "set", "--congestion-curve", "fortz-thorup")
    check(backbone(), daemon.routing())


@pytest.mark.parametrize(
    "update, message",
    [
        ({"congestion_curve": {"breakpoints": [0.5], "slopes": [2, 1]}}, "not convex"),
        ({"congestion_curve": {"breakpoints": [0.5]}}, "congestion_curve: a curve has one slope"),
        ({"utilization_ceiling": 80}, "utilization_ceiling must be between"),
        ({"congestion_ceiling": -1}, "congestion_ceiling must not be negative"),
    ],
)
def test_a_bad_policy_is_refused_whole(daemon, update, message):
    with pytest.raises(grpc.RpcError) as refusal:
        daemon.set_policy(max_moves=3, **update)
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert message in refusal.value.details() and daemon.status().revision == 0


@pytest.mark.parametrize("preset", ["default", "classic"])
def test_every_method_answers_on_the_command_line(preset):
    costs = {}
    for method in ("construct", "descent", "random-descent", "ils", "ga", "ga-ils"):
        flags = ["--preset", preset, "--method", method, "--iterations", 2, "--threads", 2]
        flags += ["--population", 6] if method.startswith("ga") else []
        result = fluxo("solve", BACKBONE, *flags, "--json")
        summary = check(backbone(), json.loads(result.stdout))
        costs[method] = summary["overload"], summary["cost"]
    assert max(costs.values()) == costs["construct"]
