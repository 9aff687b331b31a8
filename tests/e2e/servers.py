"""Other people's programs that the tests run."""

import contextlib
import json
import os
import shutil
import subprocess
import urllib.parse

from programs import free_address, get, wait_for
from selenium import webdriver
from selenium.webdriver.chrome.service import Service


@contextlib.contextmanager
def prometheus(folder, targets, **job):
    """Scrapes the targets, and gives a function that queries it, with the server's `address`."""
    scrape = {"job_name": "fluxo", "static_configs": [{"targets": targets}], **job}
    config = folder / "prometheus.yml"
    config.write_text(
        json.dumps({"global": {"scrape_interval": "200ms"}, "scrape_configs": [scrape]})
    )
    address = free_address()
    flags = [f"--config.file={config}", f"--storage.tsdb.path={folder}/tsdb"]
    server = subprocess.Popen(["prometheus", *flags, f"--web.listen-address={address}"])

    def query(text):
        assert server.poll() is None
        try:
            status, body = get(address, "/api/v1/query?query=" + urllib.parse.quote(text))
        except ConnectionError:
            return []
        assert status in (200, 503), body
        found = json.loads(body)["data"]["result"] if status == 200 else []
        return [(sample["metric"], float(sample["value"][1])) for sample in found]

    query.address = address
    try:
        wait_for(lambda: query("up == 1"))
        yield query
    finally:
        server.kill()
        server.wait()


def chromium():
    """A headless browser that can reach only loopback."""
    options = webdriver.ChromeOptions()
    for flag in (
        "--headless",
        "--disable-quic",
        "--disable-sync",
        "--no-first-run",
        "--window-size=1440,900",
        "--no-proxy-server",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ):
        options.add_argument(flag)
    if os.geteuid() == 0:  # Chromium does not start as root with its sandbox.
        options.add_argument("--no-sandbox")
    options.ignore_local_proxy_environment_variables()
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
