"""Building and editing a network from the command line, and what each write says it does."""

import json

import pytest
from networks import backbone, diamond, set_link, set_volume
from programs import EXAMPLES, Watcher, fluxo, refusal
from reference import check

BACKBONE = EXAMPLES / "backbone.json"


def run(daemon, command, **options):
    return daemon.cli(*command.split(), **options)


def by_id(daemon, kind):
    return {element["id"]: element for element in daemon.network()[kind]}


def out_of_service(daemon):
    network = daemon.network()
    return {
        (element.get("link", element["id"]), state)
        for element in network["nodes"] + network["arcs"]
        for state in ("down", "drained")
        if element[state]
    }


def triangle(daemon):
    for node in "ABC":
        run(daemon, f"node add {node}")
    for link in ("A B --cost 1", "B C --cost 1", "C A --cost 5"):
        run(daemon, f"link add {link} --capacity 10G")


def test_a_network_is_built_and_taken_apart_from_an_empty_daemon(daemon):
    triangle(daemon)
    run(daemon, "demand set v --source A --target C --volume 4G")
    routing = daemon.settle()
    check(daemon.network(), routing)
    assert routing["routes"][0]["arcs"] == ["A>B", "B>C"]
    assert by_id(daemon, "demands")["v"]["volume"] == 4000

    flags = "--capacity 2.5G --delay-ms 250us --tag land --tag old --risk-group duct"
    assert "arc B>A: capacity 10000 -> 2500" in run(daemon, f"link set B-A {flags}").stdout
    run(daemon, "link set A B --clear risk-group")
    wanted = {"capacity": 2500, "delay_ms": 0.25, "tags": ["land", "old"], "risk_groups": []}
    assert all(by_id(daemon, "arcs")[arc].items() >= wanted.items() for arc in ("A>B", "B>A"))
    run(daemon, "node set A --latitude 38.7 --longitude -9.1")
    assert by_id(daemon, "nodes")["A"]["longitude"] == -9.1

    run(daemon, "link remove C-B")
    assert daemon.routing()["routes"][0]["arcs"] == ["A>C"]
    assert "--cascade" in run(daemon, "node remove C", status=1).stderr
    assert "removed demand v" in run(daemon, "node remove C --cascade").stdout
    daemon.crash_and_restart()
    assert (set(by_id(daemon, "nodes")), set(by_id(daemon, "arcs"))) == ({"A", "B"}, {"A>B", "B>A"})


def test_a_parallel_link_needs_a_name_and_then_the_ends_name_neither(daemon):
    triangle(daemon)
    assert (
        "give a parallel link a name" in run(daemon, "link add B A --capacity 1", status=1).stderr
    )
    run(daemon, "link add B A --capacity 1 --name spare --drained --one-way")
    assert by_id(daemon, "arcs")["B>A#2"].items() >= {"link": "spare", "drained": True}.items()
    assert "A>B#2" not in by_id(daemon, "arcs")
    for name in ("B-A", "A B"):
        error = run(daemon, f"link down {name}", status=1).stderr
        assert "ambiguous" in error and '"A-B", "spare"' in error
    run(daemon, "link down A-B")
    assert out_of_service(daemon) == {("A-B", "down"), ("spare", "drained")}


@pytest.mark.parametrize(
    "command, status, message",
    [
        ("node add A", 1, 'node "A": duplicate id'),
        ("node add D --latitude 91", 1, "latitude must be between"),
        ("node set A", 2, "--latitude"),
        ("link add A Z --capacity 1", 1, 'unknown node "Z"'),
        ("link add A A --capacity 1", 1, 'both ends are "A"'),
        ("link add A B --capacity 1 --name B-C", 1, "has this name already"),
        ("link add A B", 2, "--capacity"),
        ("link down A Zed", 1, 'unknown link "A,Zed": unknown node "Zed"'),
        ("link set A-B", 2, "--capacity"),
        ("link set A-B --capacity 4X", 2, 'unknown unit "X"'),
        ("link remove A-B", 1, 'demand "v" would be left with pinned_arcs'),
    ],
)
def test_a_bad_edit_says_why_and_changes_nothing(daemon, command, status, message):
    triangle(daemon)
    run(daemon, "demand set v --source A --target B --volume 1 --pin A>B")
    assert message in run(daemon, command, status=status).stderr
    assert daemon.status().revision == 7


