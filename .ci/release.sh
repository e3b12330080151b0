#!/usr/bin/env bash
# Builds the release archives. Then runs the main job, outside the checkout, from
# the Linux archive and from a `go install` of the module through a local git URL.
# LRM_PLATFORMS=linux/amd64 narrows the archives.
set -euo pipefail
cd "$(dirname "$0")/.."

module=$(go list -m)
version=v0.0.0-ci
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT

main_job() {
	local lrm=$1 project=$2
	"$lrm" init "$project"
	(cd "$project" && "$lrm" train && "$lrm" predict site.yaml --format json >result.json)
	if [ "$(grep -c '"load_index"' "$project/result.json")" -lt 18 ]; then
		echo "$lrm gave no load index for each of the 18 sensors" >&2
		exit 1
	fi
}

go run ./scripts/release -o "$work/dist" ${LRM_PLATFORMS:+-platforms "$LRM_PLATFORMS"} "$version"
(cd "$work/dist" && sha256sum --check SHA256SUMS)
top=lrm_${version}_linux_$(go env GOARCH)
tar -xzf "$work/dist/$top.tar.gz" -C "$work"
"$work/$top/lrm" --version | grep -F "$version"
main_job "$work/$top/lrm" "$work/from-archive"

# The module's address is pointed at a copy of the tracked files, and git may reach nothing else.
mkdir "$work/repository"
git ls-files -z --cached --others --exclude-standard |
	tar -c --null --ignore-failed-read -T - | tar -x -C "$work/repository"
git -C "$work/repository" init --quiet
git -C "$work/repository" add --all --force
git -C "$work/repository" -c user.name=ci -c user.email=ci@localhost commit --quiet --message "Release"
git -C "$work/repository" tag "$version"
(
	cd "$work"
	# A module cache of its own keeps this version out of the user's. The dependencies come from theirs.
	GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)"
	export GOPROXY GOMODCACHE="$work/modules" GOPRIVATE="${module%/*}" GOBIN="$work/bin" CGO_ENABLED=0
	export GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1
	export GIT_CONFIG_KEY_0="url.file://$work/repository.insteadOf" GIT_CONFIG_VALUE_0="https://$module"
	go install -trimpath "$module/cmd/lrm@$version"
)
"$work/bin/lrm" --version | grep -F "$version"
main_job "$work/bin/lrm" "$work/from-install"

cmp "$work/from-archive/result.json" "$work/from-install/result.json"
