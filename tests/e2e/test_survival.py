"""Survival in the daemon: the figure, its restoring, and what really happens in a failure."""

import json
import random

import pytest
from networks import backbone, constrained_backbone, igp_backbone, parallel, random_change
from networks import set_link, set_volume
from programs import Watcher, refusal, samples, wait_for
from survival import cases, check_survival, mesh, peak, spelt

LINK = spelt(["link"])
ALL = ["link", "node", "risk-group"]
WORST = "OBJECTIVE_WORST_UTILIZATION"
MET = "CEILING_STATUS_MET"


def settled(daemon, kinds=("link",)):
    routing = daemon.settle()
    check_survival(daemon.network(), routing, kinds)
    return routing


def installed(routing):
    return {
        r["demand"]: (r["arcs"], r["backup_arcs"], r.get("segments")) for r in routing["routes"]
    }


def differences(before, after):
    old = installed(before)
    return sum(old[demand] != route for demand, route in installed(after).items())


def test_backups_share_the_capacity_of_failures_that_do_not_coincide(daemon):
    # Three links from A to B, of 10 each, carry 18. Any two must carry all of it.
    daemon.set_policy(survive=LINK, failure_ceiling=0.9)
    daemon.load(mesh(["AB1", "AB2", "AB3"], {f"AB{i}": 3 for i in range(6)}))
    summary = settled(daemon)["summary"]
    assert summary["worst_utilization"] == pytest.approx(0.9)
    assert summary["worst_lower_bound"] == pytest.approx(0.9, rel=1e-3)
    assert (summary["failure_ceiling_status"], summary["unprotected_demands"]) == (MET, 0)
    daemon.set_policy(failure_ceiling=0.8)
    assert settled(daemon)["summary"]["failure_ceiling_status"] == "CEILING_STATUS_UNREACHABLE"


def test_a_backup_shares_only_the_bridge(daemon):
    #  A - B - D = E      D-E is the only way to E.
    #   \- C -/
    daemon.set_policy(survive=LINK)
    daemon.load(mesh(["AB", "BD", "AC", "CD", "DE"], {"AE": 4, "DE": 1}))
    far, near = settled(daemon)["routes"]
    assert set(far["arcs"]) & set(far["backup_arcs"]) == {"DE"}
    assert not near["backup_arcs"] and "unprotected" not in far and "unprotected" not in near


def test_a_path_that_blocks_every_backup_is_left_for_one_that_does_not(daemon):
    # The cheapest path, A-B-C-D, uses an arc of each of the two disjoint ones.
    network = mesh(["AB", "BC", "CD", "AE", "EC", "BF", "FD"], {"AD": 1})
    network["arcs"] = network["arcs"][::2]
    for arc in network["arcs"][3:]:
        arc["cost"] = 5
    daemon.set_policy(survive=LINK)
    daemon.load(network)
    (route,) = settled(daemon)["routes"]
    assert sorted([route["arcs"], route["backup_arcs"]]) == [["AB", "BF", "FD"], ["AE", "EC", "CD"]]


def test_one_hopeless_cut_excuses_no_other_failure(daemon):
    # A-B cannot help 160% when one of its two links fails. C-D can stay at 90%.
    demands = {"AB1": 8, "AB2": 8, **{f"CD{i}": 3 for i in range(6)}}
    network = mesh(["AB1", "AB2", "CD1", "CD2", "CD3"], demands)
    daemon.set_policy(survive=LINK, failure_ceiling=0.9)
    daemon.load(network)
    routing = settled(daemon)
    assert routing["summary"]["worst_utilization"] == pytest.approx(1.6)
    loads, _ = cases(network, routing, ["link"])
    assert max(load[f"CD{i}"] for load in loads.values() for i in (1, 2, 3)) == pytest.approx(9)


@pytest.mark.parametrize("forwarding", ["PATHS", "SEGMENTS"])
@pytest.mark.parametrize("kind", ALL)
def test_really_failing_each_element_never_exceeds_the_figure(daemon, forwarding, kind):
    daemon.understands = ["ROUTE_KIND_SEGMENTS"]
    daemon.set_policy(survive=spelt([kind]), objective=WORST, forwarding=f"FORWARDING_{forwarding}")
    daemon.load(network := backbone(0.6))
    settled(daemon, [kind])
    daemon.set_policy(max_moves=0)
    routing = settled(daemon, [kind])
    saved = daemon.cli("backup", "-").stdout
    promised = {
        f["name"]: f["by_routers"] for f in daemon.json("failures", "--kind", kind)["failures"]
    }
    loads, _ = cases(network, routing, [kind])
    for name, reaction in promised.items():
        change = {
            "link": set_link(name, down=True),
            "node": {"update_node": {"id": name, "down": True}},
            "risk-group": {"update_risk_group": {"name": name, "down": True}},
        }[kind]
        reached = daemon.apply(change).summary.max_utilization
        assert reaction["max_utilization"] == pytest.approx(peak(network, loads[kind, name]))
        assert reached <= routing["summary"]["worst_utilization"] * (1 + 1e-9), name
        daemon.cli("restore", "-", input=saved)
    assert len(promised) > 1


@pytest.mark.parametrize("forwarding", ["PATHS", "SEGMENTS"])
def test_the_figure_is_true_after_every_kind_of_change(daemon, forwarding):
    choices = random.Random(3)
    daemon.understands = ["ROUTE_KIND_SEGMENTS"]
    daemon.set_policy(
        survive=spelt(ALL), failure_ceiling=1, max_moves=3, forwarding=f"FORWARDING_{forwarding}"
    )
    network = (constrained_backbone if forwarding == "PATHS" else igp_backbone)(choices)
    daemon.load(network)
    watcher = Watcher(daemon)
    for step in range(30):
        changes, network = random_change(network, choices)
        changes.append(set_link(choices.choice(network["arcs"])["link"], drained=step % 5 == 0))
        daemon.apply(*changes)
        check_survival(daemon.network(), daemon.routing(), ALL)
    daemon.set_policy(max_moves=0)
    watcher.catch_up(settled(daemon, ALL))


def test_the_background_restores_the_ceiling_within_the_limit_on_moves(daemon):
    daemon.set_policy(survive=LINK, failure_ceiling=0.9)
    daemon.load(network := backbone(0.55))
    assert settled(daemon)["summary"]["failure_ceiling_status"] == MET
    daemon.set_policy(max_moves=0)
    before = settled(daemon)
    worst = before["summary"]["worst_arc"]
    grown = max(
        (r["demand"] for r in before["routes"] if worst in r["arcs"] + r["backup_arcs"]),
        key={d["id"]: d["volume"] for d in network["demands"]}.get,
    )
    daemon.apply({"scale_demands": 1.03}, {"scale_demand": {"id": grown, "factor": 1.2}})
    broken = settled(daemon)
    assert differences(before, broken) == 0
    assert broken["summary"]["failure_ceiling_status"] == "CEILING_STATUS_NOT_MET"
    assert "max_moves may be in the way" in daemon.cli("status").stdout

    daemon.set_policy(max_moves=1)
    eased = settled(daemon)
    assert differences(broken, eased) == 1
    assert eased["summary"]["worst_utilization"] <= broken["summary"]["worst_utilization"]
    daemon.set_policy(unlimited_moves=True)
    assert settled(daemon)["summary"]["failure_ceiling_status"] == MET


def test_moves_for_survival_overload_nothing_on_the_way_and_then_stop(daemon):
    daemon.load(network := backbone())
    daemon.settle()
    watcher = Watcher(daemon)
    watcher.next()
    daemon.set_policy(survive=LINK, objective=WORST)
    routing = settled(daemon)
    while watcher.position.version < int(routing["version"]):
        assert not watcher.next().rollout.unsafe_arcs
        assert check_survival(network, watcher.routing())["overload"] == 0
    assert routing["summary"]["gap"] < 0.02
    daemon.apply(set_volume(network["demands"][0]["id"], network["demands"][0]["volume"]))
    assert differences(routing, settled(daemon)) <= len(network["demands"]) / 10


@pytest.mark.parametrize("twins", [2, 3])
def test_a_swap_of_twins_that_has_no_safe_order_does_not_cost_the_better_backups(daemon, twins):
    daemon.set_policy(survive=LINK, failure_ceiling=0.9)
    for _ in range(3):
        daemon.load(parallel([10] * (twins + 1), *[6] * twins))
        summary = settled(daemon)["summary"]
        assert summary["worst_utilization"] == pytest.approx(0.6)
        assert summary["failure_ceiling_status"] == MET


def test_with_no_ceiling_only_backups_are_chosen_and_turning_it_off_removes_them(daemon):
    daemon.load(backbone(0.6))
    plain = daemon.settle()
    assert "worst_utilization" not in plain["summary"]
    first = daemon.set_policy(survive=LINK).summary.worst_utilization
    routing = settled(daemon)
    assert routing["summary"]["cost"] == pytest.approx(plain["summary"]["cost"], rel=1e-3)
    assert routing["summary"]["worst_utilization"] < first
    assert all(route["backup_arcs"] for route in routing["routes"])
    daemon.cli("policy", "set", "--survive", "none")
    assert not any(route["backup_arcs"] for route in daemon.settle()["routes"])
    assert "survive" not in daemon.json("policy", "show")


def test_a_large_network_with_segments_has_no_figure_until_it_is_true_again(daemon):
    network = backbone(0.06)
    network["demands"] = [
        {**d, "id": f"{d['id']}#{i}"} for d in network["demands"] for i in range(9)
    ]
    daemon.understands = ["ROUTE_KIND_SEGMENTS"]
    daemon.set_policy(survive=LINK, forwarding="FORWARDING_SEGMENTS", max_moves=0)
    daemon.load(network)
    settled(daemon)
    assert daemon.apply(set_volume(network["demands"][0]["id"], 5)).summary.HasField(
        "worst_utilization"
    )
    assert not daemon.apply(set_link("FRA-PAR", down=True)).summary.HasField("worst_utilization")
    routing = settled(daemon)
    daemon.crash_and_restart()
    wait_for(lambda: daemon.status().summary.HasField("worst_utilization"))
    assert settled(daemon)["routes"] == routing["routes"]


def test_the_front_trades_cost_against_the_worst_case_and_a_point_can_be_selected(daemon):
    daemon.set_policy(survive=LINK)
    network = mesh(["AB1", "AB2", "AB3", "AB4"], {f"AB{i}": 1 for i in range(10)})
    for arc in network["arcs"]:
        arc["cost"] = int(arc["link"][2])
    network["arcs"][0]["capacity"] = 12
    daemon.load(network)
    daemon.settle()
    wait_for(lambda: (s := daemon.status()).front_settled and s.front_revision == s.revision)
    points = daemon.json("pareto", "--routes")["points"]
    summaries = [check_survival(network, point) for point in points]
    assert len(points) >= 3
    for cheaper, safer in zip(summaries, summaries[1:]):
        assert cheaper["cost"] < safer["cost"]
        assert cheaper["worst_utilization"] > safer["worst_utilization"]
    assert samples(daemon)['fluxo_front_point_worst_utilization_ratio{rank="2"}'] == pytest.approx(
        summaries[1]["worst_utilization"]
    )
    before = daemon.routing()
    daemon.cli("pareto", "--select", points[1]["id"])
    routing = settled(daemon)
    assert installed(routing) == installed(points[1])
    assert differences(before, routing) == points[1]["moves"]
    assert routing["summary"]["failure_ceiling_status"] == MET
    ceiling = daemon.json("policy", "show")["failure_ceiling"]
    assert ceiling == pytest.approx(summaries[1]["worst_utilization"], abs=1e-4)
    cheapest = daemon.json("pareto")["points"][0]["id"]
    assert "lifts the failure ceiling" in daemon.cli("pareto", "--select", cheapest).stderr


def test_reoptimize_and_what_if_keep_to_the_aim(daemon):
    daemon.set_policy(survive=LINK, failure_ceiling=0.9, max_moves=0)
    daemon.load(backbone(0.55))
    before = settled(daemon)
    assert before["summary"]["failure_ceiling_status"] != MET
    answer = daemon.json("whatif", "--scale", 1.01)
    assert answer["immediate"]["summary"]["worst_utilization"] == pytest.approx(
        1.01 * before["summary"]["worst_utilization"]
    )
    assert check_survival(backbone(0.55 * 1.01), answer["after"])["failure_ceiling_status"] == MET
    daemon.cli("reoptimize", "--max-moves", 4)
    assert 0 < differences(before, settled(daemon)) <= 4
    daemon.cli("reoptimize")
    assert settled(daemon)["summary"]["failure_ceiling_status"] == MET


def test_explain_says_that_failures_keep_a_demand_off_its_cheapest_path(daemon):
    network = mesh(["AB1", "AB2", "AB3"], {f"AB{i}": 3 for i in range(6)})
    for arc in network["arcs"]:
        arc["cost"] = int(arc["link"][2])
    daemon.set_policy(survive=LINK, failure_ceiling=0.9)
    daemon.load(network)
    routes = settled(daemon)["routes"]
    dear = [route["demand"] for route in routes if route["arcs"] != ["AB1"]]
    kinds = {o["kind"] for name in dear for o in daemon.json("explain", name)["obstacles"]}
    assert kinds and kinds <= {"OBSTACLE_KIND_SURVIVAL", "OBSTACLE_KIND_FULL"}
    daemon.set_policy(failure_ceiling=0.45)
    daemon.apply({"scale_demands": 0.5})
    name = next(r["demand"] for r in settled(daemon)["routes"] if r["arcs"] != ["AB1"])
    assert "some failure would then take arc" in daemon.cli("explain", name).stdout


def test_explain_says_that_a_demand_is_unprotected(daemon):
    #  A - B = C       Two links join B and C, so only the node B cannot be avoided.
    network = mesh(["AB1", "AB2", "BC1", "BC2"], {"AC": 1, "AB": 1})
    network["demands"][0]["protection"] = "PROTECTION_NODE"
    network["demands"][1]["avoid_tags"] = network["arcs"][2]["tags"] = ["sea"]
    daemon.set_policy(survive=LINK)
    daemon.load(network)
    assert settled(daemon)["summary"]["unprotected_demands"] == 2
    assert "that backup shares something" in daemon.cli("explain", "AC").stdout
    assert "none found" in daemon.cli("explain", "AB").stdout


def test_metrics_and_status_name_the_failure_and_the_arc(daemon):
    network = mesh(["AB1", "AB2"], {"AB": 6})
    network["arcs"][2]["capacity"] = 4
    daemon.load(network)
    assert not any("worst" in name or "failure" in name for name in samples(daemon))
    daemon.set_policy(survive=LINK, failure_ceiling=0.9)
    settled(daemon)
    series = samples(daemon)
    assert series["fluxo_worst_utilization_ratio"] == series["fluxo_worst_lower_bound_ratio"] == 1.5
    assert series["fluxo_failure_ceiling_ratio"] == 0.9
    assert series['fluxo_worst_case_info{arc="AB2",failure="AB1",kind="link"}'] == 1
    labels = '{arc="AB2",source="A",target="B",link="AB2"}'
    assert series["fluxo_arc_worst_utilization_ratio" + labels] == 1.5
    status = daemon.cli("status")
    assert '150.0% on arc "AB2", when link "AB1" fails' in status.stdout
    assert "cannot be met, proved" in status.stdout


@pytest.mark.parametrize(
    "update, error",
    [
        ({"failure_ceiling": 0.9}, "failure_ceiling needs survive"),
        ({"objective": WORST}, "the objective worst-utilization needs survive"),
        ({"survive": LINK, "max_paths": 2}, "max_paths above 1 does not go with survive"),
        ({"survive": LINK, "on_overload": "OVERLOAD_ACTION_SHED"}, "shed does not go with survive"),
        ({"survive": LINK, "congestion_ceiling": 5}, "congestion_ceiling does not go with survive"),
        ({"survive": LINK, "failure_ceiling": 0}, "failure_ceiling must be"),
        ({"survive": [0]}, "survive must be link, node or risk group"),
        ({"survive": LINK, "no_survive": True}, "exclude each other"),
    ],
)
def test_what_does_not_go_with_survival_is_refused_by_name(daemon, update, error):
    code, message = refusal(daemon.set_policy, **update)
    assert (code, daemon.status().revision) == ("INVALID_ARGUMENT", 0) and error in message


def test_a_demand_that_may_split_is_refused_whichever_comes_first(daemon):
    daemon.load(mesh(["AB1", "AB2"], {"AB": 6}))
    split = {"set_demand": {"id": "AB", "max_paths": 2}}
    daemon.apply(split)
    assert 'demand "AB": max_paths' in refusal(daemon.set_policy, survive=LINK)[1]
    daemon.undo()
    daemon.set_policy(survive=LINK)
    assert 'demand "AB": max_paths' in refusal(daemon.apply, split)[1]
    assert json.loads(daemon.cli("network", "--json").stdout) == daemon.network()
