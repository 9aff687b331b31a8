"""What all commands of fluxo-connect share."""

import json
import re
import signal
import subprocess
import time

import pytest
from connectors import PROGRAM, Connector, command_line, failed_connector
from exporter import Server, vector
from networks import diamond
from programs import PATIENCE, Daemon, get, wait_for


@pytest.fixture
def flags():
    """For a connector that keeps the volume of d1 at 4."""
    with Server(lambda _: (200, vector(({"demand": "d1"}, 4)))) as server:
        yield ("--url", f"http://{server.address}", "--query", "traffic", "--interval", 0.05)


def is_ready(connector):
    return connector.get("/readyz")[0] == 200


@pytest.mark.parametrize(
    "words, status, text",
    [
        ([], 2, "A command is required"),
        (["prometeus"], 2, "not expected: prometeus"),
        (["--version"], 0, "fluxo-connect 0."),
        (["prometheus", "--help"], 0, "--tls-ca"),
    ],
)
def test_the_command_line(words, status, text):
    result = subprocess.run([PROGRAM, *words], capture_output=True, text=True)
    assert result.returncode == status and text in result.stdout + result.stderr


@pytest.mark.parametrize(
    "wrong, message",
    [
        (("--http-listen", "9744"), "is not HOST:PORT"),
        (("--http-listen", "0.0.0.0:0"), "Add --insecure"),
        (("--tls-ca", ""), "this is empty"),
        (("--tls-cert", "cert.pem"), "takes all of"),
        (("--name", "a\nb"), "must be printable"),
        (("--config", "nowhere.toml"), "nowhere.toml"),
    ],
)
def test_a_mistake_in_the_settings_gives_status_2(flags, wrong, message):
    status, error = failed_connector("prometheus", *flags, *wrong)
    assert status == 2 and message in error


def test_a_port_that_is_taken_gives_status_1(daemon, flags):
    status, error = failed_connector("prometheus", *flags, "--http-listen", daemon.http_address)
    assert status == 1 and "cannot listen for HTTP" in error


def test_flags_override_the_config_file_and_that_the_environment(tmp_path, flags):
    token = "a-token-that-is-long-enough"
    (tmp_path / "tokens").write_text(f"traffic write {token}\n")
    with Daemon(tmp_path, "--tokens", tmp_path / "tokens") as daemon:
        environment = ["env", f"FLUXO_TOKEN={token}"]
        (tmp_path / "network.json").write_text(json.dumps(diamond(1)))
        daemon.cli("load", tmp_path / "network.json", env={"FLUXO_TOKEN": token})
        config = tmp_path / "prometheus.toml"
        config.write_text(f'server = "{daemon.address}"\nname = "east"\nlog-format = "json"\n')
        flags += ("--config", config, "--name", "west")
        environment.append("FLUXO_SERVER=127.0.0.1:0")
        with Connector("prometheus", None, *flags, prefix=environment) as connector:
            wait_for(lambda: is_ready(connector))
            assert connector.metric("fluxo_connect_build_info", command="prometheus", name="west")
            assert {json.loads(line)["level"] for line in connector.log().splitlines()} == {"info"}


def test_promtool_finds_no_fault_in_the_metrics(daemon, flags):
    daemon.load(diamond(1))
    with Connector("prometheus", daemon, *flags) as connector:
        wait_for(lambda: is_ready(connector))
        page = connector.get("/metrics")[1]
        subprocess.run(["promtool", "check", "metrics"], input=page, text=True, check=True)
        assert connector.get("/")[0] == 404


def test_health_fails_while_the_loop_is_stuck(daemon, flags):
    """Here it is stuck in writing to a log that nobody reads."""
    daemon.load(diamond(1))
    line = command_line("prometheus", daemon, *flags, "--log-level", "debug")
    with subprocess.Popen(line, stderr=subprocess.PIPE, pipesize=4096, text=True) as process:
        try:
            address = wait_for(lambda: re.search(r"HTTP on (\S+)", process.stderr.readline()))[1]
            wait_for(lambda: get(address, "/healthz") == (503, "the connector does not answer\n"))
            process.stderr.close()
            wait_for(lambda: get(address, "/healthz") == (200, "ok\n"))
        finally:
            process.kill()


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_frozen_daemon_holds_up_neither_health_nor_a_stop(daemon, flags, stop):
    daemon.load(diamond(1))
    with Connector("prometheus", daemon, *flags) as connector:
        wait_for(lambda: is_ready(connector))
        daemon.process.send_signal(signal.SIGSTOP)
        try:
            for ignored in (signal.SIGHUP, signal.SIGPIPE):
                connector.process.send_signal(ignored)
            for _ in range(10):
                assert connector.get("/healthz") == (200, "ok\n")
                time.sleep(0.02)
            connector.process.send_signal(stop)
            assert connector.process.wait(PATIENCE) == 0
            assert "warning" not in connector.log()
        finally:
            daemon.process.send_signal(signal.SIGCONT)
