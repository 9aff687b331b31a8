"""Writes the inputs that fuzz_bgp_ls starts from into a folder."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
import bgp  # noqa: E402
from bgp import Igp, ip, number, sid, tlv  # noqa: E402

STREAM, UPDATE, ROUTE, COMPLETE, LOSE, DROP_STALE = range(6)


def record(action, data=b"", peer=0):
    return bytes([2 * action + peer]) + number(len(data), 2) + data


def records(routes, peer=0):
    return b"".join(record(ROUTE, nlri + values, peer) for nlri, values in routes)


def seeds():
    yield record(STREAM, bgp.open_message(asn=1) + bgp.message(bgp.KEEPALIVE) + bgp.END_OF_RIB)
    yield record(STREAM, bgp.message(bgp.NOTIFICATION, b"\6\2\3bye"))
    groups = tlv(1088, number(5)) + tlv(1173, number(5), number(1)) + tlv(1096, number(7))
    delays = tlv(1114, number(900)) + tlv(1115, number(800), number(950))
    for igp in (Igp(), Igp(bgp.OSPF), Igp(bgp.OSPF3, area=1)):
        yield records(
            [
                igp.node(1, tlv(266, b"\1\x08"), tlv(1024, b"\x80"), tlv(1029, ip("2001:db8::1"))),
                igp.prefix(1, "10.255.0.1", sid(1158, 0x40, index=1), tlv(1170, b"\x40")),
                igp.half(1, 2, groups, delays, tlv(267, b"\1\4"), sid(1099, 0x20, label=24000)),
                igp.half(2, 1, tlv(1122, b"\4\0\0\0\x40\0\0\0", tlv(1092, number(3)))),
            ]
        )
        lan = []
        for own, other in ((1, 2), (2, 1)):
            to_other = sid(1100, 0x20, label=24000, neighbour=igp.id(other))
            lan += [igp.half(own, (1, 9), to_other, by=tlv(258, number(own), number(0)))]
            lan += [igp.half((1, 9), own, by=b"")]
        yield records(lan)
    link = Igp().link(1, 2)
    ipv6 = tlv(261, ip("2001:db8::1")) + tlv(262, ip("2001:db8::2")) + tlv(263, number(2, 2))
    yield b"".join(
        [
            records([*link, Igp().half(1, 2, by=ipv6)]) + record(COMPLETE) + record(LOSE),
            records(link[:1], peer=1) + record(COMPLETE, peer=1),
            record(UPDATE, bgp.withdraw(link[1:])[19:], peer=1) + record(DROP_STALE),
        ]
    )


for place, seed in enumerate(seeds()):
    Path(sys.argv[1], f"seed-{place}").write_bytes(seed)
