"""AdoptRoutes and fluxo adopt: the daemon takes routes only if its live state allows them."""

import json

import pytest
from google.protobuf import json_format
from networks import diamond, parallel, set_link, set_volume
from programs import EXAMPLES, PATIENCE, Watcher, api, fluxo, refusal
from reference import check, paths
from segments import kite, start, steered, words

import fluxo as client_library  # isort: skip (programs puts it on the path)

CHEAP, DEAR = ["AB", "BD"], ["AC", "CD"]


def adopt(daemon, routes, **fields):
    listed = [
        {"demand": name, **(route if isinstance(route, dict) else {"arcs": route})}
        for name, route in routes.items()
    ]
    request = json_format.ParseDict({"routes": listed, **fields}, api.AdoptRoutesRequest())
    return daemon.stub.AdoptRoutes(request, timeout=PATIENCE)


def loaded(daemon, network, **policy):
    daemon.set_policy(**{"flap_hold_seconds": 0, **policy})
    daemon.load(network)
    return daemon.settle()


@pytest.mark.both_stores
def test_adopted_routes_are_published_and_stay_through_a_restart_though_they_are_dearer(daemon):
    before = loaded(daemon, diamond(4, 3))
    watcher = Watcher(daemon)
    watcher.catch_up(before)
    answer = adopt(daemon, {"d1": DEAR}, request_id="once")
    assert (answer.moves, answer.before.cost, answer.commit.summary.cost) == (1, 14, 22)
    assert adopt(daemon, {"d1": DEAR}, request_id="once").commit.repeated
    routing = daemon.settle()
    assert paths(routing) == {"d1": DEAR, "d2": CHEAP}
    check(daemon.network(), routing)
    watcher.catch_up(routing)
    daemon.crash_and_restart()
    assert paths(daemon.settle()) == paths(routing)
    assert daemon.json("history")["entries"][0]["changes"] == ["adopt 1 route"]


def test_a_dry_run_checks_and_changes_nothing(daemon):
    before = loaded(daemon, diamond(8, 3))
    answer = adopt(daemon, {"d2": CHEAP}, dry_run=True, force=True)
    assert (answer.moves, answer.commit.summary.overload, len(answer.unsafe_arcs)) == (1, 2, 2)
    assert refusal(adopt, daemon, {"d2": CHEAP}, dry_run=True)[0] == "FAILED_PRECONDITION"
    assert daemon.routing() == before


@pytest.mark.parametrize(
    "change, routes, code, message",
    [
        (None, {}, "INVALID_ARGUMENT", "routes is empty"),
        (None, {"d9": DEAR}, "NOT_FOUND", '"d9"'),
        (None, {"d1": DEAR, "d2": ["AC"]}, "FAILED_PRECONDITION", "are no path between its ends"),
        (None, {"d1": {"segments": [{"node": "D"}]}}, "FAILED_PRECONDITION", "needs forwarding"),
        (
            None,
            {"d1": {"parts": [{"share": 0.5, "arcs": arcs} for arcs in (CHEAP, DEAR)]}},
            "FAILED_PRECONDITION",
            "more parts than max_paths",
        ),
        (
            set_link("AC", down=True),
            {"d1": DEAR},
            "FAILED_PRECONDITION",
            'arc "AC" is out of service',
        ),
        (
            set_link("CD", drained=True),
            {"d1": DEAR},
            "FAILED_PRECONDITION",
            '"CD", which is drained',
        ),
        (
            {"set_demand": {"id": "d1", "avoid_nodes": {"names": ["C"]}}},
            {"d1": DEAR},
            "FAILED_PRECONDITION",
            "breaks one of its constraints",
        ),
    ],
)
def test_no_force_takes_a_route_that_is_not_allowed(daemon, change, routes, code, message):
    loaded(daemon, diamond(4, 3))
    if change:
        daemon.apply(change)
    before = daemon.settle()
    found, text = refusal(adopt, daemon, routes, force=True)
    assert found == code and message in text
    assert daemon.routing() == before


def flapping(daemon):
    loaded(daemon, diamond(4, 3), flap_hold_seconds=600)
    for down in (True, False) * 3:
        daemon.apply(set_link("AC", down=down))


