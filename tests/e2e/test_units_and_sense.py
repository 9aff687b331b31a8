"""Units across files, and the warnings about a network that is valid but unlikely."""

import json

import pytest
from tables import TRIANGLE, convert

BARE_LINKS = "node_a,node_b,capacity\nLIS,MAD,10\nMAD,PAR,10\n"
BARE_DEMANDS = "source,target,volume\nLIS,PAR,400\n"


@pytest.mark.parametrize(
    "title, volume",
    [
        ("Forecast in Gbit/s", 4000),
        ("Unit:,kbps", 0.004),
        ("Capacities in Gbps; traffic in MB/s", 32),
        ("Gbps for demands; kbps for links", 4000),
        ("Link capacities in Gbps", 4),
        ("# converted from Gbps", 4),
        ("Traffic on the 100G backbone", 4),
    ],
)
def test_a_title_may_give_the_unit(tmp_path, title, volume):
    read = convert(tmp_path, TRIANGLE, f"{title}\n,LIS,PAR\nLIS,0,4\nPAR,,0\n")
    assert read.volumes == {"LIS>PAR": volume}
    assert ("have no unit" in read.warnings) == (volume == 4)


@pytest.mark.parametrize("title", ["Traffic in 100 Mbps", "In Mbps (was Gbps)"])
def test_a_title_that_leaves_the_unit_in_doubt_is_refused(tmp_path, title):
    demands = f"{title}\n{BARE_DEMANDS}"
    assert "--unit volume=UNIT" in convert(tmp_path, TRIANGLE, demands, status=1).error
    read = convert(tmp_path, TRIANGLE, demands, flags=["--unit", "volume=100 Mbps"])
    assert read.volumes == {"LIS>PAR": 40000}


def test_a_country_in_a_title_is_no_unit(tmp_path):
    read = convert(tmp_path, "Backbone (US)\na,b,capacity,delay\nP,Q,1,20\n")
    assert read.links("delay_ms") == [20]


@pytest.mark.parametrize("heading", ["Traffic (GB)", "Volume (Gbit/day)", "trafficBps"])
def test_a_unit_that_is_not_surely_a_rate_is_refused(tmp_path, heading):
    error = convert(tmp_path, TRIANGLE, f"from,to,{heading}\nLIS,PAR,4\n", status=1).error
    assert "in a unit that is not understood" in error


@pytest.mark.parametrize(
    "files, flag, choices, capacity, volume",
    [
        ((TRIANGLE, BARE_DEMANDS), "volume", ["volume=Gbps", "1.csv=Gbps"], 10000, 400000),
        (
            (BARE_LINKS, BARE_DEMANDS.replace("400", "4G")),
            "capacity",
            ["capacity=G", "0.csv:capacity=Gbit/s"],
            10000,
            4000,
        ),
    ],
)
def test_units_on_one_side_only_get_a_warning(tmp_path, files, flag, choices, capacity, volume):
    assert f"--unit {flag}=Mbps" in convert(tmp_path, *files).warnings
    for choice in choices:
        read = convert(tmp_path, *files, flags=["--unit", choice])
        assert (read.links("capacity")[0], read.volumes["LIS>PAR"]) == (capacity, volume)
        assert "no unit" not in read.warnings


def test_a_bare_number_among_rates_with_units_gets_a_warning(tmp_path):
    table = "a,b,capacity\nP,Q,10G\nQ,R,40\n"
    assert "the capacity on line 3 has no unit" in convert(tmp_path, table).warnings
    read = convert(tmp_path, table, flags=["--unit", "capacity=Gbps"])
    assert (read.links("capacity"), read.warnings) == ([10000, 40000], "")


def test_any_format_takes_a_unit(tmp_path):
    graph = "NODES 2\nlabel x y\nP 0 0\nQ 0 0\nEDGES 1\nlabel src dest weight bw delay\n"
    graph += "e 0 1 1 2500000 7500\n"
    assert "--unit delay=us" in convert(tmp_path, graph).warnings
    read = convert(tmp_path, graph, flags=["--unit", "delay=us", "--unit", "0.csv=kbps"])
    assert (read.links("capacity", "delay_ms"), read.warnings) == ([(2500, 7.5)], "")


def test_a_unit_does_not_convert_what_its_file_has_converted(tmp_path):
    arc = {"id": "a", "source": "P", "target": "P", "capacity": "4G"}
    native = json.dumps({"nodes": [{"id": "P"}], "arcs": [arc]})
    error = convert(tmp_path, native, flags=["--unit", "capacity=Gbps"], status=1).error
    assert "their format fixes their unit" in error


def native(*links, nodes=(), demand=None):
    names = dict.fromkeys(end for link in links for end in link[:2])
    arcs = [
        {"id": f"a{i}", "source": source, "target": target, "capacity": 100, **fields}
        for i, (source, target, fields) in enumerate(links)
    ]
    demands = [{"id": "d", "source": "P", "target": "Q", "volume": demand}] if demand else []
    nodes = nodes or [{"id": name} for name in names]
    return json.dumps({"nodes": nodes, "arcs": arcs, "demands": demands})


FAR_APART = [
    {"id": "P", "latitude": 38, "longitude": -9},
    {"id": "Q", "latitude": 48, "longitude": 2},
]


@pytest.mark.parametrize(
    "network, warning",
    [
        (native(("São Paulo", "SÃO_PAULO", {})), '"São Paulo" and "SÃO_PAULO" differ only'),
        (native(("P", "Q", {"risk_groups": ["Duct 1", "duct1"]})), "the risk groups"),
        (native(("P", "Q", {}), ("Q", "R", {}), ("S", "T", {})), 'from "P" to "S"'),
        (native(("P", "Q", {"link": "c"}), ("Q", "R", {"link": "c"})), 'also "Q" to "R"'),
        (native(("P", "Q", {}), demand=0.05), "the traffic is tiny"),
        (native(("P", "Q", {}), demand=50000), "the traffic is huge"),
        (native(("P", "Q", {"delay_ms": 8000})), "--unit delay=us"),
        (native(("P", "Q", {"delay_ms": 0.008}), nodes=FAR_APART), "do not suit the distances"),
    ],
)
def test_what_is_unlikely_gets_one_warning(tmp_path, network, warning):
    warnings = convert(tmp_path, network).warnings
    assert warning in warnings and warnings.count("\n") == 1


@pytest.mark.parametrize(
    "network",
    [
        native(("r1-1", "r11", {})),
        native(("P", "Q", {"link": "c"}), ("Q", "P", {"link": "c"}), demand=300),
        native(("P", "Q", {"delay_ms": 8}), nodes=FAR_APART, demand=1),
        native(("P", "Q", {"delay_ms": 280}), nodes=FAR_APART),
    ],
)
def test_what_is_likely_gets_none(tmp_path, network):
    assert convert(tmp_path, network).warnings == ""


def test_demands_are_checked_against_the_links_of_the_daemon(daemon):
    daemon.cli("load", "-", input=TRIANGLE)
    small = BARE_DEMANDS.replace("400", "4")
    assert "the traffic is tiny" in daemon.cli("demand", "load", "-", input=small).stderr
    assert "the traffic is tiny" in daemon.cli("replay", "-", "--interval", 0, input=small).stderr
    result = daemon.cli("demand", "load", "-", "--unit", "volume=Gbps", input=small)
    assert "warning" not in result.stderr
    assert daemon.network()["demands"][0]["volume"] == 4000


def test_names_that_differ_only_in_how_an_accent_is_encoded_get_a_warning(tmp_path):
    read = convert(tmp_path, "a,b,capacity\nK\u00f6ln,Bonn,1\nBonn,Ko\u0308ln,1\n")
    assert "but count as two" in read.warnings
