# RAILKG_DATABASE_PASSWORD=<letters and digits> docker compose up
# docs/running.md has the reverse proxy that goes in front of the two web servers.
x-railkg: &railkg
  build: .
  restart: unless-stopped
  init: true
  environment:
    RAILKG_BROKER_URL: redis://redis:6379/0
    RAILKG_DATABASE_URL: postgres://railkg:${RAILKG_DATABASE_PASSWORD:?choose a database password}@postgres/railkg
    RAILKG_URL: ${RAILKG_URL:-}
    RAILKG_HOSTS: ${RAILKG_HOSTS:-}
    RAILKG_LOGIN_REQUIRED: ${RAILKG_LOGIN_REQUIRED:-}
    # The ports are open on loopback only, and a proxy on the host arrives from Docker's gateway.
    RAILKG_PROXIES: ${RAILKG_PROXIES:-172.16.0.0/12}
    RAILKG_REFRESH: ${RAILKG_REFRESH:-}
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-web: &web
  <<: *railkg
  command: railkg serve --host 0.0.0.0
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
    interval: 30s

services:
  web:
    <<: *web
    ports:
      - 127.0.0.1:8000:8000

  web-2:
    <<: *web
    ports:
      - 127.0.0.1:8001:8000

  worker:
    <<: *railkg
    command: railkg worker --beat

  worker-2:
    <<: *railkg
    command: railkg worker

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # It holds nothing that is not in the database too.
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  postgres:
    image: postgres:15-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: railkg
      POSTGRES_PASSWORD: ${RAILKG_DATABASE_PASSWORD:?choose a database password}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, railkg]
      interval: 5s

volumes:
  data:
  database:
