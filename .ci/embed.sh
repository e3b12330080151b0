#!/usr/bin/env bash
# Embeds lrm as its users do: in a Go module of their own, and in a C program.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/lib.sh
need gcc g++ git

root=$PWD module=$(go list -m)
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT

# A repository of the working tree replaces the one at the module's address.
git init --quiet --initial-branch main "$scratch/origin"
git --git-dir "$scratch/origin/.git" --work-tree "$root" add --all
git -C "$scratch/origin" -c user.name=ci -c user.email=ci@example.invalid commit --quiet --message snapshot
mkdir -p "$scratch/outside/empty"
cp examples/embed/main.go "$scratch/outside"
printf 'package main\n\nfunc main() {}\n' >"$scratch/outside/empty/main.go"
(
	cd "$scratch/outside"
	# A module cache of its own keeps the snapshot out of the real one, which serves the dependencies.
	GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)"
	export GOPROXY GOMODCACHE="$scratch/modules" GOPRIVATE=$module GONOSUMDB='*' GOWORK=off CGO_ENABLED=0 \
		GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$scratch/origin.insteadOf" GIT_CONFIG_VALUE_0="https://$module"
	go mod init example.com/outside
	go get "$module/models@main"
	go build -o predict .
	go build -o nothing ./empty
	[[ $(go list -f '{{join .Imports "\n"}}' . | grep '\.') == "$module/models" ]]
	./predict "$root/models/reference/iea15mw.lrm" | grep -E '^TwrBsMfa +[0-9]'
	extra=$(($(wc -c <predict) - $(wc -c <nothing)))
	echo "importing models adds $extra bytes to an empty program"
	((extra <= 3000000))
)

go build -trimpath -buildmode=c-shared -o "$scratch/liblrm.so" ./bindings/c
link=(-Wall -Wextra -Werror -I bindings/c -L "$scratch" -llrm -lm -pthread "-Wl,-rpath,$scratch")
gcc -std=c11 -o "$scratch/check" bindings/c/testdata/check.c "${link[@]}"
"$scratch/check" bindings/c/testdata/pair.yaml
g++ -x c++ -o "$scratch/example" examples/embed/c/main.c "${link[@]}"
"$scratch/example"
