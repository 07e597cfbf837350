# Sleepweb behind a TLS proxy. Write .env first: see docs/it/operations.md.
name: sleepweb

x-sleepweb: &sleepweb
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://sleepweb@postgres:5432/sleepweb
    # Apart from the URL, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    SLEEPWEB_ALLOWED_HOSTS: ${SLEEPWEB_ALLOWED_HOSTS:?Set SLEEPWEB_ALLOWED_HOSTS in .env}
    SLEEPWEB_BEHIND_TLS_PROXY: ${SLEEPWEB_BEHIND_TLS_PROXY:-true}
  volumes:
    - data:/data
  read_only: true
  tmpfs:
    - /tmp
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *sleepweb
    command: [sleepweb, serve, --host, 0.0.0.0, --port, "8000", --no-worker]
    # Only the proxy may reach it, because it believes the proxy's X-Forwarded-Proto.
    ports:
      - ${SLEEPWEB_PUBLISH:-127.0.0.1:8000}:8000
    # Its health check is the image's own.

  worker:
    <<: *sleepweb
    command: [sleepweb, worker, --heartbeat, /tmp/heartbeat]
    deploy:
      replicas: ${SLEEPWEB_WORKERS:-2}
    healthcheck:
      test: [CMD-SHELL, "find /tmp/heartbeat -mmin -1 | grep -q ."]
      interval: 15s
      timeout: 10s
      start_period: 120s

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_DB: sleepweb
      POSTGRES_USER: sleepweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 256m
    healthcheck:
      # By TCP: while it first sets itself up, it answers on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, sleepweb]
      interval: 5s
      timeout: 5s
      start_period: 60s

  redis:
    image: redis:7.2-bookworm
    restart: unless-stopped
    # It keeps nothing on disk: every job is a row in PostgreSQL, and is sent again if lost.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s
      timeout: 5s

volumes:
  data:
  database:
