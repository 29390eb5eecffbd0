# A team's server. Set EUROLENS_PASSWORD and REDIS_PASSWORD first: see docs/deployment.md.
name: eurolens

x-eurolens: &eurolens
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy

x-redis-url: &redis-url redis://:${REDIS_PASSWORD:?Choose one of letters and digits}@redis:6379/0

services:
  web:
    <<: *eurolens
    ports:
      - "${EUROLENS_PUBLISH:-127.0.0.1:8050}:8050"
    environment:
      EUROLENS_REDIS_URL: *redis-url
      EUROLENS_PASSWORD:
      EUROLENS_PROXY_LOGIN:
      EUROLENS_HOSTS:
      EUROLENS_PREFIX:
      EUROLENS_JOBS:
      EUROLENS_STORE_MB:
    volumes:
      - home:/var/lib/eurolens

  worker:
    <<: *eurolens
    command: ["eurolens", "worker"]
    environment:
      EUROLENS_REDIS_URL: *redis-url
      EUROLENS_THREADS:
    healthcheck:
      disable: true # the image's check is the web server's

  redis:
    image: redis:7.2.10-alpine
    restart: unless-stopped
    # It holds only runs under way, so nothing is saved.
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 5s

volumes:
  home:
