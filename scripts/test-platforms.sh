#!/bin/bash
# Tries the package for Windows under wine, and that for Linux on arm64 under qemu-user.
# Needs `make dist-all` first. Arguments choose between them: windows and arm64.
set -Eeuo pipefail
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR
scripts/setup.sh platforms
checkout=$PWD
work=$(mktemp -d)
export WINEPREFIX=$work/wine WINEDEBUG=-all
trap '[ ! -d "$WINEPREFIX" ] || wineserver --kill || true; rm -rf "$work"' EXIT
cd "$work"

# Go takes its random numbers from a library of Windows 10 that wine 8 lacks. This one passes the call on.
set_up_wine() {
	local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
	wineboot --init >/dev/null 2>&1
	[ ! -e "$library" ] || return 0
	printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >random.def
	x86_64-w64-mingw32-as -o empty.o /dev/null
	x86_64-w64-mingw32-ld --shared --entry 0 -o "$library" empty.o random.def
}

windows() {
	local command program status
	set_up_wine
	unzip -q "$checkout"/dist/*-windows-amd64.zip -d windows
	program=$(realpath windows/*/gapsweep.exe)
	"$checkout/scripts/try-binary.sh" without-clp wine "$program"
	cp "$checkout/examples/workshop.csv" .
	for command in "run workshop.csv --algorithms auto --out never" "worker --nats nats://127.0.0.1:1"; do
		status=0
		# shellcheck disable=SC2086 # a list of words
		wine "$program" $command >output 2>&1 </dev/null || status=$?
		[ "$status" = 2 ]
		grep -q 'needs Linux' output
	done
	[ ! -e never ]
	echo "ok: run and worker say that they need Linux"
}

# A worker starts copies of itself, which only the kernel can hand to the emulator. The rule
# for that, which matches an ELF header for arm64, holds only in a namespace of its own.
with_emulator() {
	local any='\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00' rule
	rule=":arm64:M::\\x7fELF$any\\xb7\\x00:\\xff\\xff\\xff\\xff$any\\xff\\xff:$(command -v qemu-aarch64):"
	mkdir -p binfmt
	# shellcheck disable=SC2016 # the inner shell expands these
	unshare --user --map-root-user --mount bash -ec 'mount -t binfmt_misc none binfmt; echo "$0" >binfmt/register; exec "$@"' "$rule" "$@"
}

arm64() {
	mkdir arm64
	tar -C arm64 --strip-components 1 -xzf "$checkout"/dist/*-linux-arm64.tar.gz
	"$checkout/scripts/try-binary.sh" with-clp qemu-aarch64 "$work/arm64/gapsweep"
	if with_emulator true 2>/dev/null; then
		with_emulator arm64/gapsweep run --config arm64/configs/paper.yaml --seeds 1 --out study --log-level warn
		[ "$(grep -cE '"status":"(feasible|optimal)"' study/results.jsonl)" = 300 ]
		echo "ok: the study on arm64"
	else
		echo "skipped: the study on arm64, which needs binfmt_misc in a user namespace (Linux 6.7)"
	fi
}

(($# > 0)) || set -- windows arm64
for part; do
	"$part"
done
