#!/bin/sh
# Builds a released gapsweep from git, once, and prints the folder that holds it: the
# binary is gapsweep, and its source is src/. The argument is the release's commit, and
# defaults to the latest. With --list, it prints the commits of all releases.
set -eu
cd "$(dirname "$0")/.."

releases="10c3798 b3406c3"
commit=${1:-${releases##* }}
if [ "$commit" = --list ]; then
	echo "$releases"
	exit
fi
cache=${XDG_CACHE_HOME:-$HOME/.cache}/gapsweep
folder=$cache/release-$commit

if [ ! -x "$folder/gapsweep" ]; then
	if ! git cat-file -e "$commit^{commit}" 2>/dev/null; then
		echo "The released commit $commit is not in this checkout. In a shallow clone, run: git fetch --unshallow" >&2
		exit 1
	fi
	echo "Building the release, commit $commit, in $folder" >&2
	mkdir -p "$folder/src"
	git archive "$commit" | tar -x -C "$folder/src"
	# The binary gets its name last, so that a build which was cut short does not count.
	go -C "$folder/src" build -buildvcs=false -o "$folder/gapsweep.$$" \
		-ldflags "-X github.com/gapsweep/gapsweep/internal/version.stamped=$commit" ./cmd/gapsweep
	mv "$folder/gapsweep.$$" "$folder/gapsweep"
fi
echo "$folder"
