#!/bin/bash
# Tries every way to install, outside the checkout. Needs `make dist` first, and Docker.
# The go installs, with cgo and without, take the latest commit.
set -Eeuo pipefail
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR
checkout=$PWD
module=github.com/gapsweep/gapsweep
image=gapsweep-install-test-$$
architecture=$(dpkg --print-architecture)
work=$(mktemp -d)
trap 'docker rmi -f "$image" >/dev/null 2>&1; chmod -R u+w "$work"; rm -rf "$work"' EXIT
cd "$work"

# check_study DIR fails unless the folder holds the whole study at one seed.
check_study() {
	[ "$(grep -cE '"status":"(feasible|optimal)"' "$1/results.jsonl")" = 300 ]
	[ -s "$1/alpha.png" ]
	[ -s "$1/report.html" ]
	echo "ok: $1"
}

# study_alone NAME ROOT BINARY CONFIGS runs the study in a container that holds only ROOT.
study_alone() {
	mkdir "$1"
	tar -C "$2" -c . | docker import - "$image" >/dev/null
	docker run --rm --network none --user "$(id -u):$(id -g)" --tmpfs /tmp --volume "$work/$1:/out" "$image" \
		"$3" run --config "$4/paper.yaml" --seeds 1 --out /out --log-level warn
	docker rmi "$image" >/dev/null
	check_study "$1"
}

study_installed() {
	"$work/$1-bin/gapsweep" --version
	"$work/$1-bin/gapsweep" run --config "$checkout/configs/paper.yaml" --seeds 1 --out "$1" --log-level warn
	check_study "$1"
}

(cd "$checkout/dist" && sha256sum --check SHA256SUMS)

mkdir unpacked
tar -C unpacked --strip-components 1 -xzf "$checkout"/dist/*-linux-"$architecture".tar.gz
grep -q 'Eclipse Public License' unpacked/THIRD-PARTY-NOTICES
grep -q 'GNU LESSER GENERAL PUBLIC LICENSE' unpacked/THIRD-PARTY-NOTICES
[ -s unpacked/gapsweep.html ]
unpacked/gapsweep --version | grep -F 'gapsweep version v'
study_alone tarball unpacked /gapsweep /configs

mkdir -p root/var/lib/dpkg
dpkg --root="$work/root" --log=/dev/null --force-not-root --force-bad-path --install "$checkout"/dist/*_"$architecture".deb
# shellcheck disable=SC2016 # the inner shell expands it
PATH=$work/root/usr/bin:$PATH bash -ec '. root/usr/share/bash-completion/completions/gapsweep
	COMP_WORDS=(gapsweep gen) COMP_CWORD=1; _gapsweep; [ "${COMPREPLY[*]}" = generate ]'
study_alone deb root /usr/bin/gapsweep /usr/share/gapsweep/configs

git clone --quiet "$checkout" source
(cd source && GOBIN=$work/clone-bin go install ./cmd/gapsweep)
study_installed clone

# git takes the module's address to the local repository, and dependencies come from the
# module cache, where they are verified already. So this asks nothing of the network.
(cd source && go mod download && git checkout --quiet -B install-test)
install_by_url() {
	GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/source.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
		GIT_ALLOW_PROTOCOL=file GOPRIVATE=$module GOPROXY=file://$(go env GOMODCACHE)/cache/download GOSUMDB=off \
		GOBIN=$work/$1-bin go install "$module/cmd/gapsweep@$(git -C source rev-parse HEAD)"
}
install_by_url url
study_installed url

CGO_ENABLED=0 install_by_url plain
"$checkout/scripts/try-binary.sh" without-clp "$work/plain-bin/gapsweep"
plain-bin/gapsweep run "$checkout/examples/workshop.csv" --algorithms auto,exact --out plain --log-level warn
[ "$(grep -cE '"status":"(feasible|optimal)"' plain/results.jsonl)" = 2 ]
echo "ok: a sweep without cgo"
