# shellcheck shell=bash disable=SC2016,SC2154
# The rows that render files. `run` sets the variables; the dollars in single quotes are awk's.

surround=(ffmpeg -nostdin -y -i minute.wav -c:a pcm_f32le -af)

# excerpt FILE SECONDS [START [FFMPEG OPTION...]]: of the music, repeated as need be.
excerpt() {
    [ -e "$1" ] || ffmpeg -nostdin -v error -stream_loop -1 -i "$music" -ss "${3:-0}" -t "$2" -ar 48000 -ac 2 \
        -c:a pcm_s24le "${@:4}" "$1"
}

row_array() {
    excerpt minute.wav 60
    for _ in $(seq "$rounds"); do
        measure array "$wfsmix" render minute.wav -o out.wav
        measure surround "${surround[@]}" surround=chl_out=7.1 out.wav
        measure floor "$build/bench/floor" minute.wav out.wav
    done
    report "a minute to 34 channels / ffmpeg surround to 8: CPU" "<= 1" '$2 / $5' array surround
    report "  wall" "<= 0.6" '$1 / $4' array surround
    report "  CPU / only reading and writing" "" '$2 / $5' array floor
    report "  CPU seconds" "" '$2' array
}

row_headphones() {
    excerpt minute.wav 60
    for _ in $(seq "$rounds"); do
        measure ears "$wfsmix" render minute.wav --to binaural -o out.wav
        measure sofalizer "${surround[@]}" surround=chl_out=7.1,sofalizer=sofa=/usr/share/libmysofa/default.sofa out.wav
    done
    report "the same to headphones / surround and sofalizer: CPU" "<= 0.6" '$2 / $5' ears sofalizer
    report "  wall" "<= 0.4" '$1 / $4' ears sofalizer
    report "  CPU seconds" "" '$2' ears
}

row_length() {
    excerpt minute.wav 60
    excerpt ten.wav 600
    for _ in $(seq "$rounds"); do
        measure long "$wfsmix" render ten.wav -o /dev/null
        measure short "$wfsmix" render minute.wav -o /dev/null
    done
    report "ten minutes / one: CPU" "<= 11.5" '$2 / $5' long short
    report "  memory" "<= 1.2" '$3 / $6' long short
    report "  memory, MiB" "<= 64" '$3' long
}

row_batch() {
    mkdir album
    for track in $(seq 8); do
        excerpt "album/$track.wav" 20 $((4 * track))
    done
    for _ in $(seq "$rounds"); do
        measure one taskset -c 0 "$wfsmix" batch album -o out --threads 1
        measure two taskset -c 0,1 "$wfsmix" batch album -o out --threads 2
    done
    report "batch: speed on two cores / on one" ">= 1.8" '$1 / $4' one two
}
