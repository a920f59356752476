#!/bin/sh
# Starts a stock nats-server with nats-server.conf, and any further arguments:
#
#   COORDINATOR_PASSWORD=… WORKER_PASSWORD=… configs/nats-server.sh
#
# nats-server reads a variable's value as config, in which 12345678 is a number and p,q is two
# values. So each password goes to it as a quoted string, with every byte escaped.
set -eu

quoted() { printf '"%s"' "$(printf %s "$1" | od -An -v -tx1 | tr -d ' \n' | sed 's/../\\x&/g')"; }

: "${COORDINATOR_PASSWORD:?give it a password}" "${WORKER_PASSWORD:?give it a password}"
COORDINATOR_PASSWORD=$(quoted "$COORDINATOR_PASSWORD") WORKER_PASSWORD=$(quoted "$WORKER_PASSWORD") \
	PATH=$PATH:/usr/sbin exec nats-server -c "$(dirname "$0")/nats-server.conf" "$@"
