#!/bin/bash
# Runs gapsweep under Slurm, with a worker on each node and a slot on each of its CPUs.
# gapsweep must be on PATH. Options of sbatch beat the ones below; docs/slurm.md has more.
# Memory is left to you, since sbatch would refuse --mem beside a --mem-per-cpu here.
#
#   sbatch --nodes 4 --mem-per-cpu 4G gapsweep.sbatch sweep --config sweep.yaml --out runs/mine
#   sbatch --array 1-20 gapsweep.sbatch workers --nats nats://BROKER:4222 --token-file token
#
#SBATCH --job-name=gapsweep
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --time=4:00:00
set -euo pipefail

# Seconds at the end of the job, in which a step starts late or a coordinator closes its journal.
margin=15

# Slurm's commands take options from variables, which come from the user's shell and from
# sbatch. These would hide the job from squeue and scancel, or fit the workers to part of it.
unset "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SRUN_@}" "${!SLURM_CPU_BIND@}" "${!SLURM_MEM_PER_@}" "${!SLURM_NTASKS@}" \
	SLURM_NPROCS SLURM_CPUS_PER_TASK SLURM_TRES_PER_TASK SLURM_EXACT
# Under sbatch --export, the job may have no PATH but the shell's own.
export PATH

# wall_time prints how long a worker may live, as gapsweep takes it; nothing without a limit.
wall_time() {
	local job=$SLURM_JOB_ID end left
	# The number of an array's last element also stands for the whole array.
	[ -z "${SLURM_ARRAY_JOB_ID:-}" ] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
	end=$(SLURM_TIME_FORMAT=%s squeue --noheader --all --jobs "$job" --format %e) || true
	if [[ $end =~ ^[0-9]+$ ]]; then
		left=$((end - $(date +%s) - margin))
		echo "$((left > 0 ? left : 1))s"
	elif [ -z "$end" ]; then
		echo "squeue did not say when this job ends, so its workers will not drain before then" >&2
	fi
}

# note_cores moves --cores-per-task from the arguments into a variable. The slots depend on it,
# and a coordinator has no such flag. The other arguments are left in "arguments".
note_cores() {
	arguments=()
	while (($# > 0)); do
		case $1 in
		--cores-per-task) export GAPSWEEP_CORES_PER_TASK=${2:?--cores-per-task needs a number} && shift ;;
		--cores-per-task=*) export GAPSWEEP_CORES_PER_TASK=${1#*=} ;;
		*) arguments+=("$1") ;;
		esac
		shift
	done
}

workers() {
	local left
	left=$(wall_time)
	[ -z "$left" ] || export GAPSWEEP_WALL_TIME=$left
	# Each worker has all that the job has on its node, which may differ from node to node.
	# shellcheck disable=SC2016 # the node's shell expands these
	srun --export ALL --whole --nodes "$SLURM_JOB_NUM_NODES" --ntasks "$SLURM_JOB_NUM_NODES" --ntasks-per-node 1 \
		bash -c 'cores=${GAPSWEEP_CORES_PER_TASK:-1}
			GAPSWEEP_SLOTS=$((SLURM_CPUS_ON_NODE / (cores > 0 ? cores : 1))) exec gapsweep worker "$@"' worker "$@"
}

start_broker() {
	local listen=0.0.0.0 host port=
	host=$(hostname)
	[ "$SLURM_JOB_NUM_NODES" != 1 ] || listen=127.0.0.1 host=127.0.0.1
	# Other users of a node can read a command line, but not a variable.
	GAPSWEEP_TOKEN=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
	export GAPSWEEP_TOKEN
	gapsweep broker --listen "$listen:0" --store "$scratch/store" --log-format json --log-level info 2>"$scratch/log" &
	broker=$!
	until [ -n "$port" ]; do
		sleep 0.2
		kill -0 "$broker" 2>/dev/null || { cat "$scratch/log" >&2 && exit 1; }
		port=$(sed -nE 's/.*"url":"[^"]*:([0-9]+)".*/\1/p' "$scratch/log")
	done
	export GAPSWEEP_NATS=nats://$host:$port
}

# make_key lets the coordinator send its solvers to this job's workers, unless these read the
# config themselves, or the user has a key.
make_key() {
	[ -z "${GAPSWEEP_CONFIG:-}${GAPSWEEP_TRUST_KEY:-}" ] || return 0
	gapsweep keygen "$scratch/key" >/dev/null
	GAPSWEEP_TRUST_KEY=$(<"$scratch/key.pub")
	export GAPSWEEP_TRUST_KEY GAPSWEEP_SIGN_KEY=$scratch/key
}

clean_up() {
	set +e
	scancel --signal TERM "$SLURM_JOB_ID" 2>/dev/null # it reaches the workers, not this script
	kill "$broker" 2>/dev/null && wait "$broker"
	rm -rf "$scratch"
}

# outlast waits for a process, and gives its status. Slurm kills what is left of a job once
# its script ends, so the script lives through the SIGTERM of a preemption.
outlast() {
	local status signalled=yes
	trap 'signalled=yes' TERM
	while [ -n "$signalled" ]; do
		signalled='' status=0
		wait "$1" || status=$?
	done
	return "$status"
}

sweep() {
	scratch=$(mktemp -d) broker=
	trap clean_up EXIT
	start_broker
	make_key
	gapsweep coordinator "$@" &
	local coordinator=$!
	# Without workers the sweep cannot go on, so it is interrupted. The same job resumes it.
	(
		workers || true
		kill "$coordinator" 2>/dev/null
	) &
	outlast "$coordinator"
}

if ! command -v gapsweep >/dev/null; then
	echo "gapsweep is not on this job's PATH, $PATH (with sbatch --export, add PATH to the list)" >&2
	exit 2
fi
note_cores "$@"
set -- "${arguments[@]}"
case "${1:-}" in
sweep) sweep "${@:2}" ;;
workers)
	trap : TERM
	workers --exit-when-idle "${GAPSWEEP_EXIT_WHEN_IDLE:-5m}" "${@:2}"
	;;
*)
	echo "usage: sbatch [OPTION…] gapsweep.sbatch sweep COORDINATOR-ARGUMENT… | workers WORKER-ARGUMENT…" >&2
	exit 2
	;;
esac
