"""Runs the real programs."""

import http.client
import json
import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path

import grpc
from google.protobuf import json_format

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FLUXO_BUILD", ROOT / "build"))
DATA = Path(os.environ.get("FLUXO_DATA", ROOT / "../shared/data"))
EXAMPLES = ROOT / "deploy/examples"
CHANNEL_OPTIONS = [
    ("grpc.enable_http_proxy", 0),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 100),
]
# A sanitizer reserves far more memory than it uses.
SANITIZED = "-fsanitize" in (BUILD / "CMakeCache.txt").read_text()
# Only a fault takes this long. On a slow, busy machine one watch may span minutes of searching.
PATIENCE = 2400 if SANITIZED else 600

sys.path[:0] = [str(BUILD / "python"), str(BUILD / "tests/standard")]
from fluxo.v1 import service_pb2 as api, service_pb2_grpc  # noqa: E402


def refusal(call, *arguments, **fields):
    """Returns the code and the message with which the call fails."""
    try:
        call(*arguments, **fields)
    except grpc.RpcError as error:
        return error.code().name, error.details()
    raise AssertionError("the call was not refused")


def wait_for(condition, patience=PATIENCE):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"127.0.0.1:{probe.getsockname()[1]}"


def get(address, path, method="GET", **headers):
    connection = http.client.HTTPConnection(address, timeout=PATIENCE)
    connection.request(method, path, headers=headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


def samples(daemon):
    """One scrape, by each series as it is spelt."""
    lines = get(daemon.http_address, "/metrics")[1].splitlines()
    return {
        name: float(value)
        for name, _, value in (line.rpartition(" ") for line in lines if line[0] != "#")
    }


def fluxo(*arguments, status=0, **options):
    command = [BUILD / "bin/fluxo", *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)
    assert result.returncode == status, result.stderr
    return result


def fluxo_json(*arguments):
    return json.loads(fluxo(*arguments, "--json").stdout)


def without_other_kinds(fields):
    kinds = ("parts", "segments", "backup_segments", "survive")
    return {name: value for name, value in fields.items() if name not in kinds or value}


def as_dict(message):
    """The message as `fluxo --json` prints it."""
    text = json_format.MessageToJson(
        message, including_default_value_fields=True, preserving_proto_field_name=True, indent=None
    )
    return json.loads(text, object_hook=without_other_kinds)


def merged(parts):
    whole = None
    for part in parts:
        whole = whole or type(part)()
        whole.MergeFrom(part)
    return whole


def call(daemon, name, **fields):
    answer = getattr(daemon.stub, name)(getattr(api, f"{name}Request")(**fields), timeout=PATIENCE)
    return answer if hasattr(answer, "ByteSize") else merged(answer)


def first_lines(command, count):
    variables = {**os.environ, "PYTHONPATH": BUILD / "python"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables) as process:
        lines = [process.stdout.readline() for _ in range(count)]
        process.kill()
    return lines


def fluxod_command(data_dir, *arguments):
    ports = ["--listen", "127.0.0.1:0", "--http-listen", "127.0.0.1:0"]
    for flag in set(arguments) & set(ports[::2]):
        del ports[ports.index(flag) : ports.index(flag) + 2]
    return [BUILD / "bin/fluxod", "--data-dir", data_dir, *ports, *arguments]


def failed_start(data_dir, *arguments):
    command = fluxod_command(data_dir, *arguments)
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    return result.returncode, result.stderr


class Daemon:
    """A fluxod on free loopback ports, with a stock gRPC client."""

    # The kinds of route that routing() and a Watcher ask for.
    understands = ()

    def __init__(self, directory, *arguments, launcher=()):
        directory.mkdir(exist_ok=True)
        self.launcher = launcher
        self.arguments = arguments
        self.data_dir = directory / "data"
        self.log = directory / "fluxod.log"
        self.start()

    def start(self):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*self.launcher, *fluxod_command(self.data_dir, *self.arguments)], stderr=log
            )

        def addresses():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"gRPC on (\S+), HTTP on (\S+),", self.log.read_text())

        self.address, self.http_address = wait_for(addresses).groups()
        self.channel = self.connect()
        self.stub = service_pb2_grpc.TrafficEngineeringStub(self.channel)

    def connect(self, *options):
        return grpc.insecure_channel(self.address, [*CHANNEL_OPTIONS, *options])

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == 0, self.log.read_text()
        finally:
            self.kill()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.channel.close()  # An idle client would have the daemon wait out its grace.
        self.stop()

    def peak_memory(self):
        return self.memory("VmHWM")

    def memory(self, field="VmRSS"):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(rf"{field}:\s*(\d+)", status)[1])

    def crash_and_restart(self):
        self.kill()
        self.start()

    def keep_addresses(self):
        """From now on it comes back where it was."""
        self.arguments += ("--listen", self.address, "--http-listen", self.http_address)

    def cli(self, *arguments, **options):
        return fluxo(*arguments, "--server", self.address, **options)

    def json(self, *arguments):
        return fluxo_json(*arguments, "--server", self.address)

    def load(self, network, **fields):
        request = {"network": network, "complete": True, **fields}
        part = json_format.ParseDict(request, api.ReplaceNetworkRequest())
        return self.stub.ReplaceNetwork(iter([part]), timeout=PATIENCE).commit

    def apply(self, *changes, **fields):
        request = json_format.ParseDict({"changes": list(changes), **fields}, api.ApplyRequest())
        return self.stub.Apply(request, timeout=PATIENCE).commit

    def set_policy(self, **update):
        request = json_format.ParseDict({"update": update}, api.SetPolicyRequest())
        return self.stub.SetPolicy(request, timeout=PATIENCE).commit

    def undo(self, **fields):
        return self.stub.Undo(api.UndoRequest(**fields), timeout=PATIENCE).commit

    def status(self):
        return self.stub.GetStatus(api.GetStatusRequest(), timeout=PATIENCE)

    def network(self):
        return as_dict(merged(self.stub.GetNetwork(api.GetNetworkRequest())).network)

    def routing(self):
        request = api.GetRoutingRequest(understands=self.understands)
        return as_dict(merged(self.stub.GetRouting(request)).routing)

    def settle(self):
        """Returns the routing once the background search has finished."""
        wait_for(lambda: self.status().settled)
        return self.routing()


class Watcher:
    """Keeps a table from a watch, as a controller would."""

    def __init__(self, daemon, channel=None, timeout=PATIENCE):
        self.timeout = timeout
        self.table = {}
        self.position = None
        self.snapshots = 0
        self.connect(daemon, channel)

    def connect(self, daemon, channel=None):
        stub = service_pb2_grpc.TrafficEngineeringStub(channel or daemon.channel)
        request = api.WatchRoutingRequest(
            resume_after=self.position, understands=daemon.understands
        )
        self.stream = stub.WatchRouting(request, timeout=self.timeout)

    def next(self):
        """Applies one update, and returns it."""
        update = api.WatchRoutingResponse()
        while not update.complete:
            update.MergeFrom(next(self.stream))
        if update.snapshot:
            self.table = {}
            self.snapshots += 1
        else:
            assert update.position.version == self.position.version + 1
        for demand in update.removed_demands:
            del self.table[demand]
        self.head = as_dict(update.routing)
        for entry in self.head["routes"] + self.head["unrouted"]:
            self.table[entry["demand"]] = entry
        self.position = update.position
        return update

    def routing(self):
        entries = self.table.values()
        routes = [entry for entry in entries if "arcs" in entry]
        unrouted = [entry for entry in entries if "reason" in entry]
        return {**self.head, "routes": routes, "unrouted": unrouted}

    def catch_up(self, routing):
        """Asserts that the table at the routing's version is that routing."""
        while self.position is None or self.position.version < int(routing["version"]):
            self.next()
        assert in_order(self.routing()) == in_order(routing)


def in_order(routing):
    lists = {
        name: sorted(routing[name], key=lambda entry: entry["demand"])
        for name in ("routes", "unrouted")
    }
    return {**routing, **lists}
