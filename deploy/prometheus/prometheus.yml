global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts know the daemon by this job's name.
  - job_name: fluxo
    static_configs:
      - targets: ["fluxod:9740"]

  # List the connectors that you run; see docs/connectors.md. Their ports are 9741 for pcep, 9742
  # for bgp-ls, 9743 for frr and 9744 for prometheus. The alerts know them by this job's name.
  - job_name: fluxo-connect
    static_configs:
      - targets: []
