#!/usr/bin/env bash
# systemd accepts the unit without a remark, and the program takes the unit's command line.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

sed "s|/usr/local/bin/wfsmix|\"$WFSMIX\"|" configs/wfsmix.service >"$scratch/wfsmix.service"
remarks=$(systemd-analyze verify --man=no "$scratch/wfsmix.service" 2>&1 | grep wfsmix || true)
if [ -n "$remarks" ]; then
    echo "$remarks"
    exit 1
fi
systemd-analyze verify --man=no "$scratch/wfsmix.service"

# With the shipped settings in place, only the playlist is missing.
cp configs/installation.cfg "$scratch"
read -ra arguments < <(sed -n "s|/etc/wfsmix|.|g; s|^ExecStart=[^ ]* ||p" configs/wfsmix.service)
cd "$scratch"
"$WFSMIX" "${arguments[@]}" 2>said || true
grep 'show.m3u' said
