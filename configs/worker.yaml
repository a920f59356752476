# A worker's settings. Flags and GAPSWEEP_* variables beat them, and paths start from this folder.
#   gapsweep worker --config configs/worker.yaml
nats: nats://127.0.0.1:4222

# slots: 8                  # default: the cores that the worker may use
# cores-per-task: 1         # pins each slot to a core of its own
# trust-key: solvers.key.pub # runs the solvers that a coordinator signs with that key
# js-domain: hub            # where nats is a leaf node outside the queue's JetStream domain
# token-file: token
# tls-ca: ca.pem
# http: 127.0.0.1:9090      # /healthz and /metrics
