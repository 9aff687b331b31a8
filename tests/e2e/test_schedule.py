"""fluxo schedule: its three kinds of input, its budgets, and what it prints."""

import csv
import json
from collections import defaultdict
from datetime import datetime

import openpyxl
import pytest
from networks import backbone, diamond, set_link
from programs import EXAMPLES, fluxo, fluxo_json
from reference import figures, paths
from schedules import challenge_files, check_challenge, check_schedule, in_period, within_budgets
from segments import kite, words
from survival import check_survival

BACKBONE, DAY, WEEK = (EXAMPLES / name for name in ("backbone.json", "day.csv", "week.json"))
BRIEFLY = ("--iterations", 30, "--threads", 2)
MORE = {"changes": [{"scale_demands": 1.1}]}


@pytest.fixture
def save(tmp_path):
    def write(name, content):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def week(scale):
    networks = []
    for period in json.loads(WEEK.read_text())["periods"]:
        changes = period.get("changes", [])
        factor = next(
            (change["scale_demands"] for change in changes if "scale_demands" in change), 1
        )
        down = [change["update_link"]["name"] for change in changes if "update_link" in change]
        networks.append(in_period(backbone(), down=down, scale=scale * factor))
    return networks


def matrices():
    volumes = defaultdict(dict)
    for row in csv.DictReader(DAY.open()):
        volumes[row["time"]][f"{row['source']}>{row['target']}"] = float(row["volume"])
    return volumes


@pytest.mark.parametrize("forwarding", ["paths", "segments"])
@pytest.mark.parametrize("objective", ["cost", "congestion", "blend", "max-utilization", "balance"])
def test_a_week_is_valid_and_keeps_to_its_budget(objective, forwarding):
    flags = ("--objective", objective, "--forwarding", forwarding, "--scale", 0.7, *BRIEFLY)
    loose, tight = (
        fluxo_json("schedule", BACKBONE, WEEK, "--max-moves", n, *flags) for n in (12, 0)
    )
    for schedule in (loose, tight):
        check_schedule(week(0.7), schedule)
        assert within_budgets(schedule)
    assert [plan["name"] for plan in loose["plans"]] == "Mon Tue Wed Thu Fri Sat Sun".split()
    assert sorted(loose["plans"][1]["arcs_out"]) == ["FRA>PAR", "PAR>FRA"]
    assert all(paths(period) == paths(tight["periods"][0]) for period in tight["periods"])
    overload = [sum(p["summary"]["overload"] for p in s["periods"]) for s in (loose, tight)]
    assert (overload[0], loose["objective_value"]) <= (overload[1], tight["objective_value"])


@pytest.mark.parametrize("budget", [0, 10, "unlimited"])
def test_a_week_can_survive_failures(budget):
    flags = ("--survive", "link", "--objective", "worst-utilization", "--scale", 0.4, *BRIEFLY)
    schedule = fluxo_json("schedule", BACKBONE, WEEK, "--max-moves", budget, *flags)
    worst = [
        check_survival(*pair)["worst_utilization"] for pair in zip(week(0.4), schedule["periods"])
    ]
    assert within_budgets(schedule) and schedule["objective_value"] == max(worst)
    assert 0 < schedule["lower_bound"] <= max(worst)


def test_one_routing_for_a_day_beats_those_for_its_mean_and_its_maximum(save):
    flags = ("--objective", "max-utilization", *BRIEFLY)
    schedule = fluxo_json("schedule", DAY, BACKBONE, "--max-moves", 0, *flags)
    day = [in_period(backbone(), volumes) for volumes in matrices().values()]
    assert check_schedule(day, schedule)[0] == pytest.approx(schedule["objective_value"])
    for typical in (max, lambda volumes: sum(volumes) / len(volumes)):
        names = [demand["id"] for demand in backbone()["demands"]]
        volumes = {name: typical([one[name] for one in matrices().values()]) for name in names}
        routing = fluxo_json("solve", save("one.json", in_period(backbone(), volumes)), *flags)
        worst = max(figures(network, routing)["max_utilization"] for network in day)
        assert schedule["objective_value"] <= worst * (1 + 1e-9)


def out_in(schedule):
    return {
        plan["name"]: " ".join(plan["arcs_out"]) for plan in schedule["plans"] if plan["arcs_out"]
    }


def series(*times):
    return "time,source,target,volume\n" + "".join(f"{time},A,D,3\n" for time in times)


DAYS = [f"2027-03-0{day} {hour}:00" for day in (1, 2) for hour in ("00", "12")]


@pytest.mark.parametrize(
    "times, table, expected",
    [
        (["mon", "tue", "wed"], "link,start\nAB,tue", {"tue": "AB"}),
        (
            ["mon", "tue", "wed"],
            "Start;End;Node;Note\ntue;wed;B;new card",
            {"tue": "AB BD", "wed": "AB BD"},
        ),
        (["mon", "tue"], "Works, week 9\n\nlink;start\nAB;tue", {"tue": "AB"}),
        (["mon", "tue"], "Circuit,Start Time,End Time,Notes\nAB,tue,tue,", {"tue": "AB"}),
        (
            [f"2027-03-02 0{hour}:00 +02:00" for hour in (0, 2, 4)],
            "link,start,end\nAB,2027-03-02 02:00,2027-03-02 03:30",
            {"2027-03-02T00:00:00Z": "AB"},
        ),
        (
            [f"2027-03-0{day} 00:00 +02:00" for day in (1, 2, 3)],
            "link,start\nAB,2027-03-02",
            {"2027-03-01T22:00:00Z": "AB"},
        ),
        (["mon", "tue"], "sep=;\nlink;start\nAB;mon", {"mon": "AB"}),
        (["08:00", "09:00", "10:00"], "link,start,end\nAB,8:30,8:45", {"08:00": "AB"}),
        (
            ["08:00", "09:00", "10:00"],
            "link,start,end,state\nAC,9:30,23:00,drained",
            {"09:00": "AC", "10:00": "AC"},
        ),
        (
            DAYS,
            "link,start\nAB,2027-03-02",
            {"2027-03-02T00:00:00Z": "AB", "2027-03-02T12:00:00Z": "AB"},
        ),
        (
            DAYS,
            "link,start,end\nAB,2027-02-01,2027-03-01T03:00+02:00",
            {"2027-03-01T00:00:00Z": "AB"},
        ),
    ],
)
def test_an_outage_takes_every_period_that_it_touches(save, times, table, expected):
    files = (
        save("net.json", diamond()),
        save("outages.csv", table),
        save("series.csv", series(*times)),
    )
    assert out_in(fluxo_json("schedule", *files, *BRIEFLY)) == expected


def test_an_outage_without_a_zone_is_warned_of_and_refused_if_the_clocks_change(save):
    def run(zone, **options):
        times = series("2027-03-27 12:00 +01:00", f"2027-03-28 12:00 {zone}")
        files = save("net.json", diamond()), save("series.csv", times)
        table = save("work.csv", "link,start\nAB,2027-03-28 13:00")
        return fluxo("schedule", *files, table, *BRIEFLY, **options).stderr

    assert 'taken to be in that of "2027-03-27 12:00 +01:00"' in run("+01:00")
    assert "work.csv:2: start" in (said := run("+02:00", status=1)) and "names no zone" in said


def test_a_link_that_returns_and_draws_too_much_is_warned_of(save):
    network = kite(12)
    for arc in network["arcs"]:
        arc["capacity"] = {"AB": 4}.get(arc["id"], 20)
    periods = [{"changes": [set_link("AB", down=True)]}, {}]
    flags = ("--forwarding", "segments", "--objective", "steered", *BRIEFLY)
    result = fluxo("schedule", save("plan.json", {"network": network, "periods": periods}), *flags)
    assert 'before period "2" take 1 arc above capacity on the way (AB at 150.0%)' in result.stderr
    assert "ARCS OUT 1 60.0% 24 0 AC, CD AB 2" in words(result)


def test_a_script_can_require_a_peak_of_every_period(save):
    plan = save("plan.json", {"network": diamond(8), "periods": [{}, {"name": "busy"} | MORE]})
    fluxo("schedule", plan, *BRIEFLY, "--require-max-utilization", "90%")
    result = fluxo("schedule", plan, *BRIEFLY, "--require-max-utilization", "85%", status=3)
    assert 'period "busy" peaks at 88%' in result.stderr


