"""Paths that routers request or delegate."""

import pcep_wire as wire
import pytest
from pcep_routers import A, D, POLICY, VIA_C, VIA_E, Pce, Router, demand, diamond, load
from pcep_routers import wait_for_states
from programs import Daemon, wait_for

GOLD = "pcep/A/gold"


@pytest.fixture
def pce(daemon):
    load(daemon, diamond())
    with Pce(daemon) as running:
        yield running


@pytest.fixture
def router(pce):
    with Router(A).connect(pce) as connected:
        yield connected


def demands(daemon):
    return {one["id"]: one for one in daemon.network()["demands"]}


def test_a_request_becomes_a_demand_with_its_bandwidth_and_constraints(daemon, router):
    asked = wire.groups(avoid=1) + wire.bandwidth(40) + wire.bound(wire.HOPS, 2)
    asked += wire.bound(wire.DELAY, 4500)
    router.send(wire.request(7, A, D, asked))
    reply = router.told(wire.REPLY)
    assert (reply.number, reply.labels) == (7, VIA_E)
    made = demands(daemon)["pcep/A/request-7"]
    assert (made["source"], made["target"], made["volume"]) == ("A", "D", 40)
    assert (made["max_hops"], made["max_delay_ms"]) == (2, 4.5)
    assert made["avoid_tags"] == ["admin-group-0"]

    router.add(wire.Lsp(b"gold", D, reply.labels, attributes=asked))
    wait_for_states(daemon, **{GOLD: "active"})
    assert demands(daemon) == {GOLD: {**made, "id": GOLD}}
    assert router.actions() == ["reply"]


def test_requests_take_room_from_each_other(daemon, router):
    router.send(*(wire.request(number, A, D, wire.bandwidth(80)) for number in (1, 2, 3)))
    router.told(wire.REPLY, 3)
    replies = [said.labels for said in router.heard if said.kind == wire.REPLY]
    assert sorted(replies) == [VIA_C, [16004], VIA_E]


@pytest.mark.parametrize(
    "target, asked, cause",
    [
        (D, wire.bound(wire.HOPS, 1), "no route"),
        (D, wire.groups(avoid=1) + wire.bound(wire.DEPTH, 1), "takes 2 labels"),
        (D, wire.groups(any_of=3), "any of several"),
        (D, wire.bound(2, 30), "metric of type 2"),
        (D, wire.part(10, b""), "object of class 10"),
        ("127.0.1.99", b"", "no node has the router_id"),
    ],
    ids=range(6),
)
def test_a_request_that_cannot_be_met_has_no_path_and_no_demand(
    daemon, pce, router, target, asked, cause
):
    router.send(wire.request(1, A, target, asked))
    assert 3 in router.told(wire.REPLY).parts
    pce.wait_for_log(cause)
    wait_for(lambda: not demands(daemon))


def test_a_stateless_routers_request_lasts_until_it_is_cancelled(daemon, pce):
    with Router(A, flags=None).connect(pce) as router:
        router.send(wire.request(1, A, D))
        assert router.told(wire.REPLY).labels == [16004]
        assert list(demands(daemon)) == ["pcep/A/request-1"]
        cancel = wire.part(12, wire.words(0x101)), wire.reference(2, 1)
        router.send(wire.message(wire.NOTIFICATION, *cancel))
        wait_for(lambda: not demands(daemon))


def test_a_delegated_path_follows_its_demand_until_the_router_removes_it(daemon, router):
    asked = wire.bandwidth(10) + wire.bound(wire.HOPS, 4)
    number = router.add(wire.Lsp(b"gold", D, [], attributes=asked))
    update = router.told(wire.UPDATE)
    assert update.labels == [16004] and update.raw.endswith(asked)
    daemon.apply({"update_node": {"id": "B", "drained": True}})
    wait_for(lambda: router.paths() == {"gold": VIA_C})
    daemon.apply({"update_node": {"id": "D", "down": True}})
    wait_for(lambda: router.paths() == {"gold": []})
    daemon.apply({"update_node": {"id": "D", "down": False}})
    wait_for(lambda: router.paths() == {"gold": VIA_C})
    router.report(number, removed=True)
    wait_for(lambda: not demands(daemon))
    assert router.actions() == ["update"] * 4


