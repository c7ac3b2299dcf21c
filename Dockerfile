FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/source/target \
    cargo build --release --locked && cp target/release/slipfield /usr/local/bin/

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home --home-dir /data slipfield
COPY --from=build /usr/local/bin/slipfield /usr/local/bin/
USER 10001
WORKDIR /data
ENV SLIPFIELD_DATA_DIR=/data SLIPFIELD_BIND=0.0.0.0:8080 SLIPFIELD_WORKER_BIND=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s CMD ["curl", "-fsS", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["slipfield"]
CMD ["serve"]
