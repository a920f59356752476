#!/bin/sh
# Fails if a program written against a release's public packages could stop compiling.
set -eu
cd "$(dirname "$0")/.."

version=v0.0.0-20261121134650-e1094eeca1b5
tools=${XDG_CACHE_HOME:-$HOME/.cache}/gapsweep/apidiff-$version
[ -x "$tools/apidiff" ] || GOBIN=$tools go install "golang.org/x/exp/cmd/apidiff@$version"

module=$(go list -m)

# export_api writes a release's exported names to the file "exports" in its folder.
export_api() {
	copy=$(mktemp -d)
	cp -R "$1/src/." "$copy"
	# worker.Connection is an alias of a type whose internal package has moved. No program
	# can tell, but apidiff would, so the package moves in a copy of the release too.
	if [ -d "$copy/internal/queue" ]; then
		mkdir "$copy/internal/cluster"
		mv "$copy/internal/queue" "$copy/internal/cluster"
		find "$copy" -name '*.go' -exec sed -i "s|$module/internal/queue|$module/internal/cluster/queue|" {} +
	fi
	(cd "$copy" && "$tools/apidiff" -m -w exports "$module")
	mv "$copy/exports" "$1/exports"
	rm -rf "$copy"
}

current=$(mktemp)
trap 'rm -f "$current"' EXIT
"$tools/apidiff" -m -w "$current" "$module"

for commit in $(scripts/release.sh --list); do
	release=$(scripts/release.sh "$commit")
	[ -s "$release/exports" ] || export_api "$release"
	# apidiff exits with 0 whatever it finds. Of the internal packages, only the two types
	# that public ones alias are promised.
	changes=$("$tools/apidiff" -m -incompatible -allow-internal "$release/exports" "$current")
	breaks=$(echo "$changes" | awk '
		$1 != "-" { next }
		{ name = $2 == "package" ? $3 : $2 }
		name !~ /internal\// || name ~ /\/(queue\.Connection|generate\.Spec)[.:]/')
	if [ -n "$breaks" ]; then
		printf '%s\nFAILED: these changes break programs written against release %s\n' "$breaks" "$commit" >&2
		exit 1
	fi
	echo "ok: the public packages are compatible with release $commit"
done
