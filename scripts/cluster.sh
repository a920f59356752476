#!/bin/bash
# Drives the cluster of docker-compose.yml, for the Makefile. Its variables are in docs/compose.md.
set -euo pipefail
export IMAGE=${IMAGE:-gapsweep:local}

compose() {
	if docker compose version >/dev/null 2>&1; then
		docker compose "$@"
	else
		docker-compose "$@"
	fi
}

build_image() {
	context=$(mktemp -d)
	trap 'rm -rf "$context"' EXIT
	umask 022
	install -D bin/static/gapsweep "$context/root/gapsweep"
	install -D -m 644 {,"$context/root"}/etc/ssl/certs/ca-certificates.crt
	scripts/notices.sh bin/static/gapsweep >"$context/root/THIRD-PARTY-NOTICES"
	cp LICENSE "$context/root"
	cp Dockerfile "$context"
	mkdir "$context/store"
	docker build --quiet --tag "$IMAGE" "$context"
}

# The folder keeps other users from the token. The file itself must be readable by the containers' user.
make_token() {
	[ -s .cluster/token ] && return
	install -d -m 700 .cluster
	od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >.cluster/token
	chmod 644 .cluster/token
}

scale() { compose up --detach --no-recreate --scale "worker=${WORKERS:-2}" broker worker; }

refuse_second_sweep() {
	if [ -n "$(compose ps --services --filter status=running)" ]; then
		echo "The cluster is up already. Wait for its sweep, or end it with: $0 compose down" >&2
		exit 1
	fi
}

sweep() {
	local out=${OUT:-runs/cluster}
	mkdir -p "$out"
	OUT=$(realpath "$out") INPUT=$(realpath -e "${INPUT:-.}") OWNER=$(id -u):$(id -g)
	export OUT INPUT OWNER
	make_token
	refuse_second_sweep
	trap 'compose down --volumes' EXIT
	scale
	compose run --rm --no-deps coordinator "$@"
	echo "The run folder is $out." >&2
}

case "${1:-}" in
image) build_image ;;
sweep) sweep "${@:2}" ;;
scale) scale ;;
compose) compose "${@:2}" ;;
*)
	echo "usage: $0 image | sweep [ARGUMENT…] | scale | compose [ARGUMENT…]" >&2
	exit 2
	;;
esac
