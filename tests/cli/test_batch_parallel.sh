#!/usr/bin/env bash
# The recipe for GNU parallel gives what one batch gives, whatever the folders are called.
set -eu
recipe=$PWD/tools/recipes/batch-parallel
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export PARALLEL_HOME=$scratch

input="it's {} \$(touch run) ::: Älbum" output='out; {#} *'
mkdir "$input"
ffmpeg -nostdin -v error -f lavfi -i 'anoisesrc=d=0.5:a=0.1:seed=1' "$input/1.flac"
for track in 2 3 4 5; do
    cp "$input/1.flac" "$input/$track.flac"
done

"$WFSMIX" batch "$input" -o whole --gain -3 --to stereo
JOBS=2 "$recipe" 3 "$input" "$output" --gain -3 --to stereo
diff -r --exclude .wfsmix whole "$output"
[ "$(grep -c '\.flac' "$output/report.csv")" -eq 5 ]
[ ! -e run ]

echo fLaC >"$input/broken.flac"
if "$recipe" 3 "$input" "$output" --gain -3 --to stereo; then
    echo "a failed track has to show in the exit status" >&2
    exit 1
fi
grep -q '^failed.*broken.flac' "$output/report.csv"