def test_a_schedule_without_demands_is_refused(save):
    plan = save("plan.json", {"network": diamond(), "periods": [{}, {}]})
    assert "no file has demands" in fluxo("schedule", plan, status=1).stderr


@pytest.mark.parametrize(
    "command, flag", [("schedule", "--out"), ("upgrades", "--out"), ("pareto", "--svg")]
)
def test_no_output_replaces_an_input(save, command, flag):
    file = save("net.json", diamond(1))
    assert "also an input" in fluxo(command, file, flag, file, status=1).stderr
    assert json.loads(file.read_text()) == diamond(1)


def test_a_planners_own_columns_are_ignored_with_a_warning(save):
    files = save("net.json", diamond()), save("series.csv", series("mon", "tue"))
    table = save("work.csv", "Ticket,link,start,end\nCHG7,AB,tue,tue")
    result = fluxo("schedule", *files, table, *BRIEFLY, "--json")
    assert 'work.csv: the column "ticket" is ignored' in result.stderr
    assert out_in(json.loads(result.stdout)) == {"tue": "AB"}


def test_outages_may_be_a_workbook_of_their_own(save, tmp_path):
    files = save("net.json", diamond()), save("series.csv", series(*DAYS)), tmp_path / "work.xlsx"
    book = openpyxl.Workbook()
    book.active.append(["Link", "Start", "End"])
    book.active.append(["AB", datetime(2027, 3, 2, 1), datetime(2027, 3, 2, 4)])
    book.save(files[2])
    assert out_in(fluxo_json("schedule", *files, *BRIEFLY)) == {"2027-03-02T00:00:00Z": "AB"}
    book.create_sheet("Contacts").append(["name", "phone"])
    book.save(files[2])
    assert "work.xlsx[Sheet]: this sheet has outages" in fluxo("schedule", *files, status=1).stderr


def test_an_outage_beyond_the_periods_is_warned_of(save):
    files = save("net.json", diamond()), save("series.csv", series(*DAYS))
    result = fluxo("schedule", *files, save("work.csv", "link,start\nAB,2027-03-03"), *BRIEFLY)
    assert "work.csv:2: this outage lies outside all periods" in result.stderr


def test_a_folder_is_a_series_and_a_demand_that_a_matrix_lacks_has_no_volume(save, tmp_path):
    (tmp_path / "days").mkdir()
    save("days/1.csv", "source,target,volume\nA,D,3")
    save("days/2.csv", "source,target,volume\nA,B,4")
    schedule = fluxo_json("schedule", save("net.json", diamond(9)), tmp_path / "days", *BRIEFLY)
    assert [period["summary"]["cost"] for period in schedule["periods"]] == [6, 4]
    assert all(paths(period).keys() == {"A>D", "A>B"} for period in schedule["periods"])


def swap(**more):
    """Only d1 has room on the cheap path at first, and only d2 afterwards."""
    later = [{"id": "d1", "volume": 4}, {"id": "d2", "volume": 8}]
    return {"network": diamond(8, 4), "periods": [{}, {"demands": later, **more}]}


def test_a_file_of_periods_may_have_the_network_and_budgets_that_a_flag_replaces(save):
    file = save("plan.json", swap(max_moves=1))
    assert [int(plan["changes"]) for plan in fluxo_json("schedule", file, *BRIEFLY)["plans"]] == [
        0,
        0,
    ]
    assert fluxo_json("schedule", file, "--max-moves", 2, *BRIEFLY)["plans"][1]["changes"] == "2"


def test_it_prints_each_period_and_its_changes_and_warns_of_steps_that_are_not_safe(save):
    result = fluxo("schedule", save("plan.json", swap()), *BRIEFLY)
    assert "PERIOD PEAK COST MOVES ARCS THAT BIND 1 80.0% 32 AB, BD 2 80.0% 32 2 AB, BD" in words(
        result
    )
    assert "Before 2, change 2 routes in 2 steps, with 2 arcs above capacity" in result.stdout
    assert 'the changes before period "2" take 2 arcs above capacity' in result.stderr


