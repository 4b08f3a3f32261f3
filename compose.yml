# A server with its queue in Redis. Put the App's credentials in .env, then: docker compose up --build
services:
  splitbot:
    build: .
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: 3000
      SPLITBOT_QUEUE_URL: redis://redis:6379
    # For a reverse proxy on this machine, which adds TLS and keeps /metrics private.
    ports:
      - 127.0.0.1:3000:3000
    depends_on:
      redis:
        condition: service_healthy
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped

  redis:
    image: redis:7-alpine
    # A webhook that has been answered is on disk, and no job is evicted.
    command: redis-server --appendonly yes --appendfsync always --maxmemory-policy noeviction
    volumes:
      - queue:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
    restart: unless-stopped

volumes:
  queue:
