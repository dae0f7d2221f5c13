FROM python:3.11-slim-bookworm

RUN useradd --create-home --uid 10001 latent-credit \
    && install -d -o latent-credit -g latent-credit /data

RUN --mount=target=/source \
    pip install --no-cache-dir --constraint /source/constraints.txt /source

USER 10001
# numba reads a cache only where it may also write, and this user may not write beside the code.
ENV NUMBA_CACHE_DIR=/home/latent-credit/numba PYTHONUNBUFFERED=1
RUN python -m workers --compile

WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["latent-credit"]
CMD ["serve", "--host", "0.0.0.0", "--data-dir", "/data"]
