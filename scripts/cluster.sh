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
	docker build --quiet --build-arg "BASE=${BASE:-scratch}" --tag "$IMAGE" "$context"
}

# The folder keeps other users from the token. The file itself must be readable by the containers' user.
make_token() {
	[ -s .cluster/token ] && return
	install -d -m 700 .cluster
	od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >.cluster/token
	chmod 644 .cluster/token
}

# The coordinator signs the solvers that it sends. It runs as this user, so only the public key need be readable by others.
make_key() {
	[ -s .cluster/key ] && return
	docker run --rm --network none --user "$(id -u):$(id -g)" --volume "$PWD/.cluster:/keys" "$IMAGE" keygen /keys/key --log-level warn >/dev/null
	chmod 644 .cluster/key.pub
}

scale() { compose up --detach --no-recreate --scale "worker=${WORKERS:-2}" broker worker; }

refuse_second_sweep() {
	if [ -n "$(compose ps --services --filter status=running)" ]; then
		echo "The cluster is up already. Wait for its sweep, or end it with: $0 compose down" >&2
		exit 1
	fi
}

# A worker that came late would count as a slot that did no work.
await_workers() {
	local deadline=$((SECONDS + 120))
	until (($(compose logs worker | grep -c 'worker is ready') >= WORKERS)); do
		if ((SECONDS > deadline)); then
			compose logs --tail 5 worker >&2
			echo "Not all $WORKERS workers have started." >&2
			exit 1
		fi
		sleep 0.5
	done
}

sweep() {
	local out=${OUT:-runs/cluster}
	mkdir -p "$out"
	OUT=$(realpath "$out") INPUT=$(realpath -e "${INPUT:-.}") OWNER=$(id -u):$(id -g)
	export OUT INPUT OWNER
	make_token
	make_key
	refuse_second_sweep
	trap 'compose down --volumes' EXIT
	scale
	[ -z "${AWAIT_WORKERS:-}" ] || await_workers
	compose run --rm --no-deps coordinator "$@"
	echo "The run folder is $out." >&2
}

# default_counts doubles the workers while each slot has a core, and gives at least 1 and 2.
default_counts() {
	echo 1 2
	for ((count = 4; count * ${SLOTS:-1} <= $(nproc); count *= 2)); do
		echo "$count"
	done
}

scaling() {
	local out=${OUT:-runs/scaling} counts runs=()
	read -ra counts <<<"${COUNTS:-$(default_counts | xargs)}"
	if ! [[ ${counts[*]} =~ ^[1-9][0-9]*(\ [1-9][0-9]*)+$ ]]; then
		echo "COUNTS is \"${counts[*]}\": give two or more numbers of workers, such as \"1 2 4\"." >&2
		exit 2
	fi
	(($# > 0)) || set -- --config configs/scaling.yaml
	for count in "${counts[@]}"; do
		runs+=("$out/workers-$count")
		WORKERS=$count OUT=${runs[-1]} AWAIT_WORKERS=1 "$0" sweep "$@" >/dev/null
	done
	bin/static/gapsweep report --scaling --out "$out" -- "${runs[@]}"
}

case "${1:-}" in
image) build_image ;;
sweep) sweep "${@:2}" ;;
scaling) scaling "${@:2}" ;;
scale) scale ;;
compose) compose "${@:2}" ;;
*)
	echo "usage: $0 image | sweep [ARGUMENT…] | scaling [ARGUMENT…] | scale | compose [ARGUMENT…]" >&2
	exit 2
	;;
esac
