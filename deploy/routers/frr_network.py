"""Real FRR routers in network namespaces of their own. It needs root, frr and iproute2.

    with FrrNetwork([Link("a", "b"), Link("b", "c", metric=20)]) as network:
        network.wait_until_converged()
        print(network.vtysh("a", "show isis neighbor"))

One more namespace is the controller's. Each router reaches CONTROLLER there from its router id,
over a link of its own that the IGP does not know. The host's own network is never touched.
"""

import contextlib
import ctypes
import json
import os
import secrets
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from frr_config import CONTROLLER, Link, Port, Router, igp_config, pathd_config, plan, zebra_config

PROGRAMS = Path("/usr/lib/frr")
NAMESPACES = Path("/run/netns")
# Seconds. Only a fault takes this long, even on a busy machine.
PATIENCE = 120
# Seconds. An IGP converges in about three, so one that has not by then is stuck.
STUCK = 30
CLONE_NEWNET = 0x40000000
# Gives a daemon its router's name and folder, and keeps its other files off the host.
ISOLATED = """
echo "$1" >/proc/sys/kernel/hostname && mount --bind "$2" /run/frr &&
mount -t tmpfs none /var/tmp && shift 2 && exec "$@"
"""


def run(*command: str | Path, script: str | None = None) -> str:
    done = subprocess.run(command, input=script, capture_output=True, text=True, timeout=PATIENCE)
    if done.returncode != 0:
        words = " ".join(map(str, command))
        raise RuntimeError(f"`{words}` failed: {(done.stderr or done.stdout).strip()}")
    return done.stdout


def comes_true(condition: Callable[[], object], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def wait_until(condition: Callable[[], object], what: str) -> None:
    if not comes_true(condition, PATIENCE):
        raise TimeoutError(f"waited {PATIENCE} s for {what}")


def why_unavailable() -> str | None:
    """Why routers cannot run on this machine, or None if they can."""
    if not (PROGRAMS / "zebra").exists() or not shutil.which("ip"):
        return "frr and iproute2 are not both installed"
    try:
        run("unshare", "--net", "--uts", "--mount", "ip", "link", "add", "type", "veth")
    except RuntimeError as error:
        return f"network namespaces cannot be made: {error}"
    return None


def folder_of(name: str) -> Path:
    return Path("/run") / name


def remove(name: str) -> None:
    """Removes what is left of the network: its namespaces, their processes, and its files."""
    for namespace in NAMESPACES.glob(f"{name}.*"):

        def emptied() -> bool:
            pids = run("ip", "netns", "pids", namespace.name).split()
            for pid in pids:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(int(pid), signal.SIGKILL)
            return not pids

        wait_until(emptied, f"the processes of {namespace.name} to end")
        run("ip", "netns", "delete", namespace.name)
    shutil.rmtree(folder_of(name), ignore_errors=True)


class FrrNetwork:
    """The routers are the links' ends. `routers` gives each one's id, SID and ports.

    `igp` is "isis" or "ospf". A router in `pathd` also runs that daemon, with a PCEP session to
    CONTROLLER on port 4189, and with its text there under `segment-routing` and `traffic-eng`.
    `msd` has the depth limits that differ from the usual one.

    Another process can work on a running network, by making one with the same arguments and `name`.
    """

    def __init__(
        self,
        links: Sequence[Link],
        igp: str = "isis",
        pathd: Mapping[str, str] | None = None,
        msd: Mapping[str, int] | None = None,
        name: str | None = None,
    ) -> None:
        self.links = links
        self.igp = igp
        self.pathd = pathd or {}
        self.routers = plan(links, msd or {})
        self.name = name or f"fluxo-{secrets.token_hex(4)}"
        self.folder = folder_of(self.name)
        self._sweeper: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "FrrNetwork":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        """The network lasts until stop(), or until this process ends, however it does."""
        self.folder.mkdir()
        self._sweeper = subprocess.Popen(
            [sys.executable, __file__, self.name], stdin=subprocess.PIPE, start_new_session=True
        )
        try:
            self._wire()
            for router in self.routers.values():
                self._configure(router)
            for daemon in ("zebra", f"{self.igp}d"):
                for name in self.routers:
                    self.start_daemon(name, daemon)
            for name in self.pathd:
                self.start_daemon(name, "pathd")
        except BaseException:
            self.stop()
            raise

    def keep(self) -> None:
        """Lets the network outlive this process."""
        if self._sweeper:
            self._sweeper.kill()
            self._sweeper.communicate()
            self._sweeper = None

    def stop(self) -> None:
        remove(self.name)
        self.keep()

    def namespace(self, router: str | None = None) -> str:
        """The router's, or else the controller's."""
        return f"{self.name}.router-{router}" if router else f"{self.name}.controller"

    def prefix(self, router: str | None = None) -> list[str]:
        """Goes before a command that is to run in the router's namespace, or the controller's."""
        return ["ip", "netns", "exec", self.namespace(router)]

    @contextlib.contextmanager
    def inside(self, router: str | None = None) -> Iterator[None]:
        """The sockets and processes that this thread makes meanwhile are in that namespace."""
        libc = ctypes.CDLL(None, use_errno=True)

        def enter(descriptor: int) -> None:
            if libc.setns(descriptor, CLONE_NEWNET) != 0:
                raise OSError(ctypes.get_errno(), "cannot enter a network namespace")

        with open("/proc/thread-self/ns/net") as home:
            with open(NAMESPACES / self.namespace(router)) as there:
                enter(there.fileno())
            try:
                yield
            finally:
                enter(home.fileno())

    def vtysh_command(self, router: str, *commands: str) -> list[str]:
        """It works from any namespace."""
        folder = str(self.folder / router)
        flags = [word for command in commands for word in ("-c", command)]
        return ["vtysh", "--vty_socket", folder, "--config_dir", folder, *flags]

    def vtysh(self, router: str, *commands: str) -> str:
        return run(*self.vtysh_command(router, *commands))

    @property
    def show_database(self) -> str:
        """The vtysh command that prints the TE database."""
        return f"show {'isis' if self.igp == 'isis' else 'ip ospf'} mpls-te database json"

    def wait_until_converged(self) -> None:
        """Until each router has all links in its TE database, and a route to each other router.

        FRR now and then never gets there. The IGP's daemons are then started again, twice at most.
        """
        # OSPF lists every interface, and some routers never get the TE parameters of some.
        isis = self.igp == "isis"
        arcs = 2 * sum(link.link_params or not isis for link in self.links)
        needed = {"remote-vertex-id", "segment-routing"} if isis else set()

        def converged(name: str) -> bool:
            text = self.vtysh(name, self.show_database)
            edges = json.loads(text)["ted"].get("edges", []) if text.startswith("{") else []
            if sum(needed <= edge.keys() for edge in edges) < arcs:
                return False
            routes = json.loads(self.vtysh(name, "show ip route json"))
            return all(f"{other.router_id}/32" in routes for other in self.routers.values())

        for _ in range(2):
            if comes_true(lambda: all(map(converged, self.routers)), STUCK):
                return
            for name in self.routers:
                self.restart_daemon(name, f"{self.igp}d")
        for name in self.routers:
            wait_until(lambda: converged(name), f"the IGP to converge at {name}")

    def port(self, router: str, neighbour: str, which: int = 0) -> Port:
        """`which` counts parallel links."""
        return [port for port in self.routers[router].ports if port.neighbour == neighbour][which]

    def fail_link(self, a: str, b: str, which: int = 0) -> None:
        """Both ends lose their carrier at once."""
        self._ip(a, f"link set {self.port(a, b, which).interface} down")

    def restore_link(self, a: str, b: str, which: int = 0) -> None:
        self._ip(a, f"link set {self.port(a, b, which).interface} up")
        self._ip(b, f"link set {self.port(b, a, which).interface} up")

    def log(self, router: str, daemon: str) -> str:
        return (self.folder / router / f"{daemon}.log").read_text(errors="replace")

    def pid(self, router: str, daemon: str) -> int | None:
        """None if the daemon is not running."""
        with contextlib.suppress(FileNotFoundError):
            pid = (self.folder / router / f"{daemon}.pid").read_text().strip()
            if pid in run("ip", "netns", "pids", self.namespace(router)).split():
                return int(pid)
        return None

    def kill_daemon(self, router: str, daemon: str) -> None:
        """As `kill -9` does."""
        if pid := self.pid(router, daemon):
            os.kill(pid, signal.SIGKILL)
            wait_until(lambda: not self.pid(router, daemon), f"{daemon} of {router} to end")

    def start_daemon(self, router: str, daemon: str) -> None:
        """Returns once it has read its configuration file."""
        folder = self.folder / router
        command = [*self.prefix(router), "unshare", "--uts", "sh", "-c", ISOLATED, "sh", router]
        command += [str(folder), str(PROGRAMS / daemon), "--daemon", "--vty_port", "0"]
        command += ["--config_file", f"/run/frr/{daemon}.conf"]
        command += ["--log", f"file:/run/frr/{daemon}.log"]
        command += ["-M", "pathd_pcep"] if daemon == "pathd" else []
        output = folder / f"{daemon}.out"
        with output.open("w") as file:
            status = subprocess.call(
                command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, timeout=PATIENCE
            )
        if status != 0:
            raise RuntimeError(f"{daemon} of {router} did not start: {output.read_text()}")

    def restart_daemon(self, router: str, daemon: str) -> None:
        self.kill_daemon(router, daemon)
        self.start_daemon(router, daemon)

    def _ip(self, router: str | None, *commands: str) -> None:
        run("ip", "-netns", self.namespace(router), "-batch", "-", script="\n".join(commands))

    def _wire(self) -> None:
        for name in (None, *self.routers):
            run("ip", "netns", "add", self.namespace(name))
        self._ip(None, "link set lo up", f"address add {CONTROLLER}/32 dev lo")
        for router in self.routers.values():
            way = f"r{router.number}"
            self._ip(
                None,
                f"link add {way} type veth peer name mgmt netns {self.namespace(router.name)}",
                f"link set {way} up",
                f"route add {router.router_id}/32 dev {way} src {CONTROLLER}",
            )
            commands = ["link set lo up", f"address add {router.router_id}/32 dev lo"]
            commands += ["link set mgmt up"]
            commands += [f"route add {CONTROLLER}/32 dev mgmt src {router.router_id}"]
            for port in router.ports:
                if router.number < self.routers[port.neighbour].number:
                    peer = f"name {port.interface} netns {self.namespace(port.neighbour)}"
                    commands += [f"link add name {port.interface} type veth peer {peer}"]
                commands += [f"address add {port.address}/24 dev {port.interface}"]
                commands += [f"link set {port.interface} up"]
            self._ip(router.name, *commands)

    def _configure(self, router: Router) -> None:
        folder = self.folder / router.name
        folder.mkdir()
        shutil.chown(folder, "frr", "frr")
        files = {"vtysh": "", "zebra": zebra_config(router)}
        files[f"{self.igp}d"] = igp_config(router, self.igp)
        if router.name in self.pathd:
            files["pathd"] = pathd_config(router, self.pathd[router.name])
        for daemon, text in files.items():
            (folder / f"{daemon}.conf").write_text(text)
            shutil.chown(folder / f"{daemon}.conf", "frr", "frr")


if __name__ == "__main__":
    # The sweeper of FrrNetwork.start(). Its input ends when the process that started it does.
    sys.stdin.read()
    remove(sys.argv[1])
