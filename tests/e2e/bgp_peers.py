"""The peers of `fluxo-connect bgp-ls`, all on loopback: a scripted one, and GoBGP."""

import contextlib
import json
import socket
import struct
import subprocess

import bgp
from connectors import Connector
from programs import PATIENCE, free_address, wait_for

TCP_MD5SIG = 14


class Session:
    """One TCP connection, which a test speaks BGP on."""

    def __init__(self, connection):
        self.connection = connection
        self.connection.settimeout(PATIENCE)
        self.stream = connection.makefile("rb")
        self.received = []

    def send(self, *messages):
        self.connection.sendall(b"".join(messages))

    def receive(self):
        """Returns the next message's type and body, or None at the end."""
        if not (header := self.stream.read(19)):
            return None
        body = self.stream.read(int.from_bytes(header[16:18], "big") - 19)
        self.received.append(header + body)
        return header[18], body

    def establish(self, **fields):
        self.send(bgp.open_message(**fields), bgp.message(bgp.KEEPALIVE))
        assert [self.receive()[0], self.receive()[0]] == [bgp.OPEN, bgp.KEEPALIVE]
        return self

    def notification(self):
        """Returns the code, the subcode and the data of the one that ends the session."""
        messages = list(iter(self.receive, None))
        assert bgp.UPDATE not in dict(messages)
        kind, body = messages[-1]
        assert kind == bgp.NOTIFICATION
        return body[0], body[1], body[2:]

    def close(self):
        self.stream.close()
        self.connection.close()


class Router:
    """Listens for the connector."""

    def __init__(self):
        self.server = socket.create_server(("127.0.0.1", 0))
        self.server.settimeout(PATIENCE)
        self.address = f"127.0.0.1:{self.server.getsockname()[1]}"
        self.sessions = []

    def require_md5(self, key):
        peer = struct.pack("HH4s120x", socket.AF_INET, 0, bgp.ip("127.0.0.1"))
        option = peer + struct.pack("BBHi80s", 0, 0, len(key), 0, key)
        self.server.setsockopt(socket.IPPROTO_TCP, TCP_MD5SIG, option)

    def accept(self):
        self.sessions.append(Session(self.server.accept()[0]))
        return self.sessions[-1]

    def give(self, routes):
        """Returns the next session, once it has sent a whole table on it."""
        session = self.accept().establish()
        session.send(bgp.table(routes), bgp.END_OF_RIB)
        return session

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for session in self.sessions:
            session.close()
        self.server.close()


def speaker(daemon, routers, *flags):
    peers = [part for router in routers for part in ("--peer", router.address)]
    own_as = () if "--as" in flags else ("--as", bgp.AS)
    return Connector("bgp-ls", daemon, *peers, *own_as, *flags)


def count(connector, name, router):
    return connector.metric(f"fluxo_connect_bgp_{name}", peer=router.address)


def arcs(daemon):
    """Those that are up, by their ids."""
    return {arc["id"]: arc for arc in daemon.network()["arcs"] if not arc["down"]}


def hops(daemon):
    """Such as {"r1>r2"}."""
    return {name.partition("@")[0] for name in arcs(daemon)}


class Reflector:
    """GoBGP, which reflects between its clients at these addresses."""

    def __init__(self, folder, clients):
        self.address = free_address()
        self.api = f"unix://{folder}/api"
        own = {"as": bgp.AS, "router-id": "192.0.2.9", "local-address-list": ["127.0.0.1"]}
        neighbors = [
            {
                "config": {"neighbor-address": client, "peer-as": bgp.AS},
                "transport": {"config": {"passive-mode": True}},
                "graceful-restart": {"config": {"enabled": True}},
                "route-reflector": {"config": {"route-reflector-client": True}},
                "afi-safis": [{"config": {"afi-safi-name": "ls"}}],
            }
            for client in clients
        ]
        own["port"] = self.port = int(self.address.partition(":")[2])
        config = folder / "gobgpd.json"
        config.write_text(json.dumps({"global": {"config": own}, "neighbors": neighbors}))
        flags = ["-t", "json", "-f", config, "--api-hosts", self.api, "--pprof-disable"]
        self.process = subprocess.Popen(["gobgpd", *flags])

    def session(self, source):
        """An established one from that address. GoBGP turns clients away while it starts."""

        def attempt():
            assert self.process.poll() is None
            with contextlib.suppress(ConnectionError):
                server = ("127.0.0.1", self.port)
                session = Session(socket.create_connection(server, source_address=(source, 0)))
                if session.stream.peek(1):
                    return session.establish(identifier=source)
                session.close()

        return wait_for(attempt)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
