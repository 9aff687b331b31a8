"""The formats of docs/formats.md, and the published samples of them."""

import csv
import gzip
import io
import json
import re
import resource

import pytest
from networks import diamond
from programs import ROOT, SANITIZED, fluxo, fluxo_json

EXAMPLES = dict(
    re.findall(r"^```\w+ (\S+)\n(.*?)^```", (ROOT / "docs/formats.md").read_text(), re.M | re.S)
)


@pytest.fixture
def docs(tmp_path):
    for name, text in EXAMPLES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def counts(network):
    return tuple(len(network[kind]) for kind in ("nodes", "arcs", "demands"))


@pytest.mark.parametrize(
    "names, size, capacity, cost",
    [
        ("network.json", (2, 2, 1), 100, 5),
        ("demands.csv links.csv nodes.csv", (3, 4, 2), 10000, 5),
        ("arcs.csv matrix.csv", (2, 2, 2), 100, 5),
        ("spaces.txt demands.csv", (3, 4, 2), 100, 5),
        ("arcs.csv bare-matrix.txt", (2, 2, 2), 100, 5),
        ("pyntm.tsv", (2, 2, 1), 100, 5),
        ("frr.json demands.csv", (2, 2, 2), 10000, 5),
        ("sndlib.txt", (2, 2, 1), 100, 5),
        ("sndlib.xml", (2, 2, 1), 100, 5),
        ("zoo.graphml demands.csv", (2, 2, 2), 10000, 1),
        ("zoo.gml demands.csv", (2, 2, 2), 10000, 1),
        ("node-link.json matrix.csv", (2, 2, 2), 100, 5),
        ("repetita.demands repetita.graph", (2, 2, 1), 100, 5),
        ("planar.txt", (2, 2, 1), 100, 5),
    ],
)
def test_the_examples_in_the_docs_are_read_and_survive_a_round_trip(
    docs, names, size, capacity, cost
):
    text = fluxo("convert", *(docs / name for name in names.split())).stdout
    network = json.loads(text)
    out, back = network["arcs"][:2]
    assert (counts(network), out["capacity"], out["cost"]) == (size, capacity, cost)
    assert out["link"] == back["link"]
    assert network["demands"][0]["volume"] == 40
    assert fluxo("convert", "-", input=text).stdout == text


def replayed(daemon, series):
    lines = daemon.cli("replay", series, "--interval", 0, "--json").stdout.splitlines()
    return [(step["time"], step["summary"]["cost"]) for step in map(json.loads, lines)]


def test_a_series_is_a_table_or_a_folder_of_matrices(docs, daemon):
    daemon.cli("load", docs / "arcs.csv")
    assert replayed(daemon, docs / "series.csv") == [("08:00", 200), ("09:00", 277.5)]
    assert replayed(daemon, docs / "wide-series.csv")[1] == ("2026-03-01T09:00:00Z", 427.5)

    (docs / "day").mkdir()
    for name, time, volume in (("a.xml", "20260301-0005", "2"), ("b.xml", "20260301-0000", "1")):
        matrix = re.sub("<links>.*</links>", "", EXAMPLES["sndlib.xml"], flags=re.S)
        meta = f"<meta><time>{time}</time><unit>GBITPERSEC</unit></meta><networkStructure>"
        matrix = matrix.replace("<networkStructure>", meta).replace(">40<", f">0.0{volume}<")
        (docs / "day" / name).write_text(matrix)
    assert replayed(daemon, docs / "day") == [
        ("2026-03-01T00:00:00Z", 50),
        ("2026-03-01T00:05:00Z", 100),
    ]


def test_a_missing_capacity_is_counted_and_filled_only_on_request(tmp_path):
    links = tmp_path / "links.csv"
    links.write_text("node_a,node_b,capacity\nA,B,1G\nB,C,\nC,D,\n")
    error = fluxo("convert", links, status=1).stderr
    assert "missing for 2 of 3 links" in error and "--default-capacity" in error
    arcs = fluxo_json("convert", links, "--default-capacity", "10G")["arcs"]
    assert [arc["capacity"] for arc in arcs[::2]] == [1000, 10000, 10000]


def test_generated_traffic_is_seeded_and_has_the_load_asked_for(docs):
    made = fluxo("generate", "--nodes", 20, "--load", "50%", "--seed", 3).stdout
    assert made == fluxo("generate", "--nodes", 20, "--load", "50%", "--seed", 3).stdout
    assert made != fluxo("generate", "--nodes", 20, "--load", "50%", "--seed", 4).stdout
    (docs / "made.json").write_text(made)
    assert len(json.loads(made)["demands"]) == 380
    solved = fluxo_json(
        "solve", docs / "made.json", "--objective", "max-utilization", "--iterations", 200
    )
    assert solved["summary"]["max_utilization"] == pytest.approx(0.5, rel=0.05)
    fluxo("failures", docs / "made.json", "--iterations", 1, "--require-all-routed")

    demands = fluxo_json("generate", docs / "zoo.graphml", "--load", 0.8)["demands"]
    assert [demand["volume"] for demand in demands] == pytest.approx([8000, 8000], rel=1e-5)


def test_generated_traffic_has_the_load_asked_for_where_shortest_paths_are_far_off(tmp_path):
    file = tmp_path / "made.json"
    file.write_text(fluxo("generate", "--nodes", 250, "--load", "90%").stdout)
    flags = "--objective", "max-utilization", "--iterations", 1000
    summary = fluxo("solve", file, *flags).stdout
    assert 88.2 <= float(re.search(r"peak utilisation +([\d.]+)%", summary)[1]) <= 90.1


def test_names_stay_text_in_csv(daemon):
    network = diamond(4, 4)
    network["demands"][0]["id"] = "=1+1"
    network["demands"][1]["id"] = 'São, "x";@y'
    network["arcs"][0].update(id="-AB", link="+link")
    daemon.load(network)
    daemon.settle()

    def rows(command):
        return list(csv.DictReader(io.StringIO(daemon.cli(command, "--csv").stdout)))

    assert [(row["id"], row["volume"], row["arcs"]) for row in rows("routes")] == [
        ("'=1+1", "4", "'-AB|BD"),
        ('São, "x";\'@y', "4", "'-AB|BD"),
    ]
    assert [rows("arcs")[0][key] for key in ("arc", "link", "utilization")] == [
        "'-AB",
        "'+link",
        "0.8",
    ]
    assert "'+link" in {row["name"] for row in rows("failures")}
    assert rows("pareto")[0]["cost"] == "16"


def little_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda: gzip.compress(b"0" * (10 << 20)) * 200, "unpacks to more than 300 times"),
        (lambda: gzip.compress(b"1 0 0\n" * 99)[:-9], "the gzip data is cut off"),
        (lambda: b'{"ted": ' + b"[" * 10**6, "nested at most 64 deep"),
        (lambda: b'{"nodes": ' + b"[" * 10**6, "must be an object, not a list"),
        (
            lambda: b"<graphml>" + b"<a>" * 10**5 + b"</a>" * 10**5 + b"</graphml>",
            "at most 64 deep",
        ),
        (lambda: b"<graphml>" + b"<a/>" * 10**7 + b"</graphml>", "10 million tags"),
        (lambda: b"PK\3\4\0\0", "damaged or cut off"),
        (None, "larger than 1 GiB"),
    ],
)
def test_input_past_the_limits_is_refused_in_little_memory(tmp_path, make, message):
    with (tmp_path / "input").open("wb") as file:
        file.write(make()) if make else file.truncate(2 << 30)
    limit = None if SANITIZED else little_memory
    assert message in fluxo("convert", tmp_path / "input", status=1, preexec_fn=limit).stderr


@pytest.mark.parametrize(
    "names, size",
    [
        ("csv/iij-service.csv csv/iij-link.csv", (37, 130, 368)),
        ("graphml/Rediris.graphml", (19, 64, 0)),
        ("graphml/SwitchL3.graphml", (42, 126, 0)),
        ("graphml/Geant2012.graphml", (40, 122, 0)),
        ("graphml/Uninett2011.graphml", (69, 196, 0)),
        ("graphml/Kdl.graphml", (754, 1798, 0)),
        ("node-link/B4.json", (12, 38, 0)),
        ("node-link/ASN2k.json", (1739, 8558, 0)),
        ("node-link/africa.json", (136, 328, 0)),
        ("frr/isis-8.4.json", (4, 10, 0)),
        ("frr/isis-2026.json", (4, 10, 0)),
        ("frr/ospf-8.4.json", (5, 9, 0)),
        ("pyntm/sample.csv", (8, 28, 11)),
        ("repetita/rf1221-with-self-demands.demands ../repetita/rf1221.graph", (104, 302, 10695)),
    ],
)
def test_published_samples_have_their_counts(data, names, size):
    files = [data / "formats" / name for name in names.split()]
    assert counts(fluxo_json("convert", *files, "--default-capacity", "1G")) == size


@pytest.mark.parametrize(
    "names",
    [
        "csv/links.csv csv/demands.csv",
        "csv/demands.csv csv/arcs.csv",
        "csv/matrix.csv csv/links.csv",
        "sndlib/abilene.txt",
        "sndlib/abilene.xml",
    ],
)
def test_abilene_has_one_optimum_in_every_format(data, names):
    files = [data / "formats" / name for name in names.split()]
    assert counts(fluxo_json("convert", *files)) == (12, 30, 132)
    native = fluxo_json("solve", data / "abilene/network.json")["summary"]
    assert native["gap"] < 1e-9
    assert fluxo_json("solve", *files)["summary"]["cost"] == pytest.approx(
        native["cost"], rel=1e-12
    )


def test_minus_zero_is_zero_and_so_survives_a_round_trip():
    table = "name,latitude,longitude\nA,-0,-0.0\n"
    converted = fluxo("convert", "-", input=table).stdout
    assert "-0" not in converted and fluxo("convert", "-", input=converted).stdout == converted
