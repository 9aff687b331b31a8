"""The packages, the configuration file, logs and completion."""

import json
import os
import re
import subprocess
import sys

import pytest
from connectors import PROGRAM, failed_connector
from programs import BUILD, ROOT, SANITIZED, Daemon, failed_start


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def connector_commands(program):
    commands = re.findall(r"^  ([a-z][a-z-]*) ", run(program, "--help"), re.M)
    assert "prometheus" in commands
    return commands


def check_connectors_in_package(package, root):
    configs = ["fluxod.toml"]
    configs += [f"connect/{one}.toml" for one in connector_commands(root / "usr/bin/fluxo-connect")]
    assert all((root / "etc/fluxo" / name).is_file() for name in configs)
    kept = run("dpkg-deb", "--info", package, "conffiles").split()
    assert sorted(kept) == sorted(f"/etc/fluxo/{name}" for name in configs)
    assert (root / "usr/share/bash-completion/completions/fluxo-connect").is_file()
    units = root / "usr/lib/systemd/system"
    assert "/etc/fluxo/connect/%i.toml" in (units / "fluxo-connect@.service").read_text()
    assert "frrvty" in (units / "fluxo-connect@frr.service.d/vtysh.conf").read_text()


@pytest.mark.skipif(SANITIZED, reason="a sanitized library links only into sanitized programs")
def test_the_packages_work_from_a_path_with_a_space(tmp_path):
    run("cpack", "-B", tmp_path, "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=zstd", cwd=BUILD)
    root = tmp_path / "a root"
    depends = {}
    for package in tmp_path.glob("*.deb"):
        run("dpkg-deb", "--extract", package, root)
        depends[package.name.split("_")[0]] = run("dpkg-deb", "--field", package, "Depends")
    assert depends.keys() == {"fluxo", "libfluxo-dev", "python3-fluxo"}
    assert all(name in depends["fluxo"] for name in ("libgrpc++", "libsqlite3", "libcsv", "libzip"))
    assert (root / "etc/fluxo/fluxod.toml").is_file() and (
        root / "usr/lib/systemd/system/fluxod.service"
    ).is_file()
    check_connectors_in_package(next(tmp_path.glob("fluxo_*.deb")), root)
    assert [path.name for path in (root / "usr/include").rglob("*.h")] == ["solver.h"]
    example = root / "usr/share/fluxo/examples/backbone.json"
    assert "132 routed, 0 unrouted" in run(
        root / "usr/bin/fluxo", "solve", example, "--iterations", "1"
    )
    modules = {**os.environ, "PYTHONPATH": root / "usr/lib/python3/dist-packages"}
    run(sys.executable, example.with_name("controller.py"), "--help", env=modules)

    outside = tmp_path / "outside"
    outside.mkdir()
    for name, text in re.findall(
        r"^```\w+ (\S+)\n(.*?)^```", (ROOT / "docs/install.md").read_text(), re.M | re.S
    ):
        (outside / name).write_text(text)
    run("cmake", "-G", "Ninja", ".", f"-DCMAKE_PREFIX_PATH={root}/usr", cwd=outside)
    run("cmake", "--build", outside)
    assert run(outside / "plan") == "cost 26, video takes dear\n"


def test_flags_override_the_config_file_and_logs_can_be_json(tmp_path):
    config = tmp_path / "fluxod.toml"
    config.write_text(
        'data-dir = "/proc/nowhere"\nlog-format = "json"  # for machines\nthreads = 1\n'
    )
    daemon = Daemon(tmp_path, "--config", config)
    daemon.load({"name": 'a "b"\n\\'})
    daemon.stop()
    entries = [json.loads(line) for line in daemon.log.read_text().splitlines()]
    assert [(entry["level"], entry["message"].split()[0]) for entry in entries] == [
        ("info", "fluxod"),
        ("info", "loaded"),
        ("info", "stopping"),
    ]


@pytest.mark.parametrize(
    "text, message",
    [
        ('\nlisen = "127.0.0.1:0"', 'fluxod.toml:2: unknown key "lisen" (did you mean "listen"?)'),
        ("threads = 0", "fluxod.toml:1: --threads: Value 0 not in range"),
        ("log-level = loud", "fluxod.toml:1: Error while parsing"),
        ("[server]", 'unknown key "server"'),
        ('config = "other"', 'unknown key "config"'),
    ],
)
def test_a_mistake_in_the_config_file_is_named(tmp_path, text, message):
    (tmp_path / "fluxod.toml").write_text(text)
    status, error = failed_start(tmp_path, "--config", tmp_path / "fluxod.toml")
    assert status == 2 and message in error


def test_the_shipped_config_file_has_every_flag():
    flags = set(re.findall(r"^  --([a-z-]+)", run(BUILD / "bin/fluxod", "--help"), re.M))
    keys = set(re.findall(r"^#?([a-z-]+) = ", (ROOT / "deploy/fluxod.toml").read_text(), re.M))
    assert keys == flags - {"config", "version"}


def test_each_key_of_a_connectors_shipped_config_file_is_a_flag():
    for command in connector_commands(PROGRAM):
        config = ROOT / f"deploy/connect/{command}.toml"
        flags = set(re.findall(r"^  --([a-z0-9-]+)", run(PROGRAM, command, "--help"), re.M))
        assert set(re.findall(r"^#? ?([a-z0-9-]+) = ", config.read_text(), re.M)) <= flags
        # This flag is checked once the file has been read, and before anything starts.
        status, error = failed_connector(command, "--config", config, "--http-listen", "none")
        assert status == 2 and "is not HOST:PORT" in error


@pytest.mark.parametrize(
    "line, offered",
    [
        ("fluxo wh", "whatif"),
        ("fluxo link d", "down drain"),
        ("fluxo demand set x --vo", "--volume"),
        ("fluxod --log-l", "--log-level"),
        ("fluxo-connect pr", "prometheus"),
        ("fluxo-connect prometheus --per", "--percentile"),
    ],
)
def test_bash_completes_commands_and_flags(line, offered):
    words = f'COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}'
    script = f'. "$0"; {words}; _fluxo; echo "${{COMPREPLY[*]}}"'
    path = {"PATH": f"{BUILD}/bin:{os.environ['PATH']}"}
    assert run("bash", "-c", script, ROOT / "deploy/completion.bash", env=path) == offered + "\n"
