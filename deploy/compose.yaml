# Two nodes on one PostgreSQL server, at ports 8401 and 8402. In this folder:
#
#   printf 'GREENBAR_ADMIN_TOKEN=%s\nPOSTGRES_PASSWORD=%s\n' "$(openssl rand -hex 32)" "$(openssl rand -hex 32)" > .env
#   docker compose up --build

name: greenbar

x-node: &node
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  environment:
    GREENBAR_ADMIN_TOKEN: ${GREENBAR_ADMIN_TOKEN:?put it in .env}
    GREENBAR_DATABASE: postgres://greenbar:${POSTGRES_PASSWORD:?put it in .env}@database/greenbar
    GREENBAR_DATABASE_WAIT: "60"
  # A writer runs on any node, so a folder destination must be the same folder on all.
  volumes:
    - output:/var/spool/greenbar
  depends_on:
    database:
      condition: service_healthy
  restart: unless-stopped
  stop_grace_period: 45s

services:
  one:
    <<: *node
    ports:
      - 127.0.0.1:8401:8400
  two:
    <<: *node
    ports:
      - 127.0.0.1:8402:8400
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: greenbar
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, greenbar]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  database:
  output:
