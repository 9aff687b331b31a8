"""The Python package, and the example controller."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from networks import backbone, diamond, set_link, set_volume
from programs import BUILD, EXAMPLES, ROOT, wait_for

import fluxo  # isort: skip (programs puts it on the path)


def test_apply_wait_and_what_if(daemon):
    with fluxo.Client(daemon.address) as client:
        client.load(diamond(4, 5))
        client.set_policy({"max_moves": 3})
        commit = client.apply(set_volume("d1", 6), expected_revision=2)
        assert client.wait(commit.revision).summary.cost == 32
        assert client.what_if(set_link("AC", down=True)).after.summary.overload == 2
        assert (client.network().name, client.status().policy.max_moves) == ("diamond", 3)
        for change, code in (
            (set_link("ab"), "NOT_FOUND"),
            ({"update_lnk": {}}, "INVALID_ARGUMENT"),
        ):
            with pytest.raises(fluxo.FluxoError, match=code):
                client.apply(change)


def test_a_write_waits_for_the_daemon_and_a_watch_resumes_without_a_snapshot(daemon):
    daemon.load(diamond(1))
    daemon.settle()
    with fluxo.Client(daemon.address) as client, ThreadPoolExecutor() as pool:
        watch = client.watch()
        version = next(watch).position.version
        daemon.keep_addresses()
        daemon.kill()
        with pytest.raises(fluxo.FluxoError, match="UNAVAILABLE"):
            fluxo.Client(daemon.address, timeout=0.5).status()
        write = pool.submit(client.apply, {"scale_demands": 2})
        daemon.start()
        assert write.result().revision == 2
        update = next(watch)
        assert (update.snapshot, update.position.version) == (False, version + 1)
        rest = pool.submit(list, watch)
        client.close()
        assert all(later.routing.revision == 2 for later in rest.result())


def test_the_example_controller_ends_with_the_routing_despite_a_restart(daemon, tmp_path):
    daemon.load(backbone())
    log = tmp_path / "controller.log"
    command = [
        sys.executable,
        ROOT / "clients/python/examples/controller.py",
        "--server",
        daemon.address,
    ]
    with log.open("w") as out:
        controller = subprocess.Popen(
            command, stdout=out, env={**os.environ, "PYTHONPATH": BUILD / "python"}
        )
    try:
        wait_for(log.read_text)
        daemon.cli("replay", EXAMPLES / "day.csv", "--interval", 0.05)
        daemon.keep_addresses()
        daemon.crash_and_restart()
        daemon.cli("replay", EXAMPLES / "day.csv", "--interval", 0.05, "--scale", 1.1)
        daemon.cli("node", "down", "MIL")
        routing = daemon.settle()
        wait_for(lambda: f'{{"version": {routing["version"]},' in log.read_text())
    finally:
        controller.kill()
    table = {}
    for event in map(json.loads, log.read_text().splitlines()):
        table.update(event.get("install", {}))
        for demand in event.get("tear_down", []):
            del table[demand]
    assert routing["unrouted"]
    assert table == {route.pop("demand"): route for route in routing["routes"]}
