# A broker's settings. Flags and GAPSWEEP_* variables beat them, and paths start from this folder.
#   gapsweep broker --config configs/broker.yaml
listen: 127.0.0.1:4222      # for other machines, 0.0.0.0:4222 with a token

# token-file: token
# store: /var/lib/gapsweep  # default: a temporary folder
# tls-cert: broker.pem
# tls-key: broker.key