def test_the_router_and_the_operator_each_keep_their_own_fields(daemon, router):
    lsp = wire.Lsp(b"gold", D, [16004], attributes=wire.bandwidth(10))
    number = router.add(lsp)
    wait_for_states(daemon, **{GOLD: "active"})
    daemon.apply({"set_demand": {"id": GOLD, "priority": 5, "volume": 3, "max_hops": 9}})
    wait_for(lambda: "max_hops" not in demands(daemon)[GOLD])
    assert demands(daemon)[GOLD]["volume"] == 3
    lsp.attributes = wire.bandwidth(20)
    router.report(number)
    wait_for(lambda: demands(daemon)[GOLD]["volume"] == 20)
    assert demands(daemon)[GOLD]["priority"] == 5
    # A new matrix drops the demand, though the path still carries its traffic.
    daemon.load(diamond())
    wait_for(lambda: GOLD in demands(daemon))
    wait_for_states(daemon, **{GOLD: "active"})
    assert not router.actions()


def test_a_path_whose_delegation_is_taken_back_is_not_touched(daemon, router):
    lsp = wire.Lsp(b"gold", D, [16004])
    number = router.add(lsp)
    wait_for_states(daemon, **{GOLD: "active"})
    lsp.delegated = False
    lsp.up = False
    router.report(number)
    wait_for_states(daemon, **{GOLD: "accepted"})
    daemon.apply({"update_node": {"id": "B", "drained": True}})
    wait_for_states(daemon, **{GOLD: "planned: not_delegated"})
    assert not router.actions()


def test_a_restart_keeps_the_demands_of_paths_that_are_still_there(daemon, pce, router):
    router.add(wire.Lsp(b"gold", D, [16004], attributes=wire.bandwidth(0.1)))
    gone = router.add(wire.Lsp(b"gone", D, [16004]))
    wait_for_states(daemon, **{GOLD: "active", "pcep/A/gone": "active"})
    revision = daemon.status().revision
    pce.kill()
    del router.lsps[gone]
    pce.start()
    router.connect(pce)
    wait_for_states(daemon, **{GOLD: "active"})
    assert daemon.status().revision == revision + 1 and not router.actions()


def test_one_bad_path_keeps_no_other_out_and_names_stay_text(tmp_path):
    with Daemon(tmp_path, "--max-name-bytes", "40") as daemon:
        load(daemon, diamond())
        with Pce(daemon) as pce, Router(A) as router:
            for name in (b"long" * 20, b"\x1b[2J\xff", b"twin", b"twin"):
                router.add(wire.Lsp(name, D, [16004]))
            router.add(wire.Lsp(b"abroad", "127.0.1.99", [16099]))
            router.connect(pce)
            wait_for(lambda: len(demands(daemon)) == 3)
            pce.wait_for_log('daemon refuses what a router says of "pcep/A/long')
            pce.wait_for_log('"abroad" stays as it is')
            assert pce.metric("fluxo_connect_pcep_unserved_paths") == 1
            assert all(name.isprintable() for name in demands(daemon))
            assert not router.actions()


def test_a_policy_that_frr_has_emptied_ends_with_the_right_labels(daemon, pce):
    """FRR asks for such a policy without its name, and shows it only when it is created again."""
    daemon.apply({"add_demand": demand()})
    with Router(A) as router:

        def as_frr(said):
            if said.action != "create":
                return router.obey(said)
            answers = [one.labels for one in router.heard if one.kind == wire.REPLY]
            router.add(wire.Lsp(POLICY.encode(), D, answers[-1]), said.number)

        router.on_change = as_frr
        router.dial(pce).send(
            wire.open_message(),
            wire.message(wire.KEEPALIVE),
            wire.END_OF_LISTING,
            wire.request(1, A, D),
        )
        wait_for_states(daemon, x="active")
        assert router.actions() == ["reply", "create", "update"]
        assert list(demands(daemon)) == ["x"]


