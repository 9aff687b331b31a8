# docker compose --file deploy/compose.yml up --build
# It checks no credentials, and so publishes its ports on loopback only.
name: fluxo
services:
  fluxod:
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: [--listen, "0.0.0.0:7440", --http-listen, "0.0.0.0:9740", --http-host, fluxod, --insecure]
    ports: ["127.0.0.1:7440:7440", "127.0.0.1:9740:9740"]
    volumes: ["fluxo:/var/lib/fluxo"]
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.42.0
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:13.2.2
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /usr/share/fluxo/grafana/dashboards/overview.json
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/usr/share/fluxo/grafana/dashboards:ro
    restart: unless-stopped

volumes:
  fluxo:
  prometheus:
