"""The daemon as a process, a gRPC server and a store."""

from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from networks import backbone, bulky, diamond, set_link, set_volume
from programs import PATIENCE, Watcher, api, as_dict, failed_start, merged, wait_for
from reference import check

import health_pb2  # isort: skip (programs puts it on the path)
import reflection_pb2  # isort: skip


def test_health_and_reflection(daemon):
    health = daemon.channel.unary_unary(
        "/grpc.health.v1.Health/Check",
        health_pb2.HealthCheckRequest.SerializeToString,
        health_pb2.HealthCheckResponse.FromString,
    )
    services = ["fluxo.v1.TrafficEngineering", "grpc.health.v1.Health"]
    for name in ("", services[0]):
        answer = health(health_pb2.HealthCheckRequest(service=name))
        assert answer.status == answer.SERVING
    Request = reflection_pb2.ServerReflectionRequest
    reflect = daemon.channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
        Request.SerializeToString,
        reflection_pb2.ServerReflectionResponse.FromString,
    )
    questions = [Request(list_services="")] + [Request(file_containing_symbol=s) for s in services]
    listing, *files = reflect(iter(questions))
    assert set(services) <= {service.name for service in listing.list_services_response.service}
    assert all(file.file_descriptor_response.file_descriptor_proto for file in files)


@pytest.mark.parametrize(
    "change, code, message",
    [
        (set_link("ab", down=True), "NOT_FOUND", 'unknown link "ab" (did you mean "AB"?)'),
        (set_volume("d1", "NaN"), "INVALID_ARGUMENT", 'demand "d1": volume must be a finite'),
        ({"add_node": {"id": "A"}}, "ALREADY_EXISTS", 'node "A": duplicate id'),
        ({"remove_node": "A"}, "FAILED_PRECONDITION", 'node "A" cannot be removed: demand "d1"'),
        ({}, "INVALID_ARGUMENT", "changes[0]: kind is missing"),
    ],
)
def test_errors_have_canonical_codes(daemon, change, code, message):
    daemon.load(diamond(1))
    with pytest.raises(grpc.RpcError) as caught:
        daemon.apply(change)
    assert caught.value.code().name == code
    assert message in caught.value.details()


def test_a_field_from_a_newer_client_is_refused_and_not_ignored(daemon):
    daemon.load(diamond(1))
    request = api.ApplyRequest(changes=[set_volume("d1", 2)])
    request.changes[0].set_demand.MergeFromString(b"\xf8\x01\x03")
    with pytest.raises(grpc.RpcError, match="DemandUpdate has no field number 31"):
        daemon.stub.Apply(request)


def test_each_field_of_a_row_in_a_matrix_is_heeded_or_refused(daemon):
    daemon.load(diamond(1, 1, 1))
    rows = [
        {"id": "d3", "volume": 3, "source": "B", "target": "D"},
        {"id": "d1", "volume": 2, "priority": 4},
        {"id": "d2", "volume": 0, "max_hops": 5},
    ]
    request = api.ApplyRequest(changes=[{"replace_demands": {"demands": rows}}])
    daemon.stub.Apply(request)
    demands = {demand["id"]: demand for demand in daemon.network()["demands"]}
    assert [demands[name].get("volume", 0) for name in ("d1", "d2", "d3")] == [2, 0, 3]
    assert (demands["d1"]["priority"], demands["d2"]["max_hops"]) == (4, 5)
    assert (demands["d3"]["source"], demands["d3"]["target"]) == ("B", "D")

    with pytest.raises(grpc.RpcError, match='node "D" was removed earlier in this batch'):
        daemon.apply({"remove_node": "D"}, {"replace_demands": {"demands": rows}})
    request.changes[0].replace_demands.demands[0].MergeFromString(b"\xf8\x01\x03")
    with pytest.raises(grpc.RpcError, match="DemandUpdate has no field number 31"):
        daemon.stub.Apply(request)


