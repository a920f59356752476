#!/bin/sh
# Runs the MIP solver cbc (Debian: coinor-cbc) as a solver for gapsweep.
# Usage: cbc.sh INSTANCE.lp SOLUTION.json SECONDS
set -eu
model=$1 solution=$2 seconds=$3

# At the time limit every process gets SIGINT. cbc then writes its best solution,
# and this script must live to translate it.
trap : INT
cbc "$model" timeMode elapsed seconds "$seconds" solve solution cbc.txt >&2

# The model has a row job_J for each job, and x_I_J is 1 if machine I takes job J.
awk -v jobs="$(grep -c '^ job_' "$model")" '
	NR == 1 {
		if (/^Optimal/) status = "optimal"
		else if (/^(Integer infeasible|Infeasible)/) status = "infeasible"
		else if (/^Stopped/ && !/no integer solution/) status = "feasible"
		else status = "unknown"
	}
	$2 ~ /^x_/ && $3 > 0.5 { split($2, pair, "_"); machine[pair[3]] = pair[2] }
	END {
		printf "{\"status\": \"%s\"", status
		if (status == "optimal" || status == "feasible") {
			printf ", \"assignment\": ["
			for (j = 0; j < jobs; j++) printf "%s%s", (j ? "," : ""), (j in machine ? machine[j] : "null")
			printf "]"
		}
		print "}"
	}' cbc.txt >"$solution"
