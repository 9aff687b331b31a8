"""Who gets a PCEP session, and what ends one."""

import socket
import struct

import pcep_wire as wire
import pytest
from captures import dissect
from connectors import failed_connector
from pcep_routers import A, B, D, POLICY, VIA_C, VIA_E, Pce, Router, avoiding, demand, diamond, load
from pcep_routers import wait_for_states
from programs import wait_for

STRANGER = "127.0.9.9"


@pytest.fixture
def pce(daemon):
    load(daemon, diamond(demand()))
    with Pce(daemon) as running:
        yield running


def lsp_with(*parts):
    return wire.message(wire.REPORT, wire.part(32, wire.words(1 << 12) + parts[0]), *parts[1:])


MALFORMED = {
    "another version": b"\x40\x02\x00\x04",
    "a length below the header's": b"\x20\x0a\x00\x02",
    "an object of no length": wire.message(wire.REPORT, b"\x20\x10\x00\x00"),
    "an object longer than its message": wire.message(wire.REPORT, b"\x20\x10\x01\x00"),
    "a TLV longer than its object": lsp_with(struct.pack("!HH", 17, 40), wire.part(7, b"")),
    "a hop of no length": lsp_with(b"", wire.part(7, b"\x24\x00\x00\x00")),
    "a bandwidth that is no number": wire.request(1, B, D, wire.bandwidth(float("nan"))),
    "an oversized name": wire.report(1, wire.Lsp(b"n" * 60_000, D, []), B),
    "an oversized route": wire.report(1, wire.Lsp(b"n", D, [16] * 8000), B),
    "an oversized keepalive": wire.message(wire.KEEPALIVE, bytes(65_528)),
}


def test_a_malformed_or_oversized_message_ends_that_session_alone(daemon, pce):
    with Router(A).connect(pce) as good, Router(B) as bad:
        wait_for_states(daemon, x="active")
        for fault, message in MALFORMED.items():
            bad.connect(pce).send(message)
            assert bad.farewell() == (wire.CLOSE, 3), fault
        daemon.apply(avoiding("BC"))
        wait_for(lambda: good.paths() == {POLICY: VIA_E})
        assert good.actions() == ["create", "update"]


@pytest.mark.parametrize("first", [b"GET / HTTP/1.1\r\n\r\n", wire.END_OF_LISTING], ids=range(2))
def test_a_session_must_begin_with_an_open(pce, first):
    with Router(A).dial(pce) as router:
        router.send(first)
        assert router.farewell() == (wire.ERROR, (1, 1))


def test_an_incomplete_message_gets_an_error_and_the_session_goes_on(daemon, pce):
    rsvp = wire.part(2, wire.words(0, 3)), wire.part(4, wire.words(A, D))
    cases = [
        (wire.message(wire.REPORT, wire.part(7, b"")), (6, 8)),
        (lsp_with(b""), (6, 9)),
        (wire.message(wire.REQUEST, wire.reference(2, 1)), (6, 3)),
        (wire.message(wire.REQUEST, wire.part(4, wire.words(A, D))), (6, 1)),
        (wire.message(wire.REQUEST, *rsvp), (21, 1)),
        (wire.message(99), (2, 0)),
    ]
    with Router(A).connect(pce) as router:
        for count, (message, code) in enumerate(cases, 1):
            router.send(message)
            assert router.told(wire.ERROR, count).code == code
        wait_for_states(daemon, x="active")
        router.send(*[wire.message(99)] * 4)
        assert router.farewell() == (wire.CLOSE, 5)


def test_messages_may_come_in_any_pieces(daemon, pce):
    whole = wire.open_message() + wire.message(wire.KEEPALIVE)
    first = wire.report(1, wire.Lsp(POLICY.encode(), D, VIA_C), A)
    others = [wire.report(n, wire.Lsp(b"%d" % n, D, [], delegated=False), A) for n in range(2, 600)]
    with Router(A).dial(pce) as router:
        for byte in whole:
            router.send(bytes([byte]))
        router.send(wire.message(wire.REPORT, *(one[4:] for one in [first, *others])))
        router.send(wire.END_OF_LISTING)
        wait_for_states(daemon, x="active")
        assert pce.metric("fluxo_connect_pcep_paths") == 599 and not router.actions()


def test_a_router_with_too_many_paths_is_told_so(pce):
    report = wire.report(1, wire.Lsp(b"", D, [], delegated=False), A)
    place = 4 + len(wire.reference(33, 0)) + 4
    with Router(A).dial(pce) as router:
        router.send(wire.open_message(), wire.message(wire.KEEPALIVE))
        numbers = range(1, 100_002)
        router.send(*(report[:place] + wire.words(n << 12) + report[place + 4 :] for n in numbers))
        assert router.farewell() == (wire.CLOSE, 1)
        assert router.told(wire.NOTIFICATION).word(12, 0) == 0x401
        dissect([said.raw for said in router.heard], 4189)


def test_the_timers_are_those_that_the_router_asks_for(pce):
    proposal = wire.part(13, bytes([0, 0, 1, 4])), wire.part(1, bytes([0x20, 1, 4, 0]))
    with Router(A).dial(pce) as router:
        router.send(wire.open_message(keepalive=1, dead=2), wire.message(wire.ERROR, *proposal))
        assert router.told(wire.OPEN, 2).parts[1][1:3] == bytes([1, 4])
        router.send(wire.message(wire.KEEPALIVE))
        router.told(wire.KEEPALIVE, 2)
        assert router.farewell() == (wire.CLOSE, 2)


def test_only_known_routers_and_given_peers_get_a_session(daemon):
    network = diamond(demand())
    network["arcs"][0]["local_address"] = "127.0.2.1"
    load(daemon, network)
    with Pce(daemon, "--peer", f"127.0.3.1={A}") as pce, Router(A) as router:
        router.connect(pce, STRANGER)
        wait_for(lambda: router.ended)
        assert not router.heard
        pce.wait_for_log(f"from {STRANGER} is refused")
        for address in ("127.0.2.1", "127.0.3.1"):
            router.connect(pce, address)
            wait_for_states(daemon, x="active")
            router.hang_up()
            wait_for_states(daemon, x="planned: no_session")


def test_a_second_session_does_not_displace_the_first(daemon, pce):
    with Router(A).connect(pce) as first:
        wait_for_states(daemon, x="active")
        with Router(A).connect(pce) as second:
            assert second.farewell() == (wire.ERROR, (9, 0))
        daemon.apply(avoiding("BC"))
        wait_for(lambda: first.paths() == {POLICY: VIA_E})


def signed_socket(key):
    tcp_md5sig = 14
    signed = socket.socket()
    peer = struct.pack("=HH4s", socket.AF_INET, 0, socket.inet_aton("127.0.0.1")).ljust(128, b"\0")
    signed.setsockopt(
        socket.IPPROTO_TCP, tcp_md5sig, peer + struct.pack("=2xH4x80s", len(key), key)
    )
    signed.bind((A, 0))
    return signed


def test_with_a_key_only_signed_connections_get_through(daemon, tmp_path):
    try:
        signed_socket(b"probe").close()
    except OSError as error:
        pytest.skip(f"this kernel has no TCP MD5: {error}")
    load(daemon, diamond())
    (tmp_path / "key").write_text("secret\n")
    with Pce(daemon, "--md5-key-file", tmp_path / "key") as pce:
        with signed_socket(b"secret") as right, signed_socket(b"wrong") as wrong:
            wrong.setblocking(False)
            wrong.connect_ex(("127.0.0.1", pce.port))
            right.connect(("127.0.0.1", pce.port))
            assert right.recv(2)[1] == wire.OPEN
            with pytest.raises(OSError, match="not connected"):
                wrong.getpeername()


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--peer", "r1"], '--peer: "r1" is not'),
        (["--listen", "4189"], "--listen"),
        (["--default-color", "0"], "--default-color"),
    ],
)
def test_a_wrong_setting_is_named(flags, words):
    status, errors = failed_connector("pcep", *flags)
    assert status == 2 and words in errors


@pytest.mark.parametrize("standard", [False, True])
def test_tshark_finds_nothing_malformed(daemon, pce, standard):
    asked = wire.groups(avoid=1) + wire.bandwidth(1)
    asked += wire.association(A, D, 7) if standard else b""
    with Router(A, standard=standard) as router:
        router.add(wire.Lsp(f"fluxo-9-{D}".encode(), D, VIA_C, delegated=False))
        router.add(wire.Lsp(b"gold", D, [], attributes=asked))
        router.connect(pce).send(wire.request(1, A, D), wire.request(2, A, STRANGER))
        router.send(wire.message(wire.REQUEST, wire.reference(2, 3)))
        wanted = ["claim", "create", "remove", "reply", "reply", "update"]
        wait_for(lambda: sorted(router.actions()) == wanted)
        pce.stop()
        assert router.farewell() == (wire.CLOSE, 1)
    text = dissect([said.raw for said in router.heard], 4189)
    assert f"SYMBOLIC-PATH-NAME: {POLICY}" in text and "Label: 16003" in text
    assert ("Color: 100" in text) == standard
