#!/bin/sh
# Installs the system packages that are missing for: build, bench, static, arm64, platforms, slurm or ci.
set -eu

has() { command -v "$1" >/dev/null; }
has_scipy() { "$1" -c 'import scipy.optimize' 2>/dev/null; }

build="gcc libc6-dev pkg-config coinor-libclp-dev"
static="$build g++ gfortran liblapack-dev libblas-dev libbz2-dev zlib1g-dev zip ca-certificates"
case "${1:-}" in
build)
	has cc && pkg-config --exists clp 2>/dev/null && exit
	wanted=$build
	;;
bench)
	wanted=
	has cbc || wanted=coinor-cbc
	has_scipy python3 || has_scipy /usr/bin/python3 || wanted="$wanted python3-scipy"
	[ -x /usr/bin/time ] || wanted="$wanted time"
	Rscript -e 'library(irace)' >/dev/null 2>&1 || wanted="$wanted r-cran-irace"
	[ -n "$wanted" ] || exit 0
	;;
static) wanted=$static ;;
arm64) wanted="g++-aarch64-linux-gnu gfortran-aarch64-linux-gnu" ;;
platforms) wanted="wine wine64 qemu-user unzip binutils-mingw-w64-x86-64" ;;
slurm) wanted="slurmctld slurmd slurm-client munge" ;;
ci)
	wanted="$static make git coinor-cbc nats-server chromium python3 shellcheck
		fonts-liberation poppler-utils texlive-latex-base texlive-latex-recommended"
	has docker || wanted="$wanted docker.io"
	has docker-compose || docker compose version >/dev/null 2>&1 || wanted="$wanted docker-compose"
	;;
*)
	echo "usage: $0 build|bench|static|arm64|platforms|slurm|ci" >&2
	exit 2
	;;
esac

if ! has apt-get; then
	case $1 in
	build) need="a C compiler, pkg-config and CLP (Fedora: coin-or-Clp-devel; Arch: coin-or-clp; Homebrew: clp)" ;;
	bench) need="cbc (Fedora: coin-or-Cbc; Arch: coin-or-cbc; Homebrew: cbc), GNU time, python3 with SciPy, and R with irace" ;;
	*) need="Debian or Ubuntu, for the packages $wanted" ;;
	esac
	echo "gapsweep needs $need." >&2
	exit 1
fi

missing=
for package in $wanted; do
	[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=
if [ "$(id -u)" != 0 ]; then
	if ! has sudo; then
		echo "Packages are missing. As root, run: apt-get install$missing" >&2
		exit 1
	fi
	sudo=sudo
fi
echo "Installing missing packages with ${sudo:+sudo }apt-get:$missing" >&2
# One broken source fails the update, though the others may serve all that is needed.
$sudo apt-get update -qq || echo "Going on with the package lists at hand." >&2
# shellcheck disable=SC2086 # a list of words
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >&2
