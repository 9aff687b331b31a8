"""fluxo-connect prometheus, between a real Prometheus and the real daemon."""

import re
import shutil
import time

import pytest
from connectors import Connector
from exporter import Exporter
from networks import diamond
from programs import ROOT, wait_for
from servers import prometheus


class Traffic:
    """A Prometheus that scrapes an exporter. Each test has a metric of its own, called M here."""

    def __init__(self, exporter, query, name):
        self.exporter, self.query, self.name = exporter, query, name

    def set(self, labels, value):
        self.set_together({labels: value})

    def set_together(self, values):
        """No scrape sees only some of them."""
        self.exporter.series.update({f"{self.name}{{{one}}}": values[one] for one in values})

    def end(self, labels):
        del self.exporter.series[f"{self.name}{{{labels}}}"]

    def connect(self, daemon, *flags, query="M"):
        query = re.sub(r"\bM\b", self.name, query)
        url = f"http://{self.query.address}"
        flags = ("--url", url, "--query", query, "--interval", 0.05, *flags)
        return Connector("prometheus", daemon, *flags)


@pytest.fixture(scope="module")
def scraped(tmp_path_factory):
    with Exporter() as exporter:
        with prometheus(tmp_path_factory.mktemp("traffic"), [exporter.address]) as query:
            yield exporter, query


@pytest.fixture
def traffic(scraped):
    scraped[0].series = {}
    return Traffic(*scraped, f"traffic_{time.time_ns()}")


def volumes(daemon):
    return {demand["id"]: demand["volume"] for demand in daemon.network()["demands"]}


def await_rounds(connector, count=3):
    target = connector.metric("fluxo_connect_rounds_total") + count
    wait_for(lambda: connector.metric("fluxo_connect_rounds_total") >= target)


def with_demands(*demands):
    """The diamond, with router ids 192.0.2.1 to 4, and these demands of volume 1."""
    network = diamond()
    for number, node in enumerate(network["nodes"], 1):
        node["router_id"] = f"192.0.2.{number}"
    for name, ends, *color in demands:
        demand = {"id": name, "source": ends[0], "target": ends[1], "volume": 1}
        network["demands"].append({**demand, **({"color": color[0]} if color else {})})
    return network


def test_series_find_demands_by_id_by_ends_and_by_colour(daemon, traffic):
    daemon.load(with_demands(("x", "AD"), ("ab", "AB"), ("gold", "BD", 7), ("plain", "BD")))
    traffic.set('demand="x"', 250_000)
    traffic.set('src="192.0.2.1",dst="B"', 0)
    traffic.set('src="B",dst="192.0.2.4",color="7"', 500_000)
    traffic.set('src="B",dst="D",color="100"', 750_000)
    labels = ("--source-label", "src", "--target-label", "dst")
    with traffic.connect(daemon, "--unit", "byte/s", *labels) as connector:
        wait_for(lambda: volumes(daemon) == {"x": 2, "ab": 0, "gold": 4, "plain": 6})
        wait_for(lambda: connector.metric("fluxo_connect_series", state="used") == 4)
        assert connector.get("/readyz") == (200, "ok\n")


def test_only_changes_are_sent_and_undo_passes_over_them(daemon, traffic):
    daemon.load(diamond(1, 1))
    traffic.set('demand="d1"', 1)
    traffic.set('demand="d2"', 1)
    with traffic.connect(daemon) as connector:
        daemon.cli("link", "drain", "AB")
        traffic.set('demand="d2"', 4)
        wait_for(lambda: volumes(daemon)["d2"] == 4)
        await_rounds(connector)
        assert daemon.status().revision == 3
        assert connector.metric("fluxo_connect_volume_changes_total") == 1
    daemon.cli("undo")
    assert volumes(daemon) == {"d1": 1, "d2": 4}
    assert not any(arc["drained"] for arc in daemon.network()["arcs"])


def test_a_bad_series_is_named_once_changes_nothing_and_keeps_no_other_out(daemon, traffic):
    names = ["good", "nan", "inf", "minus", "huge", "twice"]
    network = with_demands(*((name, "AD") for name in names))
    network["nodes"][2]["router_id"] = "192.0.2.2"
    daemon.load(network)
    bad = {
        'demand="nan"': ("NaN", "no finite number"),
        'demand="inf"': ("+Inf", "no finite number"),
        'demand="minus"': (-1, "negative"),
        'demand="huge"': (1e9, 'far above the capacity that leaves "A"'),
        'demand="twice",copy="1"': (2, "several series"),
        'demand="twice",copy="2"': (2, "several series"),
        'source="A",target="D"': (2, "fits several demands"),
        'source="192.0.2.2",target="D"': (2, "several nodes have the router id"),
        'demand="gone"': (2, "no demand has this id"),
        'source="A",target="\x1b[2J"': (2, "no node has the id or the router id"),
        'source="A",target="B"': (2, "give --add-demands"),
        'from="A"': (2, 'no label "source"'),
    }
    traffic.set('demand="good"', 3)
    traffic.set_together({labels: value for labels, (value, _) in bad.items()})
    with traffic.connect(daemon) as connector:
        for state in ("bad_value", "ambiguous", "unknown"):
            wait_for(lambda: connector.metric("fluxo_connect_series", state=state) == 4)
        await_rounds(connector)
        assert volumes(daemon) == {name: 3 if name == "good" else 1 for name in names}
        assert connector.metric("fluxo_connect_unmeasured_demands") == 5
        assert connector.get("/readyz")[0] == 200
        causes = re.findall(r"is left out: (.*)", connector.log())
        assert len(causes) == len(bad) and "\x1b" not in connector.log()
        assert all(any(text in cause for cause in causes) for _, text in bad.values())


def test_an_answer_in_the_wrong_unit_is_refused_whole(daemon, traffic):
    daemon.load(diamond(1, 1, 1))
    traffic.set_together({'demand="d1"': 4e6, 'demand="d2"': 5e6, 'demand="d3"': 900})
    with traffic.connect(daemon) as connector:
        wait_for(lambda: "check --unit" in connector.get("/readyz")[1])
        assert daemon.status().revision == 1


def test_a_routers_demand_is_set_only_by_its_id(daemon, traffic):
    daemon.load(
        with_demands(("pcep/a", "AD"), ("own", "AD"), ("pcep/b", "BD", 7), ("pcep/c", "CD"))
    )
    traffic.set('source="A",target="D"', 2)
    traffic.set('source="B",target="D",color="7"', 3)
    traffic.set('demand="pcep/c"', 4)
    traffic.set('demand="pcep/gone",source="A",target="B"', 5)
    with traffic.connect(daemon, "--add-demands") as connector:
        wait_for(lambda: connector.metric("fluxo_connect_series") == 4)
        assert volumes(daemon) == {"pcep/a": 1, "own": 2, "pcep/b": 1, "pcep/c": 4}


def test_demands_are_added_on_request_and_again_after_the_daemon_is_wiped(daemon, traffic):
    daemon.keep_addresses()
    daemon.load(with_demands())
    traffic.set('source="A",target="192.0.2.4"', 2)
    traffic.set('source="B",target="D",color="7"', 3)
    traffic.set('demand="video",source="C",target="D"', 4)
    traffic.set('source="A",target="B"', 0)
    traffic.set('source="A",target="A"', 5)
    wanted = {"A>D": 2, "B>D/7": 3, "video": 4}
    with traffic.connect(daemon, "--add-demands") as connector:
        wait_for(lambda: volumes(daemon) == wanted)
        assert {one["id"]: one.get("color") for one in daemon.network()["demands"]}["B>D/7"] == 7
        daemon.kill()
        wait_for(lambda: "cannot reach fluxod" in connector.get("/readyz")[1])
        shutil.rmtree(daemon.data_dir)
        daemon.start()
        wait_for(lambda: "none of the series" in connector.get("/readyz")[1])
        daemon.load(with_demands())
        wait_for(lambda: volumes(daemon) == wanted)
        wait_for(lambda: connector.metric("fluxo_connect_added_demands_total") == 6)


def test_demands_that_are_removed_meanwhile_stay_removed(daemon, traffic):
    count = 60
    daemon.load(diamond(*[0] * count))
    for i in range(1, count + 1):
        traffic.set(f'demand="d{i}",source="A",target="D"', 1)
    # Every volume differs in every round.
    with traffic.connect(daemon, query="M * (time() % 100) / 1000") as connector:
        wait_for(lambda: connector.metric("fluxo_connect_series", state="used") == count)
        for i in range(2, count + 1):
            daemon.apply({"remove_demand": f"d{i}"})
            time.sleep(0.005)
        wait_for(lambda: connector.metric("fluxo_connect_series", state="used") == 1)
        assert list(volumes(daemon)) == ["d1"]


@pytest.mark.parametrize("query", ["M", "sum by (demand) (M{demand=~'d.*'} * 1)  # a rate"])
def test_a_series_that_has_ended_is_stale_though_prometheus_still_serves_it(daemon, traffic, query):
    daemon.load(diamond(1))
    traffic.set('demand="d1"', 4)
    with traffic.connect(daemon, "--max-age", 1, query=query) as connector:
        wait_for(lambda: volumes(daemon) == {"d1": 4})
        traffic.end('demand="d1"')
        wait_for(lambda: "only stale ones" in connector.get("/readyz")[1])
        assert [value for _, value in traffic.query(traffic.name)] == [4]
        assert volumes(daemon) == {"d1": 4}
        assert connector.metric("fluxo_connect_unmeasured_demands") == 1


def test_the_rate_of_a_counter_that_has_ended_does_not_sink_to_nothing(daemon, traffic):
    daemon.load(diamond(1))
    start = time.time()
    traffic.set('demand="d1"', lambda now: 8 * (now - start))
    rate = f"sum by (demand) (rate({traffic.name}[3s]))"
    wait_for(lambda: any(value > 7.9 for _, value in traffic.query(rate)))
    with traffic.connect(daemon, "--max-age", 0.6, query=rate):
        wait_for(lambda: volumes(daemon)["d1"] > 7)
        traffic.end('demand="d1"')
        wait_for(lambda: all(value < 2 for _, value in traffic.query(rate)))
        assert volumes(daemon)["d1"] > 5


@pytest.mark.parametrize("flags, low, high", [((), 2.5, 5.5), (("--percentile", 95), 9, 9)])
def test_a_window_gives_the_mean_or_a_percentile_of_the_usable_values(
    daemon, traffic, flags, low, high
):
    daemon.load(diamond(0, 0, 0))
    # In each five seconds, d1 is 9 for one, 1 for two and NaN for two. d2 is always negative.
    phase = "floor(vector(time()) % 5)"
    wave = f"({phase} == 0) + 9 or ({phase} < 3) * 0 + 1 or vector(NaN)"
    query = " or ".join(
        f'label_replace({value}, "demand", "{name}", "", "")'
        for name, value in (("d1", wave), ("d2", "vector(-1)"), ("d3", "vector(0.1)"))
    )
    with traffic.connect(daemon, "--window", 100, *flags, query=query + " # ends") as connector:
        wait_for(lambda: volumes(daemon)["d1"] > 0)
        assert low <= volumes(daemon)["d1"] <= high
        assert volumes(daemon)["d3"] == pytest.approx(0.1)
        connector.wait_for_log(r'demand="d2"\} is left out: its value is negative')


@pytest.mark.parametrize(
    "query",
    [
        "sum(M) without (instance)",
        "SUM WITHOUT (instance) (M)",
        "M * on (demand) group_left (job) (M > bool 0)",
        "M unless(M < -1e3)or M offset 1h",
        "max_over_time(M[1m]) and timestamp(M) and M < Inf",
        "max_over_time((M)[1m:50ms])",
        """label_replace(M{demand!="} or up"}, "note", 'rate(up[1m]) \\' up', "", `up|`)""",
    ],
)
def test_the_check_for_stale_series_leaves_a_querys_meaning_alone(daemon, traffic, query):
    daemon.load(diamond(1))
    traffic.set('demand="d1"', 4)
    with traffic.connect(daemon, query=query) as connector:
        wait_for(lambda: "has failed" in connector.log() or volumes(daemon) == {"d1": 4})
        assert "has failed" not in connector.log()


@pytest.mark.parametrize(
    "query, cause",
    [("sum(", "the query has failed: invalid parameter"), ("M[1m]", "must give an instant vector")],
)
def test_a_query_that_cannot_work_is_named(daemon, traffic, query, cause):
    with traffic.connect(daemon, query=query) as connector:
        wait_for(lambda: cause in connector.get("/readyz")[1])


def test_prometheus_takes_each_query_in_the_docs(daemon, traffic):
    queries = re.findall(r"--query '([^']+)'", (ROOT / "docs/traffic.md").read_text())
    assert queries
    for query in queries:
        with traffic.connect(daemon, query=query) as connector:
            await_rounds(connector, 1)
            assert "gives no series" in connector.get("/readyz")[1], query
