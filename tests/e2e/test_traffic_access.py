"""How fluxo-connect prometheus reaches its server, and what it does with a bad answer."""

import contextlib
import gzip
import json
import re
import subprocess
import threading

import pytest
from connectors import Connector, failed_connector
from exporter import Server, vector
from networks import diamond
from programs import free_address, wait_for
from test_access import issue

SECRET = "open-sesame"
# Its bcrypt hash, at the lowest cost.
HASHED = "$2b$04$yB96biMC8pbg4.SygOjwye2WpmOwN4ipOTJi2MZKmyXi/RrdPCw.C"
ZERO = ({"demand": "d1"}, 0)


def connect(daemon, url, *flags, query="traffic"):
    flags = ("--url", url, "--query", query, "--interval", 0.05, *flags)
    return Connector("prometheus", daemon, *flags)


def volume(daemon):
    return daemon.network()["demands"][0]["volume"]


def await_trouble(connector, cause):
    wait_for(lambda: cause in connector.get("/readyz")[1])


@contextlib.contextmanager
def guarded_prometheus(folder):
    """It asks for a client certificate and a password. Gives its URL."""
    tls = {"cert_file": "server.pem", "key_file": "server.key", "client_ca_file": "ca.pem"}
    tls["client_auth_type"] = "RequireAndVerifyClientCert"
    web = {"tls_server_config": tls, "basic_auth_users": {"fluxo": HASHED}}
    (folder / "web.yml").write_text(json.dumps(web))
    (folder / "empty.yml").write_text("")
    address = free_address()
    flags = ["--config.file=empty.yml", "--web.config.file=web.yml", "--storage.tsdb.path=tsdb"]
    flags += [f"--web.listen-address={address}", "--web.route-prefix=/under"]
    with subprocess.Popen(["prometheus", *flags], cwd=folder) as server:
        try:
            yield f"https://{address}/under/"
        finally:
            server.kill()


def test_tls_and_a_login_that_is_renewed(daemon, tmp_path):
    for name, issuer in (("ca", None), ("other", None), ("server", "ca"), ("client", "ca")):
        issue(tmp_path, name, issuer)
    login = tmp_path / "login"
    login.write_text(f"fluxo:not-{SECRET}\n")
    flags = ("--prometheus-login-file", login, "--prometheus-cert", tmp_path / "client.pem")
    flags += ("--prometheus-key", tmp_path / "client.key", "--prometheus-ca")
    query = 'label_replace(vector(4), "demand", "d1", "", "")'
    daemon.load(diamond(1))
    with guarded_prometheus(tmp_path) as url:
        with connect(daemon, url, *flags, tmp_path / "other.pem", query=query) as connector:
            await_trouble(connector, "certificate")
        with connect(daemon, url, *flags, tmp_path / "ca.pem", query=query) as connector:
            await_trouble(connector, "HTTP status 401")
            assert volume(daemon) == 1
            login.write_text(f"fluxo:{SECRET}\n")
            wait_for(lambda: volume(daemon) == 4)
            assert SECRET not in connector.log()


def test_a_token_is_shown_to_the_server_and_to_nobody_else(daemon, tmp_path):
    (tmp_path / "token").write_text(SECRET + "\n")
    shown, followed = [], []
    with Server(lambda request: followed.append(request) or (200, vector())) as elsewhere:

        def redirect(request):
            shown.append(request.headers["Authorization"])
            return 307, str(request.headers), ("Location", f"http://{elsewhere.address}/")

        flags = ("--prometheus-token-file", tmp_path / "token")
        with Server(redirect) as server, connect(daemon, f"http://{server.address}", *flags) as it:
            await_trouble(it, "HTTP status 307")
            assert shown[0] == f"Bearer {SECRET}" and not followed
            assert SECRET not in it.log()


BAD_ANSWERS = [
    ((200, vector(ZERO, warnings=["a store is down"])), "may be partial: a store is down"),
    ((200, vector(ZERO, isPartial=True)), "its answer is partial"),
    ((200, vector(ZERO)[:-2]), "not one of Prometheus's API"),
    ((200, vector(ZERO), ("Content-Length", 9999)), "partial file"),
    ((200, "[" * 200_000 + "]" * 200_000), "not one of Prometheus's API"),
    ((503, vector(ZERO)), "HTTP status 503"),
    ((200, vector(({"demand": 1}, 0))), "not one of Prometheus's API"),
    ((200, vector(({"demand": "d1"}, ""))), "none of the series can be used"),
    ((200, vector()), "gives no series"),
    (
        (200, gzip.compress((vector(ZERO) + " " * 2**20).encode()), ("Content-Encoding", "gzip")),
        "larger than 1 MiB",
    ),
]


def test_a_bad_answer_changes_no_volume_and_is_logged_once(daemon):
    daemon.load(diamond(1))
    answer = [(404, "")]
    with Server(lambda _: answer[0]) as server:
        with connect(daemon, f"http://{server.address}", "--max-answer-mib", 1) as connector:
            for answer[0], cause in BAD_ANSWERS:
                await_trouble(connector, cause)
                rounds = connector.metric("fluxo_connect_rounds_total")
                wait_for(lambda: connector.metric("fluxo_connect_rounds_total") > rounds + 1)
                assert connector.metric("fluxo_connect_ready") == 0
            assert daemon.status().revision == 1
            assert connector.log().count("larger than 1 MiB") == 1
            answer[0] = (200, vector(ZERO, warnings=["PromQL info: it may not be a counter"]))
            wait_for(lambda: connector.metric("fluxo_connect_ready") == 1)
            assert volume(daemon) == 0


def test_a_server_that_is_down_or_silent_changes_nothing_and_holds_up_no_stop(daemon):
    daemon.load(diamond(1))
    with connect(daemon, f"http://{free_address()}") as connector:
        await_trouble(connector, "Connection refused")
    asked, over = threading.Event(), threading.Event()
    with Server(lambda _: asked.set() or over.wait() and (200, "")) as server:
        try:
            with connect(daemon, f"http://{server.address}", "--timeout", 3600) as connector:
                wait_for(asked.is_set)
                assert connector.get("/healthz")[0] == 200
            with connect(daemon, f"http://{server.address}", "--timeout", 0.1) as connector:
                await_trouble(connector, "no answer within 0.1 s")
        finally:
            over.set()
    assert daemon.status().revision == 1


@pytest.mark.parametrize(
    "flags, message",
    [
        ("", "--url and --query are required"),
        ("--url 127.0.0.1:1", "must be an http or https URL"),
        (f"--url http://me:{SECRET}@127.0.0.1:1", "put them in --prometheus-login-file"),
        (f"--uri http://me:{SECRET}@127.0.0.1:1", "not expected"),
        ("--url http://127.0.0.1:1 --prometheus-login-file secret", "must hold USER:PASSWORD"),
        ("--url http://127.0.0.1:1 --prometheus-token-file missing", "cannot read"),
        ("--url http://127.0.0.1:1 --prometheus-ca secret", "need an https URL"),
        # This is loopback too, but not by a name that the connector knows.
        ("--url http://[::ffff:127.0.0.1]:1 --prometheus-token-file secret", "in the clear"),
        ("--url http://127.0.0.1:1 --percentile 95", "--percentile needs --window"),
        ("--url http://127.0.0.1:1 --window 30", "at least twice --interval"),
        ("--interval nan", "is not a number from"),
        ("--unit bytes", "is no rate"),
    ],
)
def test_a_setting_that_cannot_work_is_refused(tmp_path, flags, message):
    (tmp_path / "secret").write_text(SECRET)
    flags = re.sub(r" (secret|missing)$", rf" {tmp_path}/\1", flags).split()
    status, error = failed_connector("prometheus", "--query", "up", *flags)
    assert status == 2 and message in error and SECRET not in error
