"""A throwaway PostgreSQL on loopback, and daemons on it."""

import contextlib
import itertools
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import grpc
from programs import Daemon, api, free_address, wait_for

LEADER, STANDBY, CUT_OFF = 1, 2, 3


def program(name):
    """Debian keeps the server's programs off the path."""
    found = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return found[-1] if found else name


class Postgres:
    def __init__(self, parent="/tmp"):
        """Any user must be able to enter the parent, which need not hold for $TMPDIR."""
        self.folder = Path(tempfile.mkdtemp(prefix="fluxo-postgres-", dir=parent))
        self.address = free_address()
        self.numbers = itertools.count()
        # It does not run as root.
        self.options = {"cwd": self.folder, "user": "nobody" if os.geteuid() == 0 else None}
        if self.options["user"]:
            shutil.chown(self.folder, "nobody")
        setup = [
            program("initdb"),
            "--no-sync",
            "--username=fluxo",
            "--encoding=UTF8",
            "--locale=C",
            "data",
        ]
        subprocess.run(setup, check=True, capture_output=True, **self.options)
        (self.folder / "data/pg_hba.conf").write_text(
            "host all fluxo 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        )
        self.start()

    def start(self):
        host, port = self.address.split(":")
        command = [program("postgres"), "-D", "data", "-h", host, "-p", port, "-k", ""]
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(command, stderr=log, **self.options)
        ready = [program("pg_isready"), "--quiet", "--dbname", self.uri("postgres")]
        wait_for(lambda: subprocess.run(ready).returncode == 0)

    def stop(self, crash=False):
        self.process.send_signal(signal.SIGQUIT if crash else signal.SIGINT)
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop(crash=True)
        shutil.rmtree(self.folder)

    def uri(self, database, user="fluxo"):
        return f"postgresql://{user}@{self.address}/{database}"

    def database(self):
        """Returns the URI of a new one."""
        name = f"test{next(self.numbers)}"
        sql(self.uri("postgres"), f"CREATE DATABASE {name}")
        return self.uri(name)


def sql(uri, statements):
    command = [
        program("psql"),
        "--no-psqlrc",
        "--quiet",
        "--no-align",
        "--tuples-only",
        "--command",
        statements,
        uri,
    ]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return [line.split("|") for line in output.splitlines()]


def end_lease(uri):
    sql(uri, "UPDATE fluxo_head SET lease_ends = '-infinity'")


class LoneDaemon(Daemon):
    """It leads as steadily as one on SQLite: its lease is long, and ends when it is killed."""

    def __init__(self, directory, uri):
        self.uri = uri
        super().__init__(directory, "--store", uri, "--lease-seconds", "600")

    def start(self):
        super().start()
        wait_for(lambda: self.status().standing.role == LEADER)

    def kill(self):
        super().kill()
        end_lease(self.uri)


def role_of(daemon):
    with contextlib.suppress(grpc.RpcError):
        return daemon.stub.GetStatus(api.GetStatusRequest(), timeout=1).standing.role


class Cluster(contextlib.ExitStack):
    """Daemons on one database, which keep their addresses. The first leads at the start."""

    def __init__(self, directory, uri, *arguments, size=3):
        super().__init__()
        self.uri = uri
        # Each process goes by its id in the database.
        launcher = ["sh", "-c", 'PGAPPNAME=$$ exec "$@"', "sh"]
        self.daemons = []
        for number in range(size):
            daemon = Daemon(
                directory / f"daemon{number}", "--store", uri, *arguments, launcher=launcher
            )
            self.daemons.append(self.enter_context(daemon))
            self.callback(lambda daemon=daemon: daemon.process.send_signal(signal.SIGCONT))
            daemon.keep_addresses()
            self.leader()
        self.addresses = ",".join(daemon.address for daemon in self.daemons)

    def leader(self, but=None):
        return wait_for(lambda: [d for d in self.daemons if d is not but and role_of(d) == LEADER])[
            0
        ]
