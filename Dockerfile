FROM python:3.13.7-slim-bookworm

ENV PIP_NO_CACHE_DIR=1 \
    PYTHONUNBUFFERED=1 \
    EUROLENS_HOME=/var/lib/eurolens \
    NUMBA_CACHE_DIR=/var/lib/eurolens/compiled

WORKDIR /usr/src/eurolens
COPY pyproject.toml constraints.txt README.md ./
COPY assets assets
COPY dashboard dashboard
COPY engine engine
RUN pip install --constraint constraints.txt '.[workers]' \
    && useradd --uid 10001 --create-home --home-dir /var/lib/eurolens eurolens

USER 10001
WORKDIR /var/lib/eurolens
# The data folder (data/) and the finished results (store/).
VOLUME /var/lib/eurolens
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/health'); exit(c.getresponse().status != 200)"]

# It refuses to start without EUROLENS_PASSWORD or EUROLENS_PROXY_LOGIN=1.
CMD ["eurolens", "--host", "0.0.0.0", "--port", "8050", "--no-browser"]
