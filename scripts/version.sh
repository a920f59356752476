#!/bin/sh
# Prints the version of this checkout: from its latest tag, or else from its commit.
git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null ||
	TZ=UTC git log -1 --abbrev=12 --date=format-local:%Y%m%d%H%M%S --format=v0.0.0-%cd-%h 2>/dev/null ||
	echo v0.0.0-devel
