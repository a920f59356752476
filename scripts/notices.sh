#!/bin/bash
# Prints the licences of all that is linked into the given binary, which is static if it has CLP.
set -euo pipefail
binary=$1

section() {
	printf '\n\n======== %s ========\n\n' "$1"
	cat "${@:2}"
}

has_clp() { [[ $(go version -m "$binary") == *CGO_ENABLED=1* ]]; }

echo "gapsweep is under the Apache License 2.0. This binary also holds the software below."
! has_clp || cat <<'TEXT'

CLP and CoinUtils are under the Eclipse Public License; their source is at
https://github.com/coin-or. The GNU C library and libquadmath are under the GNU LGPL.
To link gapsweep with your own versions of these libraries, run `make static` in its
source, https://github.com/gapsweep/gapsweep. The system libraries come unchanged from
the packages named below, and `apt-get source PACKAGE=VERSION` gives their source.
TEXT

section "$(go env GOVERSION)" "$(go env GOROOT)/LICENSE"

go version -m "$binary" | awk '$1 == "dep" { print $2 }' | xargs go list -m -f '{{.Path}}@{{.Version}} {{.Dir}}' |
	while read -r module dir; do
		mapfile -t files < <(find "$dir" -maxdepth 1 -type f -iregex '.*/\(licen[cs]e\|copying\|notice\)[^/]*' | sort)
		if ((${#files[@]} == 0)); then
			echo "$module has no licence file" >&2
			exit 1
		fi
		section "$module" "${files[@]}"
	done

has_clp || exit 0

# A build for another architecture has the same release's packages, under the same licences.
system=$(
	for library in Clp CoinUtils lapack blas gfortran bz2 z stdc++ c; do
		archive=$(realpath "$(gcc -print-file-name="lib$library.a")")
		dpkg-query -S "$archive" | cut -d: -f1
	done | sort -u | while read -r package; do
		section "$package $(dpkg-query -W -f '${Version}' "$package:$(dpkg --print-architecture)")" "/usr/share/doc/$package/copyright"
	done
)
echo "$system"

# Debian's copyright files only point at the common licences.
grep -oE '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' <<<"$system" | sort -u | while read -r licence; do
	section "$licence" "$licence"
done
