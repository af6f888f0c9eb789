# The dashboard at http://127.0.0.1:8050/, with its cache in Redis. See docs/server.md.
services:
  nlcl:
    build: .
    ports:
      - "127.0.0.1:8050:8050"
    environment:
      NLCL_CACHE_URL: redis://redis:6379/0
    read_only: true
    cap_drop: [ALL]
    depends_on: [redis]
    restart: unless-stopped

  redis:
    image: redis:7-alpine
    # nlcl keeps itself within NLCL_CACHE_MB, and nothing in the cache needs to outlive a restart.
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    restart: unless-stopped
