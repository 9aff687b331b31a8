# From the repository's root: docker build --file deploy/Dockerfile --tag fluxo .
# For a connector: docker run --user fluxo-connect --entrypoint fluxo-connect fluxo COMMAND ...
FROM debian:12-slim AS build
WORKDIR /source
COPY deploy/install-packages deploy/
RUN deploy/install-packages build
COPY . .
RUN cmake --preset default && cmake --build build --target package --parallel "$(nproc)"

FROM debian:12-slim
COPY --from=build /source/build/fluxo_*.deb /tmp/
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates systemd-standalone-sysusers \
    /tmp/fluxo_*.deb \
  && rm -rf /tmp/fluxo_*.deb /var/lib/apt/lists/* \
  && install --directory --owner fluxo --group fluxo /var/lib/fluxo
USER fluxo
VOLUME /var/lib/fluxo
EXPOSE 7440 9740
ENTRYPOINT ["fluxod", "--config", "/etc/fluxo/fluxod.toml"]
