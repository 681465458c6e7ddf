FROM python:3.11-slim-bookworm

COPY pyproject.toml constraints.txt README.md /src/
COPY prism /src/prism
RUN python -m venv /opt/prism \
    && /opt/prism/bin/pip install --no-cache-dir --constraint /src/constraints.txt "/src[postgres,sdmx]" \
    && rm -rf /src
RUN useradd --uid 10001 --home-dir /data --create-home --skel /dev/null prism

# Everything that is written, caches included, goes to the volume: the rest can be read-only.
ENV PATH=/opt/prism/bin:$PATH PRISM_HOME=/data NUMBA_CACHE_DIR=/data/cache/numba MPLCONFIGDIR=/data/cache/matplotlib
USER prism
WORKDIR /data
VOLUME /data

HEALTHCHECK --interval=5m --timeout=60s --start-period=2m CMD ["prism", "status", "--alive"]
ENTRYPOINT ["prism"]
CMD ["schedule", "start"]