@pytest.mark.parametrize(
    "prepare, routes, message",
    [
        (
            lambda d: loaded(d, diamond(8, 3)),
            {"d2": CHEAP},
            "from 80% to 110% with the present traffic",
        ),
        (lambda d: loaded(d, diamond(5, 3), utilization_ceiling=0.6), {"d2": CHEAP}, "the ceiling"),
        (lambda d: loaded(d, diamond(5, 3), congestion_ceiling=30), {"d2": CHEAP}, "congestion"),
        (lambda d: loaded(d, diamond(8, 7)), {"d1": DEAR, "d2": CHEAP}, "no safe order"),
        (flapping, {"d1": DEAR}, 'onto arc "AC", which is held after flapping'),
    ],
)
def test_routes_that_would_do_harm_need_force(daemon, prepare, routes, message):
    prepare(daemon)
    before = paths(daemon.routing())
    code, text = refusal(adopt, daemon, routes)
    assert code == "FAILED_PRECONDITION" and message in text and "--force" in text
    assert paths(daemon.routing()) == before
    adopt(daemon, routes, force=True)
    assert paths(daemon.settle()) == before | routes


@pytest.mark.parametrize(
    "aim, limit",
    [
        ({"failure_ceiling": 0.9}, "the failure ceiling"),
        ({"objective": "OBJECTIVE_WORST_UTILIZATION"}, "capacity"),
    ],
)
def test_routes_that_no_longer_survive_a_failure_need_force(daemon, aim, limit):
    loaded(daemon, parallel([10, 10, 10], 6, 6), survive=["FAILURE_KIND_LINK"], **aim)
    adopt(daemon, {f"d{i}": {"arcs": [f"AB{i}"], "backup_arcs": ["AB3"]} for i in (1, 2)})
    routes = {
        name: {"arcs": [arc], "backup_arcs": ["AB1" if arc == "AB2" else "AB2"]}
        for name, arc in (("d1", "AB1"), ("d2", "AB2"))
    }
    assert f"from 60% to 120%, above {limit}" in refusal(adopt, daemon, routes)[1]
    assert adopt(daemon, routes, force=True).commit.summary.worst_utilization == 1.2


def test_a_policy_that_sheds_takes_no_overload(daemon):
    loaded(daemon, diamond(8, 3), on_overload="OVERLOAD_ACTION_SHED")
    assert "a policy that sheds" in refusal(adopt, daemon, {"d2": CHEAP}, force=True)[1]


def test_a_swap_goes_by_a_detour(daemon):
    before = paths(loaded(daemon, parallel([10, 10, 10], 8, 7)))
    answer = adopt(daemon, {"d1": before["d2"], "d2": before["d1"]})
    assert [list(route.arcs) for route in answer.detours] == [["AB3"]] and not answer.unsafe_arcs


def test_lists_keep_to_max_steered(daemon):
    start(daemon, kite(1, 1), max_steered=1)
    round_about = {"segments": [{"node": "E"}, {"node": "D"}]}
    assert "is a path" in refusal(adopt, daemon, {"d1": CHEAP})[1]
    assert "max_steered is 1" in refusal(adopt, daemon, {"d1": round_about, "d2": round_about})[1]
    with client_library.Client(daemon.address) as client:
        assert client.adopt_routes([{"demand": "d1", **round_about}]).moves == 1
    assert steered(daemon.settle()) == {"d1": "E D"}


@pytest.mark.parametrize("forwarding", ["paths", "segments"])
def test_a_week_is_carried_out_as_it_was_planned(daemon, tmp_path, forwarding):
    policy = ("--forwarding", forwarding, "--objective", "congestion")
    files = (EXAMPLES / "backbone.json", EXAMPLES / "week.json", "--scale", 0.5)
    plan = tmp_path / "plan.json"
    fluxo("schedule", *files, *policy, "--max-moves", 8, "--iterations", 30, "--out", plan)
    monday, tuesday = json.loads(plan.read_text())["periods"][:2]
    daemon.cli("policy", "set", *policy, "--max-moves", 0)
    daemon.cli("load", files[0], *files[2:])
    daemon.cli("adopt", plan, "Mon")
    assert paths(daemon.json("routes")) == paths(monday)
    assert "nothing has changed" in daemon.cli("adopt", plan, "Tue", "--dry-run").stdout
    assert daemon.cli("adopt", plan, "Tue").stderr == ""
    moves = daemon.status().total_moves
    daemon.cli("link", "down", "FRA-PAR")
    routing = daemon.json("routes")
    assert paths(routing) == paths(tuesday) and daemon.status().total_moves == moves
    assert routing["summary"]["congestion"] == pytest.approx(tuesday["summary"]["congestion"])


