# Untested: this file has not been run. It starts the sample; to search your own providers, put
# lychgate.yaml and the files that it names in ./config and remove the `command` line of the gateway.
services:
  gateway:
    build: .
    command: demo --host 0.0.0.0
    environment:
      REDIS_URL: redis://redis:6379
    volumes:
      - ./config:/config:ro
    ports:
      - 127.0.0.1:4000:4000
    stop_grace_period: 20s
    depends_on:
      - redis

  redis:
    image: redis:7-alpine
    command: redis-server --save "" --maxmemory 512mb --maxmemory-policy allkeys-lru
