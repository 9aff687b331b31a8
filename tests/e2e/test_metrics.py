"""The metrics, as a real Prometheus sees them."""

import json
import subprocess

import pytest
from networks import diamond, set_link
from programs import EXAMPLES, Watcher, get, samples, wait_for
from reference import check, loads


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
    arcs = [{"id": f"a{i}", "source": "A", "target": "B", "capacity": 1} for i in range(600)]
    daemon.load(diamond(1))
    daemon.apply(*({"add_arc": arc} for arc in arcs))
    daemon.cli("pareto")
    assert sum(name.startswith("fluxo_arc_load") for name in samples(daemon)) == 604
    text = get(daemon.http_address, "/metrics")[1]
    subprocess.run(["promtool", "check", "metrics"], input=text, text=True, check=True)


def test_other_pages(daemon):
    assert get(daemon.http_address, "/healthz") == (200, "ok\n")
    assert get(daemon.http_address, "/readyz?verbose", "HEAD") == (200, "")
    assert get(daemon.http_address, "/nothing")[0] == 404
    assert get(daemon.http_address, "/metrics", "DELETE")[0] == 405


def test_moves_are_counted_by_cause_and_arcs_show_their_state(daemon):
    def moves():
        found = samples(daemon)
        return [
            found[f'fluxo_moves_total{{cause="{cause}"}}']
            for cause in ("forced", "optimization", "request")
        ]

    daemon.load(diamond(1, 2))
    daemon.settle()
    daemon.apply(set_link("AB", down=True))
    assert moves() == [2, 0, 0]
    labels = '{arc="AB",source="A",target="B",link="AB"}'
    assert [samples(daemon)[f"fluxo_arc_{state}{labels}"] for state in ("down", "drained")] == [
        1,
        0,
    ]
    daemon.set_policy(max_moves=1)
    daemon.apply(set_link("AB", down=False))
    daemon.settle()
    assert moves() == [2, 1, 0]
    daemon.cli("reoptimize")
    assert moves() == [2, 1, 1]


def test_a_full_path_is_priced_at_what_the_detour_costs(daemon):
    daemon.load(diamond(*[0.5] * 30))
    daemon.settle()
    prices = {
        name.split('"')[1]: value
        for name, value in samples(daemon).items()
        if name.startswith("fluxo_arc_price")
    }
    assert prices["AB"] + prices["BD"] == pytest.approx(2, rel=0.01)
    assert prices["AC"] + prices["CD"] == 0


def test_calls_repairs_and_watchers_are_counted(daemon):
    daemon.load(diamond(1))
    daemon.cli("link", "down", "nowhere", status=1)
    watcher = Watcher(daemon)
    watcher.next()
    found = samples(daemon)
    assert found['fluxo_rpcs_total{code="NOT_FOUND",method="Apply"}'] == 1
    assert found['fluxo_rpc_duration_seconds_count{method="ReplaceNetwork"}'] == 1
    assert (found["fluxo_repair_duration_seconds_count"], found["fluxo_watchers"]) == (1, 1)
    watcher.stream.cancel()
    wait_for(lambda: samples(daemon)["fluxo_watchers"] == 0)
