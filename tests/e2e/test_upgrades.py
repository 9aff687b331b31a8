"""Planning for failures on the command line: upgrades, headroom, and solving with survive."""

import copy
import json
import re

import pytest
from networks import backbone, set_link
from programs import fluxo, fluxo_json
from reference import check
from survival import cases, check_survival, mesh, peak, spelt

QUICK = ("--iterations", 300, "--threads", 2)
SURVIVE = ("--survive", "link", "--failure-ceiling", "90%")


@pytest.fixture
def save(tmp_path):
    def write(content, name="network.json"):
        (file := tmp_path / name).write_text(
            content if isinstance(content, str) else json.dumps(content)
        )
        return file

    return write


def upgraded(network, plan, fewer=None):
    """With one step less on the link `fewer`."""
    network = copy.deepcopy(network)
    for upgrade in plan["upgrades"]:
        step = (upgrade["capacity"] - upgrade["old_capacity"]) / upgrade["steps"]
        for arc in network["arcs"]:
            if arc["link"] == upgrade["link"]:
                arc["capacity"] = upgrade["capacity"] - (step if arc["link"] == fewer else 0)
    return network


@pytest.mark.parametrize("how", [(), ("--forwarding", "segments"), ("--method", "igp")], ids=str)
@pytest.mark.parametrize("kinds", [[], ["link"], ["node", "risk-group"]], ids=str)
def test_a_plan_holds_and_no_step_can_be_left_out(save, how, kinds):
    limits = ("--survive", ",".join(kinds), "--failure-ceiling", 1) if kinds else ()
    flags = ("--scale", 1.3, "--utilization-ceiling", "80%", *limits, *how, *QUICK)
    plan = fluxo_json("upgrades", save(backbone()), *flags)
    routing, future = plan["routing"], backbone(1.3)
    network = upgraded(future, plan)
    summary = check_survival(network, routing, kinds) if kinds else check(network, routing)
    assert (
        summary["max_utilization"] <= 0.8 + 1e-9 and summary.get("worst_utilization", 0) <= 1 + 1e-9
    )
    assert 0 < plan["lower_bound"] <= plan["price"] == sum(u["steps"] for u in plan["upgrades"])
    loads, lost = cases(future, routing, kinds)
    assert not lost
    for upgrade in plan["upgrades"]:
        short = upgraded(future, plan, upgrade["link"])
        assert (
            peak(short, loads[None]) > 0.8 or max(peak(short, load) for load in loads.values()) > 1
        )
        kind = upgrade.get("failure_kind", "")[len("FAILURE_KIND_") :].lower().replace("_", "-")
        load = loads[(kind, upgrade["failure"]) if kind else None][upgrade["arc"]]
        assert upgrade["utilization"] == pytest.approx(load / upgrade["capacity"])
        assert upgrade["utilization_without"] == pytest.approx(load / upgrade["old_capacity"])


def test_a_seed_gives_one_plan_and_one_routing(save):
    file = save(backbone())
    for command in ("upgrades", "solve", "pareto"):
        first, second = (fluxo_json(command, file, *SURVIVE, "--iterations", 30) for _ in range(2))
        assert first == second


def test_prices_and_steps_decide_what_is_bought(save):
    # A-B directly, or by way of C. Each demand is too large for both.
    file = save(mesh(["AB", "AC", "CB"], {"AB": 14}))

    def bought(*flags):
        plan = fluxo_json("upgrades", file, *flags)
        assert plan["lower_bound"] <= plan["price"]
        return plan["price"], {u["link"]: u["capacity"] for u in plan["upgrades"]}

    assert bought() == (4, {"AB": 14})
    assert bought("--step", 3) == (2, {"AB": 16})
    assert bought("--step", "50%") == (1, {"AB": 15})
    prices = save("Link;Price;Step\nAB;7,5;\nC-A;1;\nCB;2;100\n", "prices.csv")
    assert bought("--prices", prices) == (6, {"AC": 14, "CB": 110})
    assert "for a share, add %" in fluxo("upgrades", file, "--step", 0.001).stderr
    assert bought("--scale", 0.5) == (0, {})


def test_a_candidate_is_bought_only_where_it_is_cheaper(save, daemon, tmp_path):
    network = mesh(["AB", "BC", "CD"], {"AD": 10, "AD2": 10})
    out = tmp_path / "plan.json"

    def plan(price):
        text = f"source,target,capacity,price,delay_ms\nA,D,10,{price},2\nB,D,10,50,\n"
        return fluxo_json(
            "upgrades", save(network), "--candidates", save(text, "new.csv"), "--out", out
        )

    assert (dear := plan(31))["price"] == 30 and not any(u["new_link"] for u in dear["upgrades"])
    ((link,), price) = (cheap := plan(12))["upgrades"], cheap["price"]
    assert (link["link"], link["new_link"], link["capacity"], price) == ("A-D", True, 10, 12)
    assert cheap["lower_bound"] <= 12
    daemon.load(network)
    daemon.cli("apply", out)
    assert check(daemon.network(), cheap["routing"])["overload"] == 0
    assert daemon.settle()["summary"]["overload"] == 0


@pytest.mark.parametrize("how", [(), ("--method", "igp")], ids=str)
def test_the_cheaper_of_two_candidates_that_each_suffice_is_bought(save, how):
    network = mesh(["AB", "BC", "CD"], {"AD": 10, "AD2": 10})
    for prices in ((1, 2), (2, 1)):
        rows = "".join(f"A,{end},20,{price}\n" for end, price in zip("DE", prices))
        network["nodes"] = [{"id": node} for node in "ABCDE"]
        wide = {"id": "ED", "source": "E", "target": "D", "capacity": 20}
        offers = save("source,target,capacity,price\n" + rows, "new.csv")
        file = save(network | {"arcs": [*network["arcs"], wide]})
        assert fluxo_json("upgrades", file, "--candidates", offers, *how, *QUICK)["price"] == 1


def test_a_forecast_that_lacks_demands_is_warned_of(save):
    network = save(mesh(["AB", "BC"], {"AB": 1, "AC": 1}))
    forecast = save("id,source,target,volume\nAB,A,B,2\n", "next.csv")
    said = fluxo("upgrades", network, "--forecast", forecast, *QUICK).stderr
    assert 'next.csv lacks 1 demand of today, such as "AC"' in said


@pytest.mark.parametrize("command", ["solve", "upgrades", "headroom", "pareto", "failures"])
def test_surviving_risk_groups_that_do_not_exist_is_warned_of(save, command):
    flags = ("--survive", "risk-group", "--time-limit", 0.1)
    bare = save(mesh(["AB", "BC", "AC"], {"AC": 1}))
    assert "no arc has a risk group" in fluxo(command, bare, *flags).stderr
    assert "no arc has a risk group" not in fluxo(command, save(backbone()), *flags).stderr


def test_the_same_is_warned_of_in_the_daemons_policy(daemon):
    daemon.load(mesh(["AB", "BC", "AC"], {"AC": 1}))
    assert "has a risk group" in daemon.cli("policy", "set", "--survive", "risk-group").stderr


def test_the_daemons_plan_for_a_forecast_is_taken_by_whatif_and_apply(save, daemon, tmp_path):
    network = mesh(["AB", "BC", "AC"], {"AC": 1})
    network["arcs"][1]["capacity"] = 50
    daemon.load(network)
    daemon.set_policy(survive=spelt(["link"]), failure_ceiling=0.8)
    forecast = save("id,source,target,volume\nAC,A,C,12\n", "next.csv")
    out = tmp_path / "plan.json"
    plan = daemon.json("upgrades", "--forecast", forecast, "--out", out)
    assert (plan["price"], plan["lower_bound"], plan["revision"]) == (15, 15, "2")
    assert daemon.status().revision == 2
    after = daemon.json("whatif", "--scenario", out, "--scale", 12)["after"]["summary"]
    assert after["worst_utilization"] == pytest.approx(0.8)
    daemon.cli("apply", out)
    capacities = {arc["id"]: arc["capacity"] for arc in daemon.network()["arcs"]}
    assert capacities == {"AB": 15, "BA": 75, "BC": 15, "CB": 15, "AC": 15, "CA": 15}
    assert "lowers" not in daemon.cli("apply", out).stderr
    daemon.apply(set_link("BC", capacity=400))
    assert 'lowers the capacity of link "BC" from 400 to 15' in daemon.cli("apply", out).stderr
    gate = ("whatif", "--scale", 12, "--require-worst-utilization")
    daemon.cli(*gate, "80%")
    assert "a worst utilisation of 80%, above the 79%" in daemon.cli(*gate, "79%", status=3).stderr
    daemon.apply(set_link("AB", down=True))
    assert "down or drained stays so: 2 arcs" in daemon.cli("upgrades").stderr


def test_it_names_the_failures_that_no_capacity_helps(save):
    file = save(mesh(["AB", "BC", "AC", "CD"], {"AD": 2, "BD": 3, "AC": 1}))
    plan = fluxo_json("upgrades", file, "--survive", "link", "--survive", "node")
    cuts = {(s["failure"], s["demands"], s["volume"]) for s in plan["severances"]}
    assert cuts == {("CD", 2, 5), ("C", 2, 5)}
    text = fluxo("upgrades", file, "--survive", "link").stdout
    assert "There is nothing to buy" in text and re.search(r"link CD +2 +5\n", text)


@pytest.mark.parametrize(
    "flag, text, error",
    [
        ("--prices", "link,price\nAB,1\nAX,2\n", 't.csv:3: unknown link "AX"'),
        ("--prices", "link,price\nAB,1\nAB,2\n", 't.csv:3: link "AB" is listed twice'),
        ("--prices", "link,price\nAB,-1\n", "t.csv:2: price"),
        ("--prices", "link,price\nAB,\n", "t.csv:2: price is empty"),
        ("--prices", "link,price\nAB,1,2\n", "t.csv:2: the row has more cells"),
        ("--prices", "link,price,step\nAB,1,0\n", "t.csv:2: step must be above 0"),
        ("--prices", "link,cost\nAB,1\n", 't.csv:1: unknown column "cost"'),
        ("--prices", "link\nAB\n", "t.csv:1: no column is called price"),
        ("--candidates", "source,target,capacity,price\nA,X,1,1\n", 't.csv:2: .*"X"'),
        ("--candidates", "source,target,capacity,price\nA,C,0,1\n", "t.csv:2: capacity must be"),
        ("--candidates", "link,source,target,capacity,price\nAB,A,C,1,1\n", 't.csv:2: .*"AB"'),
    ],
)
def test_a_bad_table_is_refused_with_its_line(save, tmp_path, flag, text, error):
    file, out = save(mesh(["AB", "BC"], {"AC": 20})), tmp_path / "plan.json"
    result = fluxo("upgrades", file, flag, save(text, "t.csv"), "--out", out, status=1)
    assert re.search(error, result.stderr) and not out.exists()


def test_what_cannot_be_planned_or_solved_is_refused_by_name(save):
    file = save(mesh(["AB", "BC"], {"AC": 20}))
    for arguments, status, error in [
        (("upgrades", "--max-paths", 2), 1, "upgrades does not go with max_paths above 1"),
        (("upgrades", "--step", 0), 2, "a step must be above 0"),
        (("upgrades", "--step", "1e-20"), 1, "give a larger step"),
        (("solve", "--survive", "link,none"), 2, '"none" is not one of'),
        (("solve", "--survive", "link", "--survive", "none"), 2, "none does not go with"),
        (("solve", "--survive", "link", "--failure-ceiling", 90), 2, "write 0.9 or 90%"),
        (("solve", *SURVIVE, "--method", "ga"), 1, "failure_ceiling needs the default method"),
    ]:
        assert error in fluxo(arguments[0], file, *arguments[1:], status=status).stderr


def test_headroom_under_survive_keeps_to_both_ceilings(save, daemon):
    # Two links of 10 carry 3 and 1. One alone must carry 4.
    network = mesh(["AB1", "AB2"], {"AB": 3, "AB2": 1})
    daemon.load(network)
    for answer in (
        fluxo_json("headroom", save(network), *SURVIVE),
        daemon.json("headroom", *SURVIVE),
    ):
        assert answer["growth"] == pytest.approx({"found": 2.25, "limit": 2.25}, rel=1e-4)
        assert ("AB2", "AB1") in {(b["arc"], b.get("failure")) for b in answer["bottlenecks"]}
    tighter = fluxo_json("headroom", save(network), *SURVIVE, "--utilization-ceiling", "30%")
    assert tighter["growth"]["found"] == pytest.approx(1)
    daemon.set_policy(survive=spelt(["link"]), failure_ceiling=0.8)
    assert daemon.json("headroom")["growth"]["found"] == pytest.approx(2)
    assert daemon.json("headroom", "--survive", "none")["growth"]["found"] == pytest.approx(10 / 3)
    assert daemon.json("compare")["fluxo"]["growth"] == pytest.approx(10 / 3)


def test_segments_survive_better_than_the_igp_and_keep_to_max_steered(save):
    file, flags = save(network := backbone(0.6)), ("--survive", "link", *QUICK)
    igp = check_survival(network, fluxo_json("solve", file, "--method", "igp", *flags))
    steering = ("--forwarding", "segments", "--objective", "worst-utilization", "--max-steered", 8)
    found = check_survival(network, fluxo_json("solve", file, *steering, *flags))
    assert (
        found["worst_utilization"] < 0.9 * igp["worst_utilization"]
        and found["steered_demands"] <= 8
    )


def test_the_front_on_files_is_plotted_against_the_worst_case(save, tmp_path):
    flags = (save(backbone(0.6)), "--survive", "link", "--iterations", 40)
    text = fluxo("pareto", *flags, "--svg", tmp_path / "front.svg").stdout
    assert "WORST" in text and "worst utilisation, %" in text and "congestion" not in text
    assert "Cost against worst utilisation" in (tmp_path / "front.svg").read_text()
    assert fluxo("pareto", *flags, "--csv").stdout.splitlines()[0].endswith(",worst_utilization")
    header = fluxo("failures", *flags, "--csv").stdout.splitlines()[0]
    assert header.endswith(",routers_max_utilization,routers_fullest_arc")
