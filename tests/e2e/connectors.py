"""Runs fluxo-connect."""

import json
import re
import subprocess
import tempfile
from pathlib import Path

from programs import BUILD, PATIENCE, get, wait_for

PROGRAM = BUILD / "bin/fluxo-connect"


def command_line(command, daemon, *flags):
    """`daemon` is a Daemon, the text of --server, or None. The flags override the defaults."""
    flags = [str(flag) for flag in flags]
    defaults = {"--http-listen": "127.0.0.1:0", "--server": getattr(daemon, "address", daemon)}
    for flag, value in defaults.items():
        if value is not None and flag not in flags:
            flags += [flag, value]
    return [PROGRAM, command, *flags]


def failed_connector(command, *flags):
    """Returns the exit status and the errors of a connector that does not start."""
    line = command_line(command, "127.0.0.1:0", *flags)
    result = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE)
    return result.returncode, result.stderr


class Connector:
    """A fluxo-connect with HTTP on a free loopback port. `prefix` is a command that runs it."""

    def __init__(self, command, daemon, *flags, prefix=()):
        self.line = [*prefix, *command_line(command, daemon, *flags)]
        self.folder = tempfile.TemporaryDirectory(prefix="fluxo-connect-")
        self.log_file = Path(self.folder.name) / "log"
        self.start()

    def start(self):
        """The log begins anew."""
        self.ended = False
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(self.line, stdin=subprocess.DEVNULL, stderr=log)
        try:
            self.http_address = self.wait_for_log(r'is ready: HTTP on ([^\s"]+)["\n]')[1]
        except BaseException:
            self.kill()
            raise

    def log(self):
        return self.log_file.read_text()

    def wait_for_log(self, pattern):
        """Returns the match."""

        def found():
            assert self.process.poll() is None, self.log()
            return re.search(pattern, self.log())

        return wait_for(found)

    def get(self, path):
        """Returns the status and the body."""
        return get(self.http_address, path)

    def metric(self, name, /, **labels):
        """The sum of the series that have these labels, or None if there are none."""
        status, page = self.get("/metrics")
        assert status == 200, page
        wanted = {
            f"{label}={json.dumps(str(value), ensure_ascii=False)}"
            for label, value in labels.items()
        }
        values = [
            float(value)
            for present, value in re.findall(rf"^{name}(?:{{(.*)}})? (\S+)$", page, re.M)
            if wanted <= set(re.findall(r'\w+="(?:[^"\\]|\\.)*"', present))
        ]
        return sum(values) if values else None

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.ended = True

    def stop(self):
        """Asserts that it ends cleanly, unless it has been stopped or killed already."""
        if self.ended:
            return
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == 0, self.log()
        finally:
            self.kill()

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        if failure:
            print(self.log())
        self.stop()
