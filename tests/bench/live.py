"""How fast the daemon answers, through a stock Python client."""

import contextlib
import math
import random
import statistics
import tempfile
import time
from pathlib import Path

import runs
from programs import BUILD, DATA, Daemon, api, fluxo_json
from reference import check
from report import headline, milliseconds, table, verdicts

LARGE = "repetita/rf1239"
SMALL = "abilene/network.json"
LONGEST_WAIT = 400
# Longer than a link is held after it comes back, since the search then starts again.
LONGEST_REST = 15
SERVICE = "/fluxo.v1.TrafficEngineering"


@contextlib.contextmanager
def running_daemon():
    # Not in /tmp, which may be memory, where a sync costs nothing.
    with tempfile.TemporaryDirectory(dir=BUILD) as directory:
        with Daemon(Path(directory), "--threads", str(runs.THREADS)) as daemon:
            yield daemon


def seconds_of(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def is_at_rest(status):
    return status.settled and status.front_settled and status.front_revision == status.revision


def wait_until(daemon, condition, pause=0.005):
    """False if the condition has not come true in LONGEST_WAIT, or the daemon has given up."""
    start = last_work = time.monotonic()
    while not condition(status := daemon.status()):
        now = time.monotonic()
        last_work = last_work if is_at_rest(status) else now
        if now - start > LONGEST_WAIT or now - last_work > LONGEST_REST:
            return False
        time.sleep(pause)
    return True


def is_proved(status):
    summary = status.summary
    return summary.HasField("gap") and summary.gap <= 0.005 and summary.overload == 0


def has_front(status):
    return status.front_revision == status.revision and status.front_points >= 10


def percentiles(times):
    cuts = statistics.quantiles(times, n=100, method="inclusive")
    return cuts[49], cuts[98]


def volume_changes(daemon, demands, choices):
    """Each comes 2 ms after the last, so the background search is always at work."""
    times = []
    for demand in choices.choices(demands, k=2000):
        change = {"id": demand["id"], "volume": demand["volume"] * choices.uniform(0.5, 1.5)}
        times.append(
            seconds_of(daemon.stub.Apply, api.ApplyRequest(changes=[{"set_demand": change}]))
        )
        time.sleep(0.002)
    return percentiles(times)


def link_failures(daemon, choices):
    """Each link comes back, and the routing recovers, before the next fails."""
    links = sorted({arc["link"] for arc in runs.network(LARGE)["arcs"]})
    times = []
    for link in choices.sample(links, 100):
        for down in (True, False):
            request = api.ApplyRequest(changes=[{"update_link": {"name": link, "down": down}}])
            times.append(seconds_of(daemon.stub.Apply, request))
        wait_until(daemon, is_proved)
    return percentiles(times[::2])


def calls_after_rest(daemon, choices):
    times = []
    for _ in range(30):
        time.sleep(choices.uniform(1, 2))
        times.append(seconds_of(daemon.status))
    return percentiles(times)


def changes():
    cspf = runs.cspf_seconds(LARGE)
    volume = {}
    for instance in (SMALL, LARGE):
        with running_daemon() as daemon:
            daemon.cli("load", *runs.files(instance))
            daemon.settle()
            demands = runs.network(instance)["demands"]
            volume[instance] = volume_changes(daemon, demands, random.Random(1))
            if instance == LARGE:
                failure = link_failures(daemon, random.Random(1))
                idle_call = percentiles([seconds_of(daemon.status) for _ in range(1000)])
            else:
                rested = calls_after_rest(daemon, random.Random(1))
            check(daemon.network(), daemon.routing())
    rows = [
        ("one volume, Abilene", volume[SMALL]),
        ("one volume, rf1239", volume[LARGE]),
        ("a link failure, rf1239", failure),
        ("`GetStatus`, for the client's own share", idle_call),
        ("the same, after a second or two of rest", rested),
    ]
    title = "A change, until it is durable and published"
    table(
        title, ["change", "p50", "p99"], [(name, *map(milliseconds, times)) for name, times in rows]
    )
    for change, times in (("A change of volume", volume[LARGE]), ("A link failure", failure)):
        headline(
            f"{change} on rf1239, in the daemon",
            "one CSPF run",
            f"{cspf / times[0]:.0f} times sooner, at the median",
        )
    ratios = [large / small for large, small in zip(volume[LARGE], volume[SMALL])]
    for i, name in enumerate(("p50", "p99")):
        verdicts(
            (
                ratios[i] <= 2,
                f"{name} of a volume on rf1239 is at most twice Abilene's: {ratios[i]:.2f}",
            ),
            (
                volume[LARGE][i] <= cspf / 100,
                f"and at most 1% of CSPF: {volume[LARGE][i] / cspf:.2%}",
            ),
            (
                failure[i] <= cspf / 10,
                f"{name} of a failure is at most 10% of CSPF: {failure[i] / cspf:.1%}",
            ),
        )


def upload(daemon, network):
    """Returns a function that loads the network. Encoding is the client's time, and comes first."""
    demands = network["demands"]
    parts = [{"nodes": network["nodes"], "arcs": network["arcs"]}]
    parts += [{"demands": demands[i : i + 10000]} for i in range(0, len(demands), 10000)]
    requests = [
        api.ReplaceNetworkRequest(network=part, complete=part is parts[-1]).SerializeToString()
        for part in parts
    ]
    return lambda: daemon.channel.stream_unary(f"{SERVICE}/ReplaceNetwork")(iter(requests))


def batch(daemon, changes):
    """The same for a batch of changes."""
    request = api.ApplyRequest(changes=changes).SerializeToString()
    return lambda: daemon.channel.unary_unary(f"{SERVICE}/Apply")(request)


def seconds_until(daemon, send, *conditions, pause=0.005):
    start = time.perf_counter()
    send()
    times = [time.perf_counter() - start]
    for condition in conditions:
        met = wait_until(daemon, condition, pause)
        times.append(time.perf_counter() - start if met else math.inf)
    return times


def start_times(checked=False):
    """For each kind of start, the median times until it is routed, is proved, and has a front."""
    following = fluxo_json("convert", DATA / f"{LARGE}.graph", DATA / f"{LARGE}.next.demands")
    fields = ("id", "source", "target", "volume")
    matrix = [{key: demand[key] for key in fields} for demand in following["demands"]]
    trials = {
        "rf1755, loaded": [],
        "rf1239's next matrix, loaded": [],
        "the same, replacing its first": [],
    }
    small, cold, warm = trials.values()
    for _ in range(5):
        for times, network in ((small, runs.network("repetita/rf1755")), (cold, following)):
            with running_daemon() as daemon:
                times.append(seconds_until(daemon, upload(daemon, network), is_proved, has_front))
        with running_daemon() as daemon:
            replace = batch(daemon, [{"replace_demands": {"demands": matrix}}])
            seconds_until(
                daemon, upload(daemon, runs.network(LARGE)), lambda status: status.settled
            )
            warm.append(seconds_until(daemon, replace, is_proved, has_front))
            if checked:
                check(following, daemon.routing())
    return {name: list(map(statistics.median, zip(*times))) for name, times in trials.items()}


def starts():
    medians = start_times(checked=True)
    theirs = runs.on_baseline(start_times, otherwise={})
    header = ["traffic", "routed", "fits, with a proved gap of 0.5%", "front of 10 points"]
    table(
        "From the call's start (median of 5)",
        header,
        [(n, *map(milliseconds, t)) for n, t in medians.items()]
        + [(f"{n}: the baseline", *map(milliseconds, t)) for n, t in theirs.items()],
    )
    small, cold, warm = medians.values()
    verdicts(
        (small[2] <= 8, "rf1755 has both within 8 s"),
        (
            cold[1] >= 3 * warm[1],
            f"a new matrix gets there 3 times sooner than from cold: {cold[1] / warm[1]:.2f}",
        ),
    )
