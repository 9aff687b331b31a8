"""Writes TE databases as FRR prints them."""

import json
import struct

TEN_GIGABIT = 1.25e9


def as_float32(value):
    return struct.unpack("f", struct.pack("f", value))[0]


def router(letter, **fields):
    """A field that is None is left out."""
    vertex = {"vertex-id": ord(letter), "name": letter, "router-id": f"192.0.2.{ord(letter)}"}
    return with_fields(vertex, fields)


def with_fields(element, fields):
    element = element | {key.replace("_", "-"): value for key, value in fields.items()}
    return {key: value for key, value in element.items() if value is not None}


def address(ends):
    """That of the first router's interface to the second."""
    low, high = sorted(map(ord, ends))
    return f"10.{low}.{high}.{ord(ends[0])}"


def edge(ends, metric=10, far=True, **attributes):
    usual = {
        "local-address": address(ends),
        "remote-address": address(ends[::-1]),
        "max-link-bandwidth": TEN_GIGABIT,
    }
    return {
        "local-vertex-id": ord(ends[0]),
        **({"remote-vertex-id": ord(ends[1])} if far else {}),
        "metric": metric,
        "edge-attributes": with_fields(usual, attributes),
    }


def link(ends, metric=10, **attributes):
    return [edge(ends, metric, **attributes), edge(ends[::-1], metric, **attributes)]


def links(names):
    return [one for ends in names.split() for one in link(ends)]


def with_sids(edge, *sids):
    """Each is a label and its flags."""
    return edge | {"segment-routing": [{"adj-sid": sid, "flags": hex(bits)} for sid, bits in sids]}


def sr_router(letter, first_label=16000, size=8000, msd=8, **fields):
    block = {"srgb-lower": first_label, "srgb-size": size, "msd": msd}
    return router(letter, segment_routing=block, **fields)


def prefix_sid(letter, index, prefix=None, flags=0x40, algo=0):
    """A subnet, by default of the router's id. The usual flag is IS-IS's for a node's own SID."""
    sid = {"pref-sid": index, "algo": algo, "flags": hex(flags)}
    return letter, prefix or f"192.0.2.{ord(letter)}/32", {"segment-routing": sid}


def dump(edges, *routers, subnets=(), protocol="ISIS"):
    """`routers` take the place of the usual ones. A subnet is a router's letter and a prefix."""
    keys = {one.get(f"{end}-vertex-id") for one in edges for end in ("local", "remote")} - {None}
    vertices = {key: router(chr(key)) for key in sorted(keys)}
    vertices.update({vertex["vertex-id"]: vertex for vertex in routers})
    ted = {
        "name": protocol,
        "vertices": list(vertices.values()),
        "edges": edges,
        "subnets": [
            dict(*more, **{"vertex-id": ord(owner), "subnet-id": prefix})
            for owner, prefix, *more in subnets
        ],
    }
    return json.dumps({"ted": ted}, indent=1)
