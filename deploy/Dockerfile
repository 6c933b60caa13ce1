# From the top of the repository: docker build -f deploy/Dockerfile -t greenbar .

FROM rust:1-trixie AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked --bin greenbar

FROM debian:trixie-slim
# The certificates are for TLS to the database, printers and mail; the zones for --time-zone; curl for the check below.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home greenbar \
    && install -d -o greenbar -g greenbar /var/lib/greenbar /var/spool/greenbar
COPY --from=build /source/target/release/greenbar /usr/local/bin/
USER 10001
ENV GREENBAR_LISTEN=0.0.0.0:8400 GREENBAR_DATA=/var/lib/greenbar GREENBAR_OUTPUT_ROOT=/var/spool/greenbar
VOLUME /var/lib/greenbar
EXPOSE 8400
HEALTHCHECK --interval=10s --timeout=8s CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8400/readyz"]
ENTRYPOINT ["greenbar"]
CMD ["serve"]
