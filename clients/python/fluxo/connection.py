"""Calls to a daemon, or to the leader of several, which are tried again while that is away."""

from __future__ import annotations

import queue
import threading
import time
import weakref
from typing import Any, Callable, Sequence, TypeVar

import grpc

from fluxo.credentials import Credentials
from fluxo.v1 import service_pb2_grpc
from fluxo.v1.operations_pb2 import DAEMON_ROLE_LEADER
from fluxo.v1.service_pb2 import GetStatusRequest

Result = TypeVar("Result")
# Makes the call of a name with a request, and returns its answer or its stream of parts.
Send = Callable[[str, Any], Any]

_Stub: Any = service_pb2_grpc.TrafficEngineeringStub
RETRY_SECONDS = 0.1
_SURVEY_SECONDS = 1
_LOOKOUT_SECONDS = 0.5
_OPTIONS = [
    ("grpc.enable_http_proxy", 0),
    # A daemon that hangs or vanishes is noticed within 20 s.
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 500),
]


class FluxoError(Exception):
    """A call has failed. `code` is the name of its gRPC status, such as "NOT_FOUND"."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


def error_of(failure: Exception) -> FluxoError:
    """A call is cancelled by a daemon that stops, or by this package to make it elsewhere."""
    if not isinstance(failure, grpc.Call) or failure.code().name == "CANCELLED":
        return FluxoError("UNAVAILABLE", "the daemon is stopping, or another has taken over")
    return FluxoError(failure.code().name, failure.details())


FAILURES = (grpc.RpcError, grpc.FutureCancelledError)


class Connection:
    def __init__(self, addresses: Sequence[str], credentials: Credentials) -> None:
        self._channels = [credentials.channel(address, _OPTIONS) for address in addresses]
        self._stubs = [_Stub(channel) for channel in self._channels]
        self._metadata = credentials.metadata()
        self._closed = threading.Event()
        self._lock = threading.Lock()
        self._current = 0
        self._knocks: dict[int, Any] = {}
        self._open_calls: weakref.WeakSet[Any] = weakref.WeakSet()
        if len(addresses) > 1:
            self._choose()
            threading.Thread(target=self._look_out, args=(weakref.ref(self),), daemon=True).start()

    @property
    def closed(self) -> bool:
        return self._closed.is_set()

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            for channel in self._channels:
                channel.close()

    @staticmethod
    def _look_out(reference: weakref.ref[Connection]) -> None:
        """A leader that hangs, or is cut off, breaks no call by itself."""
        while (connection := reference()) and not connection._closed.wait(_LOOKOUT_SECONDS):
            connection._choose()
            del connection

    def _knock(self) -> None:
        """Unless a call waits for it, gRPC takes 5 s or more to mend a broken connection."""
        for i, stub in enumerate(self._stubs):
            if i not in self._knocks or self._knocks[i].done():
                self._knocks[i] = stub.GetStatus.future(
                    GetStatusRequest(),
                    _SURVEY_SECONDS,
                    metadata=self._metadata,
                    wait_for_ready=True,
                )

    def _choose(self) -> None:
        """Turns to a leader, then a standby, then one that is cut off; among equals it stays."""
        answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        with self._lock:
            if self.closed:
                return
            self._knock()
            if len(self._stubs) == 1:
                return
            calls = [
                stub.GetStatus.future(GetStatusRequest(), _SURVEY_SECONDS, metadata=self._metadata)
                for stub in self._stubs
            ]
        for call in calls:
            call.add_done_callback(answers.put)
        roles = {}
        for _ in calls:
            if (call := answers.get()).code().name == "OK":
                roles[calls.index(call)] = role = call.result().standing.role
                if role == DAEMON_ROLE_LEADER:
                    break
        with self._lock:
            best = min(roles, key=lambda i: (roles[i], i != self._current), default=self._current)
            if best != self._current:
                self._current = best
                for call in list(self._open_calls):
                    call.cancel()

    def send(self, method: str, request: Any, timeout: float | None = None) -> Any:
        with self._lock:
            if self.closed:
                raise FluxoError("CANCELLED", "the client is closed")
            start = getattr(self._stubs[self._current], method)
            call = getattr(start, "future", start)(request, timeout, metadata=self._metadata)
            self._open_calls.add(call)
        return call.result() if hasattr(start, "future") else call

    def pause(self) -> None:
        """Before a call is tried again."""
        self._closed.wait(RETRY_SECONDS)
        self._choose()

    def call(self, attempt: Callable[[Send], Result], timeout: float) -> Result:
        """Returns what the attempt does, which must be safe to repeat."""
        deadline = time.monotonic() + timeout
        while True:
            try:
                return attempt(
                    lambda method, request: self.send(method, request, deadline - time.monotonic())
                )
            except FAILURES as failure:
                error = error_of(failure)
            if error.code != "UNAVAILABLE" or time.monotonic() + 2 * RETRY_SECONDS > deadline:
                raise error
            self.pause()
