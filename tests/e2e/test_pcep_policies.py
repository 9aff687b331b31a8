"""The policies that the PCEP connector makes, with scripted routers and the real daemon."""

import pcep_wire as wire
import pytest
from pcep_routers import A, D, POLICY, VIA_C, VIA_E, Pce, Router, avoiding, demand, diamond, load
from pcep_routers import installations, state_of, wait_for_states
from programs import wait_for


@pytest.fixture
def pce(daemon):
    load(daemon, diamond(demand("plain", avoid="", source="B")))
    with Pce(daemon) as running:
        yield running


@pytest.fixture
def router(pce):
    with Router(A).connect(pce) as connected:
        yield connected


def node_change(name, **fields):
    return {"update_node": {"id": name, **fields}}


def test_a_policy_is_created_updated_and_removed(daemon, router):
    daemon.apply({"add_demand": demand()})
    found = wait_for_states(daemon, x="active")["x"]
    assert router.paths() == {POLICY: VIA_C} == {found.policy: found.reported_labels}
    daemon.apply(avoiding("BC"))
    wait_for(lambda: router.paths() == {POLICY: VIA_E})
    daemon.apply(avoiding(""))
    wait_for(lambda: not router.paths())
    wait_for_states(daemon)
    assert router.actions() == ["create", "update", "remove"]


def test_the_daemon_shows_each_stage_of_a_policy(daemon, pce):
    daemon.apply({"add_demand": demand()})
    wait_for_states(daemon, x="planned: no_session")
    with Router(A) as router:
        router.on_change = router.ignore
        said = router.connect(pce).told(wire.INITIATE)
        wait_for_states(daemon, x="pending")
        lsp = said.created
        lsp.up = False
        number = router.add(lsp, said.number)
        wait_for_states(daemon, x="accepted")
        lsp.up = True
        router.report(number)
        wait_for_states(daemon, x="active")
    wait_for_states(daemon, x="planned: no_session")


@pytest.mark.parametrize("standard", [False, True])
def test_the_colour_goes_in_the_form_that_the_router_offers(daemon, pce, standard):
    with Router(A, standard=standard).connect(pce) as router:
        daemon.apply({"add_demand": demand(color=4_000_000_000)})
        said = router.told(wire.INITIATE)
    assert (40 in said.parts, 34 in said.parts) == (standard, not standard)
    assert (said.created.color, said.created.target) == (4_000_000_000, D)


def test_no_name_has_the_length_that_corrupts_frrs_heap(daemon, router):
    colors = [10**digits for digits in range(10)]
    daemon.apply(*({"add_demand": demand(f"d{color}", color=color)} for color in colors))
    wait_for(lambda: len(router.paths()) == len(colors))
    assert 24 not in {len(name) for name in router.paths()}
    daemon.apply(*(avoiding("", f"d{color}") for color in colors))
    wait_for(lambda: not router.paths())


def test_an_adjacency_goes_by_its_own_label_and_follows_a_new_one(daemon, router):
    dear = {"id": "AD", "source": "A", "target": "D", "capacity": 9, "cost": 99}
    daemon.apply({"add_arc": dear}, {"add_demand": demand(avoid="BCE")})
    assert '"AD" has no adjacency_sid' in wait_for_states(daemon, x="planned: no_sid")["x"].detail
    for label in (24100, 24101):
        daemon.apply({"update_arc": {"id": "AD", "adjacency_sid": label}})
        wait_for(lambda: router.paths() == {POLICY: [label]})


def test_a_step_waits_for_the_reports_of_the_one_before(daemon, pce, router):
    # "y" can take C to D only once "x" has left it.
    daemon.apply(
        {"add_demand": demand(volume=80)},
        {"add_demand": demand("y", avoid="AE", source="B", volume=80, color=7)},
    )
    with Router("127.0.1.2").connect(pce) as second:
        wait_for_states(daemon, x="active")
        router.on_change = router.ignore
        pin = {"set_demand": {"id": "y", "avoid_nodes": {}, "pinned_arcs": {"names": []}}}
        pin["set_demand"]["pinned_arcs"]["names"] = ["BA", "AC", "CD"]
        daemon.apply(avoiding("BC"), pin)
        held = router.told(wire.UPDATE)
        wait_for_states(daemon, x="pending", y="planned")
        assert pce.metric("fluxo_connect_pcep_waiting_steps") == 1
        assert not second.actions()
        router.obey(held)
        wait_for_states(daemon, x="active", y="active")


def test_a_silent_router_holds_no_other_up_for_ever(daemon):
    load(daemon, diamond())
    with Pce(daemon, "--answer-seconds", 0.3) as pce, Router(A) as silent, Router(D) as other:
        silent.on_change = silent.ignore
        silent.connect(pce)
        other.connect(pce)
        daemon.apply({"add_demand": demand()})
        silent.told(wire.INITIATE)
        daemon.apply({"add_demand": demand("back", source="D", target="A")})
        wait_for_states(daemon, x="refused: no_answer", back="active")
        silent.on_change = silent.obey
        wait_for_states(daemon, x="active", back="active")


def test_no_more_than_a_window_waits_for_its_answer(daemon):
    load(daemon, diamond(*(demand(f"d{color}", color=color) for color in range(1, 21))))
    with Pce(daemon, "--window", 3) as pce, Router(A) as router:
        router.on_change = router.ignore
        first = router.connect(pce).told(wire.INITIATE)

        def states():
            return sorted(map(state_of, installations(daemon).values()))

        wait_for(lambda: states() == ["pending"] * 3 + ["planned"] * 17)
        router.obey(first)
        wait_for(lambda: states() == ["active"] + ["pending"] * 3 + ["planned"] * 16)
        assert len(router.actions()) == 4


def test_an_error_is_shown_until_another_route_is_wanted(daemon, router):
    router.on_change = lambda said: router.send(wire.error(24, 1, said.number))
    daemon.apply({"add_demand": demand()})
    assert "24/1" in wait_for_states(daemon, x="refused: router_error")["x"].detail
    router.on_change = router.obey
    daemon.apply(avoiding("BC"))
    wait_for_states(daemon, x="active")


def test_a_router_that_reports_other_labels_has_refused(daemon, router):
    daemon.apply({"add_demand": demand()})
    wait_for_states(daemon, x="active")
    router.on_change = lambda said: router.report(said.lsp, said.number)
    daemon.apply(avoiding("BC"))
    found = wait_for_states(daemon, x="refused: other_labels")["x"]
    assert (found.labels, found.reported_labels) == (VIA_E, VIA_C)
    assert router.actions() == ["create", "update"]


def test_a_list_that_the_router_cuts_short_is_removed_and_its_limit_learnt(daemon, router):
    def cut_short(said):
        if said.action != "create":
            return router.obey(said)
        lsp = said.created
        lsp.labels = lsp.labels[:1]
        router.add(lsp, said.number)

    router.on_change = cut_short
    daemon.apply({"add_demand": demand()})
    wait_for(lambda: router.actions() == ["create", "remove"])
    wait_for(lambda: daemon.network()["nodes"][0].get("max_segments") == 1)


def test_the_daemon_plans_within_a_routers_depth_limit(daemon, pce):
    daemon.apply(node_change("D", max_segments=2))
    with Router(A, depth=1).connect(pce) as shallow, Router(D, depth=8).connect(pce):
        daemon.apply({"add_demand": demand()}, {"add_demand": demand("y", source="D", target="A")})
        wait_for_states(daemon, y="active")
        assert [node.get("max_segments") for node in daemon.network()["nodes"]][::3] == [1, 2]
        assert not shallow.actions()


def test_a_policy_that_is_changed_or_lost_in_the_router_is_put_right(daemon, router):
    daemon.apply({"add_demand": demand()})
    wait_for_states(daemon, x="active")
    router.lsps[1].labels = [99]
    router.report(1)
    wait_for(lambda: router.paths() == {POLICY: VIA_C})
    router.report(1, removed=True)
    wait_for(lambda: router.paths() == {POLICY: VIA_C})
    assert router.actions() == ["create", "update", "create"]


def test_a_router_that_undoes_each_change_has_refused(daemon, router):
    def undo(said):
        router.obey(said)
        router.report(router.last_number, removed=True)

    router.on_change = undo
    daemon.apply({"add_demand": demand()})
    assert "undoing" in wait_for_states(daemon, x="refused: router_error")["x"].detail
    assert router.actions() == ["create"] * 5


def test_a_removed_demands_policy_goes_before_another_takes_its_room(daemon, pce, router):
    daemon.apply({"add_demand": demand()})
    with Router(D).connect(pce) as other:
        wait_for_states(daemon, x="active")
        router.on_change = router.ignore
        daemon.apply({"remove_demand": "x"}, {"add_demand": demand("y", source="D", target="A")})
        held = router.told(wire.INITIATE, 2)
        wait_for(lambda: pce.metric("fluxo_connect_pcep_waiting_steps") == 1)
        assert not other.actions()
        router.obey(held)
        wait_for_states(daemon, y="active")


