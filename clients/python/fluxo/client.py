"""The daemon's calls, with whole answers in place of their parts."""

from __future__ import annotations

import os
import time
import uuid
from typing import Any, Callable, Iterable, Iterator, Mapping, Sequence, Union

from google.protobuf.message import Message

from fluxo.connection import RETRY_SECONDS, Connection, FluxoError, Send
from fluxo.credentials import Credentials
from fluxo.parts import join_pieces, merged, slices
from fluxo.spelling import Whole, as_message
from fluxo.v1 import analysis_pb2, change_pb2, explanation_pb2, network_pb2, operations_pb2
from fluxo.v1 import installation_pb2, planning_pb2, policy_pb2, routing_pb2
from fluxo.v1 import service_pb2 as api
from fluxo.watching import updates

# Each is a message, or its JSON form.
Change = Union[change_pb2.Change, Mapping[str, Any]]
PolicyUpdate = Union[policy_pb2.PolicyUpdate, Mapping[str, Any]]


def _changes(changes: Iterable[Change]) -> list[change_pb2.Change]:
    return [as_message(change, change_pb2.Change) for change in changes]


def _policy(update: PolicyUpdate | None) -> policy_pb2.PolicyUpdate | None:
    return None if update is None else as_message(update, policy_pb2.PolicyUpdate)


def _route_kinds(kinds: Iterable[str | int]) -> list[Any]:
    named: list[str | int] = [kinds] if isinstance(kinds, str) else list(kinds)
    return list(as_message({"understands": named}, api.GetRoutingRequest).understands)


def _guard(expected_revision: int | None, request_id: str | None) -> dict[str, Any]:
    """The fields that every write has."""
    return {"expected_revision": expected_revision, "request_id": request_id or uuid.uuid4().hex}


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
        understands: Iterable[str | int] = (),
    ) -> None:
        """The default address is $FLUXO_SERVER, or else 127.0.0.1:7440.

        For a leader and its standbys, give a list, or addresses with commas between them.

        Pass `understands=["split"]` if the program reads `route.parts`, and add "segments" if it
        reads routes that have only `route.segments`. Without that, a call whose answer would hold
        such a route fails with FAILED_PRECONDITION.
        """
        self._kinds = _route_kinds(understands)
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

    def _ask(self, method: str, request: Message) -> Any:
        return self._call(lambda send: send(method, request))

    def _read(self, method: str, request: Message, kind: type[Whole]) -> Whole:
        return self._call(lambda send: merged(send(method, request), kind()))

    def apply(
        self,
        *changes: Change,
        policy: PolicyUpdate | None = None,
        expected_revision: int | None = None,
        request_id: str | None = None,
        dry_run: bool = False,
        keep_states: bool = False,
    ) -> api.Commit:
        """Applies a batch, and returns once the routing that answers it is published.

        If it fails with UNAVAILABLE or DEADLINE_EXCEEDED, the batch may have applied. With a
        `request_id` of your own, it is safe to send it again.
        """
        request = api.ApplyRequest(
            changes=_changes(changes),
            policy=_policy(policy),
            dry_run=dry_run,
            keep_states=keep_states,
            **_guard(expected_revision, request_id),
        )
        return self._ask("Apply", request).commit

    def load(
        self,
        network: network_pb2.Network | Mapping[str, Any],
        *,
        expected_revision: int | None = None,
        request_id: str | None = None,
        dry_run: bool = False,
        keep_states: bool = False,
    ) -> api.Commit:
        """Replaces the network."""
        whole = as_message(network, network_pb2.Network)
        last = api.ReplaceNetworkRequest(
            network={"name": whole.name},
            complete=True,
            dry_run=dry_run,
            keep_states=keep_states,
            **_guard(expected_revision, request_id),
        )

        def parts() -> Iterator[api.ReplaceNetworkRequest]:
            for part in slices(whole, "nodes", "arcs", "demands"):
                yield api.ReplaceNetworkRequest(network=part)
            yield last

        return self._call(lambda send: send("ReplaceNetwork", parts()).commit)

    def restore(
        self,
        backup: operations_pb2.Backup | Mapping[str, Any],
        *,
        expected_revision: int | None = None,
        request_id: str | None = None,
        dry_run: bool = False,
        keep_states: bool = False,
    ) -> api.Commit:
        """Replaces the network, the policy and the routing with those of a backup."""
        whole = as_message(backup, operations_pb2.Backup)
        head = operations_pb2.Backup(
            format=whole.format,
            policy=whole.policy if whole.HasField("policy") else None,
            network={"name": whole.network.name},
            routing={"revision": whole.routing.revision},
        )
        last = api.RestoreBackupRequest(
            backup=head,
            complete=True,
            dry_run=dry_run,
            keep_states=keep_states,
            **_guard(expected_revision, request_id),
        )

        def parts() -> Iterator[api.RestoreBackupRequest]:
            for part in slices(whole.network, "nodes", "arcs", "demands"):
                yield api.RestoreBackupRequest(backup={"network": part})
            for part in slices(whole.routing, "routes", "unrouted"):
                yield api.RestoreBackupRequest(backup={"routing": part})
            yield last

        return self._call(lambda send: send("RestoreBackup", parts()).commit)

    def undo(
        self,
        to_revision: int | None = None,
        *,
        volumes: bool = False,
        failures: bool = False,
        expected_revision: int | None = None,
        request_id: str | None = None,
        dry_run: bool = False,
        keep_states: bool = False,
    ) -> api.Commit:
        """Takes back the last change, or all since a revision.

        The volumes and the failures that were reported since stay, unless they are asked for.
        """
        request = api.UndoRequest(
            to_revision=to_revision,
            volumes=volumes,
            failures=failures,
            dry_run=dry_run,
            keep_states=keep_states,
            **_guard(expected_revision, request_id),
        )
        return self._ask("Undo", request).commit

    def set_policy(
        self,
        update: PolicyUpdate,
        *,
        expected_revision: int | None = None,
        request_id: str | None = None,
        dry_run: bool = False,
    ) -> api.Commit:
        """Sets the fields that `update` names."""
        request = api.SetPolicyRequest(
            update=_policy(update), dry_run=dry_run, **_guard(expected_revision, request_id)
        )
        return self._ask("SetPolicy", request).commit

    def reoptimize(
        self,
        *,
        time_limit: float | None = None,
        max_moves: int | None = None,
        expected_revision: int | None = None,
        request_id: str | None = None,
        dry_run: bool = False,
    ) -> api.ReoptimizeResponse:
        """Optimises in full, whatever the policy's limit on moves. Returns what moves."""
        request = api.ReoptimizeRequest(
            time_limit_seconds=time_limit,
            max_moves=max_moves,
            understands=self._kinds,
            dry_run=dry_run,
            **_guard(expected_revision, request_id),
        )
        return self._read("Reoptimize", request, api.ReoptimizeResponse)

    def select_pareto_point(
        self, point: str, *, expected_revision: int | None = None, request_id: str | None = None
    ) -> api.SelectParetoPointResponse:
        """Publishes the routing of the point with this id."""
        request = api.SelectParetoPointRequest(
            point=point, understands=self._kinds, **_guard(expected_revision, request_id)
        )
        return self._ask("SelectParetoPoint", request)

    def adopt_routes(
        self,
        routes: Iterable[routing_pb2.Route | Mapping[str, Any]],
        *,
        force: bool = False,
        arcs_out: Iterable[str] = (),
        expected_revision: int | None = None,
        request_id: str | None = None,
        dry_run: bool = False,
    ) -> api.AdoptRoutesResponse:
        """Publishes these routes, unless they do harm now, or once `arcs_out` have gone down."""
        request = api.AdoptRoutesRequest(
            routes=[as_message(route, routing_pb2.Route) for route in routes],
            force=force,
            arcs_out=arcs_out,
            understands=self._kinds,
            dry_run=dry_run,
            **_guard(expected_revision, request_id),
        )
        return self._ask("AdoptRoutes", request)

    def policy(self) -> policy_pb2.Policy:
        return self._ask("GetPolicy", api.GetPolicyRequest()).policy

    def backup(self) -> operations_pb2.Backup:
        request = api.GetBackupRequest(understands=self._kinds)
        try:
            return self._read("GetBackup", request, api.GetBackupResponse).backup
        except FluxoError as error:
            # It is named only when needed, since an early daemon refuses any `understands`.
            if "ROUTE_KIND_SURVIVAL" not in error.message:
                raise
        request.understands.append(routing_pb2.ROUTE_KIND_SURVIVAL)
        return self._read("GetBackup", request, api.GetBackupResponse).backup

    def arc_loads(self) -> api.GetArcLoadsResponse:
        return self._read("GetArcLoads", api.GetArcLoadsRequest(), api.GetArcLoadsResponse)

    def status(self) -> api.GetStatusResponse:
        return self._ask("GetStatus", api.GetStatusRequest())

    def installations(self, *states: str | int) -> installation_pb2.GetInstallationsResponse:
        """How far each route has come on its way into its router; with `states`, only those."""
        request = as_message({"states": states}, installation_pb2.GetInstallationsRequest)
        return self._read("GetInstallations", request, installation_pb2.GetInstallationsResponse)

    def report_installations(
        self, report: installation_pb2.ReportInstallationsRequest | Mapping[str, Any]
    ) -> installation_pb2.ReportInstallationsResponse:
        """For a connector: tells the daemon what its routers have."""
        request = as_message(report, installation_pb2.ReportInstallationsRequest)
        return self._ask("ReportInstallations", request)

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
        request = api.GetRoutingRequest(min_revision=min_revision, understands=self._kinds)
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
        policy: PolicyUpdate | None = None,
        time_limit: float | None = None,
        include_routes: bool = False,
    ) -> analysis_pb2.WhatIfResult:
        """Tries changes on a copy of the live state."""
        request = api.WhatIfRequest(
            changes=_changes(changes),
            policy=_policy(policy),
            time_limit_seconds=time_limit,
            include_routes=include_routes,
            understands=self._kinds,
        )
        return self._read("WhatIf", request, api.WhatIfResponse).result

    def sweep_failures(
        self,
        *changes: Change,
        kinds: Iterable[str | int] = (),
        policy: PolicyUpdate | None = None,
        settle: int = 0,
        time_limit: float | None = None,
        shards: int = 0,
        shard: int = 0,
        position: api.WatchPosition | None = None,
        on_progress: Callable[[int, int], None] | None = None,
    ) -> planning_pb2.FailureSweep:
        """Tries every single failure of these kinds, on top of the changes if there are any.

        `on_progress` is told how many have been tried, and how many there are.
        """
        request = api.SweepFailuresRequest(
            changes=_changes(changes),
            policy=_policy(policy),
            settle=settle,
            time_limit_seconds=time_limit,
            shards=shards,
            shard=shard,
            position=position,
        )
        named: list[str | int] = [kinds] if isinstance(kinds, str) else list(kinds)
        request.MergeFrom(as_message({"kinds": named}, api.SweepFailuresRequest))

        def pieces(send: Send) -> Iterator[planning_pb2.FailureSweep]:
            for part in send("SweepFailures", request):
                if part.HasField("sweep"):
                    yield part.sweep
                elif on_progress:
                    on_progress(part.done, part.total)

        sweep = self._call(lambda send: merged(pieces(send), planning_pb2.FailureSweep()))
        join_pieces(sweep.failures, lambda failure: (failure.kind, failure.name))
        return sweep

    def pareto(self, *, include_routes: bool = False) -> analysis_pb2.ParetoFront:
        """Waits, if need be, for the front of the current revision."""
        request = api.GetParetoRequest(include_routes=include_routes, understands=self._kinds)
        front = self._read("GetPareto", request, api.GetParetoResponse).front
        join_pieces(front.points, lambda point: point.id)
        return front

    def headroom(
        self,
        *,
        time_limit: float | None = None,
        upgrades: int | None = None,
        upgrade_share: float | None = None,
        policy: PolicyUpdate | None = None,
    ) -> planning_pb2.Headroom:
        """Finds how far the traffic can grow, and where more capacity pays.

        `policy` edits the policy for this answer alone, as in {"survive": ["link"]}.
        """
        request = api.GetHeadroomRequest(
            time_limit_seconds=time_limit,
            upgrades=upgrades,
            upgrade_share=upgrade_share,
            policy=_policy(policy) if policy else None,
        )
        return self._read("GetHeadroom", request, api.GetHeadroomResponse).headroom

    def explain(self, demand: str) -> explanation_pb2.Explanation:
        """Says why the demand with this id has its path, or none."""
        request = api.ExplainDemandRequest(demand=demand, understands=self._kinds)
        return self._ask("ExplainDemand", request).explanation

    def compute_path(
        self, demand: network_pb2.Demand | Mapping[str, Any]
    ) -> api.ComputePathResponse:
        """Returns the route that a new demand would get. It reserves nothing."""
        request = api.ComputePathRequest(
            demand=as_message(demand, network_pb2.Demand), understands=self._kinds
        )
        return self._ask("ComputePath", request)

    def watch(
        self, resume_after: api.WatchPosition | None = None
    ) -> Iterator[api.WatchRoutingResponse]:
        """Yields whole updates until close(): a snapshot, and then deltas.

        It resumes by itself, however long the daemon is away. Any update may be a new snapshot.
        """
        return updates(self._connection, resume_after, self._kinds)
