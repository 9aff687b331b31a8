"""PCEP's messages as a router writes and reads them. It shares no code with the connector."""

import struct
from dataclasses import dataclass, field
from ipaddress import IPv4Address

OPEN, KEEPALIVE, REQUEST, REPLY, NOTIFICATION, ERROR, CLOSE = range(1, 8)
REPORT, UPDATE, INITIATE = 10, 11, 12
HOPS, DEPTH, DELAY = 3, 11, 12


def words(*values):
    return b"".join(
        IPv4Address(value).packed if isinstance(value, str) else struct.pack("!I", value)
        for value in values
    )


def tlv(kind, value):
    return struct.pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def part(kind, body, required=True):
    return struct.pack("!BBH", kind, 0x10 | 2 * required, len(body) + 4) + body


def message(kind, *parts):
    body = b"".join(parts)
    return struct.pack("!BBH", 0x20, kind, len(body) + 4) + body


def open_message(depth=8, flags=5, standard=False, keepalive=30, dead=120):
    """`flags` has 1 for updates and 4 for creation, and is None for a stateless router."""
    tlvs = b"" if flags is None else tlv(16, words(flags))
    tlvs += tlv(34, words(1, 1 << 24) + tlv(26, words(depth or 0x100)))
    tlvs += tlv(35, struct.pack("!H", 6)) if standard else b""
    return message(OPEN, part(1, bytes([0x20, keepalive, dead, 1]) + tlvs))


def reference(kind, number):
    return part(kind, words(0, number) + tlv(28, words(1)))


def bandwidth(megabits):
    return part(5, struct.pack("!f", megabits * 1e6 / 8))


def bound(kind, value):
    return part(6, struct.pack("!HBBf", 0, 1, kind, value))


def groups(avoid=0, any_of=0, all_of=0):
    return part(9, words(avoid, any_of, all_of, 0x07070000))


def association(source, target, color):
    return part(40, words(0, 6 << 16 | 1, source) + tlv(31, words(color, target)))


@dataclass
class Lsp:
    name: bytes
    target: str
    labels: list
    delegated: bool = True
    up: bool = True
    color: int = None
    attributes: bytes = b""


def report(number, lsp, source, srp=0, removed=False):
    flags = lsp.delegated | 4 * removed | 8 | (2 if lsp.up else 4) << 4
    tlvs = tlv(18, words(source, 0, source, lsp.target)) + tlv(17, lsp.name)
    hops = b"".join(struct.pack("!BBHI", 36, 8, 9, label << 12) for label in lsp.labels)
    body = part(32, words(number << 12 | flags) + tlvs) + part(7, hops) + lsp.attributes
    return message(REPORT, reference(33, srp), body)


END_OF_LISTING = message(REPORT, part(32, words(0)), part(7, b""))


def request(number, source, target, *attributes):
    return message(REQUEST, reference(2, number), part(4, words(source, target)), *attributes)


def error(kind, value, srp):
    return message(ERROR, reference(33, srp), part(13, bytes([0, 0, kind, value])))


def tlvs_in(data):
    found = {}
    while data:
        kind, size = struct.unpack("!HH", data[:4])
        found[kind], data = data[4 : 4 + size], data[4 + size + -size % 4 :]
    return found


@dataclass
class Said:
    """One message of the PCE's."""

    kind: int
    raw: bytes
    parts: dict = field(default_factory=dict)

    def __post_init__(self):
        data = self.raw[4:]
        while data:
            size = int.from_bytes(data[2:4], "big")
            assert data[0] not in self.parts or data[0] == 6, "FRR aborts on two paths at once"
            self.parts[data[0]], data = data[4:size], data[size:]

    def word(self, kind, place):
        return int.from_bytes(self.parts[kind][4 * place : 4 * place + 4], "big")

    @property
    def number(self):
        """Of its SRP or RP object."""
        return self.word(33 if 33 in self.parts else 2, 1)

    @property
    def lsp(self):
        return self.word(32, 0) >> 12

    @property
    def labels(self):
        return [sid >> 12 for _, sid in struct.iter_unpack("!II", self.parts[7])]

    @property
    def action(self):
        if self.kind == INITIATE:
            return "remove" if self.word(33, 0) & 1 else "claim" if self.lsp else "create"
        return {UPDATE: "update", REPLY: "reply"}.get(self.kind)

    @property
    def created(self):
        color = tlvs_in(self.parts[40][12:])[31] if 40 in self.parts else self.parts[34][8:]
        name, target = tlvs_in(self.parts[32][4:])[17], str(IPv4Address(self.word(4, 1)))
        return Lsp(name, target, self.labels, color=int.from_bytes(color[:4], "big"))

    @property
    def code(self):
        """An error's type and value, or the reason for a close."""
        return tuple(self.parts[13][2:4]) if self.kind == ERROR else self.parts[15][3]


def sample_session():
    """All kinds of message, for the fuzzer to start from."""
    source, target = "192.0.2.1", "192.0.2.3"
    limits = bandwidth(5) + bound(HOPS, 3) + bound(DELAY, 900) + groups(1, 2, 4)
    theirs = Lsp(b"gold", target, [16003], attributes=limits + association(source, target, 7))
    ours = Lsp(b"fluxo-1-192.0.2.3", target, [16003], attributes=part(34, words(9, 65540, 1)))
    messages = [open_message(standard=True), message(KEEPALIVE), report(1, theirs, source)]
    messages += [END_OF_LISTING, report(2, ours, source, 1), error(24, 1, 2)]
    messages += [request(1, source, target, limits), report(2, ours, source, 3, removed=True)]
    messages += [message(NOTIFICATION, part(12, words(0x101)), reference(2, 1))]
    return b"".join([*messages, message(CLOSE, part(15, words(1)))])
