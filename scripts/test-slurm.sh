#!/bin/bash
# Runs examples/slurm/gapsweep.sbatch on a real one-node Slurm, which it starts on loopback
# with a key, ports and folders of its own. Needs root and `make build`, and takes four minutes.
# Arguments choose among its parts: wall_time, array, options, preemption and suspension.
set -Eeuo pipefail
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR
scripts/setup.sh slurm
script=$PWD/examples/slurm/gapsweep.sbatch
work=$(mktemp -d)
export PATH=$PWD/bin:$PATH:/usr/sbin SLURM_CONF=$work/slurm.conf
daemons=()

clean_up() {
	local status=$?
	set +e
	((status == 0)) || tail -n 15 ./*.log ./*.out
	timeout 10 scancel --quiet --user root
	for ((k = ${#daemons[@]} - 1; k >= 0; k--)); do
		kill "${daemons[k]}" && wait "${daemons[k]}"
	done
	rm -rf "$work"
	exit "$status"
}
trap clean_up EXIT
cd "$work"

# expect WHAT COMMAND… waits up to three minutes for the command to succeed.
expect() {
	local deadline=$((SECONDS + 180))
	until "${@:2}"; do
		if ((SECONDS > deadline)); then
			echo "FAILED: $1" >&2
			exit 1
		fi
		sleep 0.5
	done
	echo "ok: $1"
}

start() {
	"${@:2}" >"$1.log" 2>&1 &
	daemons+=($!)
}

node_is_idle() { [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
ended_as() { [ "$(squeue --noheader --states all --jobs "$1" --format %T | sort -u)" = "$2" ]; }
results() { wc -l <"$1/results.jsonl"; }
submit() { sbatch --parsable --mem-per-cpu 100M "$@"; }

start_slurm() {
	local port=$((20000 + $$ % 10000)) node
	node=$(hostname -s)
	cat >slurm.conf <<-CONF
		ClusterName=test
		SlurmctldHost=$node(127.0.0.1)
		SlurmctldPort=$port
		SlurmdPort=$((port + 1))
		CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
		AuthInfo=socket=$work/munge.socket
		StateSaveLocation=$work/state
		SlurmdSpoolDir=$work/spool
		SlurmctldPidFile=$work/slurmctld.pid
		SlurmdPidFile=$work/slurmd.pid
		MailProg=/bin/true
		ProctrackType=proctrack/linuxproc
		SelectType=select/cons_tres
		SlurmdParameters=config_overrides
		NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=10000
		PreemptType=preempt/partition_prio
		PreemptMode=CANCEL
		PartitionName=test Nodes=ALL Default=YES MaxTime=INFINITE
		PartitionName=urgent Nodes=ALL PriorityTier=2
	CONF
	mkdir state spool
	mungekey --create --keyfile munge.key
	start munged munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
		--pid-file "$work/munged.pid" --seed-file "$work/munged.seed"
	expect "munge is up" test -S munge.socket
	start slurmctld slurmctld -D
	start slurmd slurmd -D
	expect "the node is idle" node_is_idle
}

# Sixty tasks of two seconds on two slots outlast a job of one minute.
cat >sweep.yaml <<'YAML'
solvers:
  sleeper: [sh, -c, 'sleep 2; echo "{\"assignment\": [null, null, null, null]}" >"$0"', "{solution}"]
algorithms: [sleeper]
time-limit: 5s
reference-algorithm: none
generate:
  - {type: c, machines: 2, jobs: 4, count: 60}
YAML

# This solver answers poorly on SIGTERM, and assigns a job only once the file "open" is there.
cat >gated.sh <<SOLVER
trap 'echo "{\\"assignment\\": [null, null, null, null]}" >"\$1"; exit 0' TERM
echo >>"$work/starts"
until [ -e "$work/open" ]; do sleep 0.1; done
echo '{"assignment": [0, null, null, null]}' >"\$1"
SOLVER
cat >gated.yaml <<'YAML'
solvers:
  gated: [sh, ./gated.sh, "{solution}"]
algorithms: [gated]
time-limit: 10s
reference-algorithm: none
generate:
  - {type: c, machines: 2, jobs: 4, count: 2}
YAML

has_started() { (($(wc -l <starts) >= $1)); }
only_whole_runs_stand() { [ "$(grep -c '"assignment":\[0,' "$1/results.jsonl")" = 2 ] && [ "$(results "$1")" = 2 ]; }

wall_time() {
	job=$(GAPSWEEP_CONFIG=sweep.yaml submit --cpus-per-task 2 --time 1 "$script" sweep --out whole)
	expect "a job that is too short ends" queue_is_empty
	scontrol show job "$job" | grep -q 'ExitCode=130:0' # by itself, and not by Slurm's signal
	grep -q 'wall-time is nearly over' "slurm-$job.out"
	(($(results whole) > 0 && $(results whole) < 60))
	[ "$(grep -c '"repeated"' whole/events.jsonl || true)" = 0 ] # the drain lost no work
	echo "ok: it drained before its wall time, with $(results whole) results"

	job=$(GAPSWEEP_CONFIG=sweep.yaml submit --cpus-per-task 2 --time UNLIMITED "$script" sweep --out whole)
	expect "the same job ends" queue_is_empty
	ended_as "$job" COMPLETED
	[ "$(grep -c '"status":"feasible"' whole/results.jsonl)" = 60 ]
	[ -s whole/report.html ]
	echo "ok: it resumed the sweep, and wrote the report"
}

array() {
	start broker gapsweep broker --listen 127.0.0.1:0 --store store
	expect "a broker outside Slurm is up" grep -q url= broker.log
	url=$(sed -n 's/.*url=\([^ ]*\).*/\1/p' broker.log)
	sed 's/count: 60/count: 10/' sweep.yaml >array.yaml
	job=$(submit --cpus-per-task 1 --time 10 --array 1-2 "$script" workers --nats "$url" --config array.yaml --exit-when-idle 10s)
	timeout 180 gapsweep coordinator --nats "$url" --config array.yaml --out array >coordinator.log 2>&1
	[ "$(results array)" = 10 ]
	expect "an array of workers ends" queue_is_empty
	ended_as "$job" COMPLETED
	[ "$(cat "slurm-$job"_*.out | grep -c 'no task came')" = 2 ]
	echo "ok: its workers served the sweep, and left when idle"
}

