"""What connectors report, as the daemon holds it against its routing."""

import random

import pytest
from networks import backbone, diamond, random_change, set_link, set_volume
from postgres import Cluster, end_lease
from programs import Daemon, as_dict, call, refusal, wait_for
from reporter import Reporter, claim, installations, pinned_kite, short, verdicts
from segments import SEGMENTS, start
from splits import split_diamond


def explained(daemon, demand):
    answer = call(daemon, "ExplainDemand", demand=demand, understands=SEGMENTS)
    return as_dict(answer.explanation).get("installation")


def test_nothing_shows_until_a_snapshot_is_complete_and_a_report_makes_no_revision(daemon):
    routing = pinned_kite(daemon, "d1", "d2", "d3")
    pce = Reporter(daemon, sessions=4, kept_policies=2)
    active = claim("d1", "active", labels=[16005, 16004], policy="fluxo-d1", color=7)
    pce.snapshot(active, complete=False)
    assert not daemon.status().HasField("installations")
    assert (verdicts(daemon), explained(daemon, "d1")) == ({}, None)

    pce.update(claim("d2", "refused", "router_error", detail="24/2"), complete=True)
    assert verdicts(daemon) == {"d1": "active", "d2": "refused router_error", "d3": "planned"}
    shown = {**active, "connector": "pce", "detail": "", "reported_labels": []}
    assert explained(daemon, "d1") == shown
    assert as_dict(installations(daemon, "INSTALL_STATE_ACTIVE"))["installations"] == [shown]
    assert explained(daemon, "d3")["segments"] == active["segments"]
    assert explained(daemon, "plain") is None
    summary = daemon.status().installations
    assert (summary.active, summary.refused, summary.planned) == (1, 1, 1)
    assert [(c.name, c.sessions, c.kept_policies) for c in summary.connectors] == [("pce", 4, 2)]
    assert daemon.routing() == routing

    daemon.crash_and_restart()
    assert not pce.send()
    assert not daemon.status().HasField("installations")


def test_a_claim_counts_only_for_the_list_that_is_published(daemon):
    pinned_kite(daemon, "d1", "d2")
    pce = Reporter(daemon)
    pce.snapshot(*(claim(demand, "active") for demand in ("d1", "d2", "plain", "unknown")))
    # The policy of "plain" has yet to be removed.
    assert verdicts(daemon) == {"d1": "active", "d2": "active", "plain": "planned"}
    pce.update(claim("plain", "planned"))
    daemon.apply({"set_demand": {"id": "d1", "pinned_arcs": {"names": ["AB", "BD"]}}})
    assert verdicts(daemon) == {"d1": "planned", "d2": "active"}
    assert explained(daemon, "d1")["connector"] == ""
    pce.update(claim("d1", "pending", way="B D"), claim("plain", "pending", way="D"))
    assert verdicts(daemon) == {"d1": "pending", "d2": "active", "plain": "pending"}
    daemon.apply({"remove_demand": "d2"})
    pce.update(forgotten_demands=["plain", "never known"])
    assert verdicts(daemon) == {"d1": "pending"}
    daemon.apply({"update_node": {"id": "D", "down": True}})
    # It has no route now, so its policy is to be removed.
    assert verdicts(daemon) == {"d1": "planned"}
    pce.update(claim("d1", "pending", way=""))
    assert verdicts(daemon) == {"d1": "pending"}


def test_a_split_and_a_path_without_a_list_are_reported_with_no_segments(daemon):
    split_diamond(daemon)
    claims = [claim(demand, "planned", "no_segment_list", way="") for demand in ("d1", "d2")]
    Reporter(daemon).snapshot(*claims)
    assert verdicts(daemon) == dict.fromkeys(("d1", "d2"), "planned no_segment_list")


def test_a_gap_asks_for_a_snapshot_which_replaces_the_old_claims_once_it_is_complete(daemon):
    pinned_kite(daemon, "d1", "d2")
    pce = Reporter(daemon)
    pce.snapshot(claim("d1", "pending"))
    pce.update(claim("d1", "active"))
    pce.update(claim("d1", "active"), sequence=1)  # as after a lost answer
    assert not pce.send([claim("d2", "active")], sequence=3)
    assert not pce.send([claim("d2", "active")], sequence=2, series="another")
    pce.snapshot(claim("d2", "accepted"), complete=False)
    assert verdicts(daemon) == {"d1": "active", "d2": "planned"}
    pce.update(complete=True)
    assert verdicts(daemon) == {"d1": "planned", "d2": "accepted"}


def test_the_claims_of_a_silent_connector_lapse_and_come_back_only_with_a_snapshot(daemon):
    pinned_kite(daemon, "d1")
    pce = Reporter(daemon, sessions=4)
    pce.snapshot(claim("d1", "active"), claim("plain", "active", way="D"))
    pce.fall_silent()
    wait_for(lambda: verdicts(daemon) == {"d1": "planned no_connector"})
    (connector,) = daemon.status().installations.connectors
    assert connector.silent_seconds > connector.lease_seconds and connector.sessions == 0
    assert not pce.send()
    Reporter(daemon, "other").snapshot()
    assert verdicts(daemon) == {"d1": "planned"}
    pce.snapshot(claim("d1", "accepted"))
    assert verdicts(daemon) == {"d1": "accepted"}


def test_of_several_connectors_the_one_that_has_come_furthest_counts(daemon):
    rising = ["planned no_session", "planned not_installing", "planned no_sid"]
    rising += ["refused no_answer", "pending", "accepted", "active"]
    pairs = {f"{east}, {west}": (east, west) for east in rising for west in rising}
    pinned_kite(daemon, *pairs)
    for side, name in enumerate(("east", "west")):
        claims = [claim(demand, *pair[side].split()) for demand, pair in pairs.items()]
        Reporter(daemon, name).snapshot(*claims)
    assert verdicts(daemon) == {name: max(pair, key=rising.index) for name, pair in pairs.items()}
    assert explained(daemon, "pending, active")["connector"] == "west"


