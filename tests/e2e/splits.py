"""Split routes, put in place by hand."""

import json

from google.protobuf import json_format
from networks import diamond
from programs import PATIENCE, api, as_dict

SPLIT = ["ROUTE_KIND_SPLIT"]


def split(demand, shares):
    """`shares` has each path's, by its arcs with spaces between them."""
    parts = [{"share": share, "arcs": arcs.split()} for arcs, share in shares.items()]
    return {"demand": demand, "arcs": [], "backup_arcs": [], "parts": parts}


def whole(demand, arcs):
    return {"demand": demand, "arcs": arcs.split(), "backup_arcs": []}


def restore(daemon, network, *routes, **policy):
    """The routes stay until the next write. Returns the routing."""
    backup = {
        "format": 2,
        "policy": {**as_dict(daemon.status().policy), **policy},
        "network": network,
        "routing": {"routes": list(routes)},
    }
    part = json_format.ParseDict({"backup": backup, "complete": True}, api.RestoreBackupRequest())
    daemon.stub.RestoreBackup(iter([part]), timeout=PATIENCE)
    daemon.understands = SPLIT
    return daemon.settle()


def split_diamond(daemon):
    """d1 is too large for either side of the diamond, and d2 is small."""
    d1 = split("d1", {"AB BD": 0.5625, "AC CD": 0.4375})
    return restore(daemon, diamond(16, 1), d1, whole("d2", "AB BD"), max_paths=2)


def backup_of(daemon):
    return json.loads(daemon.cli("backup", "-").stdout)
