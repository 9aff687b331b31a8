"""What is installed, on the command line and in a real Prometheus."""

import csv
import subprocess

import pytest
from programs import get, samples, wait_for
from reporter import Reporter, claim, pinned_kite
from segments import words

HOSTILE = '=1"}\x1b[2J\n'


@pytest.fixture
def pce(daemon):
    pinned_kite(daemon, "a", "b", "c", "d", "e", HOSTILE)
    reporter = Reporter(daemon, sessions=3, kept_policies=2)
    labels = {"labels": [16005, 16004], "color": 7}
    reporter.snapshot(
        claim("a", "active", policy="fluxo-a", reported_labels=[16005, 16004], **labels),
        claim("b", "accepted"),
        claim("d", "planned", "no_sid", detail='node "E" has no node_sid'),
        claim("e", "refused", "other_labels", policy="fluxo-e", reported_labels=[16005], **labels),
        claim(HOSTILE, "pending", detail=HOSTILE, policy=HOSTILE),
    )
    return reporter


def test_with_no_connector_only_its_own_command_speaks_of_it(daemon):
    pinned_kite(daemon, "a")
    for command in (["status"], ["explain", "a"]):
        for form in ([], ["--json"]):
            assert "install" not in daemon.cli(*command, *form).stdout
    assert [n for n in samples(daemon) if n.startswith(("fluxo_install", "fluxo_connector"))] == []
    assert daemon.cli("installed").stdout == "No connector has reported to this daemon.\n"


def test_status_counts_states_and_causes_and_names_the_connectors(daemon, pce):
    Reporter(daemon, "trial", installs=False, sessions=1).snapshot()
    assert (
        "installed 1 active, 1 accepted, 1 pending, 2 planned, 1 refused "
        "1 demand: a node or an arc of the list has no SID "
        "1 demand: the router reports other labels than it was sent "
        'connector "pce": 3 sessions; keeps 2 policies since the daemon is or was empty '
        'connector "trial": 1 session; installs nothing'
    ) in words(daemon.cli("status"))
    assert daemon.json("status")["installations"]["planned"] == 2
    pce.fall_silent()
    wait_for(lambda: 'connector "pce": silent for ' in words(daemon.cli("status")))


def test_explain_gives_the_state_the_cause_and_the_labels(daemon, pce):
    def installed(demand):
        return words(daemon.cli("explain", demand)).partition("installed ")[2]

    facts = 'colour 7, labels 16005 16004, connector "pce"'
    assert installed("a") == f'active policy "fluxo-a", {facts}'
    assert installed("c") == "planned: the router has not been sent it yet"
    assert installed("d") == 'planned: node "E" has no node_sid connector "pce"'
    assert installed("e") == (
        "refused: the router reports other labels than it was sent "
        f'policy "fluxo-e", {facts} the router reports the labels 16005'
    )
    assert installed("plain") == ""
    assert installed(HOSTILE).startswith("pending") and "\x1b" not in installed(HOSTILE)


def test_installed_lists_the_troubled_first_and_filters_by_state(daemon, pce):
    def listed(*flags):
        return [one["demand"] for one in daemon.json("installed", *flags)["installations"]]

    assert listed() == ["e", "d", "c", HOSTILE, "b", "a"]
    assert listed("--state", "active", "--state", "planned") == ["d", "c", "a"]
    assert 'did you mean "refused"' in daemon.cli("installed", "--state", "refusd", status=2).stderr

    table = daemon.cli("installed").stdout
    assert " ".join(table.splitlines()[1].split()).startswith(
        "e refused fluxo-e 7 16005 16004 (router: 16005) the router reports other labels"
    )
    assert "\x1b" not in table and table.splitlines()[6].startswith("a ")

    rows = list(csv.DictReader(daemon.cli("installed", "--csv").stdout.splitlines()))
    assert rows[0] == {
        "demand": "e",
        "state": "refused",
        "cause": "other_labels",
        "detail": "",
        "segments": "node:E|node:D",
        "labels": "16005|16004",
        "reported_labels": "16005",
        "policy": "fluxo-e",
        "color": "7",
        "connector": "pce",
    }
    assert len(rows) == 6 and rows[3]["demand"].startswith("'=1")


def test_prometheus_sees_states_causes_and_connectors(daemon, pce, promql):
    def by(label, query):
        return {labels[label]: value for labels, value in promql(query)}

    Reporter(daemon, HOSTILE, installs=False).snapshot()
    wait_for(lambda: by("connector", "fluxo_connector_installs") == {"pce": 1, HOSTILE: 0})
    states = {"planned": 2, "pending": 1, "accepted": 1, "active": 1, "refused": 1}
    assert by("state", "fluxo_install_demands") == states
    assert by("cause", "fluxo_install_cause_demands > 0") == {"no_sid": 1, "other_labels": 1}
    assert by("connector", "fluxo_connector_sessions")["pce"] == 3
    assert by("connector", "fluxo_connector_kept_policies")["pce"] == 2
    text = get(daemon.http_address, "/metrics")[1]
    subprocess.run(["promtool", "check", "metrics"], input=text, text=True, check=True)

    pce.fall_silent()
    wait_for(lambda: by("connector", "fluxo_connector_up") == {"pce": 0, HOSTILE: 1})
    assert by("state", "fluxo_install_demands > 0") == {"planned": 6}
    assert by("connector", "fluxo_connector_silent_seconds")["pce"] > 1
    assert by("connector", "fluxo_connector_sessions") == {HOSTILE: 0}
