"""Plays a connector that reports what its routers have, and reads what the daemon makes of it."""

import itertools

from google.protobuf import json_format
from programs import PATIENCE, as_dict, merged
from segments import kite, start

from fluxo.v1 import installation_pb2  # isort: skip (programs puts it on the path)


def pinned_kite(daemon, *names):
    """Each of these demands is steered through E by its pin. Demand "plain" follows the IGP."""
    network = kite()
    ends = {"source": "A", "target": "D", "volume": 0.001}
    network["demands"] = [{"id": name, **ends, "pinned_arcs": ["AE", "ED"]} for name in names]
    network["demands"].append({"id": "plain", **ends})
    return start(daemon, network)


def claim(demand, state, cause="unspecified", way="E D", **fields):
    """`way` is spelt as by segments.spelt()."""
    return {
        "demand": demand,
        "state": f"INSTALL_STATE_{state.upper()}",
        "cause": f"INSTALL_CAUSE_{cause.upper()}",
        "segments": [{"node" if len(step) == 1 else "arc": step} for step in way.split()],
        **fields,
    }


class Reporter:
    numbers = itertools.count()

    def __init__(self, daemon, name="pce", **connector):
        self.daemon = daemon
        self.connector = {"name": name, "installs": True, "lease_seconds": 3600, **connector}
        self.series, self.sequence = "none yet", 0

    def send(self, claims=(), **fields):
        """Returns whether the daemon has taken it."""
        head = {"connector": self.connector, "series": self.series, "sequence": self.sequence}
        request = json_format.ParseDict(
            {**head, "installations": list(claims), **fields},
            installation_pb2.ReportInstallationsRequest(),
        )
        answer = self.daemon.stub.ReportInstallations(request, timeout=PATIENCE)
        self.sequence = request.sequence + 1
        return not answer.needs_snapshot

    def snapshot(self, *claims, complete=True):
        self.series, self.sequence = f"series {next(self.numbers)}", 0
        assert self.send(claims, complete=complete)

    def update(self, *claims, **fields):
        assert self.send(claims, **fields)

    def fall_silent(self):
        """Its lease runs out in a second."""
        self.update(connector={**self.connector, "lease_seconds": 1})


def installations(daemon, *states):
    request = installation_pb2.GetInstallationsRequest(states=states)
    return merged(daemon.stub.GetInstallations(request, timeout=PATIENCE))


def short(name):
    return name.split("_", 2)[2].lower().replace("unspecified", "")


def verdicts(daemon):
    """Such as {"d1": "planned no_sid"}. It checks that the summary counts just these."""
    answer = as_dict(installations(daemon))
    found = [(short(one["state"]), short(one["cause"])) for one in answer["installations"]]
    states, causes = [state for state, _ in found], [cause for _, cause in found if cause]
    if summary := answer.get("summary"):
        for state in ("planned", "pending", "accepted", "active", "refused"):
            assert summary[state] == states.count(state)
        counted = {short(one["cause"]): one["demands"] for one in summary["causes"]}
        assert counted == {cause: causes.count(cause) for cause in causes}
    names = [one["demand"] for one in answer["installations"]]
    assert len(set(names)) == len(names)
    return {name: " ".join(words).strip() for name, words in zip(names, found)}
