#!/usr/bin/env bash
# Shared by the tests of each way to install. Nothing is written outside the scratch folder and the
# build folder.
set -euo pipefail
unset MAKEFLAGS MFLAGS MAKELEVEL DESTDIR PREFIX BINDIR LIBDIR INCLUDEDIR UNITDIR ZSHDIR

project=$PWD
scratch=$(realpath "$(mktemp -d)")
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "$*" >&2
    exit 1
}

# expect PATTERN COMMAND...: the command succeeds and prints a line that holds the fixed string.
expect() {
    local wanted=$1 output
    shift
    output=$("$@" 2>&1) || fail "$* failed: $output"
    grep -qF -- "$wanted" <<<"$output" || fail "no '$wanted' from $*: $output"
}

make_built() {
    make -s -C "$project" BUILD="$(realpath --relative-to="$project" "$WFSMIX_BUILD")" "$@"
}

# 8192 frames of 16-bit stereo at 48 kHz. Any bytes make a sound.
write_song() {
    printf 'RIFF\x24\x80\0\0WAVEfmt \x10\0\0\0\1\0\2\0\x80\xbb\0\0\0\xee\2\0\4\0\x10\0data\0\x80\0\0' >"$1"
    head -c 32768 "$project/LICENSE" >>"$1"
}

# check_program PREFIX: from an unrelated folder, the program on PATH finds the shipped files of
# that prefix and turns a song into speaker feeds.
check_program() (
    PATH=$1/bin:$PATH
    cd "$(mktemp -d -p "$scratch")"
    write_song song.wav
    expect "$1/share/wfsmix/arrays/linear34.cfg: 34 speakers" wfsmix inspect linear34
    expect "$1/share/wfsmix/configs/headphones.cfg:" wfsmix inspect headphones
    wfsmix render song.wav --array linear34 -o feeds.wav --quiet
    expect "34 channels at 48000 Hz" wfsmix inspect feeds.wav
    expect "(8192 frames)" wfsmix inspect feeds.wav
    expect "peak" wfsmix inspect feeds.wav
)

# check_library LIBDIR [PKG-CONFIG OPTION]: the manual's example, and a program that names a shipped
# array, build by pkg-config alone and run.
check_library() (
    export PKG_CONFIG_PATH=$1/pkgconfig LD_LIBRARY_PATH=$1
    cd "$(mktemp -d -p "$scratch")"
    for source in docs/example.c tests/install/shipped_array.c; do
        pkg-config "${@:2}" --cflags --libs wfsmix |
            xargs cc -std=c99 -Wall -Wextra -Werror "$project/$source" -o "$(basename "$source" .c)"
    done
    write_song song.wav
    expect "object 1 starts at" ./example song.wav ears.wav
    expect "2 channels at 48000 Hz" "$WFSMIX" inspect ears.wav
    ./shipped_array song.wav ring.wav
    expect "56 channels" "$WFSMIX" inspect ring.wav
)