# The solver is not in the workers' config here, so it has to travel.
options() {
	local option count=0
	touch open
	for option in --export=NONE --export=PATH --mem=500M --exclusive --ntasks-per-node=2; do
		count=$((count + 1))
		# Under --export=NONE a user's profile sets PATH, and this line stands in for that.
		sed "/^set -euo/a PATH=$PATH" "$script" >options.sbatch
		job=$(sbatch --parsable --time 5 --cpus-per-task 1 "$option" options.sbatch sweep --config gated.yaml --out "options$count")
		expect "a job with $option ends" queue_is_empty
		ended_as "$job" COMPLETED
		only_whole_runs_stand "options$count"
		[[ $option != --exclusive && $option != --ntasks* ]] || grep -q '"slots":2' "options$count/events.jsonl"
	done
	sed 's/count: 2/count: 1/' gated.yaml >one.yaml
	rm open && : >starts
	job=$(SQUEUE_PARTITION=urgent SQUEUE_STATES=PENDING submit --time 5 --cpus-per-task 2 "$script" sweep --config one.yaml --out filtered --cores-per-task 2)
	expect "a job starts despite squeue's variables" has_started 1
	scontrol listpids "$job" | awk 'NR > 1 { print "/proc/" $1 "/environ" }' | xargs grep -qsaE 'GAPSWEEP_WALL_TIME=2[0-9]{2}s'
	touch open
	expect "it ends" queue_is_empty
	ended_as "$job" COMPLETED
	grep -q '"slots":1' filtered/events.jsonl
	echo "ok: it knew its wall time, and had one slot of two cores"
}

preemption() {
	rm -f open && : >starts
	job=$(submit --cpus-per-task 2 "$script" sweep --config gated.yaml --out preempted --time-limit 1m)
	expect "both solvers run" has_started 2
	submit --partition urgent --cpus-per-task 2 --wrap true >/dev/null
	expect "an urgent job takes the node" queue_is_empty
	ended_as "$job" PREEMPTED
	grep -q 'goes back to the queue: a shutdown' "slurm-$job.out"
	[ "$(results preempted)" = 0 ]
	touch open
	submit --cpus-per-task 2 "$script" sweep --config gated.yaml --out preempted --time-limit 1m >/dev/null
	expect "the same job ends" queue_is_empty
	only_whole_runs_stand preempted
	echo "ok: no answer to the preemption stood"
}

suspension() {
	rm -f open && : >starts
	job=$(submit --cpus-per-task 2 "$script" sweep --config gated.yaml --out suspended)
	expect "both solvers run" has_started 2
	scontrol suspend "$job"
	sleep 14
	scontrol resume "$job"
	expect "both tasks start again" has_started 4
	touch open
	expect "the job ends" queue_is_empty
	ended_as "$job" COMPLETED
	only_whole_runs_stand suspended
	echo "ok: no suspended run stood"
}

start_slurm
(($# > 0)) || set -- wall_time array options preemption suspension
for part; do
	"$part"
done
