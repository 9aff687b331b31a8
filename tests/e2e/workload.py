"""Writers, watchers, readers and what-ifs at once. They record all they see, for verdict.py."""

import contextlib
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import grpc
from networks import backbone, igp_backbone, set_link, set_volume
from programs import (
    CHANNEL_OPTIONS,
    PATIENCE,
    Watcher,
    api,
    as_dict,
    merged,
    service_pb2_grpc,
    wait_for,
)

MAX_MOVES = 2
# Only what-ifs and batches that must be refused add this demand.
GHOST = {"add_demand": {"id": "ghost", "source": "LIS", "target": "WAW", "volume": 5000}}


@dataclass
class Write:
    changes: list
    expected_revision: int | None
    # The revision of each answer that it got, or the code of its refusal.
    answers: list = field(default_factory=list)
    answered_at: float = 0


@dataclass
class Record:
    first_revision: int
    first_network: dict
    policy: dict
    writes: list = field(default_factory=list)
    # For each watcher, (snapshot or not, its table) after each update.
    watches: list = field(default_factory=list)
    # For each version that a watcher got as a delta, (its changes, their rollout).
    rollouts: dict = field(default_factory=dict)
    # (when it was asked for, routing)
    routings: list = field(default_factory=list)
    # (revision, network)
    networks: list = field(default_factory=list)
    # (revision, its summary before)
    what_ifs: list = field(default_factory=list)
    # Once everything has stopped, and a while later.
    last_routings: list = field(default_factory=list)


class Caller:
    """A stock client that tries the addresses in turn until one answers."""

    def __init__(self, addresses, choices):
        self.channels = [grpc.insecure_channel(address, CHANNEL_OPTIONS) for address in addresses]
        choices.shuffle(self.channels)

    def call(self, attempt):
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                return attempt(service_pb2_grpc.TrafficEngineeringStub(self.channels[0]))
            except grpc.RpcError as error:
                self.turn(error)
                assert time.monotonic() < deadline, error

    def turn(self, error):
        if error.code().name not in ("UNAVAILABLE", "DEADLINE_EXCEEDED"):
            raise error
        self.channels.append(self.channels.pop(0))
        time.sleep(0.01)
        # gRPC mends a connection promptly only while a call waits for it.
        with contextlib.suppress(grpc.RpcError):
            stub = service_pb2_grpc.TrafficEngineeringStub(self.channels[0])
            stub.GetStatus(api.GetStatusRequest(), 0.05, wait_for_ready=True)


class Workload:
    """Runs while it is entered. The daemons must keep their addresses."""

    WRITERS = 3
    # For each writer.
    WRITES_A_SECOND = 50

    understands = ()

    def __init__(self, daemons, seed, network=None, **policy):
        self.addresses = [daemon.address for daemon in daemons]
        self.seed = seed
        self.network = network or backbone()
        self.done = threading.Event()
        self.last_version = None
        self.caller = Caller(self.addresses, random.Random(seed))
        policy = {
            "objective": "OBJECTIVE_CONGESTION",
            "max_moves": MAX_MOVES,
            "flap_hold_seconds": 0,
            **policy,
        }
        request = api.SetPolicyRequest(update=policy, request_id="policy")
        self.caller.call(lambda stub: stub.SetPolicy(request))
        part = api.ReplaceNetworkRequest(network=self.network, complete=True, request_id="load")
        commit = self.caller.call(lambda stub: stub.ReplaceNetwork(iter([part]))).commit
        self.record = Record(commit.revision, self.network, policy)

    def __enter__(self):
        for channel in self.caller.channels:
            request = api.GetRoutingRequest(
                min_revision=self.record.first_revision, understands=self.understands
            )
            merged(service_pb2_grpc.TrafficEngineeringStub(channel).GetRouting(request, PATIENCE))
        self.pool = ThreadPoolExecutor(7)
        jobs = [self.write] * self.WRITERS + [self.read, self.ask] + [self.watch] * 2
        self.jobs = [self.pool.submit(self.run, job, number) for number, job in enumerate(jobs)]
        return self

    def __exit__(self, failure, *_):
        self.done.set()
        try:
            for job in self.jobs[:-2] if failure is None else []:
                job.result()
            if failure is None:
                self.finish()
        finally:
            self.last_version = self.last_version or 0
            self.pool.shutdown()
        for job in self.jobs if failure is None else []:
            job.result()

    def run(self, job, number):
        choices = random.Random(f"{self.seed} {number}")
        job(Caller(self.addresses, choices), choices)

    def wait_for_writes(self, count):
        """Returns once so many more have been answered."""
        goal = len(self.record.writes) + count
        wait_for(lambda: len(self.record.writes) >= goal or any(job.done() for job in self.jobs))

    def finish(self):
        change = set_volume(self.network["demands"][0]["id"], 1)
        self.send(self.caller, Write([change], None), "last but one")
        # With no other writer left, this compare-and-set must go through.
        self.send(self.caller, Write([change], self.record.writes[-1].answers[0]), "last")
        revision = self.record.writes[-1].answers[0]

        def has_settled():
            status = self.caller.call(lambda stub: stub.GetStatus(api.GetStatusRequest()))
            return status.settled and status.revision == revision

        wait_for(has_settled)
        for _ in range(2):
            self.record.last_routings.append(self.routing(self.caller))
            time.sleep(0.2)
        self.read_network(self.caller)
        self.last_version = int(self.record.last_routings[0]["version"])

    def batch(self, choices):
        first, second = choices.sample(self.network["demands"], 2)
        # Unlike the others, this would show if it were applied twice.
        scale = {"scale_demand": {"id": first["id"], "factor": choices.choice([0.5, 2])}}
        link = choices.choice(self.network["arcs"])["link"]
        return choices.choice(
            [
                [
                    set_volume(demand["id"], demand["volume"] * choices.uniform(0, 3))
                    for demand in (first, second)
                ],
                [scale],
                [scale, set_link(link, down=choices.random() < 0.15)],
                [set_link(link, drained=choices.random() < 0.15)],
                [set_link(link, capacity=choices.choice([20000, 40000, 100000]))],
                [GHOST, scale, set_link("no such link", down=True)],
            ]
        )

    def send(self, caller, write, request_id, times=1):
        request = api.ApplyRequest(
            changes=write.changes, expected_revision=write.expected_revision, request_id=request_id
        )
        try:
            for _ in range(times):
                write.answers.append(
                    caller.call(lambda stub: stub.Apply(request, 2)).commit.revision
                )
                write.answered_at = write.answered_at or time.monotonic()
        except grpc.RpcError as error:
            write.answers.append(error.code().name)
        self.record.writes.append(write)

    def write(self, caller, choices):
        revision = self.record.first_revision
        while not self.done.wait(choices.expovariate(self.WRITES_A_SECOND)):
            write = Write(self.batch(choices), revision if choices.random() < 0.2 else None)
            self.send(caller, write, f"{choices.getrandbits(64):x}", choices.choice([1, 1, 2]))
            revision = write.answers[0] if write.answered_at else revision

    def routing(self, caller):
        request = api.GetRoutingRequest(understands=self.understands)
        return as_dict(caller.call(lambda stub: merged(stub.GetRouting(request, 2))).routing)

    def read_network(self, caller):
        answer = caller.call(lambda stub: merged(stub.GetNetwork(api.GetNetworkRequest(), 2)))
        self.record.networks.append((answer.revision, as_dict(answer.network)))

    def read(self, caller, choices):
        while not self.done.wait(choices.expovariate(20)):
            self.record.routings.append((time.monotonic(), self.routing(caller)))
            self.read_network(caller)

    def ask(self, caller, choices):
        while not self.done.wait(choices.expovariate(20)):
            request = api.WhatIfRequest(
                changes=[GHOST, {"scale_demands": 1.5}], time_limit_seconds=0.02
            )
            result = caller.call(lambda stub: merged(stub.WhatIf(request, 2))).result
            self.record.what_ifs.append((result.revision, as_dict(result.before.summary)))

    def watch(self, caller, _):
        seen = []
        self.record.watches.append(seen)
        watcher = Watcher(self, caller.channels[0], timeout=2)
        while self.last_version is None or (
            self.last_version and watcher.position.version < self.last_version
        ):
            try:
                update = watcher.next()
                seen.append((update.snapshot, watcher.routing()))
                if not update.snapshot:
                    rollout = as_dict(update.rollout)
                    self.record.rollouts[update.position.version] = (watcher.head, rollout)
            except grpc.RpcError as error:
                caller.turn(error)
                watcher.connect(self, caller.channels[0])
        watcher.stream.cancel()


class Maintenance(Workload):
    """Drains one link after another in a full network, and gives the background time between."""

    WRITERS = 1
    WRITES_A_SECOND = 10

    def __init__(self, daemons, seed):
        super().__init__(daemons, seed, backbone(1.2), objective="OBJECTIVE_COST", max_moves=1000)
        self.drained = None

    def batch(self, choices):
        link = self.drained or choices.choice(self.network["arcs"])["link"]
        self.drained = None if self.drained else link
        return [set_link(link, drained=bool(self.drained))]


class ShiftingIgp(Workload):
    """Also changes the IGP's metrics, under a policy that has rules on segments."""

    def __init__(self, daemons, seed, **policy):
        self.understands = ["ROUTE_KIND_SEGMENTS"] if "forwarding" in policy else []
        super().__init__(daemons, seed, igp_backbone(random.Random(seed)), **policy)

    def batch(self, choices):
        link = choices.choice(self.network["arcs"])["link"]
        shift = [set_link(link, igp_metric=choices.randint(1, 4))]
        other = super().batch(choices)
        return choices.choice([shift, shift + other, other, other, other])
