"""What routers get when the connector, the daemon or a router restarts, or the daemon empties."""

import shutil

import pcep_wire as wire
import pytest
from pcep_routers import A, D, POLICY, VIA_C, VIA_E, Pce, Router, avoiding, demand, diamond, load
from pcep_routers import installations, state_of, wait_for_states
from programs import Daemon, wait_for

SECOND = f"fluxo-2-{D}"
BOTH = {POLICY: VIA_C, SECOND: VIA_C}


def two_steered():
    return diamond(demand(), demand("y", color=2))


@pytest.fixture
def pce(daemon):
    daemon.keep_addresses()
    load(daemon, two_steered())
    with Pce(daemon, "--keep-seconds", 3600) as running:
        yield running


@pytest.fixture
def router(daemon, pce):
    with Router(A).connect(pce) as connected:
        wait_for_states(daemon, x="active", y="active")
        connected.heard.clear()
        yield connected


def kept(daemon):
    return sum(connector.kept_policies for connector in daemon.status().installations.connectors)


def test_a_new_connector_changes_only_what_differs(daemon, pce, router):
    daemon.apply({"add_demand": demand("same", color=3)})
    wait_for_states(daemon, x="active", y="active", same="active")
    router.add(wire.Lsp(b"configured", D, VIA_E, delegated=False))
    router.add(wire.Lsp(b"fluxo-like", D, VIA_E, delegated=False))
    pce.kill()
    daemon.apply(avoiding("BC"), {"remove_demand": "y"}, {"add_demand": demand("new", color=4)})
    pce.start()
    router.connect(pce)
    wait_for_states(daemon, x="active", same="active", new="active")
    wait_for(lambda: SECOND not in router.paths())
    assert sorted(router.actions()) == ["create", "remove", "update"]
    assert router.paths()["configured"] == router.paths()["fluxo-like"] == VIA_E


def test_a_policy_that_no_connector_removes_stays_in_view(daemon, pce, router):
    pce.kill()
    daemon.apply(avoiding(""))
    daemon.settle()
    assert state_of(installations(daemon)["x"]) == "planned"


def test_a_policy_that_has_lost_its_pce_is_claimed(daemon, pce, router):
    router.hang_up()
    wait_for_states(daemon, x="planned: no_session", y="planned: no_session")
    for lsp in router.lsps.values():
        lsp.delegated = False
    daemon.apply(avoiding("BC"))
    router.connect(pce)
    wait_for(lambda: router.paths() == {POLICY: VIA_E, SECOND: VIA_C})
    assert router.actions() == ["claim", "claim", "update"]


def test_sessions_outlive_the_daemon_and_get_no_needless_update(daemon, pce, router):
    daemon.kill()
    wait_for(lambda: pce.get("/readyz")[0] == 503)
    daemon.start()
    wait_for_states(daemon, x="active", y="active")
    wait_for(lambda: pce.get("/readyz")[0] == 200)
    daemon.apply(avoiding("BC"))
    wait_for(lambda: router.paths()[POLICY] == VIA_E)
    assert router.actions() == ["update"] and not router.ended


def test_sessions_outlive_a_failover(postgres, tmp_path):
    store = ("--store", postgres.database(), "--lease-seconds", "1")
    with Daemon(tmp_path / "first", *store) as first, Daemon(tmp_path / "next", *store) as second:
        wait_for(lambda: first.status().standing.role == 1)
        load(first, two_steered())
        with Pce(f"{second.address},{first.address}") as pce, Router(A).connect(pce) as router:
            wait_for_states(first, x="active", y="active")
            first.kill()
            wait_for(lambda: second.status().standing.role == 1)
            wait_for_states(second, x="active", y="active")
            second.apply(avoiding("BC"))
            wait_for(lambda: router.paths()[POLICY] == VIA_E)
            assert router.actions() == ["create", "create", "update"]
            first.start()


def test_a_wiped_daemon_takes_no_policy_away(daemon, pce, router):
    daemon.kill()
    shutil.rmtree(daemon.data_dir)
    daemon.start()
    wait_for(lambda: kept(daemon) == 2)
    # The connector still knows the router, and the topology alone is not the traffic.
    router.connect(pce)
    load(daemon, diamond())
    wait_for(lambda: daemon.network()["nodes"][0].get("max_segments"))
    daemon.apply({"add_demand": demand(avoid="BC")})
    wait_for_states(daemon, x="active")
    wait_for(lambda: kept(daemon) == 1)
    assert router.paths() == {POLICY: VIA_E, SECOND: VIA_C}
    # What has been planned since may go again.
    daemon.apply(avoiding(""))
    wait_for(lambda: router.paths() == {SECOND: VIA_C})


def test_no_policy_is_created_while_another_is_kept(daemon, router):
    daemon.load(diamond())
    wait_for(lambda: kept(daemon) == 2)
    daemon.apply({"add_demand": demand()}, {"add_demand": demand("z", color=3)})
    states = wait_for_states(daemon, x="active", z="planned: not_installing")
    assert "are kept" in states["z"].detail and router.paths() == BOTH and not router.actions()
    daemon.apply({"add_demand": demand("y", color=2)})
    wait_for_states(daemon, x="active", y="active", z="active")
    assert router.actions() == ["create"]


def test_a_wiped_daemon_is_not_followed_until_it_has_its_policy_again(daemon, pce, router):
    daemon.kill()
    shutil.rmtree(daemon.data_dir)
    daemon.start()
    wait_for(lambda: kept(daemon) == 2)
    refilled = diamond(demand(avoid="BC"), demand("y", color=2), demand("z", color=3))
    refilled["nodes"][0]["max_segments"] = 8
    daemon.load(refilled)
    wait_for(lambda: "no longer forwards by segments" in pce.get("/readyz")[1])
    held = "planned: not_installing"
    assert "restore it" in wait_for_states(daemon, x=held, y=held, z=held)["x"].detail
    daemon.apply(avoiding("B"), {"remove_demand": "z"})
    daemon.set_policy(forwarding="FORWARDING_SEGMENTS")
    wait_for_states(daemon, x="active", y="active")
    assert router.paths() == BOTH and not router.actions()


@pytest.mark.parametrize("emptied", [diamond(), {}])
def test_a_daemon_that_is_emptied_takes_no_policy_away(daemon, router, emptied):
    daemon.load(emptied)
    wait_for(lambda: kept(daemon) == 2)
    daemon.load(two_steered())
    wait_for_states(daemon, x="active", y="active")
    assert router.paths() == BOTH and not router.actions()


def test_kept_policies_go_some_time_after_the_daemon_has_demands_again(daemon):
    load(daemon, diamond())
    with Pce(daemon, "--keep-seconds", 0.3) as pce, Router(A) as router:
        router.add(wire.Lsp(POLICY.encode(), D, VIA_C))
        router.connect(pce)
        wait_for(lambda: kept(daemon) == 1)
        daemon.apply({"add_demand": demand(avoid="")})
        wait_for(lambda: not router.paths())


def test_demands_that_are_removed_one_by_one_take_their_policies_along(daemon, router):
    daemon.apply({"remove_demand": "x"})
    daemon.apply({"remove_demand": "y"})
    wait_for(lambda: not router.paths())


def test_a_given_peer_keeps_its_session_and_policies_without_a_daemon(daemon, pce, router):
    pce.kill()
    daemon.kill()
    pce.line += ["--peer", "127.0.1.0/24"]
    pce.start()
    router.lsps[1].delegated = False
    router.connect(pce)
    wait_for(lambda: router.lsps[1].delegated)
    daemon.start()
    wait_for_states(daemon, x="active", y="active")
    assert router.actions() == ["claim"]
