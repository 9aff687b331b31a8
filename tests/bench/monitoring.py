"""What scrapes and the console cost."""

import json
import random
import statistics
import subprocess
import sys
import time

import runs
from live import LARGE, is_at_rest, percentiles, running_daemon, seconds_of, volume_changes
from live import wait_until
from programs import fluxo, get, wait_for
from report import milliseconds, table, verdicts
from servers import chromium

SCRAPER = """
import http.client, sys
connection = http.client.HTTPConnection(sys.argv[1])
while True:
    connection.request("GET", "/metrics")
    connection.getresponse().read()
"""

# Zooms a little in every frame, so that each paints the whole map.
FRAMES = """
const done = arguments[0], times = [], map = document.getElementById("map");
const frame = (time) => {
  map.dispatchEvent(new WheelEvent("wheel", {deltaY: times.length % 40 < 20 ? -10 : 10}));
  times.push(time) > 300 ? done(times) : requestAnimationFrame(frame);
};
requestAnimationFrame(frame);
"""


def scrapes():
    rows = []
    for nodes in (250, 2500):
        network = json.loads(fluxo("generate", "--nodes", nodes, "--demands", 1000).stdout)
        with running_daemon() as daemon:
            daemon.load(network)
            # Otherwise only the larger network would be scraped beside a search.
            wait_until(daemon, is_at_rest, 0.1)
            times = [seconds_of(get, daemon.http_address, "/metrics") for _ in range(51)]
            alone = volume_changes(daemon, network["demands"], random.Random(1))
            with subprocess.Popen([sys.executable, "-c", SCRAPER, daemon.http_address]) as scraper:
                try:
                    beside = volume_changes(daemon, network["demands"], random.Random(1))
                finally:
                    scraper.kill()
        rows.append((len(network["arcs"]), statistics.median(times), *alone, *beside))
    header = [
        "arcs",
        "a scrape",
        "a change, p50",
        "p99",
        "p50 beside scrapes",
        "p99 beside scrapes",
    ]
    table(
        "Scrapes, and changes of a volume while scrapes run without a pause",
        header,
        [(f"{arcs:,}", *map(milliseconds, times)) for arcs, *times in rows],
    )
    small, large = rows
    verdicts(
        (
            large[1] <= 12 * small[1],
            "a scrape of ten times the arcs takes at most 12 times as long: "
            f"{large[1] / small[1]:.1f}",
        ),
        (
            large[5] - large[3] < large[1] / 10,
            "no change waits for even a tenth of a scrape, at p99",
        ),
    )


def console():
    with running_daemon() as daemon, chromium() as browser:
        daemon.cli("load", *runs.files(LARGE))
        wait_for(lambda: daemon.status().front_settled)
        start = time.perf_counter()
        browser.get(f"http://{daemon.http_address}/")
        wait_for(lambda: "%" in browser.find_element("id", "hottest").text)
        shown = time.perf_counter() - start
        browser.set_script_timeout(120)
        times = browser.execute_async_script(FRAMES)
    frames = percentiles([(later - earlier) / 1000 for earlier, later in zip(times, times[1:])])
    table(
        "The console on rf1239, in headless Chromium with no GPU",
        ["until it is shown", "a frame while zooming, p50", "p99"],
        [map(milliseconds, (shown, *frames))],
    )
