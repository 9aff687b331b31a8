"""The store under faults, stores of earlier releases, backups and the history."""

import gzip
import json
import random
import resource
import shutil
import signal
import sqlite3
import subprocess
from datetime import datetime, timezone

import grpc
import pytest
from networks import bulky, constrained_backbone, diamond, set_link, set_volume
from programs import ROOT, Daemon, Watcher, failed_start, refusal, samples
from reference import check

STORED = ROOT / "tests/stored"


@pytest.mark.parametrize(
    "sql, message",
    [
        ("PRAGMA user_version = 5", "has format 5, and this fluxod reads up to format 4"),
        ("PRAGMA application_id = 1", "is not a Fluxo store"),
        ("UPDATE log SET record = x'00' WHERE position = 1", "is damaged: record 1"),
        ("DELETE FROM log WHERE position = 1", "is damaged: record 1"),
    ],
)
def test_a_store_that_cannot_be_trusted_is_reported_and_left_alone(daemon, sql, message):
    daemon.load(diamond(1))
    daemon.apply(set_volume("d1", 2))
    daemon.stop()
    file = daemon.data_dir / "fluxo.db"
    database = sqlite3.connect(file, isolation_level=None)
    database.execute(sql)
    database.close()
    content = file.read_bytes()
    status, error = failed_start(daemon.data_dir)
    assert status == 1 and message in error
    assert file.read_bytes() == content


def test_a_write_that_cannot_be_stored_is_not_applied(daemon):
    daemon.load(diamond(1))
    before = daemon.settle()
    limits = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (4096, limits[1]))
    for write in (lambda: daemon.apply(set_volume("d1", 2)), lambda: daemon.load(diamond())):
        with pytest.raises(grpc.RpcError, match="could not be stored"):
            write()
    assert daemon.routing() == before
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, limits)
    assert daemon.apply(set_volume("d1", 3)).revision == 2
    daemon.crash_and_restart()
    assert daemon.network()["demands"][0]["volume"] == 3


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: bytes(16) + data[16:]])
def test_a_store_that_is_damaged_after_a_crash_keeps_its_files(daemon, damage):
    daemon.load(diamond(1))
    daemon.stop()
    daemon.start()
    daemon.apply(set_volume("d1", 2))
    daemon.kill()
    file = daemon.data_dir / "fluxo.db"
    whole = file.read_bytes()
    file.write_bytes(damage(whole))
    before = {path: path.read_bytes() for path in daemon.data_dir.iterdir()}
    status, error = failed_start(daemon.data_dir)
    assert status == 1 and "is damaged" in error
    assert {path: path.read_bytes() for path in daemon.data_dir.iterdir()} == before
    file.write_bytes(whole)
    daemon.start()
    assert daemon.status().revision == 2


def test_a_full_disk_fails_writes_and_leaves_reads_working(tmp_path):
    (tmp_path / "data").mkdir()
    mount = f'mount -t tmpfs -o size=512k none "{tmp_path}/data" && exec "$@"'
    launcher = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, "sh"]
    if subprocess.run([*launcher, "true"], capture_output=True).returncode != 0:
        pytest.skip("this user may not mount a small disk of its own")
    with Daemon(tmp_path, launcher=launcher) as daemon:
        daemon.load(diamond(1))
        before = daemon.settle()
        code, message = refusal(daemon.load, bulky(1000))
        assert code == "UNAVAILABLE" and "disk is full" in message
        assert daemon.routing() == before and samples(daemon)["fluxo_store_errors_total"] == 1
        assert daemon.apply(set_volume("d1", 2)).revision == 2


def test_gap_free_a_restored_copy_is_not_taken_for_the_original(daemon, tmp_path):
    daemon.load(diamond(1))
    daemon.stop()
    shutil.copytree(daemon.data_dir, tmp_path / "copy")
    daemon.start()
    daemon.apply(set_link("AB", down=True))
    watcher = Watcher(daemon)
    watcher.catch_up(daemon.settle())
    daemon.data_dir = tmp_path / "copy"
    daemon.crash_and_restart()
    for volume in range(6):
        daemon.apply(set_volume("d1", volume))
    watcher.connect(daemon)
    watcher.catch_up(daemon.settle())


def has_all(whole, part):
    """Whether `whole` equals `part`, but for fields that later releases have added."""
    if isinstance(part, dict):
        return all(has_all(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(has_all, whole, part))
    return whole == (pytest.approx(part, rel=1e-12) if isinstance(part, float) else part)


def backup_of(daemon):
    return json.loads(daemon.cli("backup", "-").stdout)


def contents(backup):
    routing = backup["routing"]
    return [backup["network"], backup["policy"], routing["routes"], routing["unrouted"]]


def test_a_store_of_format_1_opens_whole(tmp_path):
    shutil.copytree(STORED / "store-1", tmp_path / "data")
    with Daemon(tmp_path) as daemon:
        assert has_all(backup_of(daemon), json.loads((STORED / "backup-1.json").read_text()))
        assert [entry["call"] for entry in daemon.json("history")["entries"]] == [
            "Apply",
            "ReplaceNetwork",
            "SetPolicy",
        ]
        retry = daemon.apply(set_link("AC", down=True), set_volume("d2", 4), request_id="kept")
        assert (retry.repeated, retry.revision) == (True, 3)
        assert daemon.apply(set_volume("d2", 1)).revision == 4


def test_a_store_of_format_2_opens_whole(tmp_path):
    shutil.copytree(STORED / "store-2", tmp_path / "data")
    with Daemon(tmp_path) as daemon:
        assert has_all(backup_of(daemon), json.loads((STORED / "backup-2.json").read_text()))
        assert daemon.undo().effect.edits[0].fields[0].field == "max_paths"


def test_a_store_of_format_3_opens_whole(tmp_path):
    shutil.copytree(STORED / "store-3", tmp_path / "data")
    with Daemon(tmp_path) as daemon:
        assert has_all(backup_of(daemon), json.loads((STORED / "backup-3.json").read_text()))
        assert daemon.undo().effect.edits[0].fields[0].field == "igp_metric"


def test_a_store_of_format_4_opens_whole(tmp_path):
    shutil.copytree(STORED / "store-4", tmp_path / "data")
    with Daemon(tmp_path) as daemon:
        assert has_all(backup_of(daemon), json.loads((STORED / "backup-4.json").read_text()))
        assert "survive" in {edit.field for edit in daemon.undo().effect.edits[0].fields}


@pytest.mark.parametrize("name", [f"backup-{number}.json" for number in range(1, 5)])
@pytest.mark.both_stores
def test_a_backup_of_each_format_restores_whole(daemon, name):
    daemon.cli("restore", STORED / name)
    saved = json.loads((STORED / name).read_text())
    assert has_all(contents(backup_of(daemon)), contents(saved))


@pytest.mark.parametrize("action", ["SPREAD", "SHED"])
@pytest.mark.both_stores
def test_a_backup_carries_network_policy_and_routing_to_another_daemon(daemon, tmp_path, action):
    daemon.set_policy(
        on_overload=f"OVERLOAD_ACTION_{action}", max_moves=3, utilization_ceiling=0.99
    )
    daemon.load(constrained_backbone(random.Random(5)))
    daemon.apply(
        set_link("FRA-PAR", down=True), set_link("AMS-FRA", drained=True), {"scale_demands": 1.7}
    )
    assert daemon.settle()["unrouted"]
    daemon.cli("backup", tmp_path / "saved.json")
    saved = json.loads((tmp_path / "saved.json").read_text())
    (tmp_path / "saved.gz").write_bytes(gzip.compress(json.dumps(saved).encode()))
    with Daemon(tmp_path / "other") as other:
        other.load(diamond(1))
        watcher = Watcher(other)
        watcher.next()
        assert other.json("restore", tmp_path / "saved.gz")["revision"] == "4"
        watcher.catch_up(other.settle())
        other.crash_and_restart()
        check(other.network(), other.settle())
        assert contents(backup_of(other)) == contents(saved)


@pytest.mark.parametrize(
    "spoil, message",
    [
        (
            lambda saved: saved.update(format=5, novelty=1),
            "has format 5, and this release reads up to format 4",
        ),
        (lambda saved: saved.pop("format"), "this is not a backup"),
        (
            lambda saved: saved.update(nodes=saved.pop("format")),
            "is this a file from `fluxo backup`?",
        ),
        (lambda saved: saved.pop("policy"), "policy is missing"),
        (
            lambda saved: saved["routing"]["routes"].pop(),
            'demand "d2" is neither routed nor unrouted',
        ),
        (lambda saved: saved["routing"]["routes"][0]["arcs"].pop(), 'demand "d1" are no path'),
        (lambda saved: saved["routing"]["routes"][0].update(demand="d2"), '"d2" is listed twice'),
        (lambda saved: saved["routing"].update(revision=2**60), "revision must be at most"),
    ],
)
def test_a_bad_backup_changes_nothing(daemon, spoil, message):
    daemon.load(diamond(1, 2))
    saved = backup_of(daemon)
    spoil(saved)
    assert message in daemon.cli("restore", "-", input=json.dumps(saved), status=1).stderr
    assert daemon.status().revision == 1


def test_a_backup_that_fails_leaves_the_last_one(daemon, tmp_path):
    daemon.load(bulky(100))
    file = tmp_path / "backups/saved.json"
    file.parent.mkdir()
    file.write_text("the last one")

    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    assert "File too large" in daemon.cli("backup", file, preexec_fn=limit_files, status=1).stderr
    assert [path.read_text() for path in file.parent.iterdir()] == ["the last one"]


def test_the_history_survives_restarts_and_traffic_pushes_out_only_traffic(tmp_path):
    with Daemon(tmp_path, "--history-entries", "3") as daemon:
        start = datetime.now(timezone.utc).replace(microsecond=0)
        daemon.set_policy(max_moves=1)
        daemon.load(diamond(1))
        daemon.apply(*({"add_node": {"id": f"\x1b[{i}é"}} for i in range(12)), request_id="ticket")
        refusal(daemon.apply, set_link("nowhere"))
        for volume in range(5):
            daemon.apply(set_volume("d1", volume))
        daemon.load(diamond(2))
        entries = daemon.json("history")["entries"]
        daemon.crash_and_restart()
        assert daemon.json("history")["entries"] == entries
        assert [int(entry["revision"]) for entry in entries] == [9, 8, 7, 6, 3, 2]
        assert entries[1]["changes"] == ['set_demand { id: "d1" volume: 4 }']
        assert (entries[4]["request_id"], entries[4]["change_count"]) == ("ticket", 12)
        assert start <= datetime.fromisoformat(entries[0]["time"]) <= datetime.now(timezone.utc)
        text = daemon.cli("history", "--no-traffic", "--top", 2).stdout
        assert "and 2 more changes" in text and "9é" in text and "\x1b" not in text
        assert len(text.splitlines()) == 1 + 2 + 11


def test_a_matrix_that_steers_is_not_mere_traffic(daemon):
    daemon.load(diamond(1))
    volume = {"id": "d1", "volume": 2}
    for matrix in ([volume], [{**volume, "pinned_arcs": {"names": ["AC", "CD"]}}], []):
        daemon.apply({"replace_demands": {"demands": matrix}})
    entries = daemon.json("history", "--no-traffic")["entries"]
    assert [entry["revision"] for entry in entries] == ["4", "3", "1"]
