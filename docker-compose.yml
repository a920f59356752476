# A broker, workers and a coordinator on one host. `make cluster` builds the image,
# makes the token and the key, and runs a sweep: see docs/compose.md.

x-common: &common
  image: ${IMAGE:-gapsweep:local}
  environment: &environment
    GAPSWEEP_NATS: nats://broker:4222
    GAPSWEEP_TOKEN_FILE: /run/secrets/token
  secrets: [token]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-health: &health
  interval: 2s
  timeout: 10s
  retries: 10

services:
  broker:
    <<: *common
    # No port is published, so only this network reaches it.
    command: [broker, --listen, "0.0.0.0:4222", --store, /store]
    volumes: ["store:/store"]
    restart: on-failure
    healthcheck:
      <<: *health
      test: [CMD, /gapsweep, status]

  worker:
    <<: *common
    command: [worker, --slots, "${SLOTS:-1}", --http, "127.0.0.1:9090"]
    environment:
      <<: *environment
      GAPSWEEP_TRUST_KEY: /run/secrets/public_key
      GAPSWEEP_SOLVER_CACHE: /solvers
    secrets: [token, public_key]
    # The solvers that the coordinator sends are the only files that can be both written and run.
    tmpfs: [/tmp, "/solvers:exec"]
    depends_on:
      broker: {condition: service_healthy}
    restart: on-failure
    healthcheck:
      <<: *health
      interval: 10s
      test: [CMD, /gapsweep, status, --probe, "127.0.0.1:9090"]

  coordinator:
    <<: *common
    entrypoint: [/gapsweep, coordinator, --out, /out]
    command: [--config, configs/paper.yaml]
    environment:
      <<: *environment
      GAPSWEEP_SIGN_KEY: /run/secrets/secret_key
    secrets: [token, secret_key]
    depends_on:
      broker: {condition: service_healthy}
    # The host's user, who then owns the run folder.
    user: ${OWNER:-65532:65532}
    working_dir: /input
    volumes:
      - {type: bind, source: "${INPUT:-.}", target: /input, read_only: true}
      - {type: bind, source: "${OUT:-./runs/cluster}", target: /out}

networks:
  default:
    internal: true

volumes:
  store:

secrets:
  token:
    file: .cluster/token
  secret_key:
    file: .cluster/key
  public_key:
    file: .cluster/key.pub
