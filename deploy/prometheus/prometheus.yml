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
