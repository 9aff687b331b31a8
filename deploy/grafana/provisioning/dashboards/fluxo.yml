apiVersion: 1
providers:
  - name: fluxo
    folder: Fluxo
    type: file
    options:
      path: /usr/share/fluxo/grafana/dashboards
