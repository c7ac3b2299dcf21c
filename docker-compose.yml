# echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
# docker compose run --rm api keys create --name admin --role write
# docker compose up -d --scale worker=4

x-slipfield: &slipfield
  build: .
  restart: unless-stopped
  # Longer than the 20 s drain and the 5 s after it.
  stop_grace_period: 30s
  read_only: true
  environment:
    SLIPFIELD_DATABASE_URL: postgres://slipfield@postgres/slipfield
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    shm_size: 256m
    environment:
      POSTGRES_USER: slipfield
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first start runs a server on its socket alone.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, slipfield]
      interval: 3s
      retries: 20

  api:
    <<: *slipfield
    command: [serve, --workers, "0"]
    ports:
      - ${SLIPFIELD_PUBLISH:-127.0.0.1:8080}:8080

  worker:
    <<: *slipfield
    command: [worker]

volumes:
  postgres:
