"""What deploy/ has for Prometheus and Grafana."""

import json
import math
import re
import subprocess

import yaml
from connectors import Connector
from networks import backbone, set_link
from programs import EXAMPLES, ROOT, samples, wait_for
from reporter import Reporter

DEPLOY = ROOT / "deploy"
DASHBOARDS = [json.loads(file.read_text()) for file in DEPLOY.glob("grafana/dashboards/*.json")]


def queries(dashboard):
    for variable in dashboard["templating"]["list"]:
        if variable["type"] == "query":
            series, label = re.fullmatch(r"label_values\((.*), (\w+)\)", variable["query"]).groups()
            yield f"count by ({label}) ({series}) unless on ({label}) vector(1)"
    for panel in dashboard["panels"]:
        assert (
            panel["datasource"]["uid"] == "${datasource}"
            and panel["fieldConfig"]["defaults"]["unit"]
        )
        for target in panel["targets"]:
            assert 'instance="$instance"' in target["expr"]
            yield target["expr"]


def test_every_query_of_every_dashboard_has_data(daemon, promql):
    daemon.load(backbone())
    daemon.cli("replay", EXAMPLES / "day.csv", "--interval", 0.1)
    daemon.apply(set_link("FRA-PAR", down=True))
    version = daemon.settle()["version"]
    daemon.cli("pareto")
    wait_for(
        lambda: promql(f"fluxo_routing_version == {version} and fluxo_front_lag_revisions == 0")
    )
    values = {
        "instance": daemon.http_address,
        "link": "AMS-FRA",
        "__range": "1h",
        "__rate_interval": "10m",
    }
    assert len(DASHBOARDS) == 3
    for query in (query for dashboard in DASHBOARDS for query in queries(dashboard)):
        found = promql(re.sub(r"\$(\w+)", lambda name: values[name[1]], query))
        assert any(math.isfinite(value) for _, value in found), query


# For each way to an alert: its series while all is well, and in trouble, from minute 10 to 49.
TROUBLE = [
    ("FluxoConnectorDown", {'up{job="fluxo-connect"}': "1x9 0x39 1x30"}),
    ("FluxoConnectorNotReady", {"fluxo_connect_ready": "1x9 0x39 1x30"}),
    ("FluxoDown", {'up{job="fluxo"}': "1x9 0x39 1x30"}),
    ("FluxoDown", {'up{job="fluxo"}': "1x9 stale _x39 1x30"}),
    (
        "FluxoNoLeader",
        {'fluxo_leader{instance="a"}': "1x9 0x70", 'fluxo_leader{instance="b"}': "0x49 1x30"},
    ),
    ("FluxoStandbyBehind", {"fluxo_replica_lag_seconds": "0x9 60+60x39 0x30"}),
    ("FluxoOverload", {"fluxo_overload": "0x9 5x39 0x30"}),
    (
        "FluxoFailureNotSurvived",
        {
            "fluxo_worst_utilization_ratio": "0.9x9 0.95x39 0.9x30",
            "fluxo_failure_ceiling_ratio": "0.9x80",
        },
    ),
    (
        "FluxoUnprotectedDemands",
        {"fluxo_unprotected_demands": "0x9 2x39 0x30", "fluxo_failure_ceiling_ratio": "1x80"},
    ),
    ("FluxoUnroutedDemands", {"fluxo_unrouted_demands": "0x9 2x39 0x30"}),
    ("FluxoRoutingStale", {"fluxo_routing_lag_seconds": "1x9 30x39 0x30"}),
    ("FluxoRoutingStale", {"fluxo_store_errors_total": "0x9 1+1x39 40x30"}),
    ("FluxoPolicyRefused", {'fluxo_install_demands{state="refused"}': "0x9 2x39 0x30"}),
    ("FluxoPolicyUnused", {'fluxo_install_demands{state="accepted"}': "0 9x4 0x3 2x39 0x30"}),
    (
        "FluxoNotInstalled",
        {
            'fluxo_install_demands{state="planned"}': "0x9 2x29 0x40",
            'fluxo_install_demands{state="pending"}': "0x4 7x4 0x29 2x9 0x30",
            'fluxo_install_demands{state="active"}': "5x80",
            'fluxo_connector_installs{connector="a"}': "1x80",
            'fluxo_connector_up{connector="a"}': "1x80",
        },
    ),
    (
        "FluxoNotInstalled",
        {
            'fluxo_install_demands{state="planned"}': "2x80",
            'fluxo_connector_installs{connector="a"}': "0x9 1x70",
            'fluxo_connector_up{connector="a"}': "1x49 0x30",
            'fluxo_connector_installs{connector="trial"}': "0x80",
            'fluxo_connector_up{connector="trial"}': "1x80",
        },
    ),
    ("FluxoConnectorSilent", {'fluxo_connector_up{connector="a"}': "1x9 0x39 1x30"}),
    # Renamed, and so forgotten by the daemon.
    ("FluxoConnectorSilent", {'fluxo_connector_up{connector="a"}': "1x9 0x59 stale"}),
    (
        "FluxoConnectorSilent",  # It finds the new leader only much later.
        {
            'fluxo_connector_up{connector="a",instance="old"}': "1x9 stale",
            'fluxo_connector_up{connector="a",instance="new"}': "_x50 1x30",
        },
    ),
    ("FluxoPoliciesKept", {"fluxo_connector_kept_policies": "0x9 40x39 0x30"}),
    (
        "FluxoChurn",
        {
            'fluxo_moves_total{cause="forced"}': "0+1x9 50+50x39 2000x30",
            'fluxo_moves_total{cause="request"}': "0+500x80",
            "fluxo_routed_demands": "100x80",
        },
    ),
]


def test_each_alert_fires_and_clears(daemon, tmp_path):
    groups = yaml.safe_load((DEPLOY / "prometheus/alerts.yml").read_text())["groups"]
    rules = [rule for group in groups for rule in group["rules"]]
    assert {rule["alert"] for rule in rules} == {alert for alert, _ in TROUBLE}
    assert all(len(rule["annotations"]["runbook"]) > 100 for rule in rules)
    daemon.set_policy(survive=["FAILURE_KIND_LINK"], max_moves=0)
    daemon.load(backbone())
    Reporter(daemon).snapshot()
    flags = ("--url", f"http://{daemon.http_address}", "--query", "up")
    with Connector("prometheus", daemon, *flags) as connector:
        exported = {name.split("{")[0] for name in samples(daemon) | samples(connector)}
    assert {name for rule in rules for name in re.findall(r"fluxo_\w+", rule["expr"])} <= exported

    def firing(alert, minute, count):
        query = f'count(ALERTS{{alertname="{alert}", alertstate="firing"}}) or vector(0)'
        return {
            "expr": query,
            "eval_time": f"{minute}m",
            "exp_samples": [{"labels": "{}", "value": count}],
        }

    tests = [
        {
            "interval": "1m",
            "input_series": [{"series": name, "values": values} for name, values in series.items()],
            "promql_expr_test": [firing(alert, 9, 0), firing(alert, 45, 1), firing(alert, 75, 0)],
        }
        for alert, series in TROUBLE
    ]
    file = tmp_path / "tests.yml"
    file.write_text(
        json.dumps({"rule_files": [str(DEPLOY / "prometheus/alerts.yml")], "tests": tests})
    )
    subprocess.run(["promtool", "test", "rules", file], check=True)


def test_the_compose_file_fits_the_files_that_it_mounts():
    subprocess.run(
        ["promtool", "check", "config", DEPLOY / "prometheus/prometheus.yml"], check=True
    )
    services = yaml.safe_load((DEPLOY / "compose.yml").read_text())["services"]
    mounts = dict(mount.split(":")[:2] for one in services.values() for mount in one["volumes"])
    assert all((DEPLOY / source).is_dir() for source in mounts if source.startswith("./"))
    assert all(port.startswith("127.0.0.1:") for one in services.values() for port in one["ports"])
    provider = yaml.safe_load((DEPLOY / "grafana/provisioning/dashboards/fluxo.yml").read_text())
    assert provider["providers"][0]["options"]["path"] == mounts["./grafana/dashboards"]