def test_late_requests_of_a_router_that_opens_hold_up_no_step(daemon, pce):
    daemon.apply({"add_demand": demand()})
    with Router(A).connect(pce) as router:
        # Each is asked before the answer to the last, so the router goes on opening.
        router.send(wire.request(1, A, D))
        for number in range(2, 30):
            router.send(wire.request(number, A, D))
            wait_for(lambda: f"pcep/A/request-{number - 1}" in demands(daemon))
        # The connector would give up on the opening only after 30 s.
        wait_for(lambda: router.actions().count("reply") == 29, patience=25)
        wait_for(lambda: router.paths() == {POLICY: VIA_C})


def test_a_path_that_is_requested_again_with_no_name_keeps_its_demand(daemon, pce, router):
    asked = wire.bandwidth(10)
    router.add(wire.Lsp(b"gold", D, [16004], attributes=asked))
    wait_for_states(daemon, **{GOLD: "active"})
    revision = daemon.apply({"set_demand": {"id": GOLD, "priority": 5, "volume": 3}}).revision
    router.hang_up()
    wait_for_states(daemon, **{GOLD: "planned: no_session"})
    router.lsps.clear()
    opening = wire.open_message(), wire.message(wire.KEEPALIVE), wire.END_OF_LISTING
    router.dial(pce).send(*opening, wire.request(1, A, D, asked))
    router.add(wire.Lsp(b"gold", D, router.told(wire.REPLY).labels, attributes=asked))
    wait_for_states(daemon, **{GOLD: "active"})
    assert daemon.status().revision == revision


def test_a_request_for_a_path_that_is_not_delegated_decides_its_demand(daemon, router):
    lsp = wire.Lsp(b"gold", D, [16004], delegated=False)
    number = router.add(lsp)
    named = wire.part(32, wire.words(number << 12) + wire.tlv(17, b"gold"))
    for count, (avoided, labels) in enumerate(((1, VIA_C), (3, VIA_E)), 1):
        lsp.attributes = wire.groups(avoid=avoided)
        router.send(wire.request(count, A, D, named, lsp.attributes))
        lsp.labels = router.told(wire.REPLY, count).labels
        assert lsp.labels == labels
        router.report(number)
        wait_for_states(daemon, **{GOLD: "active"})


def test_a_stateless_router_that_asks_again_has_one_demand(daemon, pce):
    with Router(A, flags=None).connect(pce) as router:
        for number in (1, 2, 3):
            router.send(wire.request(number, A, D, wire.bandwidth(80)))
            assert router.told(wire.REPLY, number).labels == [16004]
        assert len(demands(daemon)) == 1


def test_a_router_that_keeps_a_path_with_no_route_is_not_asked_again_at_once(daemon, router):
    router.add(wire.Lsp(b"gold", D, [16004]))
    wait_for_states(daemon, **{GOLD: "active"})
    router.on_change = lambda said: router.report(said.lsp, said.number)
    daemon.apply({"update_node": {"id": "D", "down": True}})
    wait_for_states(daemon, **{GOLD: "refused: other_labels"})
    assert router.actions() == ["update"]


def test_a_daemon_that_has_only_its_nodes_back_takes_no_path_down(daemon, router):
    daemon.apply({"add_demand": demand("one", avoid="")}, {"add_demand": demand("two", avoid="")})
    router.add(wire.Lsp(b"gold", D, [16004]))
    wait_for_states(daemon, **{GOLD: "active"})
    daemon.load({"nodes": diamond()["nodes"]})
    wait_for_states(daemon, **{GOLD: "planned"})
    assert not router.actions()