def test_the_steps_are_made_while_a_link_that_goes_out_is_still_up(save):
    # Steered through E, d2 leaves AB and AC to d1. Once AB is down, d1 alone fills AC.
    periods = [{}, {"changes": [set_link("AB", down=True)]}]
    file = save("plan.json", {"network": kite(9, 8), "periods": periods})
    schedule = fluxo_json("schedule", file, "--forwarding", "segments", *BRIEFLY)
    check_schedule([kite(9, 8), in_period(kite(9, 8), down=["AB"])], schedule)
    assert schedule["plans"][1]["rollout"] == {"steps": [{"demands": ["d2"]}], "unsafe_arcs": []}


def test_a_budget_that_cannot_be_kept_is_warned_of(save):
    periods = [{"changes": [set_link(link, down=True)]} for link in ("AB", "AC")]
    file = save("plan.json", {"network": diamond(1), "periods": periods})
    result = fluxo("schedule", file, "--max-moves", 0, *BRIEFLY)
    assert 'period "2" exceeds its budget, with 1 of 0 moves' in result.stderr


def test_names_stay_text(save):
    file = save("plan.json", {"network": diamond(1), "periods": [{"name": "a\u009b2Jb"}]})
    assert "\u009b" not in "".join(
        map(str, [(r := fluxo("schedule", file, *BRIEFLY)).stdout, r.stderr])
    )


def plan(*periods):
    return {"network": diamond(1), "periods": list(periods)}


@pytest.mark.parametrize(
    "files, flags, message",
    [
        ([diamond(1)], "", "no file has periods"),
        ([{"periods": [{}]}], "", "no file has the network"),
        ([plan()], "", "periods is empty"),
        ([plan({}), diamond(1)], "", "has its own network"),
        ([diamond(), series("a", "b"), series("c", "d")], "", "are each a series"),
        ([diamond(), {"periods": [{}]}, series("a", "b")], "", "each have periods"),
        ([plan({"nme": "a"})], "", 'periods[0]: unknown field "nme"'),
        (
            [plan({"name": "a"}, {"name": "a"})],
            "",
            'period "a": an earlier period has the same name',
        ),
        ([plan({"max_moves": 1})], "", "periods[0]: the first period has none before it"),
        ([plan({}, {"max_moves": 1}, {"max_segment_changes": 1})], "", "periods[2]: max_moves and"),
        ([plan({}, {"changes": [set_link("XY", down=True)]})], "", 'period "2": unknown link "XY"'),
        ([plan({"changes": [{"remove_arc": "AB"}]})], "", "cannot add, remove or rewire"),
        ([plan({}, {"demands": [{"id": "d1", "target": "B", "volume": 1}]})], "", "has other ends"),
        ([plan({}, {})], "--max-segment-changes 3", "needs forwarding segments"),
        ([plan({})], "--on-overload shed", "does not go with on_overload shed"),
        ([plan({})], "--congestion-ceiling 5", "does not go with congestion_ceiling"),
        ([plan({"demands": [{"id": "d1", "max_paths": 2}]})], "", "max_paths above 1"),
        ([plan({})], "--challenge-solution x.json", "needs the three files"),
        ([plan({}), "link,start\nAB,7"], "", 'file1:2: start: there is no period "7"'),
        ([plan({}, {}), "link,start,end\nAB,2,1"], "", 'file1:2: end "1" comes before start "2"'),
        ([plan({}), "link,start\nXY,1"], "", "file1:2: "),
        (
            [plan({}), "link,node,start\nAB,A,1"],
            "",
            "must name one link, one node or one risk_group",
        ),
        ([plan({}), "link,start,state\nAB,1,off"], "", 'state must be down or drained, not "off"'),
        ([plan({}), "link,start,until\nAB,1,1"], "", 'unknown column "until"'),
        ([diamond(), series(*DAYS), "link,start\nAB,02/03/2027"], "", "--date-order"),
        ([diamond(), series(*DAYS), "link,start\nAB,2027-03-02 1:00 CET"], "", "cannot be read"),
        ([diamond(), series("0:00", "9:00"), "link,start,end\nAB,23:00,2:00"], "", "midnight"),
        (
            [plan({"name": "03/01/2027"}, {"name": "03/02/2027"}), "link,start\nAB,2027-03-01"],
            "",
            "the periods' names could have the day or the month first",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_place(save, tmp_path, files, flags, message):
    saved = [save(f"file{i}", content) for i, content in enumerate(files)]
    result = fluxo("schedule", *saved, *flags.split(), status=1, cwd=tmp_path)
    assert message in result.stderr and not result.stdout


def challenge():
    """A square with a chord. Its ids are not its nodes' places."""
    ends = [(10, 20), (20, 40), (10, 30), (30, 40), (20, 30)]
    links = [
        {
            "id": 2 * i + back,
            "from": pair[back],
            "to": pair[1 - back],
            "metric": 1 + i,
            "capacity": 10,
        }
        for i, pair in enumerate(ends)
        for back in (0, 1)
    ]
    demands = [
        {"s": 10, "t": 40, "v": [6, 2]},
        {"s": 10, "t": 40, "v": [5, 3]},
        {"s": 20, "t": 40, "v": [1, 6]},
    ]
    return [
        {
            "directed": True,
            "nodes": [{"name": f"v{i}", "id": i} for i in (10, 20, 30, 40)],
            "links": links,
        },
        {"num_time_slots": 2, "demands": demands},
        {
            "max_segments": 2,
            "budget": [{"t": 1, "value": 3}],
            "interventions": [{"t": 1, "links": [0]}],
        },
    ]


def test_the_challenges_files_imply_its_rules_and_get_its_solution_file(save, tmp_path):
    files = [
        save(file.name, part) for file, part in zip(challenge_files(tmp_path / "x"), challenge())
    ]
    solution = tmp_path / "x-srpaths.json"
    schedule = fluxo_json("schedule", *reversed(files), "--challenge-solution", solution, *BRIEFLY)
    assert check_challenge(tmp_path / "x", schedule)[0] == pytest.approx(0.6)
    waypoints = {
        (int(route["demand"][1:]) - 1, t): [
            int(segment["node"][1:]) for segment in route["segments"][:-1]
        ]
        for t, period in enumerate(schedule["periods"])
        for route in period["routes"]
    }
    written = {
        (entry["d"], entry["t"]): entry["w"]
        for entry in json.loads(solution.read_text())["srpaths"]
    }
    assert written and written == {key: nodes for key, nodes in waypoints.items() if nodes}
    refused = fluxo(
        "schedule", *files, "--max-segments", 3, "--challenge-solution", solution, status=1
    )
    assert "the challenge's own traffic, budgets and rules" in refused.stderr


@pytest.mark.parametrize(
    "part, edit, message",
    [
        (
            0,
            lambda net: net["links"][1].update(to=99),
            "net.json: links[1]: to: the network has no node 99",
        ),
        (0, lambda net: net["links"][1].update(id=0), "links[1]: an earlier link has the same id"),
        (0, lambda net: net["links"][2].pop("metric"), "links[2]: metric is missing"),
        (0, lambda net: net.pop("links"), "no file has the network"),
        (
            1,
            lambda tm: tm["demands"][0].update(v=[1]),
            "tm.json: demands[0]: v must be a list of 2",
        ),
        (1, lambda tm: tm["demands"][2].update(v=[1, -1]), "demands[2]: v must"),
        (
            2,
            lambda scenario: scenario["budget"][0].update(t=2),
            "budget[0]: t must be a whole number from 0 to 1",
        ),
        (2, lambda scenario: scenario["interventions"][0].update(links=[77]), "has no link 77"),
    ],
)
def test_a_fault_in_the_challenges_files_is_named(save, tmp_path, part, edit, message):
    parts = challenge()
    edit(parts[part])
    files = [save(file.name, one) for file, one in zip(challenge_files(tmp_path / "x"), parts)]
    assert message in fluxo("schedule", *files, status=1).stderr


def test_the_smallest_instance_of_the_challenge_equals_its_best_team(data):
    prefix = data / "roadef/setA-01"
    schedule = fluxo_json(
        "schedule", *challenge_files(prefix), "--iterations", 1000, "--threads", 2
    )
    best = next(
        row for row in csv.reader((data / "roadef/best.csv").open()) if row[0] == prefix.name
    )
    assert check_challenge(prefix, schedule)[:5] == pytest.approx(
        list(map(float, best[2:7])), abs=1e-6
    )
