"""Scripted routers for the PCEP connector, and a small network for them."""

import contextlib
import socket
import threading

import pcep_wire as wire
from connectors import Connector
from programs import PATIENCE, merged, wait_for

# programs has put the package on the path.
from fluxo.v1.installation_pb2 import GetInstallationsRequest


class Pce(Connector):
    """It comes back on the port that it first had."""

    def __init__(self, daemon, *flags, install=True):
        super().__init__(
            "pcep", daemon, *["--install"] * install, *flags, "--listen", "127.0.0.1:0"
        )
        self.line[self.line.index("--listen") + 1] = address = self.wait_for_log(r"PCEP on (\S+)")[
            1
        ]
        self.port = int(address.rpartition(":")[2])

    def changes(self):
        return self.metric("fluxo_connect_pcep_changes_total")


class Router:
    """A PCC on a loopback address, which is its router id. It keeps its paths between sessions.

    It does as it is told, unless `on_change` is set to another function of the message.
    """

    def __init__(self, router_id, **capabilities):
        self.id = router_id
        self.capabilities = capabilities
        self.lsps = {}
        self.last_number = 0
        self.heard = []
        self.on_change = self.obey
        self.lock = threading.RLock()
        self.socket = None

    def dial(self, pce, source=None):
        """Opens no session."""
        self.heard = []
        self.ended = False
        address = ("127.0.0.1", pce.port)
        self.socket = socket.create_connection(address, PATIENCE, (source or self.id, 0))
        self.socket.settimeout(None)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.reader = threading.Thread(target=self.read, daemon=True)
        self.reader.start()
        return self

    def connect(self, pce, source=None):
        self.hang_up()
        self.dial(pce, source)
        self.send(wire.open_message(**self.capabilities), wire.message(wire.KEEPALIVE))
        if self.capabilities.get("flags", 5) is not None:
            with self.lock:
                listing = [wire.report(number, lsp, self.id) for number, lsp in self.lsps.items()]
                self.send(*listing, wire.END_OF_LISTING)
        return self

    def hang_up(self):
        if self.socket:
            with contextlib.suppress(OSError):
                self.socket.shutdown(socket.SHUT_RDWR)
            self.reader.join()
            self.socket.close()
            self.socket = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.hang_up()

    def send(self, *messages):
        with self.lock, contextlib.suppress(ConnectionError):
            self.socket.sendall(b"".join(messages))

    def read(self):
        with self.socket.makefile("rb") as stream, contextlib.suppress(ConnectionError):
            while header := stream.read(4):
                raw = header + stream.read(int.from_bytes(header[2:], "big") - 4)
                said = wire.Said(header[1], raw)
                with self.lock:
                    if said.kind in (wire.INITIATE, wire.UPDATE):
                        self.on_change(said)
                    self.heard.append(said)
        self.ended = True

    def add(self, lsp, srp=0):
        """Returns its number. It is reported if there is a session."""
        with self.lock:
            self.last_number += 1
            self.lsps[self.last_number] = lsp
            self.report(self.last_number, srp)
            return self.last_number

    def report(self, number, srp=0, removed=False):
        with self.lock:
            lsp = self.lsps.pop(number) if removed else self.lsps[number]
            if self.socket:
                self.send(wire.report(number, lsp, self.id, srp, removed))

    def obey(self, said):
        if said.action == "create":
            self.add(said.created, said.number)
            return
        if said.action == "update":
            self.lsps[said.lsp].labels = said.labels
        self.lsps[said.lsp].delegated = True
        self.report(said.lsp, said.number, removed=said.action == "remove")

    def ignore(self, _):
        pass

    def paths(self):
        with self.lock:
            return {lsp.name.decode(errors="replace"): lsp.labels for lsp in self.lsps.values()}

    def actions(self):
        return [said.action for said in self.heard if said.action]

    def told(self, kind, count=1):
        """Waits for so many messages of the kind, and returns the last."""
        return wait_for(lambda: [said for said in self.heard if said.kind == kind][count - 1 :])[0]

    def farewell(self):
        """Waits for the end of the connection, and returns the last message's kind and code."""
        wait_for(lambda: self.ended)
        return self.heard[-1].kind, self.heard[-1].code


A, B, C, D, E = (f"127.0.1.{number}" for number in range(1, 6))
VIA_C = [16003, 16004]
VIA_E = [16005, 16004]
POLICY = f"fluxo-100-{D}"


def diamond(*demands):
    """The IGP goes from A to D by B. By C it costs more, and by E more still.

    A - B - D
    A - C - D
    A - E - D
    """
    nodes = [
        {"id": name, "router_id": f"127.0.1.{number}", "node_sid": 16000 + number}
        for number, name in enumerate("ABCDE", 1)
    ]
    arcs = []
    for group, (middle, cost) in enumerate((("B", 10), ("C", 12), ("E", 14))):
        for source, target in (("A", middle), (middle, "A"), (middle, "D"), ("D", middle)):
            arcs.append(
                {
                    "id": source + target,
                    "source": source,
                    "target": target,
                    "capacity": 100,
                    "cost": cost,
                    "delay_ms": 30 / cost,
                    "tags": [f"admin-group-{group}"],
                    "adjacency_sid": 24000 + len(arcs),
                }
            )
    return {"nodes": nodes, "arcs": arcs, "demands": list(demands)}


def demand(name="x", avoid="B", source="A", target="D", volume=1, **fields):
    ends = {"source": source, "target": target}
    return {"id": name, **ends, "volume": volume, "avoid_nodes": list(avoid), **fields}


def avoiding(nodes, name="x"):
    return {"set_demand": {"id": name, "avoid_nodes": {"names": list(nodes)}}}


def load(daemon, network):
    daemon.understands = ["ROUTE_KIND_SPLIT", "ROUTE_KIND_SEGMENTS"]
    daemon.set_policy(
        forwarding="FORWARDING_SEGMENTS", objective="OBJECTIVE_COST", flap_hold_seconds=0
    )
    daemon.load(network)


def installations(daemon):
    answer = merged(daemon.stub.GetInstallations(GetInstallationsRequest(), timeout=PATIENCE))
    return {installation.demand: installation for installation in answer.installations}


def state_of(installation):
    """Such as "active" or "planned: no_sid"."""
    fields = installation.DESCRIPTOR.fields_by_name
    names = [
        fields[name].enum_type.values_by_number[number].name.split("_", 2)[2].lower()
        for name in ("state", "cause")
        if (number := getattr(installation, name))
    ]
    return ": ".join(names)


def wait_for_states(daemon, **states):
    """Waits until the daemon lists these demands alone, in these states, and returns the list."""
    found = {}

    def reached():
        found.clear()
        found.update(installations(daemon))
        return {name: state_of(one) for name, one in found.items()} == states

    try:
        wait_for(reached)
    except AssertionError:
        assert {name: state_of(one) for name, one in found.items()} == states
    return found
