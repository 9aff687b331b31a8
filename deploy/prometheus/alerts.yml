groups:
  - name: fluxo
    rules:
      - alert: FluxoDown
        expr: up{job="fluxo"} == 0 or absent(up{job="fluxo"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: fluxod does not answer.
          runbook: >-
            Installed paths go on working, but nothing reroutes around a failure. Read
            `journalctl -u fluxod`: its last line names a mistake in the configuration, or a store that
            is damaged or in use. Start it again; it recovers every acknowledged change and moves no
            route. If it is running, check the scrape's address and credentials.

      - alert: FluxoOverload
        expr: fluxo_overload > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Arcs carry {{ $value | humanize }} more than their capacity.
          runbook: >-
            `fluxo arcs --top 10` shows where. If `fluxo status` says "does not fit, proved", no routing
            helps: end a drain, add capacity where `fluxo headroom` says, or shed the lowest priority with
            `fluxo policy set --on-overload shed`. Otherwise the limit on moves may be in the way; try
            `fluxo reoptimize --dry-run`, and then without that flag.

      - alert: FluxoUnroutedDemands
        expr: fluxo_unrouted_demands > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} demands have no path."
          runbook: >-
            `fluxo routes` lists them last, with their reasons, and `fluxo explain DEMAND` names the failed
            or full arcs, or the constraints, that stand in the way. Bring an element back up, or loosen
            the constraint. Demands that are shed come back by themselves once there is room.

      - alert: FluxoFailureNotSurvived
        expr: fluxo_worst_utilization_ratio > fluxo_failure_ceiling_ratio * 1.000001
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: One failure would take an arc to {{ $value | humanizePercentage }}.
          runbook: >-
            Nothing is overloaded by it yet. `fluxo status` names the failure and the arc; put off any work
            on either. If it says "cannot be met, proved", no routing helps: bring back what is down or
            drained, or buy what `fluxo upgrades` lists. Otherwise the limit on moves may be in the way; try
            `fluxo reoptimize --dry-run`. With no `--failure-ceiling`, only backups are chosen for failures.

      - alert: FluxoUnprotectedDemands
        expr: fluxo_unprotected_demands > 0 and fluxo_failure_ceiling_ratio
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: One failure would cut {{ $value }} demands off until the controller reacts.
          runbook: >-
            The worst utilisation does not count their traffic under that failure. `fluxo routes` marks them.
            A demand's constraints or its pin may allow no backup, or the limit on moves may keep it from
            the path that has one; try `fluxo reoptimize --dry-run`.

      - alert: FluxoRoutingStale
        expr: fluxo_routing_lag_seconds > 10 or increase(fluxo_store_errors_total[2m]) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The routing does not keep up with the changes that are sent.
          runbook: >-
            The published routing may use links that have failed since. If the log says that a write could
            not be stored, free or mend the disk; writes then go through again with no restart, and
            controllers must send the refused ones again. Otherwise the optimiser's dashboard shows whether
            repairing or storing is slow: give the daemon more processors or a faster disk, or send volumes
            in fewer, larger batches.

      - alert: FluxoChurn
        expr: >-
          sum without (cause) (increase(fluxo_moves_total{cause!="request"}[10m]))
          > clamp_min(fluxo_routed_demands, 10)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: There are more moves in ten minutes than there are demands.
          runbook: >-
            The optimiser's dashboard shows the moves by cause. Forced ones come from an element that
            flaps: `fluxo watch --routes` shows which, and `fluxo link drain` keeps traffic off it. Against
            the others, use `fluxo policy set` to lower `--max-moves`, or to raise `--min-gain` or
            `--flap-hold`.

      - alert: FluxoNoLeader
        expr: max without (instance) (fluxo_leader) == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: No daemon takes writes.
          runbook: >-
            The daemons serve the last routing, and nothing reroutes around a failure. If
            `fluxo_store_reachable` is 0, bring PostgreSQL back, or promote its replica; the daemons then elect
            a leader by themselves. Otherwise their logs say why they cannot follow the store.

      - alert: FluxoStandbyBehind
        expr: fluxo_replica_lag_seconds > 10
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: This daemon was last up to date {{ $value | humanizeDuration }} ago.
          runbook: >-
            It answers from an old routing, and cannot take over until it has caught up. `fluxo status` on it
            shows whether it is cut off from the database, and its log shows why. If it is not, it lacks the
            processors to keep up: take questions off it, or give it more.

      - alert: FluxoPolicyRefused
        expr: fluxo_install_demands{state="refused"} > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Routers refuse the routes of {{ $value }} demands.
          runbook: >-
            That traffic does not go where Fluxo counts it, so the published loads are wrong.
            `fluxo installed --state refused` gives each router's error, or the labels that it has instead.
            If it cuts the list short, lower that node's `max_segments`. If it does not answer, look at the
            router's PCEP process.

      - alert: FluxoNotInstalled
        expr: >-
          sum without (state) (fluxo_install_demands{state=~"planned|pending"}) > 0
          and max without (connector) (fluxo_connector_installs * fluxo_connector_up) == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The routes of {{ $value }} demands are not in the routers.
          runbook: >-
            That traffic follows the IGP or an older policy, so the published loads are wrong.
            `fluxo installed` names each demand with its cause, such as a router with no session, a missing
            SID or a shared colour. If none has a cause, the routes change faster than the routers take them:
            use `fluxo policy set` to lower `--max-moves`, or to raise `--min-gain`.

      - alert: FluxoPolicyUnused
        expr: fluxo_install_demands{state="accepted"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Routers have {{ $value }} policies that they do not report as up.
          runbook: >-
            A policy that stays accepted carries no traffic. `fluxo installed --state accepted` lists them
            with their labels. On the router, check that MPLS forwarding works, that it knows the first
            label, and that no other path of the policy has a higher preference.

      # A daemon that has restarted or taken the lead knows no connector until it reports.
      - alert: FluxoConnectorSilent
        expr: >-
          max without (instance) (fluxo_connector_up) == 0
          or (max without (instance) (max_over_time(fluxo_connector_up[1h])) == 1
          unless max without (instance) (fluxo_connector_up))
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Connector {{ $labels.connector }} does not report.
          runbook: >-
            New routes may not reach the routers, and routers drop their paths after a while without a PCE.
            Read the connector's log, and check that it runs, reaches the leader, and has the write role.
            If it was renamed, this ends an hour after the new name began to report.

      - alert: FluxoPoliciesKept
        expr: fluxo_connector_kept_policies > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Connector {{ $labels.connector }} keeps {{ $value }} policies, since the daemon is or was empty.
          runbook: >-
            The daemon is or was empty, so the connector leaves the routers as they are, and nothing keeps
            those policies up to date. If the daemon has lost its data, check its data directory or database,
            or bring back a backup with `fluxo restore`. The connector's log says what it is waiting for.

  - name: fluxo-connect
    rules:
      - alert: FluxoConnectorDown
        expr: up{job="fluxo-connect"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The connector at {{ $labels.instance }} does not answer.
          runbook: >-
            The topology or the volumes are going out of date, or the routers get no new routes. Read
            `journalctl -u 'fluxo-connect@*'`: its last line names a mistake in the configuration, or a
            port that is taken. Start it again. If it is running, check the scrape's address, and that
            its `--http-listen` can be reached from Prometheus.

      - alert: FluxoConnectorNotReady
        expr: fluxo_connect_ready == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The connector at {{ $labels.instance }} cannot do its job.
          runbook: >-
            Its /readyz page names the cause, and so does its log. Most often it cannot reach the daemon,
            a router or Prometheus. It keeps trying, and recovers by itself once the cause is gone, so a
            restart seldom helps.
