"""Calls to the daemon, which are tried again while it cannot be reached."""

from __future__ import annotations

import time
from typing import Any, Callable, TypeVar

import grpc

from fluxo.credentials import Credentials
from fluxo.v1 import service_pb2_grpc

Result = TypeVar("Result")
# Starts the call of a name with a request.
Send = Callable[[str, Any], Any]

_Stub: Any = service_pb2_grpc.TrafficEngineeringStub
RETRY_SECONDS = 0.1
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


def error_of(failure: grpc.RpcError) -> FluxoError:
    return FluxoError(failure.code().name, failure.details())


class Connection:
    def __init__(self, address: str, credentials: Credentials) -> None:
        self._channel = credentials.channel(address, _OPTIONS)
        self._metadata = credentials.metadata()
        self._stub = _Stub(self._channel)
        self.closed = False

    def close(self) -> None:
        self.closed = True
        self._channel.close()

    def send(self, method: str, request: Any, timeout: float | None = None) -> Any:
        return getattr(self._stub, method)(request, timeout, metadata=self._metadata)

    def call(self, attempt: Callable[[Send], Result], timeout: float) -> Result:
        """Returns what the attempt does, which must be safe to repeat."""
        deadline = time.monotonic() + timeout
        while True:
            try:
                return attempt(
                    lambda method, request: self.send(method, request, deadline - time.monotonic())
                )
            except grpc.RpcError as failure:
                error = error_of(failure)
            if error.code != "UNAVAILABLE" or time.monotonic() + 2 * RETRY_SECONDS > deadline:
                raise error
            time.sleep(RETRY_SECONDS)
