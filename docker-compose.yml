# docs/deployment.md says how to start it. Both secrets must be given; neither has a default.
x-outlast: &outlast
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    database:
      condition: service_healthy

x-settings: &settings
  OUTLAST_DATABASE_URL: postgresql://outlast:${POSTGRES_PASSWORD:?set it to letters and digits}@database:5432/outlast
  OUTLAST_DRAIN_SECONDS: "30"
  OUTLAST_WORKERS: ${OUTLAST_WORKERS:-}
  OUTLAST_MAX_WAITING: ${OUTLAST_MAX_WAITING:-}
  OUTLAST_MAX_QUEUED_ITEMS: ${OUTLAST_MAX_QUEUED_ITEMS:-}
  OUTLAST_MAX_BODY_BYTES: ${OUTLAST_MAX_BODY_BYTES:-}
  OUTLAST_MAX_MEMORY_BYTES: ${OUTLAST_MAX_MEMORY_BYTES:-}
  OUTLAST_REQUEST_TIME_LIMIT: ${OUTLAST_REQUEST_TIME_LIMIT:-}
  OUTLAST_JOB_RETENTION_DAYS: ${OUTLAST_JOB_RETENTION_DAYS:-}
  OUTLAST_WORKER_TIMEOUT: ${OUTLAST_WORKER_TIMEOUT:-}

services:
  api:
    <<: *outlast
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      OUTLAST_API_KEYS: ${OUTLAST_API_KEYS:?set it to one or more keys}
      OUTLAST_ALLOWED_HOSTS: ${OUTLAST_ALLOWED_HOSTS:-}
      OUTLAST_CORS_ORIGINS: ${OUTLAST_CORS_ORIGINS:-}
      OUTLAST_PATH_PREFIX: ${OUTLAST_PATH_PREFIX:-}
      OUTLAST_BATCH_WORKERS: "0"
    ports:
      - ${OUTLAST_PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
      interval: 10s
      timeout: 5s
      start_period: 120s

  worker:
    <<: *outlast
    command: [worker, --metrics-host, 0.0.0.0, --metrics-port, "9000"]
    environment:
      <<: *settings
      OUTLAST_BATCH_WORKERS: ${OUTLAST_BATCH_WORKERS:-2}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; assert b'outlast_database_up 1' in r.urlopen('http://127.0.0.1:9000').read()"]
      interval: 10s
      timeout: 10s
      start_period: 30s

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: outlast
      POSTGRES_DB: outlast
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to letters and digits}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, outlast]
      interval: 5s
      timeout: 5s

volumes:
  database:
