"""A watch that outlasts the daemon's restarts and failovers."""

from __future__ import annotations

import logging
from typing import Any, Iterator

from fluxo.connection import FAILURES, Connection, error_of
from fluxo.v1 import service_pb2 as api

_log = logging.getLogger("fluxo")


def updates(
    connection: Connection, position: api.WatchPosition | None, kinds: list[Any]
) -> Iterator[api.WatchRoutingResponse]:
    """Yields the whole updates after `position`, until the connection is closed."""
    connected = True
    while not connection.closed:
        stream = connection.send(
            "WatchRouting", api.WatchRoutingRequest(resume_after=position, understands=kinds)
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
            if connection.closed:
                return
            if error.code != "UNAVAILABLE":
                raise error from None
            if connected:
                _log.warning("the watch is broken, and will resume: %s", error.message)
            connected = False
        finally:
            stream.cancel()
        connection.pause()
