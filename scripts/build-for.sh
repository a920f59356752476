#!/bin/bash
# Builds gapsweep for a platform, such as windows-amd64, and prints the binary's path. One for
# Linux is static and holds CLP. The others are built without cgo.
set -euo pipefail
platform=$1
export GOOS=${platform%-*} GOARCH=${platform#*-} CGO_ENABLED=0
flags="-s -w -X github.com/gapsweep/gapsweep/internal/version.stamped=$(scripts/version.sh)"
binary=bin/$platform/gapsweep$(go env GOEXE)

use_cross_compiler() {
	local triplet=aarch64-linux-gnu root
	if [ "$GOARCH" != arm64 ]; then
		echo "$platform can only be built on a machine of that kind" >&2
		exit 2
	fi
	scripts/setup.sh arm64
	root=$(scripts/cross-libraries.sh arm64)
	export CC=$triplet-gcc PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 \
		PKG_CONFIG_LIBDIR=$root/usr/lib/$triplet/pkgconfig:$root/usr/share/pkgconfig
	libraries="-L$root/usr/lib/$triplet $libraries"
}

if [ "$GOOS" = linux ]; then
	CGO_ENABLED=1
	# What CLP's own archives need, in the order that a static link wants.
	libraries="-llapack -lblas -lgfortran -lbz2 -lz -lstdc++ -lm"
	[ "$GOARCH" != amd64 ] || libraries=${libraries/-lbz2/-lquadmath -lbz2}
	scripts/setup.sh static
	if [ "$GOARCH" = "$(go env GOHOSTARCH)" ]; then
		binary=bin/static/gapsweep
	else
		use_cross_compiler
	fi
	flags+=" -extldflags '-static $libraries'"
fi
# The tags keep Go from calling glibc's name lookups, which a static binary cannot rely on.
tags=
[ "$GOOS" != linux ] || tags=netgo,osusergo
go build -tags "$tags" -ldflags "$flags" -o "$binary" ./cmd/gapsweep
echo "$binary"
