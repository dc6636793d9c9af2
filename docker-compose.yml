# RAILKG_DATABASE_PASSWORD=<letters and digits> docker compose up
x-railkg: &railkg
  build: .
  restart: unless-stopped
  environment:
    RAILKG_BROKER_URL: redis://redis:6379/0
    RAILKG_DATABASE_URL: postgres://railkg:${RAILKG_DATABASE_PASSWORD:?choose a database password}@postgres/railkg
    RAILKG_HOSTS: ${RAILKG_HOSTS:-localhost}
    RAILKG_REFRESH: ${RAILKG_REFRESH:-}
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *railkg
    command: railkg serve --host 0.0.0.0 --workers 2
    ports:
      - 127.0.0.1:8000:8000

  worker:
    <<: *railkg
    command: railkg worker --beat

  redis:
    image: redis:7-alpine
    restart: unless-stopped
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
