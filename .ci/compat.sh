#!/usr/bin/env bash
# Fails if something that the released commit offered is gone or changed. Additions pass.
#
# apidiff compares the Go API. For the rest, compat/promises.py lists what each of the two
# source trees offers, one fact a line, and every released line must still be there.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/lib.sh
need git python3

released=86adc19
apidiff=golang.org/x/exp/cmd/apidiff@v0.0.0-20260112195511-716be5621a96

root=$PWD
module=$(go list -m)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/released"
git archive "$released" | tar -x -C "$work/released"
GOBIN=$work go install "$apidiff"
go build -o "$work/structtags" ./scripts/structtags

# In module mode apidiff leaves out the internal packages, and prints a line for each to say so.
quietly() { "$@" 2> >(grep -v '^Ignoring internal package' >&2); }
(cd "$work/released" && quietly "$work/apidiff" -m -w "$work/released.api" "$module")
# FormatVersion is the newest file format that is read, so it is meant to rise. The fixtures hold the older ones.
quietly "$work/apidiff" -m -incompatible "$work/released.api" "$module" |
	sed -e '/models\.FormatVersion: value changed/d' -e 's/^- /Go API: /' >"$work/broken"

# promises TREE NAME writes the facts of a source tree to NAME.txt. Both trees run on the released examples.
promises() {
	{
		(cd "$1" && "$work/structtags")
		/usr/bin/python3 "$root/.ci/compat/promises.py" "$1" "$work/released/examples"
	} | LC_ALL=C sort -u >"$work/$2.txt"
}
promises "$work/released" released
promises "$root" current
LC_ALL=C comm -23 "$work/released.txt" "$work/current.txt" | sed 's/^/no longer true: /' >>"$work/broken"

if [ -s "$work/broken" ]; then
	echo "These changes break users of the release $released:" >&2
	cat "$work/broken" >&2
	exit 1
fi
echo "The Go API and $(wc -l <"$work/released.txt") other facts of the release $released still hold."
