#!/usr/bin/env bash
# The demo finds the trio's three players, and its A and B differ in direction but not in loudness.
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
ln -s "$WFSMIX" "$WFSMIX_BUILD/trio" "$folder"
tools/demo/run "$folder"
cd "$folder/demo"

# The trio is panned to -20, 0 and 17 degrees; its room blurs that a little.
"$WFSMIX" analyze trio.wav --json | awk 'BEGIN { split("-20 0 17", wanted) }
    /"azimuth"/ { wrong += ($2 - wanted[++found]) ^ 2 > 4 }
    END { exit wrong || found != 3 }'

loudness() {
    ffmpeg -nostdin -i "$1" -af ebur128 -f null - 2>&1 | awk '/^ +I:/ { print $2 }'
}
a=$(loudness a-upmix.wav) b=$(loudness b-plain-stereo.wav)
echo "up-mix $a LUFS, plain stereo $b LUFS"
awk -v a="$a" -v b="$b" 'BEGIN { exit !(a < -10 && (a - b) ^ 2 <= 1) }'
if cmp -s a-upmix.wav b-plain-stereo.wav; then
    echo "A and B are the same"
    exit 1
fi
