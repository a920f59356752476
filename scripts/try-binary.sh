#!/bin/bash
# Usage: try-binary.sh with-clp|without-clp COMMAND…
# Tries the commands that need no worker, in a folder of its own. COMMAND starts gapsweep.
set -Eeuo pipefail
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR
gapsweep=("${@:2}")
checkout=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$checkout"/examples/workshop.{csv,xlsx} .
cp -r "$checkout/cmd/gapsweep/testdata/format1/run" .

# says PATTERN ARGUMENT… fails unless gapsweep succeeds, and prints a match.
says() {
	"${gapsweep[@]}" "${@:2}" >output 2>&1 </dev/null && grep -qE "$1" output && return
	cat output >&2
	return 1
}

says 'gapsweep version' --version
says machines inspect workshop.xlsx
for _ in first again; do # the second time, it replaces its files
	says optimal solve workshop.xlsx --output plan.xlsx --certificate proof.json
done
says feasible check workshop.csv plan.xlsx
says . verify workshop.xlsx proof.json
says 'Subject To' export workshop.csv --format lp
says . generate --type d --machines 5 --jobs 40 --out generated
says optimal solve generated/*.txt --problem min --algorithm exact
says . report run
[ -s run/report.html ]
if [ "$1" = with-clp ]; then
	says bound solve workshop.csv --algorithm lp-bound
else
	status=0
	"${gapsweep[@]}" solve workshop.csv --algorithm lp-bound >output 2>&1 </dev/null || status=$?
	cat output
	[ "$status" = 2 ]
	grep -q 'lp-bound.*CLP' output
fi
echo "ok: ${gapsweep[*]}"
