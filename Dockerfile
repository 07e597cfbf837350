FROM python:3.11-slim-bookworm AS build
# PyMaxflow has no wheel for arm64.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends g++ \
    && rm -rf /var/lib/apt/lists/*
RUN python -m venv /opt/sleepweb
WORKDIR /source
COPY requirements.txt ./
RUN /opt/sleepweb/bin/pip install --no-cache-dir --requirement requirements.txt
COPY LICENSE ./
COPY pyproject.toml ./
COPY diary diary
COPY docs docs
COPY scoring scoring
COPY sleepweb sleepweb
COPY static static
COPY templates templates
RUN /opt/sleepweb/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
# A new volume takes this folder's owner.
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /data sleepweb \
    && install --directory --owner sleepweb --group sleepweb --mode 700 /data
COPY --from=build /opt/sleepweb /opt/sleepweb
ENV PATH=/opt/sleepweb/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    SLEEPWEB_DATA_DIR=/data
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=120s \
    CMD ["python", "-c", "from http.client import HTTPConnection as H; c = H('127.0.0.1:8000'); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["sleepweb", "serve", "--host", "0.0.0.0", "--port", "8000"]
