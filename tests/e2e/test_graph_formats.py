"""GraphML, GML, node-link JSON and SNDlib as programs write them, and files that are not read."""

import bz2
import io
import json
import lzma
import pickle
import tarfile
import zipfile
from xml.etree import ElementTree

import pytest
from programs import fluxo, fluxo_json
from test_saved_forms import convert, fields

GML = """# By hand.
Creator "someone"
graph
[
  multigraph 1
  label "a [test]"
  edge [ source 7 target 2 LinkSpeed "10" LinkSpeedUnits "G" LinkSpeedRaw 1.0E10 id "e0" ]
  node [ id 2 label "  S&#227;o &amp; AT&T" Latitude -23.5 Longitude -46.6 ]
  node [ id 7 label 007 graphics [ x 1.0 label "no" Line [ point [ ] ] ] ]
  node [ id 8 label "K&ouml;ln" Latitude NAN Longitude NAN ]
  node [ id "n9" label "Köln" ]
  edge [ source 7 target 2 capacity "400 Mbps" weight 2.5 graphics [ weight 9 ] ]
  edge [ target "n9" source 8 capacity 1234567.123456789 weight NAN ]  # The last.
]
"""
GRAPHML = """<graphml>
<key id="l" for="node" attr.name="label"/><key id="y" for="node" attr.name="Latitude"/>
<key id="x" for="node" attr.name="Longitude"/><key id="r" for="edge" attr.name="LinkSpeedRaw"/>
<key id="c" for="edge" attr.name="capacity"/><key id="w" for="edge" attr.name="weight"/>
<key id="i" for="edge" attr.name="id"/>
<graph edgedefault="undirected">
<node id="2"><data key="l">São &amp; AT&amp;T</data>
  <data key="y">-23.5</data><data key="x">-46.6</data></node>
<node id="7"><data key="l">007</data></node>
<node id="8"><data key="l">Köln</data></node><node id="n9"><data key="l">Köln</data></node>
<edge source="7" target="2"><data key="r">10000000000.0</data><data key="i">e0</data></edge>
<edge source="7" target="2"><data key="c">400 Mbps</data><data key="w">2.5</data></edge>
<edge source="8" target="n9"><data key="c">1234567.123456789</data></edge>
</graph></graphml>
"""


def arcs_of(network):
    return fields(network["arcs"], "source", "target", "capacity")


def demands(*pairs):
    return "source,target,volume\n" + "".join(f"{pair},5\n" for pair in pairs)


def test_gml_gives_what_graphml_gives(tmp_path):
    network = convert(tmp_path, GML)[0]
    assert fields(network["arcs"][::2], "source", "target", "capacity", "cost") == [
        ["007", "São & AT&T", 10000, 1],
        ["007", "São & AT&T", 400, 2.5],
        ["Köln#8", "Köln#n9", 1234567.123456789, 1],
    ]
    assert network == convert(tmp_path, GRAPHML)[0]


def as_gml(graphml):
    root = ElementTree.parse(graphml).getroot()
    keys = {key.get("id"): key.attrib for key in root.findall("{*}key")}

    def entry(data):
        key, text = keys[data.get("key")], data.text or ""
        text = text.replace("&", "&amp;").replace('"', "&quot;")
        text = text.encode("ascii", "xmlcharrefreplace").decode()
        return key["attr.name"], f'"{text}"' if key["attr.type"] == "string" else text

    lines = []
    for kind in ("node", "edge"):
        for element in root.findall(f"{{*}}graph/{{*}}{kind}"):
            values = {**dict(map(entry, element)), **element.attrib}
            lines.append(f"{kind} [ {' '.join(map(' '.join, values.items()))} ]")
    return "graph [\n" + "\n".join(lines) + "\n]\n"


@pytest.mark.parametrize("name", ["Rediris", "SwitchL3", "Geant2012", "Uninett2011", "Kdl"])
def test_a_zoo_network_is_the_same_as_gml(data, tmp_path, name):
    graphml, gml = data / f"formats/graphml/{name}.graphml", tmp_path / f"{name}.gml"
    gml.write_text(as_gml(graphml))
    flags = ("--default-capacity", "1G")
    assert fluxo_json("convert", gml, *flags) == fluxo_json("convert", graphml, *flags)


def test_gml_may_say_last_that_it_is_directed(tmp_path):
    gml = "graph[node[id 0]node[id 1]edge[source 1 target 0 capacity 3]directed 1]"
    assert arcs_of(convert(tmp_path, gml)[0]) == [["1", "0", 3]]


def test_an_undirected_graph_that_lists_all_edges_both_ways_gets_a_warning(tmp_path):
    edges = "edge [ source 0 target 1 capacity 3 ] edge [ source 1 target 0 capacity 3 ]"
    network, notes = convert(tmp_path, f"graph [ node [ id 0 ] node [ id 1 ] {edges} ]")
    assert len(network["arcs"]) == 4 and "each link counts twice" in notes


@pytest.mark.parametrize(
    "rest, error",
    [
        ("edge [ source 0\ntarget 5 ] ]", '0.csv:2: target: unknown node "5"'),
        ("edge [ source 0 ] ]", "0.csv:2: the edge has no target"),
        ("node [ id 1 ] ]", 'node "1" is listed twice'),
        ('node [ label "x" ] ]', "a node has no id"),
        ("edge [ source 0 target 1 capacity 1 capacity 2 ] ]", '"1|2"'),
        ("node [ id 2\nedge [ source 0 target 1 ] ] ]", "0.csv:3: bad GML: this edge is inside"),
        ("] edge [ source 0 target 1 ]", "this edge is outside the graph"),
        ("] graph [ ]", "a second graph"),
        ('node [ id 2 label "x ] ]', "a double quote opens here"),
        ("node [ id 2 ]", "is the file cut off?"),
        ("directed 2 ]", "directed must be 0 or 1"),
        pytest.param("a [ " * 10**5, "nested at most 64 deep", id="deep"),
    ],
)
def test_bad_gml_is_refused_with_its_line(tmp_path, rest, error):
    assert error in convert(tmp_path, "graph [ node [ id 0 ] node [ id 1 ]\n" + rest, status=1)[1]


def edge(source, target, keys=("source", "target")):
    return {keys[0]: source, keys[1]: target, "capacity": 9}


IDS = [{"id": "x"}, {"id": "y"}]
NAMES = [{"name": "x"}, {"name": "y"}]
NODE_LINKS = {
    "vis.js": {"nodes": IDS, "edges": [edge("y", "x", ("from", "to"))]},
    "src and dst": {"nodes": IDS, "links": [edge("y", "x", ("Src", "Dst"))]},
    "names": {"nodes": NAMES, "links": [edge("y", "x")]},
    "strings": {"nodes": ["x", "y"], "links": [edge("y", "x")]},
    "d3's positions": {"nodes": NAMES, "links": [edge(1, 0)]},
    "NetworkX 1": {"directed": False, "nodes": IDS, "links": [edge(1, 0)]},
    "d3 after a layout": {"nodes": IDS, "links": [edge({"id": "y", "index": 1}, {"id": "x"})]},
    "no nodes": {"version": 2, "links": [edge("y", "x")]},
    "lists": {"nodes": ["x", "y"], "edges": [["y", "x", {"capacity": 9}]]},
    "Cytoscape": {
        "format_version": "1.0",
        "elements": {"nodes": [{"data": n} for n in IDS], "edges": [{"data": edge("y", "x")}]},
    },
    "Cytoscape's list": {"elements": [{"data": one} for one in (edge("y", "x"), *IDS)]},
    "graphology": {
        "options": {"type": "undirected"},
        "nodes": [{"key": "x"}, {"key": "y"}],
        "edges": [{"source": "y", "target": "x", "attributes": {"capacity": 9}}],
    },
    "JSON Graph Format": {
        "graph": {"directed": False, "nodes": {"x": {}, "y": {}}, "edges": [edge("y", "x")]}
    },
    "both ways round": {"nodes": NAMES, "links": [edge("y", "x"), edge("x", "y")]},
    "directed as a number": {"directed": 1, "links": [edge("y", "x"), edge("x", "y")]},
}


@pytest.mark.parametrize("form", NODE_LINKS)
def test_a_form_of_node_link_gives_the_same_network(tmp_path, form):
    network, notes = convert(tmp_path, json.dumps(NODE_LINKS[form]))
    assert arcs_of(network) == [["y", "x", 9], ["x", "y", 9]]
    assert len(network["nodes"]) == 2 and "warning" not in notes


@pytest.mark.parametrize(
    "graph, error",
    [
        ({"nodes": IDS, "links": [edge("x", "y"), edge(0, 1)]}, "links[1]: source: unknown node"),
        ({"nodes": [{"id": 1}, {"id": 2}], "links": [edge(0, 1)]}, 'unknown node "0"'),
        ({"nodes": NAMES, "links": [edge(1, 2)]}, "unknown node"),
        ({"nodes": ["1", "0"], "links": [edge(0, 1)]}, "names or their positions"),
        ({"nodes": IDS, "links": [edge("x", "y", ("one", "other"))]}, "an edge needs the keys"),
        ({"edges": [["x", "y", 9]]}, "an edge's numbers need names"),
        ({"directed": False, "nodes": IDS, "adjacency": [[{"id": "y"}], []]}, '"adjacency"'),
    ],
)
def test_node_link_that_leaves_doubt_is_refused(tmp_path, graph, error):
    assert error in convert(tmp_path, json.dumps(graph), status=1)[1]


@pytest.mark.parametrize(
    "directed, attribute, arcs",
    [
        (True, {"bidirectional": True}, 2),
        (False, {"direction": "one-way"}, 1),
        (True, {"direction": 1}, 1),
    ],
)
def test_an_edge_may_state_its_own_direction(tmp_path, directed, attribute, arcs):
    graph = {"directed": directed, "links": [{**edge("x", "y"), **attribute}]}
    assert len(convert(tmp_path, json.dumps(graph))[0]["arcs"]) == arcs


def test_only_some_edges_listed_both_ways_get_a_warning(tmp_path):
    graph = {"links": [edge("x", "y"), edge("y", "x"), edge("y", "z")]}
    assert "add --direction one-way" in convert(tmp_path, json.dumps(graph))[1]


def named(*names, **more):
    nodes = [{"id": 10 + i, "name": name} for i, name in enumerate(names)]
    return json.dumps({"directed": False, "nodes": nodes, "edges": [edge(10, 11)], **more})


def test_an_undirected_files_demands_go_one_way_with_a_note(tmp_path):
    network, notes = convert(tmp_path, named("x", "y", graph={"demands": {"11": {"10": 3}}}))
    assert fields(network["demands"], "source", "target", "volume") == [["11", "10", 3]]
    assert "each of its demands goes one way" in notes


@pytest.mark.parametrize("ids, ends", [((0.0, 1.0), (0, 1)), ((0, 1), (0.0, 1.0))])
def test_a_whole_number_matches_however_it_is_written(tmp_path, ids, ends):
    graph = {"nodes": [{"id": one} for one in ids[::-1]], "links": [edge(*ends)]}
    network = convert(tmp_path, json.dumps(graph), demands("{},{}".format(*ends)))[0]
    for kind in ("arcs", "demands"):
        assert fields(network[kind], "source", "target")[0] == list(map(str, ids))


@pytest.mark.parametrize(
    "traffic",
    [
        demands("Lima,Quito"),
        demands("Lima,10"),
        ",quito,lima\nQuito,0,\nLima,5,0\n",
        '{"demands": [{"id": "d", "source": "Lima", "target": "Quito", "volume": 5}]}',
        "NODES ( Lima Quito ) LINKS ( ) DEMANDS ( d ( Lima Quito ) 1 5 UNLIMITED )",
    ],
)
def test_demands_may_use_the_nodes_names_and_the_ids_stay(tmp_path, traffic):
    network = convert(tmp_path, traffic, named("Quito", "Lima"))[0]
    assert fields(network["nodes"], "id") == [["10"], ["11"]]
    assert fields(network["demands"], "source", "target", "volume") == [["11", "10", 5]]


def test_a_table_of_places_may_use_the_nodes_names(tmp_path):
    places = "name,latitude,longitude\nLima,-12,-77\nQuito,0.5,-78\n"
    network = convert(tmp_path, named("Quito", "Lima"), places, demands("Lima,Quito"))[0]
    assert fields(network["nodes"], "id", "latitude") == [["10", 0.5], ["11", -12]]
    assert fields(network["demands"], "source", "target") == [["11", "10"]]


@pytest.mark.parametrize("topology", [GML, GRAPHML], ids=["GML", "GraphML"])
def test_demands_may_use_the_files_ids_but_no_name_that_is_shared(tmp_path, topology):
    network = convert(tmp_path, topology, demands("n9,8"))[0]
    assert fields(network["demands"], "source", "target") == [["Köln#n9", "Köln#8"]]
    error = convert(tmp_path, topology, demands("Köln,007"), status=1)[1]
    assert '1.csv:2: source: the nodes "Köln#8" and "Köln#n9" share the name "Köln"' in error


def test_ids_do_not_serve_as_names_if_one_is_another_nodes_label(tmp_path):
    gml = 'graph [ node [ id 0 label "1" ] node [ id 1 label "2" ] edge [ source 0 target 1 ] ]'
    error = convert(tmp_path, gml, demands("0,1"), flags=["--default-capacity", 1], status=1)[1]
    assert 'unknown node "0"' in error


def test_a_daemon_knows_only_ids_and_the_error_says_how_to_get_them(tmp_path, daemon):
    topology, traffic = tmp_path / "net.json", tmp_path / "traffic.csv"
    topology.write_text(named("Quito", "Lima"))
    traffic.write_text(demands("Lima,Quito"))
    daemon.cli("load", topology)
    assert "fluxo convert TOPOLOGY" in daemon.cli("demand", "load", traffic, status=1).stderr
    daemon.cli("demand", "load", "-", input=fluxo("convert", topology, traffic).stdout)
    assert fields(daemon.network()["demands"], "source", "target") == [["11", "10"]]


@pytest.mark.parametrize(
    "sndlib",
    [
        """NODES ( P ( 5 6 ) ( big small ) ( )\n Q ( ) ( ) ( )\n R )
        LINKS ( L ( P Q ) 99 0 1 0 ( ) ) DEMANDS ( d ( P Q ) 2 3.5 UNLIMITED )""",
        """<network><networkStructure><nodes><node id="P"/><node id="Q"/><node id="R"/></nodes>
        </networkStructure><demands><demand id="d"><source>P</source><target>Q</target>
        <routingUnit>2</routingUnit><demandValue>3.5</demandValue></demand></demands></network>""",
    ],
    ids=["native", "XML"],
)
def test_an_sndlib_value_counts_routing_units_and_node_options_are_passed_over(tmp_path, sndlib):
    network, notes = convert(tmp_path, sndlib)
    assert fields(network["nodes"], "id") == [["P"], ["Q"], ["R"]]
    assert network["demands"][0]["volume"] == 7 and "routing unit" in notes


def stored(**files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return out.getvalue()


def office(part, text):
    relation = f'<Relationships><Relationship Type="/officeDocument" Target="{part}"/>'
    return stored(**{"_rels/.rels": relation + "</Relationships>", part: text})


COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504)
FOREIGN = {
    "plan tables of Cisco WAE": "<Nodes>\nName\tSite\nr1\ts\n\n<Demands>\nSource\tDestination\n",
    "(.xls)": COMPOUND + "Workbook".encode("utf-16-le"),
    "password-protected": COMPOUND + "EncryptedPackage".encode("utf-16-le"),
    ".ods": stored(mimetype="application/vnd.oasis.opendocument.spreadsheet"),
    "(.xlsb)": office("xl/workbook.bin", "\0"),
    "a text document": office("word/document.xml", "<w:document/>"),
    "a zip file": stored(links="node_a,node_b"),
    "a tar archive": tarfile.TarInfo("links.csv").tobuf(),
    "PDF": "%PDF-1.7\n1 0 obj\n",
    "an image": b"\x89PNG\r\n\x1a\n\0\0",
    "Parquet": b"PAR1\x15\x04\0PAR1",
    "pickle": pickle.dumps({"a": 1}),
    "SQLite": b"SQLite format 3\0\x10\0",
    "bzip2": bz2.compress(b"a,b"),
    "an xz file": lzma.compress(b"a,b"),
    "zstd": b"\x28\xb5\x2f\xfd\x04\x58",
    "DOT": "// Made by hand.\ndigraph core {\n  a -> b [capacity=1];\n}\n",
    "Graphviz": "graph { a -- b }",
    "GEXF": '<?xml version="1.0"?>\n<!-- <x> -->\n<gexf version="1.3"><graph/></gexf>',
    "Excel 2003": '<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook/>',
    "Pajek": '*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2 5\n',
    "YAML": "name: lab\ntopology:\n  links:\n    - endpoints: [a:e1, b:e1]\n",
    "HTML": "\n<!DOCTYPE html>\n<html lang=en><meta charset=utf-8>",
    "Git LFS": "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n",
    "router's configuration": "hostname r1\n!\ninterface GigabitEthernet0/1\n bandwidth 1000\n",
    "a router's config": "[edit]\nuser@r1# show\n",
    "router's text output": "r1#show isis database\nLSPID  Seq  Checksum\n",
    "JSON of some other tool": '{"count": 1, "results": [{"id": 1, "url": "x"}]}',
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_a_known_kind_that_is_not_read_is_named_with_what_to_do(tmp_path, kind):
    cause, advice = convert(tmp_path, FOREIGN[kind], status=1)[1].split("; ", 1)
    assert kind in cause and len(advice.split()) > 2


def test_a_binary_plan_file_is_known_by_its_name(tmp_path):
    (tmp_path / "core.pln").write_bytes(b"\1\2\0\0\3")
    assert "Cisco WAE" in fluxo("convert", tmp_path / "core.pln", status=1).stderr


@pytest.mark.parametrize(
    "title",
    ["PAR1", "BZh9", "graph [draft]", "Graph of the core {draft}", "router isis", "links:", "---"],
)
def test_a_title_does_not_make_a_table_foreign(tmp_path, title):
    network = convert(tmp_path, f"{title}\nnode_a,node_b,capacity\nA,B,1\n")[0]
    assert arcs_of(network)[0] == ["A", "B", 1]


@pytest.mark.parametrize(
    "text",
    [
        """{"graph": {"capacity_unit": "Gbps", "delay_unit": "us"}, "nodes": ["A", "B"],
            "edges": [{"source": "A", "target": "B", "capacity": 100, "delay": 250}]}""",
        """graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 capacity 100 delay 250 ]
            capacity_unit "Gbps" delay_unit "us" ]""",
        """<graphml><key id="u" for="graph" attr.name="unit"/>
            <key id="v" for="graph" attr.name="latency_unit"/>
            <key id="capacity" for="edge"/><key id="delay" for="edge"/>
            <graph><data key="u">Gbit/s</data><data key="v">us</data><node id="A"/><node id="B"/>
            <edge source="A" target="B"><data key="capacity">100</data><data key="delay">250</data>
            </edge></graph></graphml>""",
    ],
    ids=["node-link", "gml", "graphml"],
)
def test_a_graph_may_state_its_units_once(text):
    arc = json.loads(fluxo("convert", "-", input=text).stdout)["arcs"][0]
    assert (arc["capacity"], arc["delay_ms"]) == (100_000, 0.25)


def test_a_graphs_demands_share_the_unit_that_it_states():
    graph = {"capacity_unit": "Gbps", "demands": {"A": {"B": 40}}}
    edges = [{"source": "A", "target": "B", "capacity": 100}]
    text = json.dumps({"graph": graph, "nodes": ["A", "B"], "edges": edges})
    assert json.loads(fluxo("convert", "-", input=text).stdout)["demands"][0]["volume"] == 40_000


def test_the_numbers_that_a_graph_leaves_unused_are_named():
    edge = 'edge [ source 0 target 1 speed "1G" members 4 km 9 ]'
    text = f"graph [ node [ id 0 ] node [ id 1 ] {edge} ]"
    messages = fluxo("convert", "-", input=text).stderr
    assert 'are not used: "km", "members"' in messages and "if it multiplies" in messages
