# Needs LATENT_CREDIT_API_KEYS and REDIS_PASSWORD, from the file .env. See docs/docker.md.
name: latent-credit

x-role: &role
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [default, store]
  depends_on:
    redis:
      condition: service_healthy
  # Any other setting in .env reaches the API and the workers alike.
  env_file:
    - path: .env
      required: false
  environment:
    LATENT_CREDIT_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    LATENT_CREDIT_API_KEYS: ${LATENT_CREDIT_API_KEYS:?set it in .env, as name:key}

services:
  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    networks: [store]
    volumes: ["store:/data"]
    command:
      - redis-server
      - --bind
      - 0.0.0.0
      - --port
      - "6379"
      - --requirepass
      - ${REDIS_PASSWORD:?set it in .env}
      - --dir
      - /data
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --save
      - ""
      - --maxmemory
      - ${REDIS_MAXMEMORY:-4gb}
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      # While it loads its data, the server answers with an error and not with PONG.
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 5s
      start_period: 2m

  api:
    <<: *role
    command: [api, --host, 0.0.0.0, --port, "8000"]
    ports: ["${API_ADDRESS:-127.0.0.1:8000}:8000"]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import httpx; httpx.get("http://127.0.0.1:8000/readyz", trust_env=False).raise_for_status()
      interval: 10s
      start_period: 5m

  worker:
    <<: *role
    command: [worker, --workers, "${WORKERS:-2}"]
    # Longer than the grace that running jobs are given, after which they are handed back.
    stop_grace_period: 30s
    healthcheck:
      test: [CMD, python, -m, service.cli.health]
      interval: 30s
      start_period: 5m

networks:
  store:
    internal: true

volumes:
  store:
