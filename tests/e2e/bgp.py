"""Writes BGP-LS messages. Router N is called rN, and has the router id 10.255.0.N."""

import struct
from ipaddress import ip_address

AS = 65000
OPEN, UPDATE, NOTIFICATION, KEEPALIVE = 1, 2, 3, 4
LEVEL_1, LEVEL_2, OSPF, OSPF3, EGRESS = 1, 2, 3, 6, 7
FAMILY = bytes.fromhex("400447")
LINK_STATE = bytes.fromhex("0104 4004 0047")
GRACEFUL_RESTART = bytes.fromhex("4002 0000")


def number(value, size=4):
    return value.to_bytes(size, "big")


def ip(text):
    return ip_address(text).packed


def tlv(kind, *parts):
    value = b"".join(parts)
    return struct.pack("!HH", kind, len(value)) + value


def message(kind, body=b""):
    return b"\xff" * 16 + struct.pack("!HB", 19 + len(body), kind) + body


def open_message(asn=AS, hold=90, identifier="192.0.2.1", offers=LINK_STATE, version=4, kind=2):
    offers += b"\x41\x04" + number(asn)
    head = struct.pack("!BHH", version, asn if asn < 65536 else 23456, hold) + ip(identifier)
    return message(OPEN, head + bytes([len(offers) + 2, kind, len(offers)]) + offers)


def path_attribute(kind, value, flags=0x90):
    return struct.pack("!BBH", flags, kind, len(value)) + value


def update(*attributes):
    return message(UPDATE, tlv(0, *attributes))


def reach(*nlris):
    return path_attribute(14, FAMILY + b"\x04" + ip("192.0.2.1") + b"\0" + b"".join(nlris))


def announce(nlri, values):
    usual = bytes.fromhex("40010100 400200 40050400000064")
    return update(reach(nlri), usual, path_attribute(29, values) if values else b"")


def table(routes):
    return b"".join(announce(*route) for route in routes)


def withdraw(routes):
    return update(path_attribute(15, FAMILY + b"".join(nlri for nlri, _ in routes)))


END_OF_RIB = withdraw([])


def sid(kind, flags, label=None, index=None, neighbour=b"", algorithm=0):
    value = number(index) if label is None else number(label, 3)
    return tlv(kind, bytes([flags, algorithm, 0, 0]), neighbour, value)


def speed(megabits):
    return tlv(1089, struct.pack("!f", megabits * 125_000))


def metric(value):
    return tlv(1095, number(value, 3))


def label_ranges(*ranges):
    return tlv(1034, b"\x80\0", *(number(n, 3) + tlv(1161, number(at, 3)) for at, n in ranges))


class Igp:
    """Makes routes: pairs of an NLRI and its attribute's TLVs. A LAN is a pair (router, number)."""

    def __init__(self, protocol=LEVEL_2, area=0):
        self.protocol = protocol
        self.ospf = protocol in (OSPF, OSPF3)
        self.area = tlv(514, number(area)) if self.ospf else b""

    def id(self, node):
        if isinstance(node, tuple):
            return self.id(node[0]) + number(node[1], 4 if self.ospf else 1)
        return ip(f"10.255.0.{node}") if self.ospf else number(node, 6)

    def nlri(self, kind, ends, *descriptors):
        nodes = [
            tlv(256 + i, tlv(512, number(AS)), self.area, tlv(515, self.id(end)))
            for i, end in enumerate(ends)
        ]
        return tlv(kind, bytes([self.protocol]), bytes(8), *nodes, *descriptors)

    def node(self, router, *values):
        """Here and below, `values` come after the usual ones, and so replace them."""
        usual = tlv(1026, b"r%d" % router) + tlv(1028, ip(f"10.255.0.{router}"))
        return self.nlri(1, [router]), usual + label_ranges((16000, 8000)) + b"".join(values)

    def prefix(self, router, address, *values, length=32):
        descriptor = tlv(265, bytes([length]), ip(address)[: (length + 7) // 8])
        return self.nlri(3, [router], descriptor), b"".join(values)

    def half(self, a, b, *values, by=None):
        """By default, a's interface to b has the address 10.LOWER.HIGHER.a."""
        if by is None:
            subnet = f"10.{min(a, b)}.{max(a, b)}"
            by = tlv(259, ip(f"{subnet}.{a}")) + tlv(260, ip(f"{subnet}.{b}"))
        return self.nlri(2, [a, b], by), speed(1000) + metric(10) + b"".join(values)

    def link(self, a, b, *values):
        return [self.half(a, b, *values), self.half(b, a, *values)]

    def ring(self, size=4):
        routers = range(1, size + 1)
        links = [half for n in routers for half in self.link(n, n % size + 1)]
        return [self.node(n) for n in routers] + links