def test_a_link_goes_by_its_ends_in_commands_calls_and_questions(daemon):
    daemon.load(backbone())
    cost = [
        json.loads(ask.stdout)["immediate"]["summary"]["cost"]
        for name in ("FRA-PAR", "PAR-FRA")
        for ask in [fluxo("whatif", BACKBONE, "--fail-link", name, "--iterations", 1, "--json")]
    ]
    assert cost[0] == cost[1]
    run(daemon, "link down PAR-FRA")
    daemon.apply(set_link("PAR,MAD", drained=True))
    assert out_of_service(daemon) == {("FRA-PAR", "down"), ("MAD-PAR", "drained")}
    code, message = refusal(daemon.apply, set_link("LIS-FRA", down=True))
    assert code == "NOT_FOUND" and "no link joins" in message and "did you mean" not in message


def test_ends_may_have_hyphens_and_stand_for_two_opposite_arcs(daemon):
    ends = {"out": ("fra-1", "par-2"), "back": ("par-2", "fra-1")}
    arcs = [{"id": id, "source": a, "target": b, "capacity": 1} for id, (a, b) in ends.items()]
    daemon.load({"nodes": [{"id": "fra-1"}, {"id": "par-2"}], "arcs": arcs})
    run(daemon, "link down par-2-fra-1")
    assert out_of_service(daemon) == {("out", "down"), ("back", "down")}


def test_apply_makes_a_scenario_one_revision_or_none(daemon):
    daemon.load(diamond(1))
    link = {"source": "A", "target": "D", "capacity": "1G", "cost": 0}
    scenario = {"changes": [{"add_link": link}], "policy": {"objective": "congestion"}}
    spoilt = {**scenario, "policy": {"min_gain": 7}}
    assert "min_gain" in daemon.cli("apply", "-", input=json.dumps(spoilt), status=1).stderr
    assert (daemon.status().revision, len(daemon.network()["arcs"])) == (1, 4)
    daemon.cli("whatif", "--scenario", "-", input=json.dumps(scenario))
    text = daemon.cli("apply", "-", input=json.dumps(scenario)).stdout
    assert "objective cost -> congestion" in text and "arcs: 2 added, 0 changed, 0 removed" in text
    assert (daemon.status().revision, by_id(daemon, "arcs")["D>A"]["capacity"]) == (2, 1000)
    daemon.cli("apply", "-", input='{"policy": {"max_moves": 1}}')
    assert daemon.status().policy.max_moves == 1


def test_a_dry_run_says_what_the_write_then_does_and_changes_nothing(daemon, tmp_path):
    daemon.load(backbone())
    daemon.cli("backup", saved := tmp_path / "saved.json")
    (matrix := tmp_path / "matrix.csv").write_text("source,target,volume\nLIS,WAW,7\n")
    (scenario := tmp_path / "scenario.json").write_text('{"changes": [{"scale_demands": 0.5}]}')
    for command in (
        "node add OSL",
        "node set OSL --latitude 60",
        "link add OSL CPH --capacity 1G",
        "link set OSL-CPH --cost 3",
        "link down FRA-PAR",
        "node drain MAD",
        "link remove OSL-CPH",
        "node remove WAW --cascade",
        "demand set LIS>MAD --priority 1",
        "demand remove LIS>MAD",
        f"apply {scenario}",
        "undo",
        f"restore {saved}",
        f"demand load {matrix}",
        f"load {BACKBONE}",
    ):
        before = daemon.settle(), daemon.network(), daemon.json("history")
        assert "dry run" in run(daemon, command + " --dry-run").stdout
        foretold = daemon.json(*command.split(), "--dry-run")["effect"]
        assert (daemon.routing(), daemon.network(), daemon.json("history")) == before, command
        run(daemon, command)
        done = daemon.json("history")["entries"][0]["effect"]
        assert done["edit_count"] > 0 and foretold["dry_run"]
        assert done == {
            **done,
            **{key: foretold[key] for key in ("edit_count", "undo") if key in foretold},
        }
        assert done["edits"] == foretold["edits"][:10], command
    assert "max_moves none -> 2" in run(daemon, "policy set --max-moves 2 --dry-run").stdout
    assert not daemon.status().policy.HasField("max_moves")


def test_the_json_of_the_older_commands_is_a_bare_commit(daemon):
    for command in (["load", BACKBONE], ["link", "down", "FRA-PAR"], ["demand", "load", BACKBONE]):
        assert set(daemon.json(*command)) == {"revision", "version", "repeated", "summary"}


