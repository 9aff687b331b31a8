# A leader and two standbys on one PostgreSQL:
#   POSTGRES_PASSWORD=... docker compose --file deploy/replicas/compose.yml up --build
#   export FLUXO_SERVER=127.0.0.1:7441,127.0.0.1:7442,127.0.0.1:7443
# It checks no credentials, and so publishes its ports on loopback only. In earnest, each daemon has a
# host of its own, and the database a synchronous replica; see docs/operations.md.
name: fluxo-replicas

x-fluxod: &fluxod
  build: {context: ../.., dockerfile: deploy/Dockerfile}
  entrypoint: [fluxod, --config, /etc/fluxo/replica.toml]
  environment: {PGPASSWORD: "${POSTGRES_PASSWORD:?choose a password}"}
  volumes: ["./replica.toml:/etc/fluxo/replica.toml:ro"]
  restart: unless-stopped

services:
  postgres:
    image: postgres:15
    environment: {POSTGRES_USER: fluxo, POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?choose a password}"}
    volumes: ["postgres:/var/lib/postgresql/data"]
    restart: unless-stopped

  fluxod1:
    <<: *fluxod
    command: [--advertise, "127.0.0.1:7441"]
    ports: ["127.0.0.1:7441:7440", "127.0.0.1:9741:9740"]

  fluxod2:
    <<: *fluxod
    command: [--advertise, "127.0.0.1:7442"]
    ports: ["127.0.0.1:7442:7440", "127.0.0.1:9742:9740"]

  fluxod3:
    <<: *fluxod
    command: [--advertise, "127.0.0.1:7443"]
    ports: ["127.0.0.1:7443:7440", "127.0.0.1:9743:9740"]

volumes:
  postgres:
