ARG BASE=python:3.11-slim
FROM ${BASE}

ENV PATH=/opt/nlcl/bin:$PATH \
    PYTHONDONTWRITEBYTECODE=1 \
    NLCL_CACHE_DIR=/cache

WORKDIR /source
COPY requirements.txt .
RUN python3 -m venv /opt/nlcl && pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . \
    && useradd --no-log-init --uid 10001 nlcl \
    && install -d -o nlcl -m 700 /cache

WORKDIR /
USER 10001
VOLUME /cache
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python3", "-c", "import json, urllib.request as web; assert json.load(web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8050/healthz'))['status'] == 'ok'"]
CMD ["nlcl", "serve", "--host", "0.0.0.0"]
