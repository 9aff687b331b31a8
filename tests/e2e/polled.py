"""An frr connector that polls a file."""

from connectors import Connector
from programs import wait_for

CHECKS = "fluxo_connect_topology_checks_total"
POLLS = "fluxo_connect_frr_polls_total"


class Polled(Connector):
    def __init__(self, daemon, folder, text, *flags):
        self.file = folder / "database.txt"
        self.write(text)
        super().__init__("frr", daemon, "--command", f"cat {self.file}", "--interval", 0.02, *flags)

    def write(self, text):
        (draft := self.file.with_suffix(".new")).write_text(text)
        draft.replace(self.file)

    def wait_for_more(self, metric, count=2, **labels):
        """The first may have begun before now."""
        enough = self.metric(metric, **labels) + count
        wait_for(lambda: self.metric(metric, **labels) >= enough)

    def show(self, text=None):
        """Returns once the daemon has been compared with it."""
        if text is not None:
            self.write(text)
        self.wait_for_more(POLLS)
        self.wait_for_more(CHECKS)
        return self

    def trouble(self):
        status, body = self.get("/readyz")
        return "" if status == 200 else body


def arcs_of(daemon):
    """By their ends, as in AB."""
    return {arc["source"] + arc["target"]: arc for arc in daemon.network()["arcs"]}


def nodes_of(daemon):
    return {node["id"]: node for node in daemon.network()["nodes"]}


def down(daemon):
    """The nodes and the arcs that are."""
    elements = nodes_of(daemon) | arcs_of(daemon)
    return " ".join(sorted(name for name, element in elements.items() if element["down"]))
