"""FRR routers under Fluxo: the daemon, Prometheus and three connectors, beside a FrrNetwork.

All of them run in the controller's namespace, on their usual ports.
"""

import contextlib
import json
import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from frr_config import CONTROLLER
from frr_network import FrrNetwork, run, wait_until

PROMETHEUS = "127.0.0.1:9090"
COLLECTOR_PORT = 9100
HTTP_PORTS = {"fluxod": 9740, "pcep": 9741, "frr": 9743, "traffic": 9744}
SERIES = "traffic_bits_per_second"


class ClosedLoop:
    """`programs` is the folder with Fluxo's three programs. Removing the network stops them.

    The first router's database gives the topology. A file that is served over HTTP stands in for a
    flow collector.
    """

    def __init__(self, network: FrrNetwork, programs: Path) -> None:
        self.network = network
        self.programs = programs
        self.folder = network.folder / "controller"
        self.children: dict[str, subprocess.Popen[bytes]] = {}

    def command(self, name: str) -> list[str]:
        folder = self.folder
        connect = str(self.programs / "fluxo-connect")
        queries = (self.network.show_database, "show isis database detail")
        poll = shlex.join(self.network.vtysh_command(next(iter(self.network.routers)), *queries))
        return {
            "fluxod": [str(self.programs / "fluxod"), f"--data-dir={folder}/data"],
            "pcep": [connect, "pcep", f"--listen={CONTROLLER}:4189", "--install"],
            "frr": [connect, "frr", "--command", poll, "--interval=0.5"],
            "traffic": [connect, "prometheus", f"--url=http://{PROMETHEUS}", f"--query={SERIES}"]
            + ["--unit=bit/s", "--interval=0.5", "--add-demands"],
            "collector": [sys.executable, "-m", "http.server", "--bind=127.0.0.1"]
            + [f"--directory={folder}/collector", str(COLLECTOR_PORT)],
            "prometheus": ["prometheus", f"--config.file={folder}/prometheus.yml"]
            + [f"--storage.tsdb.path={folder}/tsdb", f"--web.listen-address={PROMETHEUS}"],
        }[name]

    def start(self, *policy: str) -> None:
        """Returns once the daemon has every link. `policy` are flags of `fluxo policy set`."""
        (self.folder / "collector").mkdir(parents=True)
        self.set_traffic({})
        ports = {"collector": COLLECTOR_PORT, **HTTP_PORTS}
        jobs = [
            {"job_name": name, "static_configs": [{"targets": [f"127.0.0.1:{port}"]}]}
            for name, port in ports.items()
        ]
        config = {"global": {"scrape_interval": "500ms"}, "scrape_configs": jobs}
        (self.folder / "prometheus.yml").write_text(json.dumps(config))
        for name in ("collector", "prometheus", "fluxod"):
            self.start_program(name)
        self.fluxo("policy", "set", *policy)
        self.network.wait_until_converged()
        for name in ("frr", "traffic"):
            self.start_program(name)
        arcs = 2 * len(self.network.links)
        wait_until(lambda: self.ask("status")["arcs"] == arcs, "the topology to arrive")
        # A pathd that has found no PCE waits ever longer between its tries, so each starts afresh.
        for router in self.network.pathd:
            self.network.kill_daemon(router, "pathd")
        self.start_program("pcep")
        for router in self.network.pathd:
            self.network.start_daemon(router, "pathd")

    def start_program(self, name: str) -> None:
        with (self.folder / f"{name}.log").open("w") as log:
            child = self.children[name] = subprocess.Popen(
                [*self.network.prefix(), *self.command(name)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=local_environment(),
                start_new_session=True,
            )

        def ready() -> bool:
            if child.poll() is not None:
                raise RuntimeError(f"{name} did not start: {self.log(name)}")
            return name not in HTTP_PORTS or " is ready" in self.log(name)

        wait_until(ready, f"{name} to start")

    def kill_program(self, name: str) -> None:
        """As `kill -9` does."""
        self.children[name].send_signal(signal.SIGKILL)
        self.children.pop(name).wait()

    def log(self, name: str) -> str:
        return (self.folder / f"{name}.log").read_text()

    def fluxo_command(self, *arguments: str) -> list[str]:
        unset = [f"--unset={name}" for name in os.environ.keys() - local_environment().keys()]
        return [*self.network.prefix(), "env", *unset, str(self.programs / "fluxo"), *arguments]

    def fluxo(self, *arguments: str) -> str:
        return run(*self.fluxo_command(*arguments))

    def ask(self, *arguments: str) -> Any:
        return json.loads(self.fluxo(*arguments, "--json"))

    def set_traffic(self, megabits: Mapping[tuple[str, str], float]) -> None:
        """By source and target. Other pairs keep what they have."""
        page = self.folder / "collector/metrics"
        series = {}
        with contextlib.suppress(FileNotFoundError):
            series = dict(line.split() for line in page.read_text().splitlines())
        for (source, target), volume in megabits.items():
            series[f'{SERIES}{{source="{source}",target="{target}"}}'] = str(volume * 1e6)
        draft = page.with_suffix(".new")
        draft.write_text("".join(f"{name} {value}\n" for name, value in series.items()))
        draft.replace(page)

    def installed(self) -> dict[str, Any]:
        """What the daemon has been told of each demand's policy."""
        return {one["demand"]: one for one in self.ask("installed")["installations"]}

    def is_in_step(self) -> bool:
        """Whether the routing has settled, and the routers report its policies and no others."""
        status = self.ask("status")
        counts = status.get("installations", {})
        return bool(
            status["settled"]
            and counts
            and counts["accepted"] + counts["active"] >= status["summary"].get("steered_demands", 0)
            and counts["planned"] + counts["pending"] + counts["refused"] == 0
        )


def local_environment() -> dict[str, str]:
    """Without what would send a program to another daemon, or through a proxy."""
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("FLUXO_") and not name.lower().endswith("_proxy")
    }
