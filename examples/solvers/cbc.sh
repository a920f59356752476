#!/bin/sh
# Runs the MIP solver cbc (Debian: coinor-cbc) as a solver for gapsweep.
# Usage: cbc.sh INSTANCE.lp SOLUTION.json SECONDS
set -eu
model=$1 solution=$2
export LC_ALL=C

# At the time limit every process gets SIGINT. This script and its tools ignore it, so that
# they live to translate the solution. cbc sets a handler of its own, and stops its search.
trap '' INT
# cbc stops a little early, as a signal could spoil the LP by which it restores its solution.
seconds=$(awk -v limit="$3" 'BEGIN { printf "%.3f", limit - (limit < 10 ? limit / 20 : 0.5) }')
cbc "$model" timeMode elapsed seconds "$seconds" solve solution cbc.txt | tee cbc.log >&2

# The model has a row job_J for each job, and x_I_J is 1 if machine I takes job J.
awk -v jobs="$(grep -c '^ job_' "$model")" -v seconds="$seconds" '
	FILENAME == "cbc.log" {
		if (/^Continuous objective value is/) relaxed = 1
		if (/^(Lower|Upper) bound:/) { bound = $3; outward = /^Lower/ ? -1 : 1 }
		if (/^Enumerated nodes:/) nodes = $3
		if (/^Total iterations:/) iterations = $3
		if (/^Total time/) late = $NF + 0.01 >= seconds
		next
	}
	FNR == 1 {
		if (/^Optimal/) status = "optimal"
		# cbc also says "infeasible" when time runs out in its preprocessing.
		else if (/^(Integer infeasible|Infeasible)/ && !late) status = "infeasible"
		else if (/^Stopped/ && !/no integer solution/) status = "feasible"
		else status = "unknown"
	}
	{ sub(/^\*\*/, "") }
	$2 ~ /^x_/ && $3 > 0.01 {
		if ($3 < 0.99 && status != "infeasible") status = "unknown"
		split($2, pair, "_")
		machine[pair[3]] = pair[2]
	}
	END {
		printf "{\"status\": \"%s\", \"stats\": {\"nodes\": %.0f, \"iterations\": %.0f}", status, nodes, iterations
		# The bound is printed to three places, and holds only once the first LP is solved.
		size = bound < 0 ? -bound : bound
		if (outward && relaxed && size < 1e30) printf ", \"bound\": %.4f", bound + outward * (0.001 + size * 1e-9)
		if (status == "optimal" || status == "feasible") {
			printf ", \"assignment\": ["
			for (j = 0; j < jobs; j++) printf "%s%s", (j ? "," : ""), (j in machine ? machine[j] : "null")
			printf "]"
		}
		print "}"
	}' cbc.log cbc.txt >"$solution.new"
mv "$solution.new" "$solution"
