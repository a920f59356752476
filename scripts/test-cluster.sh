#!/bin/bash
# Runs `make cluster` on the real Docker engine. In mid-run it cuts the only worker from
# the network, adds a second, and reconnects the first. The results must equal an
# undisturbed run's. A second sweep then sends the workers a solver that their image lacks.
set -Eeuo pipefail
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR
work=$(mktemp -d)
export COMPOSE_PROJECT_NAME=gapsweep-test-$$ IMAGE=gapsweep-cluster-test-$$
network=${COMPOSE_PROJECT_NAME}_default
journal=$work/cluster/results.jsonl

clean_up() {
	local status=$?
	set +e
	if ((status != 0)); then
		tail -n 30 "$work/log"
		scripts/cluster.sh compose logs --tail 15
	fi
	docker ps --all --quiet --filter "label=com.docker.compose.project=$COMPOSE_PROJECT_NAME" | xargs -r docker rm --force >/dev/null
	wait
	scripts/cluster.sh compose down --volumes 2>/dev/null
	docker rmi "$IMAGE" >/dev/null
	rm -rf "$work"
	exit "$status"
}
trap clean_up EXIT

# expect WHAT COMMAND… waits up to five minutes for the command to succeed.
expect() {
	local deadline=$((SECONDS + 300))
	until "${@:2}"; do
		if ((SECONDS > deadline)) || [ -e "$work/status" ]; then
			echo "FAILED: $1" >&2
			exit 1
		fi
		sleep 0.1
	done
	echo "ok: $1"
}

# A worker is named after its host, which is the start of its container's id.
results_from() { grep -c "\"worker\":\"${1:0:12}" "$journal" || true; }
gave_more_than() { (($(results_from "$1") > $2)); }
started() { [ -s "$journal" ]; }
ended() { [ -s "$work/status" ]; }
healthy() { [ "$(docker inspect --format '{{.State.Health.Status}}' "$1")" = healthy ]; }
containers() { scripts/cluster.sh compose ps --quiet "$1"; }
answers() { sed -E 's/,"cpu_seconds".*//' "$1/results.jsonl" | sort; }

cat >"$work/sweep.yaml" <<'YAML'
algorithms: [local-search, shmoys-tardos]
generate:
  - {type: c, machines: 10, jobs: 200, count: 600}
YAML
arguments=(--config sweep.yaml --reference-algorithm none)

# Workers crawl until the faults are over, so that the sweep outlasts them on any machine.
echo 'services: {worker: {cpu_quota: 5000}}' >"$work/crawl.yml"
export COMPOSE_FILE=$PWD/docker-compose.yml:$work/crawl.yml

make static
(
	status=0
	make cluster WORKERS=1 INPUT="$work" OUT="$work/cluster" ARGS="${arguments[*]} --ack-wait 3s" >"$work/log" 2>&1 || status=$?
	echo "$status" >"$work/status"
) &

expect "the sweep starts" started
first=$(containers worker) broker=$(containers broker)
docker network disconnect "$network" "$first"

make scale WORKERS=2 >/dev/null 2>&1
second=$(containers worker | grep -v "$first")
expect "a worker added in mid-run takes over" gave_more_than "$second" 0

before=$(results_from "$first")
docker network connect "$network" "$first"
expect "the reconnected worker takes new tasks" gave_more_than "$first" $((before + 30))
expect "the broker is healthy" healthy "$broker"
expect "the worker is healthy" healthy "$first"
[ "$(docker inspect --format '{{.Config.User}} {{len .HostConfig.PortBindings}}' "$broker" "$first" | sort -u)" = "65532:65532 0" ]
docker update --cpu-quota 100000 "$first" "$second" >/dev/null

expect "the sweep ends" ended
[ "$(cat "$work/status")" = 0 ]
[ -z "$(docker ps --all --quiet --filter "label=com.docker.compose.project=$COMPOSE_PROJECT_NAME")" ]
[ -z "$(find "$work/cluster" ! -user "$(id -u)")" ]
if grep -rqF -f .cluster/token -f .cluster/key "$work"; then
	echo "FAILED: a secret is in the log or the run folder" >&2
	exit 1
fi

(cd "$work" && "$OLDPWD/bin/static/gapsweep" run "${arguments[@]}" --out calm --log-level error >/dev/null)
diff <(answers "$work/calm") <(answers "$work/cluster")
echo "ok: $(wc -l <"$journal") results, one a task, equal to an undisturbed run's"

export COMPOSE_FILE=$PWD/docker-compose.yml
cat >"$work/idle.c" <<'C'
#include <stdio.h>
int main(int count, char **args) {
	FILE *solution = fopen(args[1], "w");
	fprintf(solution, "{\"assignment\": [null, null], \"stats\": {\"asked\": %s}}", args[2]);
	puts("hello from a worker");
	return fclose(solution);
}
C
cc -static -o "$work/idle" "$work/idle.c"
cat >"$work/own.yaml" <<'YAML'
solvers:
  idle: {command: [./idle, "{solution}", "{level}"], parameters: {level: [1, 2]}}
algorithms: idle
keep-logs: all
generate: [{type: paper, machines: 1, jobs: 2, count: 3}]
YAML
INPUT="$work" OUT="$work/own" timeout 300 scripts/cluster.sh sweep --config own.yaml >"$work/log" 2>&1
[ "$(grep -c '"status":"feasible".*"stats":{"asked":2}' "$work/own/results.jsonl")" = 3 ]
[ "$(grep -rl 'hello from a worker' "$work/own/logs" | wc -l)" = 6 ]
TMPDIR=$work bin/static/gapsweep replay "$work/own" --instance paper-1x2-s0-1 --algorithm 'idle[level=2]' --run-stored >"$work/log"
echo "ok: a solver travelled to the workers, its logs came back, and it replays on the host"