def test_a_policy_follows_its_demand_to_other_ends(daemon, pce, router):
    daemon.apply({"add_demand": demand()})
    with Router("127.0.1.5").connect(pce) as other:
        wait_for_states(daemon, x="active")
        daemon.apply({"set_demand": {"id": "x", "source": "E", "target": "C", "avoid_nodes": {}}})
        daemon.apply(avoiding("A"))
        wait_for(lambda: other.paths() == {"fluxo-100-127.0.1.3": [16004, 16003]})
        wait_for(lambda: not router.paths())
        assert all(said.labels[-1] == 16003 for said in other.heard if said.action)


def test_what_cannot_be_installed_is_named_with_its_cause(daemon, pce, router):
    daemon.apply(
        node_change("E", node_sid=0),
        node_change("B", router_id="0000.0000.0002"),
        {"add_demand": demand("no_sid", avoid="BC")},
        {"add_demand": demand("no_id", avoid="A", source="C", target="B", pinned_arcs=[])},
        {"add_demand": demand("unable", source="D", target="A")},
    )
    with Router(D, flags=1).connect(pce) as unable:
        found = wait_for_states(
            daemon,
            no_sid="planned: no_sid",
            no_id="planned: no_router_id",
            unable="planned: not_capable",
        )
    assert 'node "E" has no node_sid' in found["no_sid"].detail
    assert not router.actions() + unable.actions()


@pytest.mark.parametrize(
    "change, cause",
    [(node_change("C", node_sid=0), "no_sid"), (node_change("D", router_id=""), "no_router_id")],
    ids=["sid", "router id"],
)
def test_a_policy_stays_while_its_route_cannot_be_installed(daemon, router, change, cause):
    daemon.apply({"add_demand": demand()})
    wait_for_states(daemon, x="active")
    daemon.apply(change)
    wait_for_states(daemon, x=f"planned: {cause}")
    assert router.actions() == ["create"]


def test_a_route_that_is_not_one_list_is_named(daemon):
    daemon.load(diamond(demand(), demand("wide", avoid="", volume=150, max_paths=2, color=2)))
    with Pce(daemon) as pce, Router(A, depth=0).connect(pce) as router:
        found = wait_for_states(
            daemon, x="planned: no_segment_list", wide="planned: no_segment_list"
        )
        assert "split" in found["wide"].detail
        daemon.set_policy(max_segments=4)
        wait_for(lambda: router.paths() == {POLICY: VIA_C})


def test_no_policy_takes_along_another_demand_of_its_colour(daemon, router):
    daemon.apply({"add_demand": demand()}, {"add_demand": demand("y", avoid="")})
    assert '"y"' in wait_for_states(daemon, x="planned: shared_color")["x"].detail
    assert not router.actions()
    daemon.apply({"set_demand": {"id": "y", "color": 5}})
    wait_for_states(daemon, x="active")
    # A newcomer does not take away a policy that is there, and is the one that is named.
    daemon.apply({"add_demand": demand("a", avoid="BC")})
    wait_for_states(daemon, x="active", a="planned: shared_color")
    daemon.apply(avoiding("BE", "a"))
    wait_for_states(daemon, x="active", a="active")
    assert router.actions() == ["create"]


def test_a_colour_that_the_router_uses_itself_is_left_alone(daemon, router):
    told = wire.association(A, D, 7)
    router.add(wire.Lsp(b"gold", D, [16004], delegated=False, attributes=told))
    silver = router.add(wire.Lsp(b"silver", D, [16004], delegated=False))
    # FRR tells no colours, but answers with the policy that has this one.
    router.on_change = lambda said: router.report(silver, said.number)
    daemon.apply({"add_demand": demand(color=7)}, {"add_demand": demand("y", color=8)})
    found = wait_for_states(daemon, x="planned: shared_color", y="refused: shared_color")
    assert '"gold"' in found["x"].detail and '"silver"' in found["y"].detail
    assert router.actions() == ["create"]


def test_without_install_it_only_shows_what_it_would_do(daemon):
    load(daemon, diamond(demand()))
    revision = daemon.status().revision
    with Pce(daemon, install=False) as pce, Router(A) as router:
        router.add(wire.Lsp(f"fluxo-9-{D}".encode(), D, VIA_E))
        router.add(wire.Lsp(b"gold", D, VIA_E))
        router.connect(pce).send(wire.request(1, A, D))
        pce.wait_for_log(rf'would create "{POLICY}" \[16003 16004\]')
        pce.wait_for_log('would remove "fluxo-9-')
        assert wait_for_states(daemon, x="planned: not_installing")["x"].labels == VIA_C
        assert not router.actions()
    assert daemon.status().revision == revision
