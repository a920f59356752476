#!/bin/bash
# Usage: dist.sh VERSION PLATFORM…, after `make static page`. For each platform, such as linux-arm64,
# it builds gapsweep and packs it into dist/: a tarball and a .deb for Linux, or else one archive.
set -euo pipefail
umask 022
version=${1#v}
stages=$(mktemp -d)
trap 'rm -rf "$stages"' EXIT

pack_archive() {
	local name=gapsweep-$version-${platform/darwin/macos}
	install -D -t "$stage/$name" "$binary"
	cp -r bin/gapsweep.html README.md LICENSE "$stage/THIRD-PARTY-NOTICES" docs configs examples "$stage/$name"
	if [[ $platform == windows-* ]]; then
		(cd "$stage" && zip -qrX - "$name") >"dist/$name.zip"
	else
		tar -C "$stage" --owner=0 --group=0 --mode=go=u-w --sort=name -czf "dist/$name.tar.gz" "$name"
	fi
}

pack_deb() {
	local root=$stage/deb debian_version=${version//-/+} # a hyphen would start a Debian revision
	local share=$root/usr/share architecture=${platform#*-}
	install -D "$binary" "$root/usr/bin/gapsweep"
	mkdir -p "$root/DEBIAN" "$share"/{gapsweep,doc/gapsweep,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
	cp -r bin/gapsweep.html configs examples "$share/gapsweep"
	cp -r README.md "$stage/THIRD-PARTY-NOTICES" docs "$share/doc/gapsweep"
	cp LICENSE "$share/doc/gapsweep/copyright"
	bin/static/gapsweep completion bash >"$share/bash-completion/completions/gapsweep"
	bin/static/gapsweep completion zsh >"$share/zsh/vendor-completions/_gapsweep"
	bin/static/gapsweep completion fish >"$share/fish/vendor_completions.d/gapsweep.fish"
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
for platform in "${@:2}"; do
	binary=$(scripts/build-for.sh "$platform")
	stage=$stages/$platform
	mkdir "$stage"
	scripts/notices.sh "$binary" >"$stage/THIRD-PARTY-NOTICES"
	pack_archive
	[[ $platform != linux-* ]] || pack_deb
done
cp bin/gapsweep.html dist
cd dist
sha256sum -- gapsweep* | tee SHA256SUMS