def test_a_demand_that_is_pinned_to_a_link_waits_until_that_goes_out(daemon, tmp_path):
    network = parallel([10, 10, 10], 4, 3)
    network["demands"][0]["pinned_arcs"] = ["AB1"]
    periods, plan = tmp_path / "periods.json", tmp_path / "plan.json"
    outage = {"update_arc": {"id": "AB1", "down": True}}
    periods.write_text(json.dumps({"network": network, "periods": [{"changes": [outage]}]}))
    fluxo("schedule", periods, "--out", plan)
    loaded(daemon, network, max_moves=0)
    assert 'holds 1 demand, such as "d1"' in daemon.cli("adopt", plan, "1").stderr
    assert paths(daemon.routing()) == {"d1": ["AB1"], "d2": ["AB2"]}
    daemon.apply(outage)
    assert "holds" not in daemon.cli("adopt", plan, "1").stderr
    assert paths(daemon.routing()) == paths(json.loads(plan.read_text())["periods"][0])


def test_a_period_is_refused_if_the_live_traffic_does_not_fit_once_its_link_is_out(
    daemon, tmp_path
):
    periods, plan = tmp_path / "periods.json", tmp_path / "plan.json"
    outage = [set_link("AB", down=True), set_link("AE", down=True)]
    days = [{"name": "work", "changes": outage}, {"changes": [*outage, set_link("AC", down=True)]}]
    network = kite(8)
    network["demands"].append({"id": "near", "source": "B", "target": "D", "volume": 1})
    periods.write_text(json.dumps({"network": network, "periods": days}))
    fluxo("schedule", periods, "--forwarding", "segments", "--objective", "steered", "--out", plan)
    start(daemon, network, max_moves=0)
    assert daemon.cli("adopt", plan, "work", "--dry-run").stderr == ""
    assert "as planned, leaves 1 demand unrouted" in daemon.cli("adopt", plan, "2").stderr
    daemon.apply(set_volume("d1", 12))
    said = daemon.cli("adopt", plan, "work", status=1).stderr
    assert "from 60% to 120% with the present traffic once the planned arcs are out" in said
    daemon.cli("adopt", plan, "work", "--force")
    assert 'did you mean "work"' in daemon.cli("adopt", plan, "Work", status=1).stderr


def test_the_routes_of_an_upgrade_plan_or_of_solve_can_be_adopted(daemon, tmp_path):
    network, scenario = tmp_path / "net.json", tmp_path / "plan.json"
    network.write_text(json.dumps(parallel([10, 10, 10], 9, 8, 7)))
    aim = ("--survive", "link", "--failure-ceiling", 0.9)
    plan = fluxo("upgrades", network, *aim, "--out", scenario, "--json").stdout
    daemon.cli("policy", "set", *aim, "--max-moves", 0)
    daemon.cli("load", network)
    assert "apply the plan first" in daemon.cli("adopt", "-", input=plan, status=1).stderr
    assert "for `fluxo apply`" in daemon.cli("adopt", scenario, status=1).stderr
    daemon.cli("apply", scenario)
    assert "takes no PERIOD" in daemon.cli("adopt", "-", "Mon", input=plan, status=1).stderr
    daemon.cli("adopt", "-", input=plan)
    routing = daemon.settle()
    assert paths(routing) == paths(json.loads(plan)["routing"])
    assert routing["summary"]["failure_ceiling_status"] == "CEILING_STATUS_MET"
    daemon.cli("policy", "set", "--failure-ceiling", "none", "--survive", "none")
    solved = fluxo("solve", "-", "--json", input=json.dumps(daemon.network())).stdout
    daemon.cli("adopt", "-", "--force", input=solved)
    assert paths(daemon.routing()) == paths(json.loads(solved))


def test_adopt_says_how_the_daemon_differs_from_the_plan(daemon, tmp_path):
    periods, plan = tmp_path / "periods.json", tmp_path / "plan.json"
    periods.write_text(json.dumps({"network": diamond(1, 1), "periods": [{"name": "mon"}]}))
    fluxo("schedule", periods, "--out", plan)
    assert "none of the demands" in daemon.cli("adopt", plan, "mon", status=1).stderr
    loaded(daemon, diamond(1, 1, 1))
    daemon.apply({"remove_demand": "d2"}, set_link("AC", drained=True), set_volume("d1", 2))
    result = daemon.cli("adopt", plan, "mon")
    assert "moved 0 demands" in words(result)
    for warning in (
        'counts on 1 arc, such as "AC"',
        'daemon lacks 1 demand, such as "d2"',
        'plan lacks 1 demand, such as "d3"',
        "--max-moves 0",
    ):
        assert warning in result.stderr
    assert 'has no period "tue"' in daemon.cli("adopt", plan, "tue", status=1).stderr
    assert "`fluxo schedule --out`" in daemon.cli("adopt", periods, "mon", status=1).stderr