def test_a_large_matrix_outlives_its_request(daemon):
    daemon.load(diamond(1))
    volumes = {f"a demand with a long name, {i}": i / 2**24 for i in range(1, 12001)}
    rows = [{"id": name, "source": "A", "target": "D", "volume": v} for name, v in volumes.items()]
    for dry_run in (True, False):
        changes = [{"replace_demands": {"demands": rows}}]
        answer = daemon.stub.Apply(api.ApplyRequest(changes=changes, dry_run=dry_run))
        assert answer.commit.summary.cost == 2 * sum(volumes.values())
    assert {demand["id"]: demand["volume"] for demand in daemon.network()["demands"]} == volumes


def test_a_stock_client_loads_and_reads_a_network_larger_than_one_message(daemon):
    network = bulky(6000)
    demands = network.pop("demands")
    parts = [{"demands": demands[i : i + 1000]} for i in range(0, 6000, 1000)]
    requests = [api.ReplaceNetworkRequest(network=part) for part in parts]
    daemon.stub.ReplaceNetwork(
        iter(requests + [api.ReplaceNetworkRequest(network=network, complete=True)])
    )
    network = daemon.network()
    assert len(network["demands"]) == 6000
    check(network, daemon.routing())
    check(
        network,
        as_dict(merged(daemon.stub.WhatIf(api.WhatIfRequest(include_routes=True))).result.after),
    )
    for point in daemon.json("pareto", "--routes")["points"]:
        check(network, point)


def test_get_routing_waits_for_a_revision(daemon):
    waiting = daemon.stub.GetRouting(api.GetRoutingRequest(min_revision=2), timeout=PATIENCE)
    daemon.load(diamond(1))
    daemon.apply(set_volume("d1", 3))
    assert merged(waiting).routing.summary.cost == 6


def test_a_steady_stream_of_changes_starves_neither_search_nor_front(daemon):
    daemon.load(backbone())
    best = daemon.settle()["summary"]["cost"]
    daemon.set_policy(max_moves=0)
    daemon.apply(set_link("FRA-PAR", down=True))
    daemon.apply(set_link("FRA-PAR", down=False))
    assert daemon.status().summary.cost > 1.01 * best
    finished = False

    def keep_changing():
        while not finished:
            for factor in (1.0001, 1 / 1.0001):
                daemon.apply({"scale_demands": factor})

    with ThreadPoolExecutor(2) as pool:
        writers = [pool.submit(keep_changing) for _ in range(2)]
        try:
            revision = daemon.set_policy(unlimited_moves=True).revision
            wait_for(lambda: daemon.status().summary.cost < 1.005 * best)
            assert int(daemon.json("pareto")["revision"]) >= revision
            revision = daemon.set_policy(min_gain=1).revision  # the search now settles at once
            assert int(daemon.json("pareto")["revision"]) >= revision
        finally:
            finished = True
    assert not any(writer.exception() for writer in writers)


def test_sigterm_ends_open_streams_and_exits_cleanly(daemon):
    daemon.load(backbone())
    watcher = Watcher(daemon)
    watcher.next()
    daemon.stop()
    with pytest.raises(grpc.RpcError) as caught:
        while True:
            watcher.next()
    assert caught.value.code().name == "UNAVAILABLE"


def test_a_second_daemon_takes_neither_the_store_nor_the_ports(daemon, tmp_path):
    status, error = failed_start(daemon.data_dir)
    assert status == 1 and "in use by another process" in error
    for flag, address in (("--listen", daemon.address), ("--http-listen", daemon.http_address)):
        status, error = failed_start(tmp_path / "other", flag, address)
        assert status == 1 and "cannot listen" in error and flag in error


@pytest.mark.parametrize(
    "address, message",
    [("7440", "HOST:PORT"), ("127.0.0.1:99999", "HOST:PORT"), ("0.0.0.0:0", "--insecure")],
)
def test_a_bad_or_exposed_address_is_wrong_usage(tmp_path, address, message):
    status, error = failed_start(tmp_path, "--listen", address)
    assert status == 2 and message in error
