#!/bin/bash
# Packs bin/static/gapsweep, as the given version, into a tarball and a .deb in dist/.
set -euo pipefail
umask 022
version=${1#v}
binary=bin/static/gapsweep
architecture=$(dpkg --print-architecture)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

pack_tarball() {
	local name=gapsweep-$version-linux-$architecture
	install -D "$binary" "$stage/$name/gapsweep"
	cp -r README.md LICENSE "$stage/THIRD-PARTY-NOTICES" docs configs examples "$stage/$name"
	tar -C "$stage" --owner=0 --group=0 --mode=go=u-w --sort=name -czf "dist/$name.tar.gz" "$name"
}

pack_deb() {
	local root=$stage/deb debian_version=${version//-/+} # a hyphen would start a Debian revision
	local share=$root/usr/share
	install -D "$binary" "$root/usr/bin/gapsweep"
	mkdir -p "$root/DEBIAN" "$share"/{gapsweep,doc/gapsweep,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
	cp -r configs examples "$share/gapsweep"
	cp -r README.md "$stage/THIRD-PARTY-NOTICES" docs "$share/doc/gapsweep"
	cp LICENSE "$share/doc/gapsweep/copyright"
	"$binary" completion bash >"$share/bash-completion/completions/gapsweep"
	"$binary" completion zsh >"$share/zsh/vendor-completions/_gapsweep"
	"$binary" completion fish >"$share/fish/vendor_completions.d/gapsweep.fish"
	cat >"$root/DEBIAN/control" <<-CONTROL
		Package: gapsweep
		Version: $debian_version
		Architecture: $architecture
		Maintainer: The gapsweep project
		Installed-Size: $(du -sk "$root/usr" | cut -f1)
		Section: science
		Priority: optional
		Suggests: coinor-cbc, python3
		Homepage: https://github.com/gapsweep/gapsweep
		Description: solver and benchmark runner for the Generalized Assignment Problem
		 Solves single instances, and compares algorithms on one machine or many.
	CONTROL
	chmod -R go=u-w "$root"
	dpkg-deb --root-owner-group -Zgzip --build "$root" "dist/gapsweep_${debian_version}_$architecture.deb" >/dev/null
}

rm -rf dist
mkdir dist
scripts/notices.sh "$binary" >"$stage/THIRD-PARTY-NOTICES"
pack_tarball
pack_deb
cd dist
sha256sum -- *.tar.gz *.deb | tee SHA256SUMS
