"""What happens past each limit."""

import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from networks import backbone, bulky, diamond, set_link, set_volume
from programs import (
    PATIENCE,
    SANITIZED,
    Daemon,
    Watcher,
    api,
    fluxo,
    get,
    refusal,
    samples,
    wait_for,
)

EXHAUSTED, INVALID = "RESOURCE_EXHAUSTED", "INVALID_ARGUMENT"
LOOP = {"id": "x", "source": "A", "target": "A"}


def is_served(call):
    try:
        call()
    except grpc.RpcError as error:
        assert error.code().name == EXHAUSTED
        return False
    return True


@pytest.mark.parametrize(
    "flag, limit, kind, element, code",
    [
        ("--max-nodes", 4, "node", {"id": "x"}, EXHAUSTED),
        ("--max-arcs", 4, "arc", {**LOOP, "capacity": 1}, EXHAUSTED),
        ("--max-demands", 1, "demand", {**LOOP, "volume": 1}, EXHAUSTED),
        ("--max-name-bytes", 7, "arc", {**LOOP, "capacity": 1, "tags": ["12345678"]}, INVALID),
        ("--max-quantity", 10, "demand", {**LOOP, "volume": 10.5}, INVALID),
    ],
)
def test_a_network_at_its_limit_takes_no_more(tmp_path, flag, limit, kind, element, code):
    network = diamond(1)
    with Daemon(tmp_path, flag, str(limit)) as daemon:
        daemon.load(network)
        network[kind + "s"].append(element)
        for found, message in (
            refusal(daemon.load, network),
            refusal(daemon.apply, set_volume("d1", 2), {"add_" + kind: element}),
        ):
            assert found == code and flag in message
        assert (daemon.status().revision, daemon.network()["demands"][0]["volume"]) == (1, 1)


def test_a_network_above_a_lowered_limit_can_still_be_edited(daemon):
    daemon.load(diamond(1, 2, 3))
    daemon.arguments = ("--max-demands", "1", "--max-quantity", "2")
    daemon.crash_and_restart()
    assert daemon.apply({"remove_demand": "d2"}, set_volume("d1", 2)).revision == 2
    assert "--max-quantity" in refusal(daemon.apply, {"scale_demands": 1.1})[1]


def test_large_messages_and_uploads_are_refused(tmp_path):
    def endless():
        while True:
            yield api.ReplaceNetworkRequest(network=bulky(100))

    with Daemon(tmp_path, "--max-message-mib", "1", "--max-queued-mib", "2") as daemon:
        assert refusal(daemon.load, bulky(1100))[0] == EXHAUSTED
        assert "--max-queued-mib" in refusal(daemon.stub.ReplaceNetwork, endless())[1]
        packed = refusal(
            daemon.stub.Apply,
            api.ApplyRequest(request_id="x" * 10**7),
            compression=grpc.Compression.Gzip,
        )
        assert packed[0] == "UNIMPLEMENTED"
        assert wait_for(lambda: is_served(lambda: daemon.load(bulky(900))))


@pytest.mark.skipif(SANITIZED, reason="a sanitizer keeps what is freed")
def test_a_huge_message_is_cut_off_before_it_is_all_in(tmp_path):
    with Daemon(tmp_path, "--max-message-mib", "1") as daemon:
        call = daemon.channel.unary_unary("/grpc.health.v1.Health/Check")
        assert refusal(call, bytes(700 << 20))[0] in (EXHAUSTED, "UNAVAILABLE")
        assert daemon.peak_memory() < 500 << 20
        assert get(daemon.http_address, "/healthz")[0] == 200


def test_writes_past_the_limit_are_refused_until_there_is_room(tmp_path):
    go_on = threading.Event()

    def stalled():
        go_on.wait()
        yield api.ReplaceNetworkRequest(network=diamond(1), complete=True)

    with Daemon(tmp_path, "--max-queued-writes", "1") as daemon, ThreadPoolExecutor() as pool:
        uploads = [pool.submit(daemon.stub.ReplaceNetwork, stalled()) for _ in range(2)]
        try:
            refused = wait_for(lambda: [upload for upload in uploads if upload.done()])
            assert "--max-queued-writes" in refusal(refused[0].result)[1]
        finally:
            go_on.set()
        assert sorted(is_served(upload.result) for upload in uploads) == [False, True]
        assert daemon.apply(set_volume("d1", 2)).revision == 2


def test_watchers_and_reads_past_the_limit_are_refused_until_one_leaves(tmp_path):
    with Daemon(tmp_path, "--max-watchers", "1", "--max-reads", "1") as daemon:
        first = Watcher(daemon)
        first.next()
        assert "--max-watchers" in refusal(Watcher(daemon).next)[1]
        first.stream.cancel()
        wait_for(lambda: samples(daemon)["fluxo_watchers"] == 0)
        assert Watcher(daemon).next().snapshot

        waiting = [daemon.stub.GetRouting(api.GetRoutingRequest(min_revision=9)) for _ in range(2)]
        wait_for(lambda: any(stream.done() for stream in waiting))
        assert "--max-reads" in refusal(daemon.routing)[1]
        for stream in waiting:
            stream.cancel()
        wait_for(lambda: is_served(daemon.routing))


def test_questions_are_limited_in_number_and_time(tmp_path):
    network = backbone()
    network["demands"] = [
        {**demand, "id": f"{demand['id']} {i}", "volume": demand["volume"] / 30}
        for demand in network["demands"]
        for i in range(50)
    ]
    flags = "--max-questions", "1", "--max-question-seconds", "0.001"
    with Daemon(tmp_path, *flags) as daemon, ThreadPoolExecutor(8) as pool:
        daemon.load(network)
        for question in (["whatif", "--scale", 2, "--time-limit", 1], ["failures"]):
            assert "--max-question-seconds" in daemon.cli(*question, status=1).stderr

        def ask(_):
            return is_served(
                lambda: list(
                    daemon.stub.WhatIf(api.WhatIfRequest(changes=[set_link("FRA-PAR", down=True)]))
                )
            )

        wait_for(lambda: set(pool.map(ask, range(16))) == {True, False})


def test_a_question_that_is_given_up_makes_room_while_it_still_waits(tmp_path):
    with Daemon(tmp_path, "--max-questions", "3") as daemon:
        daemon.load(json.loads(fluxo("generate", "--nodes", 300, "--load", "120%").stdout))
        endless = api.GetHeadroomRequest(time_limit_seconds=3600, upgrades=100)
        asked = [daemon.stub.GetHeadroom(endless) for _ in range(4)]
        wait_for(lambda: any(stream.done() for stream in asked))
        path = api.ComputePathRequest(demand={"source": "x"})
        assert "--max-questions" in refusal(daemon.stub.ComputePath, path)[1]
        [stream for stream in asked if not stream.done()][-1].cancel()
        wait_for(lambda: refusal(daemon.stub.ComputePath, path)[0] != EXHAUSTED)
        for stream in asked:
            stream.cancel()


def test_a_small_request_cannot_cost_much(daemon):
    daemon.load(diamond(1))
    assert "at most 16" in refusal(daemon.apply, *[{"scale_demands": 1}] * 17)[1]
    watch = daemon.stub.WatchRouting(api.WatchRoutingRequest(resume_after={"lineage": "x" * 5000}))
    health = daemon.channel.unary_stream("/grpc.health.v1.Health/Watch")(
        b"\x0a\x88\x27" + b"x" * 5000
    )
    assert (
        refusal(next, watch)
        == refusal(next, health)
        == (EXHAUSTED, "the request is larger than 4 KiB")
    )
    with connect(daemon) as stranger:
        stranger.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert b"Connection: close" in stranger.makefile("rb").read()


def connect(daemon):
    host, port = daemon.http_address.split(":")
    return socket.create_connection((host, port), PATIENCE)


def test_a_slow_http_client_is_cut_off(tmp_path):
    with Daemon(tmp_path, "--http-timeout", "0.5") as daemon, connect(daemon) as slow:
        slow.sendall(b"GET /metrics HTTP/1.1\r\nHost: loc")
        assert slow.recv(1) == b""


def test_http_connections_and_headers_are_limited_and_health_still_answers(tmp_path):
    with Daemon(tmp_path, "--max-http-connections", "1", "--http-timeout", "600") as daemon:
        with connect(daemon):
            assert get(daemon.http_address, "/metrics") == (
                503,
                "too many connections are open (--max-http-connections)\n",
            )
            assert get(daemon.http_address, "/healthz")[0] == 200
        wait_for(lambda: get(daemon.http_address, "/metrics")[0] == 200)
        assert get(daemon.http_address, "/", Cookie="x" * 8200)[0] == 431
