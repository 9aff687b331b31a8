"""The metrics, as a real Prometheus sees them."""

import http.client
import json
import socket
import subprocess
import urllib.parse

import pytest
from networks import diamond
from programs import EXAMPLES, wait_for
from reference import check, loads


def get(address, path, method="GET"):
    connection = http.client.HTTPConnection(address, timeout=30)
    connection.request(method, path)
    response = connection.getresponse()
    return response.status, response.read().decode()


@pytest.fixture
def promql(daemon, tmp_path):
    """Starts a Prometheus that scrapes the daemon, and gives a function that queries it."""
    scrape = {"job_name": "fluxo", "static_configs": [{"targets": [daemon.http_address]}]}
    config = tmp_path / "prometheus.yml"
    config.write_text(
        json.dumps({"global": {"scrape_interval": "200ms"}, "scrape_configs": [scrape]})
    )
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    flags = [f"--config.file={config}", f"--storage.tsdb.path={tmp_path}/tsdb"]
    server = subprocess.Popen(["prometheus", *flags, f"--web.listen-address={address}"])

    def query(text):
        assert server.poll() is None
        try:
            status, body = get(address, "/api/v1/query?query=" + urllib.parse.quote(text))
        except ConnectionError:
            return []
        samples = json.loads(body)["data"]["result"] if status == 200 else []
        return [(sample["metric"], float(sample["value"][1])) for sample in samples]

    try:
        wait_for(lambda: query("up == 1"))
        yield query
    finally:
        server.kill()
        server.wait()


def scraped(daemon, promql):
    routing = daemon.settle()
    wait_for(lambda: promql(f"fluxo_routing_version == {routing['version']}"))
    return routing


def replay_and_compare(daemon, promql, network_file, series, *options):
    daemon.cli("load", network_file)
    lines = daemon.cli("replay", series, *options, "--json").stdout.splitlines()
    routing, network = scraped(daemon, promql), daemon.network()
    summary = check(network, routing)
    load = loads(network, routing)
    expected = {
        (arc["id"], arc["source"], arc["target"], arc["link"]): load[arc["id"]] / arc["capacity"]
        for arc in network["arcs"]
    }
    for query in ("fluxo_arc_utilization_ratio", "fluxo_arc_load / fluxo_arc_capacity"):
        found = {(m["arc"], m["source"], m["target"], m["link"]): v for m, v in promql(query)}
        assert found == pytest.approx(expected, rel=1e-9)
    for name in ("cost", "congestion", "overload", "lower_bound", "unrouted_demands"):
        assert promql(f"fluxo_{name}")[0][1] == pytest.approx(summary[name])
    assert promql("fluxo_max_utilization_ratio")[0][1] == pytest.approx(max(expected.values()))
    assert promql("changes(fluxo_cost[5m]) > 1"), "it was scraped during the replay"
    assert promql("min_over_time(up[5m]) == 1")
    return [json.loads(line) for line in lines]


def test_the_example_day_is_scraped_as_it_plays(daemon, promql):
    files = EXAMPLES / "backbone.json", EXAMPLES / "day.csv"
    assert len(replay_and_compare(daemon, promql, *files, "--interval", 0.1)) == 12


def test_a_day_of_abilene_is_scraped_as_it_plays(data, daemon, promql):
    files = data / "abilene/network.json", data / "abilene/day.csv"
    assert len(replay_and_compare(daemon, promql, *files, "--scale", 12, "--interval", 0.01)) == 288


def test_an_arc_keeps_its_name_as_text_and_its_series_goes_with_it(daemon, promql):
    name = 'x"} 1\nfluxo_cost{a="\\ São'
    daemon.load(diamond(1))
    daemon.apply({"add_arc": {"id": name, "source": "A", "target": "B", "capacity": 0}})

    def arcs():
        scraped(daemon, promql)
        return {labels["arc"] for labels, _ in promql('{__name__=~"fluxo_arc_.*"}')}

    assert name in arcs()
    daemon.apply({"remove_arc": name})
    assert arcs() == {"AB", "BD", "AC", "CD"}


def test_promtool_finds_nothing_to_complain_of(daemon):
    daemon.load(diamond(1))
    daemon.settle()
    text = get(daemon.http_address, "/metrics")[1]
    subprocess.run(["promtool", "check", "metrics"], input=text, text=True, check=True)


def test_other_pages(daemon):
    assert get(daemon.http_address, "/healthz") == (200, "ok\n")
    assert get(daemon.http_address, "/readyz?verbose", "HEAD") == (200, "")
    assert get(daemon.http_address, "/nothing")[0] == 404
    assert get(daemon.http_address, "/metrics", "DELETE")[0] == 405
