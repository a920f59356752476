#!/bin/bash
# Unpacks Debian's CLP, and what it links, for another architecture into a cache, and prints
# that folder. It needs no root, and changes nothing of the system's packages.
set -euo pipefail
architecture=$1
root=${XDG_CACHE_HOME:-$HOME/.cache}/gapsweep/libraries-$architecture

if [ ! -d "$root" ]; then
	mkdir -p "$(dirname "$root")"
	work=$(mktemp -d "$root.XXXXXX")
	trap 'rm -rf "$work"' EXIT
	mkdir -p "$work"/{lists/partial,cache,root}
	cd "$work"
	apt=(apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture" -o "APT::Sandbox::User=$(id -un)"
		-o "Dir::State::lists=$work/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$work/cache")
	"${apt[@]}" update >&2 || echo "Going on with the sources that answered." >&2
	"${apt[@]}" download coinor-libclp-dev coinor-libcoinutils-dev liblapack-dev libblas-dev libbz2-dev zlib1g-dev >&2
	for package in *.deb; do
		dpkg-deb --extract "$package" root
	done
	# Installing would make these links, to the one implementation of each.
	for library in root/usr/lib/*/{lapack,blas}/lib*.a; do
		ln -sr "$library" "$(dirname "$library")/.."
	done
	mv root "$root"
fi
echo "$root"