def test_the_verdicts_follow_random_changes_and_reports(daemon):
    choices = random.Random(5)
    routing = start(daemon, network := backbone(1.3), max_segments=3)
    pce, said, seen = Reporter(daemon), {}, set()
    pce.snapshot()
    for step in range(15):
        for route in choices.sample(routing["routes"], len(routing["routes"]) // 2):
            state = choices.choice(["pending", "accepted", "active", "refused"])
            said[route["demand"]] = claim(
                route["demand"], state, segments=route.get("segments", [])
            )
        pce.update(*said.values())
        changes, network = random_change(network, choices)
        daemon.load(network) if step % 7 == 6 else daemon.apply(*changes)

        def of_one_version():
            before, found = daemon.routing(), verdicts(daemon)
            return daemon.status().version == int(before["version"]) and (before, found)

        routing, found = wait_for(of_one_version)
        expected = {}
        for route in routing["routes"] + routing["unrouted"]:
            demand, segments = route["demand"], route.get("segments", [])
            if demand in said and said[demand]["segments"] == segments:
                expected[demand] = short(said[demand]["state"])
            elif (
                demand in said or len(segments) > 1 or any("arc" in segment for segment in segments)
            ):
                expected[demand] = "planned"
        assert found == expected
        seen |= set(found.values())
    assert len(seen) == 5


BAD_REPORTS = [
    ({"connector": {"lease_seconds": 5}}, "connector.name is missing"),
    ({"connector": {"name": "pce"}}, "lease_seconds must be between 1 and 3600, but is 0"),
    ({"connector": {"name": "pce", "lease_seconds": "NaN"}}, "lease_seconds must be between"),
    ({"series": ""}, "series is missing"),
    ({"forgotten_demands": [""]}, "forgotten_demands is missing"),
]
BAD_CLAIMS = [
    ({"demand": ""}, "demand is missing"),
    ({"state": 0}, "state is missing"),
    ({"state": 9}, "state has the unknown value 9"),
    ({"cause": 99}, "cause has the unknown value 99"),
    ({"detail": "é" * 513}, "detail is longer than 1024 bytes"),
    ({"policy": "p" * 1025}, "policy is longer than 1024 bytes"),
    ({"segments": [{}]}, "a segment's node or arc is missing"),
    ({"segments": [{"node": "E"}] * 65}, "segments has 65 items, and may have 64"),
    ({"labels": [1 << 20]}, "labels must be between 0 and 1048575"),
    ({"reported_labels": [16] * 256}, "reported_labels has 256 items"),
]


def test_a_bad_report_is_refused_by_its_field_and_nothing_of_it_is_taken(daemon):
    pinned_kite(daemon, "d1")
    pce = Reporter(daemon)
    pce.snapshot()
    good = claim("d1", "active")
    for fields, text in BAD_REPORTS:
        code, message = refusal(pce.send, [good], **fields)
        assert code == "INVALID_ARGUMENT" and text in message
    for fields, text in BAD_CLAIMS:
        code, message = refusal(pce.send, [good, {**good, **fields}])
        assert code == "INVALID_ARGUMENT" and text in message
        assert message.startswith("installations[1], of demand ")
    assert refusal(installations, daemon, 0)[0] == "INVALID_ARGUMENT"
    assert verdicts(daemon) == {"d1": "planned"}
    pce.update(good)


def test_the_claims_of_a_connector_are_bounded(tmp_path):
    with Daemon(tmp_path, "--max-demands", "2") as daemon:
        pinned_kite(daemon, "d1")
        pce = Reporter(daemon)
        pce.snapshot(*(claim(f"gone{i}", "active") for i in range(4)))
        code, message = refusal(pce.send, [claim("d1", "active")])
        assert code == "RESOURCE_EXHAUSTED" and "--max-demands" in message
        assert verdicts(daemon) == {"d1": "planned"}
        pce.update(claim("d1", "active"), forgotten_demands=["gone0"])
        assert verdicts(daemon) == {"d1": "active"}


def test_a_large_answer_comes_in_parts_that_a_stock_client_takes(daemon):
    names = [f"d{i}" for i in range(5000)]
    daemon.load(diamond(*[0] * 5001))
    claims = [claim(name, "planned", way="", detail="x" * 1000) for name in names[1:]]
    Reporter(daemon).snapshot(*claims)
    assert installations(daemon).ByteSize() > 4 << 20
    assert set(verdicts(daemon)) == set(names[1:])


@pytest.mark.parametrize("asked_meanwhile", [True, False])
def test_only_the_leader_knows_and_it_forgets_with_the_lead(postgres, tmp_path, asked_meanwhile):
    with Cluster(tmp_path, postgres.database(), "--lease-seconds", "600", size=2) as cluster:
        first, second = cluster.daemons
        pinned_kite(first, "d1")
        pce = Reporter(first)
        pce.snapshot(claim("d1", "active"))
        sent_on = refusal(second.apply, set_volume("d1", 1))
        assert refusal(Reporter(second).snapshot) == refusal(installations, second) == sent_on
        assert not second.status().HasField("installations")

        end_lease(cluster.uri)
        cluster.leader(but=first)
        assert refusal(first.apply, set_link("AB", down=True))[0] == "UNAVAILABLE"
        wait_for(lambda: "is a standby" in first.log.read_text().split("leads, in term")[-1])
        if asked_meanwhile:
            assert not first.status().HasField("installations")
        second.kill()
        end_lease(cluster.uri)
        wait_for(lambda: first.log.read_text().count("leads, in term") == 2)
        assert not pce.send()
        assert verdicts(first) == {}
        second.start()
