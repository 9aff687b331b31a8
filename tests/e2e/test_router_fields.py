"""SIDs, interfaces' addresses and colours: in flags, files, views, undo, the store and backups."""

import json

import programs
import pytest
from networks import diamond
from programs import call, refusal
from segments import SEGMENTS
from splits import backup_of
from stores import stored

import fluxo  # isort: skip (programs puts it on the path)

INTERFACE = {"local_address": "192.0.2.1", "remote_address": "192.0.2.2", "adjacency_sid": 15001}
LINKS = "source,target,capacity\nA,B,10\n"


def set_all(daemon):
    daemon.cli("node", "set", "A", "--node-sid", 16001)
    batch = {"changes": [{"update_arc": {"id": "AB", **INTERFACE}}]}
    daemon.cli("apply", "-", input=json.dumps(batch))
    daemon.cli("demand", "set", "d1", "--color", 4294967295)


def new_fields(daemon):
    network = daemon.network()
    elements = network["nodes"] + network["arcs"] + network["demands"]
    names = {"node_sid", "color", *INTERFACE}
    return {name: element[name] for element in elements for name in names & element.keys()}


ALL = {"node_sid": 16001, "color": 4294967295, **INTERFACE}


@pytest.mark.both_stores
def test_they_outlast_a_crash_and_come_back_by_undo_backup_and_native_json(daemon):
    daemon.load(diamond(4, 5))
    set_all(daemon)
    daemon.crash_and_restart()
    assert new_fields(daemon) == ALL
    saved, native = backup_of(daemon), daemon.cli("network", "--json").stdout

    daemon.cli("node", "set", "A", "--node-sid", 0)
    daemon.apply({"update_arc": {"id": "AB", **{k: type(v)() for k, v in INTERFACE.items()}}})
    daemon.cli("demand", "set", "d1", "--color", 0)
    daemon.crash_and_restart()
    assert new_fields(daemon) == {}
    for _ in range(3):
        daemon.undo()
    assert new_fields(daemon) == ALL
    daemon.undo(to_revision=1)
    assert new_fields(daemon) == {}

    daemon.cli("restore", "-", input=json.dumps(saved))
    assert new_fields(daemon) == ALL
    daemon.load(diamond(4, 5))
    daemon.cli("load", "-", input=native)
    daemon.cli("demand", "load", "-", input="id,source,target,volume\nd1,A,D,3\n")
    assert new_fields(daemon) == ALL


@pytest.mark.parametrize("how", ["edit", "load"])
@pytest.mark.both_stores
def test_a_colour_raises_the_formats_but_a_sid_or_an_address_does_not(daemon, how):
    daemon.load(network := diamond(4, 5))
    daemon.cli("node", "add", "X", "--node-sid", 16)
    daemon.apply(
        {"update_arc": {"id": "AB", **INTERFACE}}, {"set_demand": {"id": "d1", "color": 0}}
    )
    daemon.cli("demand", "set", "d1", "--color", 1, "--dry-run")
    assert stored(daemon)[0] == call(daemon, "GetBackup").backup.format == 1

    network["demands"][0]["color"] = 1
    daemon.load(network) if how == "load" else daemon.cli("demand", "set", "d1", "--color", 1)
    assert "a demand has a color" in refusal(call, daemon, "GetBackup")[1]
    assert stored(daemon)[0] == call(daemon, "GetBackup", understands=SEGMENTS).backup.format == 3
    daemon.undo()
    assert (stored(daemon)[0], backup_of(daemon)["format"]) == (3, 1)


def test_the_tables_and_the_history_show_them(daemon):
    daemon.load(diamond(4, 5))
    headings = ("SID", "LOCAL ADDRESS", "REMOTE ADDRESS", "COLOR")
    assert not any(heading in daemon.cli("network").stdout for heading in headings)
    set_all(daemon)
    tables = daemon.cli("network").stdout
    assert all(str(text) in tables for text in (*headings, *ALL.values()))
    entries = daemon.json("history")["entries"][:3]
    edits = [one for entry in entries for one in entry["effect"]["edits"][0]["fields"]]
    told = {one["field"]: one["new_value"] for one in edits}
    assert told == {name: str(value) for name, value in ALL.items()}
    assert not any(entry["traffic_only"] for entry in entries)


def test_a_sid_that_is_no_label_is_refused(daemon):
    daemon.load(diamond(4, 5))
    assert "node_sid" in daemon.cli("node", "set", "A", "--node-sid", 15, status=1).stderr
    assert "--color" in daemon.cli("demand", "set", "d1", "--color", "red", status=2).stderr
    change = {"update_arc": {"id": "AB", "adjacency_sid": 2**20}}
    assert "adjacency_sid" in refusal(daemon.apply, change)[1]
    assert daemon.status().revision == 1


def test_the_python_client_sets_them_and_saves_them(daemon):
    with fluxo.Client(
        daemon.address, timeout=programs.PATIENCE, understands=["segments"]
    ) as client:
        client.load(diamond(4, 5))
        client.apply(
            {"update_node": {"id": "A", "node_sid": 16001}},
            {"update_arc": {"id": "AB", **INTERFACE}},
            {"set_demand": {"id": "d1", "color": ALL["color"]}},
        )
        saved = client.backup()
        client.load(diamond(4, 5))
        client.restore(saved)
    assert new_fields(daemon) == ALL


@pytest.fixture
def read(tmp_path):
    def convert(name, text, *flags):
        (tmp_path / "links.csv").write_text(LINKS)
        (tmp_path / name).write_text(text)
        return programs.fluxo_json("convert", tmp_path / "links.csv", tmp_path / name, *flags)

    return convert


@pytest.mark.parametrize(
    "heading, cells, flags, colors",
    [
        ("color", ["100", ""], [], [100, None]),
        ("Colour", ["1", "2"], [], [1, 2]),
        ("color", ["red", "blue"], [], [None, None]),
        ("color", ["1"] * 2000 + ["red"], [], [None] * 2001),
        ("color", ["1", "2"], ["--column", "color=none"], [None, None]),
        ("color", ["7.0", ""], [], [7, None]),
        ("class", ["1", "2"], ["--column", "color=class"], [1, 2]),
    ],
)
def test_a_column_is_the_colour_only_if_it_holds_whole_numbers(read, heading, cells, flags, colors):
    rows = "".join(f"d{i},A,B,1,{cell}\n" for i, cell in enumerate(cells))
    demands = read("demands.csv", f"id,source,target,volume,{heading}\n{rows}", *flags)["demands"]
    assert [demand.get("color") for demand in demands] == colors


@pytest.mark.parametrize("cells, sids", [((16001, ""), [16001, None]), ((1, 2), [None, None])])
def test_a_column_is_the_node_sid_only_if_it_holds_labels(read, cells, sids):
    text = "name,latitude,longitude,Node SID\nA,1,2,{}\nB,3,4,{}\n".format(*cells)
    assert [node.get("node_sid") for node in read("nodes.csv", text)["nodes"]] == sids
