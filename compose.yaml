# A team's server. Set EUROLENS_PASSWORD and REDIS_PASSWORD first: see docs/deployment.md.
name: eurolens

x-eurolens: &eurolens
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy

# A variable that names a file names it on the host. The file is mounted, and the variable moved.
x-environment: &environment
  EUROLENS_REDIS_URL: ${EUROLENS_REDIS_URL:-redis://:${REDIS_PASSWORD}@redis:6379/0}
  EUROLENS_THREADS:
  SSL_CERT_FILE: ${SSL_CERT_FILE:+/etc/eurolens/certificate.pem}

x-certificate: &certificate ${SSL_CERT_FILE:-/dev/null}:/etc/eurolens/certificate.pem:ro

services:
  web:
    <<: *eurolens
    ports:
      - "${EUROLENS_PUBLISH:-127.0.0.1:8050}:8050"
    environment:
      <<: *environment
      EUROLENS_PASSWORD:
      EUROLENS_PROXY_LOGIN:
      EUROLENS_HOSTS:
      EUROLENS_PREFIX:
      EUROLENS_JOBS:
      EUROLENS_STORE_MB:
      EUROLENS_PREPARE:
      EUROLENS_MIRROR:
      EUROLENS_SOURCES: ${EUROLENS_SOURCES:+/etc/eurolens/sources.toml}
      REQUESTS_CA_BUNDLE: ${REQUESTS_CA_BUNDLE:+/etc/eurolens/bundle.pem}
      HTTP_PROXY:
      HTTPS_PROXY:
      NO_PROXY:
    volumes:
      - home:/var/lib/eurolens
      - *certificate
      - ${REQUESTS_CA_BUNDLE:-/dev/null}:/etc/eurolens/bundle.pem:ro
      - ${EUROLENS_SOURCES:-/dev/null}:/etc/eurolens/sources.toml:ro

  worker:
    <<: *eurolens
    command: ["eurolens", "worker"]
    environment: *environment
    volumes:
      - *certificate
    healthcheck:
      disable: true # the image's check is the web server's

  redis:
    image: redis:7.2.10-alpine
    restart: unless-stopped
    # It holds only runs under way, so nothing is saved.
    command:
      - redis-server
      - --save
      - ""
      - --requirepass
      - ${REDIS_PASSWORD:?Choose one of letters and digits}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 5s

volumes:
  home:
