# Three nodes on PostgreSQL, with mutual TLS. docs/operations.md says how to make the certificates and start it.
name: dtr

x-node: &node
  image: dtr
  build: { context: .., dockerfile: docker/Dockerfile }
  # The user who owns the certificates' keys.
  user: "${DTR_USER:?set DTR_USER to your uid:gid}"
  read_only: true
  tmpfs: [/tmp]
  # A node that the cluster has downed exits, and must be started again.
  restart: unless-stopped
  stop_grace_period: 60s
  depends_on:
    postgres: { condition: service_healthy }
  environment:
    DTR_DATABASE: postgres://dtr@postgres:5432/dtr
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    DTR_CERTS: /certs
    DTR_OPERATOR_TOKEN: ${DTR_OPERATOR_TOKEN:?set DTR_OPERATOR_TOKEN}

x-health: &health
  interval: 15s
  timeout: 10s
  start_period: 60s

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: dtr
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, dtr]
      interval: 5s

  dtr-1:
    <<: *node
    command: [serve, --listen, "0.0.0.0:4053", --advertise, "dtr-1:4053", --join, "dtr-1:4053,dtr-2:4053,dtr-3:4053", --http, "0.0.0.0:4080", --config, /dtr.conf]
    volumes: [./certs/dtr-1:/certs:ro, ./dtr.conf:/dtr.conf:ro]
    ports: ["127.0.0.1:4081:4080"]
    healthcheck:
      <<: *health
      test: [CMD, dotnet, /app/dtr.dll, status, --node, "dtr-1:4053"]

  dtr-2:
    <<: *node
    command: [serve, --listen, "0.0.0.0:4053", --advertise, "dtr-2:4053", --join, "dtr-1:4053,dtr-2:4053,dtr-3:4053", --http, "0.0.0.0:4080", --config, /dtr.conf]
    volumes: [./certs/dtr-2:/certs:ro, ./dtr.conf:/dtr.conf:ro]
    ports: ["127.0.0.1:4082:4080"]
    healthcheck:
      <<: *health
      test: [CMD, dotnet, /app/dtr.dll, status, --node, "dtr-2:4053"]

  dtr-3:
    <<: *node
    command: [serve, --listen, "0.0.0.0:4053", --advertise, "dtr-3:4053", --join, "dtr-1:4053,dtr-2:4053,dtr-3:4053", --http, "0.0.0.0:4080", --config, /dtr.conf]
    volumes: [./certs/dtr-3:/certs:ro, ./dtr.conf:/dtr.conf:ro]
    ports: ["127.0.0.1:4083:4080"]
    healthcheck:
      <<: *health
      test: [CMD, dotnet, /app/dtr.dll, status, --node, "dtr-3:4053"]

volumes:
  database:
