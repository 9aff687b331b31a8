"""The daemon's calls, with whole answers in place of their parts."""

from __future__ import annotations

import logging
import os
import time
import uuid
from typing import Any, Callable, Iterable, Iterator, Mapping, Sequence, TypeVar, Union

from google.protobuf import json_format
from google.protobuf.message import Message

from fluxo.connection import FAILURES, RETRY_SECONDS, Connection, FluxoError, Send, error_of
from fluxo.credentials import Credentials
from fluxo.v1 import analysis_pb2, change_pb2, network_pb2, operations_pb2, policy_pb2, routing_pb2
from fluxo.v1 import service_pb2 as api

Whole = TypeVar("Whole", bound=Message)
# A message, or its JSON form.
Change = Union[change_pb2.Change, Mapping[str, Any]]

_log = logging.getLogger("fluxo")


def _message(value: Whole | Mapping[str, Any], kind: type[Whole]) -> Whole:
    if not isinstance(value, Mapping):
        return value
    try:
        return json_format.ParseDict(dict(value), kind())
    except json_format.ParseError as error:
        raise FluxoError("INVALID_ARGUMENT", str(error)) from None


def _merged(parts: Iterable[Whole], whole: Whole) -> Whole:
    for part in parts:
        whole.MergeFrom(part)
    return whole


class Client:
    """A connection to fluxod, safe for any thread.

    A call is tried again while the daemon cannot be reached, for `timeout` seconds in all. A write
    applies once, however often it is tried. A failure raises a FluxoError.
    """

    def __init__(
        self,
        address: str | Sequence[str] | None = None,
        *,
        credentials: Credentials | None = None,
        timeout: float = 60,
    ) -> None:
        """The default address is $FLUXO_SERVER, or else 127.0.0.1:7440.

        For a leader and its standbys, give a list, or addresses with commas between them.
        """
        given = address or os.environ.get("FLUXO_SERVER") or "127.0.0.1:7440"
        addresses = [one.strip() for one in (given.split(",") if isinstance(given, str) else given)]
        self._connection = Connection(
            [one for one in addresses if one], credentials or Credentials()
        )
        self._timeout = timeout

    def close(self) -> None:
        """Also ends the watches."""
        self._connection.close()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, attempt: Callable[[Send], Whole]) -> Whole:
        return self._connection.call(attempt, self._timeout)

    def _read(self, method: str, request: Message, kind: type[Whole]) -> Whole:
        return self._call(lambda send: _merged(send(method, request), kind()))

    def apply(
        self, *changes: Change, expected_revision: int | None = None, request_id: str | None = None
    ) -> api.Commit:
        """Applies a batch, and returns once the routing that answers it is published.

        If it fails with UNAVAILABLE or DEADLINE_EXCEEDED, the batch may have applied. With a
        `request_id` of your own, it is safe to send it again.
        """
        request = api.ApplyRequest(
            changes=[_message(change, change_pb2.Change) for change in changes],
            expected_revision=expected_revision,
            request_id=request_id or uuid.uuid4().hex,
        )
        return self._call(lambda send: send("Apply", request).commit)

    def load(self, network: network_pb2.Network | Mapping[str, Any]) -> api.Commit:
        """Replaces the network."""
        whole = _message(network, network_pb2.Network)
        request_id = uuid.uuid4().hex

        def parts() -> Iterator[api.ReplaceNetworkRequest]:
            for field in ("nodes", "arcs", "demands"):
                elements = getattr(whole, field)
                for start in range(0, len(elements), 1000):
                    yield api.ReplaceNetworkRequest(network={field: elements[start : start + 1000]})
            yield api.ReplaceNetworkRequest(
                network={"name": whole.name}, request_id=request_id, complete=True
            )

        return self._call(lambda send: send("ReplaceNetwork", parts()).commit)

    def set_policy(self, update: policy_pb2.PolicyUpdate | Mapping[str, Any]) -> api.Commit:
        """Sets the fields that `update` names."""
        request = api.SetPolicyRequest(
            update=_message(update, policy_pb2.PolicyUpdate), request_id=uuid.uuid4().hex
        )
        return self._call(lambda send: send("SetPolicy", request).commit)

    def status(self) -> api.GetStatusResponse:
        return self._call(lambda send: send("GetStatus", api.GetStatusRequest()))

    def history(
        self, limit: int | None = None, *, exclude_traffic: bool = False
    ) -> list[operations_pb2.HistoryEntry]:
        """Who changed what and when, newest first."""
        request = api.GetHistoryRequest(limit=limit, exclude_traffic=exclude_traffic)
        return list(self._read("GetHistory", request, api.GetHistoryResponse).entries)

    def network(self) -> network_pb2.Network:
        return self._read("GetNetwork", api.GetNetworkRequest(), api.GetNetworkResponse).network

    def routing(self, min_revision: int = 0) -> routing_pb2.Routing:
        """Waits, if need be, for a routing of this revision or a later one."""
        request = api.GetRoutingRequest(min_revision=min_revision)
        return self._read("GetRouting", request, api.GetRoutingResponse).routing

    def wait(self, revision: int = 0) -> routing_pb2.Routing:
        """Returns the routing once the search has settled, at this revision or a later one."""
        deadline = time.monotonic() + self._timeout
        while not ((status := self.status()).settled and status.revision >= revision):
            if time.monotonic() > deadline:
                raise FluxoError("DEADLINE_EXCEEDED", f"it has not settled on revision {revision}")
            time.sleep(RETRY_SECONDS)
        return self.routing(status.revision)

    def what_if(
        self,
        *changes: Change,
        policy: policy_pb2.PolicyUpdate | Mapping[str, Any] | None = None,
        time_limit: float | None = None,
        include_routes: bool = False,
    ) -> analysis_pb2.WhatIfResult:
        """Tries changes on a copy of the live state."""
        request = api.WhatIfRequest(
            changes=[_message(change, change_pb2.Change) for change in changes],
            policy=_message(policy or {}, policy_pb2.PolicyUpdate),
            time_limit_seconds=time_limit,
            include_routes=include_routes,
        )
        return self._read("WhatIf", request, api.WhatIfResponse).result

    def watch(
        self, resume_after: api.WatchPosition | None = None
    ) -> Iterator[api.WatchRoutingResponse]:
        """Yields whole updates until close(): a snapshot, and then deltas.

        It resumes by itself, however long the daemon is away. Any update may be a new snapshot.
        """
        position = resume_after
        connected = True
        while not self._connection.closed:
            stream = self._connection.send(
                "WatchRouting", api.WatchRoutingRequest(resume_after=position)
            )
            try:
                update = api.WatchRoutingResponse()
                for part in stream:
                    connected = True
                    update.MergeFrom(part)
                    if update.complete:
                        position = part.position
                        yield update
                        update = api.WatchRoutingResponse()
            except FAILURES as failure:
                error = error_of(failure)
                if self._connection.closed:
                    return
                if error.code != "UNAVAILABLE":
                    raise error from None
                if connected:
                    _log.warning("the watch is broken, and will resume: %s", error.message)
                connected = False
            finally:
                stream.cancel()
            self._connection.pause()
