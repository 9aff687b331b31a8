"""TLS, tokens and roles."""

import base64
import http.client
import os
import re
import signal
import ssl
import subprocess
import threading
from pathlib import Path

import grpc
import pytest
from networks import bulky, diamond, set_volume
from programs import (
    CHANNEL_OPTIONS,
    EXAMPLES,
    PATIENCE,
    ROOT,
    Daemon,
    api,
    failed_start,
    get,
    service_pb2_grpc,
    wait_for,
)
from servers import chromium, prometheus

import fluxo  # isort: skip (programs puts it on the path)
import health_pb2  # isort: skip
import reflection_pb2  # isort: skip

READER, WRITER, STRANGER = (f"secret-of-the-{name}" for name in ("reader", "writer", "stranger"))
TOKENS = f"# name role token\r\nnoc read {READER}\n\nsdn\twrite  {WRITER}  # the controller\n"
WRITES = {
    "AdoptRoutes",
    "Apply",
    "Reoptimize",
    "ReplaceNetwork",
    "ReportInstallations",
    "RestoreBackup",
    "SelectParetoPoint",
    "SetPolicy",
    "Undo",
}
METHODS = [
    method
    for module in (api, health_pb2, reflection_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]
PAGES = ["/", "/metrics", "/console/state", "/console/demands", "/console/failure?link=AB"]
PAGES += [f"/console/{file.name}" for file in (ROOT / "daemon/console/web").iterdir()]
HEALTH = ["/healthz", "/readyz"]


def issue(folder, name, issuer=None):
    command = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
    command += ["-nodes", "-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.pem"]
    if issuer:
        command += ["-CA", f"{issuer}.pem", "-CAkey", f"{issuer}.key"]
        command += ["-addext", "subjectAltName=IP:127.0.0.1,DNS:fluxo.test"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


@pytest.fixture
def keys(tmp_path):
    """A folder with two authorities. The daemon trusts the first, and so alice and not mallory."""
    for name, issuer in (
        ("ca", None),
        ("other", None),
        ("server", "ca"),
        ("alice", "ca"),
        ("mallory", "other"),
    ):
        issue(tmp_path, name, issuer)
    (tmp_path / "tokens").write_text(TOKENS)
    return tmp_path


def guarded(keys, *means):
    flags = {
        "tls": ["--tls-cert", keys / "server.pem", "--tls-key", keys / "server.key"],
        "clients": ["--tls-client-ca", keys / "ca.pem"],
        "tokens": ["--tokens", keys / "tokens"],
    }
    return Daemon(keys, "--log-level", "debug", *(flag for one in means for flag in flags[one]))


def credentials(keys, token="", name=None, authority="ca"):
    own = {"tls_cert": keys / f"{name}.pem", "tls_key": keys / f"{name}.key"} if name else {}
    return fluxo.Credentials(token=token, tls_ca=authority and keys / f"{authority}.pem", **own)


def outcomes(daemon, shown):
    """For each method of each service, whether an empty request gets in, or the refusal."""
    found = {}
    with shown.channel(daemon.address, CHANNEL_OPTIONS) as channel:
        for method in METHODS:
            call = channel.stream_stream(f"/{method.containing_service.full_name}/{method.name}")
            stream = call(iter([b""]), timeout=PATIENCE, metadata=shown.metadata())
            try:
                next(stream, None)
                code = "OK"
            except grpc.RpcError as error:
                code = error.code().name
            stream.cancel()
            got_in = code in ("OK", "INVALID_ARGUMENT", "FAILED_PRECONDITION")
            found[method.name] = "in" if got_in else code
    return found


def expected(reads, writes=None, health="in"):
    codes = {"Check": health, "Watch": health, **dict.fromkeys(WRITES, writes or reads)}
    return {method.name: codes.get(method.name, reads) for method in METHODS}


def statuses(daemon, keys, paths, name=None, authority="ca", **headers):
    found = set()
    context = ssl.create_default_context(cafile=keys / f"{authority}.pem")
    if name:
        context.load_cert_chain(keys / f"{name}.pem", keys / f"{name}.key")
    for path in paths:
        connection = http.client.HTTPSConnection(
            daemon.http_address, timeout=PATIENCE, context=context
        )
        try:
            connection.request("GET", path, headers=headers)
            found.add(connection.getresponse().status)
        except (ssl.SSLError, ConnectionError):
            found.add("no connection")
        connection.close()
    return found


def load(daemon, shown):
    with fluxo.Client(daemon.address, credentials=shown) as client:
        client.load(diamond(1))
        return client.history()[0].caller


def hang_up(daemon, line):
    seen = daemon.log.read_text().count(line)
    daemon.process.send_signal(signal.SIGHUP)
    wait_for(lambda: daemon.log.read_text().count(line) > seen)


@pytest.mark.parametrize("means", [("tokens",), ("tls", "tokens"), ("tls", "clients", "tokens")])
def test_every_call_takes_a_token_of_its_role(keys, means):
    tls = {
        "authority": "ca" if "tls" in means else None,
        "name": "alice" if "clients" in means else None,
    }
    with guarded(keys, *means) as daemon:
        assert load(daemon, credentials(keys, WRITER, **tls)) == "sdn"
        for token, codes in (
            ("", expected("UNAUTHENTICATED")),
            (STRANGER, expected("UNAUTHENTICATED")),
            (READER, expected("in", "PERMISSION_DENIED")),
            (WRITER, expected("in")),
        ):
            assert outcomes(daemon, credentials(keys, token, **tls)) == codes
        arguments = Path(f"/proc/{daemon.process.pid}/cmdline").read_text()
    assert "secret" not in daemon.log.read_text() + arguments


@pytest.mark.parametrize("means, caller", [(("clients",), "alice"), (("clients", "tokens"), "sdn")])
def test_every_call_takes_a_trusted_certificate(keys, means, caller):
    nobody = expected("UNAVAILABLE", health="UNAVAILABLE")
    with guarded(keys, "tls", *means) as daemon:
        assert load(daemon, credentials(keys, WRITER, "alice")) == caller
        assert outcomes(daemon, credentials(keys, WRITER)) == expected("UNAUTHENTICATED")
        assert outcomes(daemon, credentials(keys, WRITER, "mallory")) == nobody
        assert outcomes(daemon, credentials(keys, WRITER, "alice", "other")) == nobody
        assert outcomes(daemon, credentials(keys, WRITER, authority=None)) == nobody


def test_every_page_but_health_takes_a_token(keys):
    with guarded(keys, "tls", "clients", "tokens") as daemon:
        load(daemon, credentials(keys, WRITER, "alice"))
        assert statuses(daemon, keys, HEALTH) == {200}
        assert statuses(daemon, keys, [*PAGES, "/no/such/page"], "alice") == {401}
        assert statuses(daemon, keys, PAGES, Authorization=f"Bearer {STRANGER}") == {401}
        password = base64.b64encode(f"anyone:{READER}".encode()).decode()
        for header in (f"Bearer {READER}", f"bearer {WRITER}", f"Basic {password}"):
            assert statuses(daemon, keys, PAGES, Authorization=header) == {200}
        assert statuses(daemon, keys, ["/"], Authorization=header, Host="fluxo.test:1") == {200}
        job = {
            "scheme": "https",
            "tls_config": {"ca_file": str(keys / "ca.pem")},
            "authorization": {"credentials": READER},
        }
        with prometheus(keys, [daemon.http_address], **job) as query:
            assert (
                wait_for(lambda: query("fluxo_access_refusals_total"))[0][1] == 2 * len(PAGES) + 1
            )


def test_with_no_tokens_every_page_but_health_takes_a_trusted_certificate(keys):
    with guarded(keys, "tls", "clients") as daemon:
        load(daemon, credentials(keys, name="alice"))
        assert statuses(daemon, keys, HEALTH) == statuses(daemon, keys, PAGES, "alice") == {200}
        assert statuses(daemon, keys, PAGES) == {403}
        assert statuses(daemon, keys, PAGES + HEALTH, "mallory") == {"no connection"}


def test_a_browser_gives_its_token_as_a_password(keys):
    with guarded(keys, "tokens") as daemon, chromium() as browser:
        load(daemon, credentials(keys, WRITER, authority=None))
        browser.get(f"http://me:{READER}@{daemon.http_address}/")
        wait_for(lambda: "A → B" in browser.find_element("id", "hottest").text)


def test_another_sites_page_is_refused(tmp_path):
    with Daemon(tmp_path, "--http-host", "noc.test") as daemon:
        own = daemon.http_address
        link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}
        for path, headers, status in (
            ("/metrics", {"Host": "rebound.test:9740"}, 403),
            ("/metrics", {"Host": "127.0.0.1.rebound.test"}, 403),
            ("/healthz", {"Host": "rebound.test"}, 200),
            ("/metrics", {"Host": "NOC.test:443", "Origin": "https://noc.test:443"}, 200),
            ("/metrics", {"Host": "localhost:1"}, 200),
            ("/metrics", {"Host": "[::1]:1"}, 200),
            ("/console/state", {"Origin": f"http://{own}"}, 200),
            ("/console/state", {"Origin": "http://127.0.0.1:1"}, 403),
            ("/console/state", {"Origin": "null"}, 403),
            ("/console/main.js", {"Sec-Fetch-Site": "same-site"}, 403),
            ("/console/failure", link, 403),
            ("/", link, 200),
        ):
            assert get(own, path, **headers)[0] == status, (path, headers)


def test_sighup_takes_new_tokens_and_ends_the_watch_of_an_old_one(keys):
    reader, writer, stranger = (
        credentials(keys, t, authority=None) for t in (READER, WRITER, STRANGER)
    )
    with guarded(keys, "tokens") as daemon:
        with fluxo.Client(daemon.address, credentials=reader) as old, fluxo.Client(
            daemon.address, credentials=writer
        ) as kept:
            watches = old.watch(), kept.watch()
            assert all(next(watch).snapshot for watch in watches)
            for bad in (f"new {STRANGER} write", ""):
                (keys / "tokens").write_text(bad)
                hang_up(daemon, "keeping the old tokens")
                assert old.status().revision == 0
            (keys / "tokens").write_text(f"new write {STRANGER}\nsdn read {WRITER}")
            hang_up(daemon, "reloaded the tokens")
            with pytest.raises(fluxo.FluxoError, match="UNAUTHENTICATED"):
                next(watches[0])
            with pytest.raises(fluxo.FluxoError, match="PERMISSION_DENIED"):
                kept.apply(set_volume("d1", 1))
            assert load(daemon, stranger) == "new" and next(watches[1]).routing.revision == 1
    assert "secret" not in daemon.log.read_text()


def test_a_token_that_is_revoked_loses_a_stalled_watch_and_an_upload(keys):
    go_on = threading.Event()

    def parts():
        yield api.ReplaceNetworkRequest(network=diamond(1))
        go_on.wait()
        yield api.ReplaceNetworkRequest(complete=True)

    def watchers():
        page = get(daemon.http_address, "/metrics", Authorization=f"Bearer {READER}")[1]
        return float(re.search(r"^fluxo_watchers (.*)", page, re.M)[1])

    writer = credentials(keys, WRITER, authority=None)
    with guarded(keys, "tokens") as daemon, daemon.connect(("grpc.http2.bdp_probe", 0)) as narrow:
        with fluxo.Client(daemon.address, credentials=writer) as client:
            client.load(bulky(3000))
        stub = service_pb2_grpc.TrafficEngineeringStub(narrow)
        upload = stub.ReplaceNetwork.future(parts(), metadata=writer.metadata())
        watch = stub.WatchRouting(api.WatchRoutingRequest(), metadata=writer.metadata())
        assert next(watch).snapshot and watchers() == 1
        (keys / "tokens").write_text(f"noc read {READER}")
        hang_up(daemon, "reloaded the tokens")
        wait_for(lambda: watchers() == 0)
        try:
            assert upload.exception(PATIENCE).code().name in ("CANCELLED", "UNAUTHENTICATED")
        finally:
            go_on.set()


def test_sighup_takes_new_certificates_only_if_they_fit(keys):
    def serves(name, authority):
        shown = credentials(keys, name=name, authority=authority)
        pages = statuses(daemon, keys, ["/"], name, authority)
        return outcomes(daemon, shown)["GetStatus"], pages

    (keys / "first.pem").write_bytes((keys / "ca.pem").read_bytes())
    with guarded(keys, "tls", "clients") as daemon:
        load(daemon, credentials(keys, name="alice"))
        (keys / "server.key").write_bytes((keys / "mallory.key").read_bytes())
        hang_up(daemon, "keeping the old certificates")
        assert serves("alice", "first") == ("in", {200})
        issue(keys, "server", "other")
        (keys / "ca.pem").write_bytes((keys / "other.pem").read_bytes())
        hang_up(daemon, "reloaded the certificates")
        assert serves("mallory", "other") == ("in", {200})
        assert (
            serves("alice", "other")
            == serves("mallory", "first")
            == ("UNAVAILABLE", {"no connection"})
        )


def test_the_command_line_takes_credentials_from_flags_and_variables(keys):
    (keys / "token").write_text(WRITER + "\n")
    tls = [
        "--tls-ca",
        keys / "ca.pem",
        "--tls-cert",
        keys / "alice.pem",
        "--tls-key",
        keys / "alice.key",
    ]
    variables = {
        "FLUXO" + flag[1:].upper().replace("-", "_"): file
        for flag, file in zip(tls[::2], tls[1::2])
    }
    reader = {"env": {**os.environ, **variables, "FLUXO_TOKEN": READER}}
    with guarded(keys, "tls", "clients", "tokens") as daemon:
        daemon.cli("load", EXAMPLES / "backbone.json", *tls, "--token-file", keys / "token")
        assert re.search(r"sdn +127.0.0.1 +load network", daemon.cli("history", **reader).stdout)
        daemon.cli("reoptimize", "--dry-run", "--time-limit", 0, **reader)
        assert '"noc" may only read' in daemon.cli("reoptimize", status=1, **reader).stderr
        assert "a token is required" in daemon.cli("status", *tls, status=1).stderr
        assert "--tls-ca" in daemon.cli("status", status=1).stderr
        assert "has no PEM" in daemon.cli("status", "--tls-ca", keys / "token", status=1).stderr


def test_a_token_is_not_sent_to_another_machine_in_the_clear(daemon):
    # It is loopback, under a name that the clients cannot tell from another machine's.
    daemon.address = "ipv4:" + daemon.address
    sent = daemon.cli("status", env={**os.environ, "FLUXO_TOKEN": READER}, status=1)
    assert "in the clear" in sent.stderr
    with pytest.raises(ValueError, match="in the clear"):
        fluxo.Client(daemon.address, credentials=fluxo.Credentials(token=READER))


@pytest.mark.parametrize(
    "flags, status, message",
    [
        ("--listen 0.0.0.0:0 --tokens tokens", 2, "--insecure"),
        ("--http-listen 0.0.0.0:0 --tls-cert server.pem --tls-key server.key", 2, "--insecure"),
        ("--tls-cert server.pem", 2, "go together"),
        ("--tls-client-ca ca.pem", 2, "needs --tls-cert"),
        ("--stor postgresql://me:secret@db", 2, "postgresql:// --stor"),
        ("--tokens ", 2, "name is empty"),
        ("--tokens missing", 1, "cannot read missing: No such file"),
        ("--tokens server.key", 1, "server.key:1: the role"),
        ("--tls-cert tokens --tls-key server.key", 1, "tokens is not a PEM certificate"),
        ("--tls-cert server.pem --tls-key alice.key", 1, "alice.key is not the PEM key"),
        (
            "--tls-cert server.pem --tls-key server.key --tls-client-ca tokens",
            1,
            "tokens is not a list",
        ),
    ],
)
def test_it_does_not_start_half_guarded(keys, monkeypatch, flags, status, message):
    monkeypatch.chdir(keys)
    found, error = failed_start(keys / "data", *flags.split(" "))
    assert found == status and message in error and "secret" not in error