@pytest.mark.parametrize("command", ["load", "restore", "apply", "undo --to 1 --failures"])
def test_a_write_names_what_it_puts_back_in_service_and_can_keep_it_out(daemon, tmp_path, command):
    daemon.load(backbone())
    daemon.settle()
    daemon.cli("backup", tmp_path / "restore")
    (tmp_path / "load").write_text(BACKBONE.read_text())
    changes = [set_link("FRA-PAR", down=False), {"update_node": {"id": "MRS", "drained": False}}]
    (tmp_path / "apply").write_text(json.dumps({"changes": changes}))
    if not command.startswith("undo"):
        command += f" {tmp_path / command}"
    run(daemon, "link down FRA-PAR")
    run(daemon, "node drain MRS")
    watcher = Watcher(daemon)

    assert 'link "FRA-PAR" is down, and would be' in run(daemon, command + " --dry-run").stderr
    kept = run(daemon, command + " --keep-states").stderr
    assert 'link "FRA-PAR" stays down' in kept and "back in service" not in kept
    assert out_of_service(daemon) == {("FRA-PAR", "down"), ("MRS", "drained")}
    check(daemon.network(), daemon.routing())
    watcher.catch_up(daemon.settle())
    daemon.crash_and_restart()

    warnings = run(daemon, command).stderr
    assert warnings.count('warning: link "FRA-PAR" was down, and is put back in service') == 1
    assert 'warning: node "MRS" was drained' in warnings
    assert out_of_service(daemon) == set()


def test_a_dead_arc_is_recognised_under_another_id(daemon):
    daemon.load(diamond(1))
    daemon.apply(set_link("AB", down=True))
    renamed = diamond(1)
    for arc in renamed["arcs"]:
        arc["id"] = arc["id"].lower()
    assert [one.name for one in daemon.load(renamed, dry_run=True).effect.returned] == ["ab"]
    daemon.load(renamed, keep_states=True)
    assert daemon.routing()["routes"][0]["arcs"] == ["ac", "cd"]


def test_demand_load_counts_what_it_does_and_merging_deletes_nothing(daemon):
    daemon.load(backbone())
    run(daemon, "demand set LIS>WAW --max-hops 9")
    table = "source,target,volume\nLIS,WAW,70\nWAW,LIS,80\nLIS,LIS,1\n"
    merged = daemon.cli("demand", "load", "-", "--merge", input=table).stdout
    assert "demands: 1 added, 2 changed, 0 removed" in merged
    native = {"demands": [{"id": "LIS>WAW", "source": "LIS", "target": "WAW", "volume": 71}]}
    daemon.cli("demand", "load", "-", "--merge", input=json.dumps(native))
    demands = by_id(daemon, "demands")
    assert (len(demands), demands["LIS>WAW"]["max_hops"]) == (133, 9)
    replaced = daemon.cli("demand", "load", "-", input=table).stdout
    assert "demands: 0 added, 1 changed, 130 removed" in replaced


def test_a_load_compares_by_id_and_not_by_place(daemon):
    network = diamond(1, 2)
    network["demands"][0].update(arc_costs={"AB": 3, "CD": 4}, avoid_nodes=["C"])
    daemon.load(network)
    backwards = {k: v[::-1] if isinstance(v, list) else v for k, v in network.items()}
    assert daemon.load(backwards).effect.edit_count == 0
    network["demands"][0]["arc_costs"]["AB"] = 5
    (edit,) = daemon.load(network).effect.edits
    assert [(one.old_value, one.new_value) for one in edit.fields] == [("AB=3,CD=4", "AB=5,CD=4")]


def test_a_tag_that_no_arc_has_gets_a_warning(daemon, tmp_path):
    network = diamond(1)
    network["arcs"][0]["tags"] = ["sea"]
    network["demands"][0]["avoid_tags"] = ["sea", "see"]
    (file := tmp_path / "network.json").write_text(json.dumps(network))
    path = "A", "D", "--volume", "1M", "--require-tag", "lnad"
    for result, tag in (
        (fluxo("convert", file), "see"),
        (daemon.cli("load", file), "see"),
        (daemon.cli("path", *path), "lnad"),
        (fluxo("path", *path, file), "lnad"),
        (run(daemon, "demand set d1 --avoid-tag sae"), "sae"),
        (daemon.cli("demand", "load", file), "see"),
    ):
        assert result.stderr.count(f'warning: no arc has the tag "{tag}"') == 1
        assert '"sea"' not in result.stderr
    assert "tag" not in run(daemon, "demand set d1 --avoid-tag sea").stderr
    assert not daemon.apply(set_volume("d1", 2)).effect.unknown_tags
    assert 'no arc has the tag "sea"' in run(daemon, "link set AB --clear tag").stderr


def test_edits_reach_the_terminal_escaped(daemon):
    outputs = [daemon.cli("node", "add", "\x1b[2J").stdout, run(daemon, "history").stdout]
    assert all("\\u001b[2J" in text and "\x1b" not in text for text in outputs)
