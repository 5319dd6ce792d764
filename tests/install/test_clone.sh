#!/usr/bin/env bash
# Built and installed from a clone of a git URL, the program works after the clone is gone.
# shellcheck source=tests/install/common.sh
source tests/install/common.sh

# A repository of the files as they are now, so that the test needs no commit and no checkout.
git init -q --bare "$scratch/origin.git"
realpath --relative-to=. "$WFSMIX_BUILD" | sed 's|^|/|' >"$scratch/ignored"
origin() {
    git --git-dir="$scratch/origin.git" --work-tree=. -c core.excludesFile="$scratch/ignored" \
        -c user.name=test -c user.email=test@example.org -c commit.gpgSign=false "$@"
}
origin add -A
origin commit -qm "The working tree"

git clone -q "file://$scratch/origin.git" "$scratch/clone"
make -s -C "$scratch/clone" -j"$(nproc)" BUILD=build CFLAGS=-O0 install PREFIX="$scratch/prefix"
changed=$(git -C "$scratch/clone" status --porcelain)
[ -z "$changed" ] || fail "building changed the clone: $changed"
(cd / && expect "56 speakers" "$scratch/clone/build/wfsmix" inspect ring56)

rm -rf "$scratch/clone"
check_program "$scratch/prefix"
