# shellcheck shell=bash disable=SC2016,SC2154
# The rows that work on scenes. `run` sets the variables; the dollars in single quotes are awk's.

# make_stems COUNT: stem1.wav and so on, 20 s of mono each.
make_stems() {
    local i
    for i in $(seq "$1"); do
        if [ "$i" -le 16 ]; then
            excerpt "stem$i.wav" 20 "$i" -ac 1
        else
            cp "stem$((i - 16)).wav" "stem$i.wav"
        fi
    done
}

# write_scene COUNT MOVING: objects along a line 6 m ahead; the first ones cross it at 0.5 m/s.
write_scene() {
    awk -v count="$1" -v moving="$2" 'BEGIN {
        print "version = 1;\nobjects = ("
        for (i = 1; i <= count; i++) {
            x = 5 * (i - 0.5) / count - 2.5
            printf "{ file = \"stem%d.wav\"; gain_db = -24; ", i
            if (i > moving)
                printf "x = %f; y = 6; },\n", x
            else
                printf "path = ({ t = 0; x = %f; y = 6; }, { t = 10; x = 2.5; y = %f; }, { t = 20; x = -2.5; y = 6; }); },\n", x, 5 + i / 8
        }
        print ");"
    }'
}

# The reference array and the same objects for the SoundScape Renderer.
# Its setups look along x, and its scenes along y.
write_ssr_files() {
    cat >line.asd <<'ASD'
<?xml version="1.0"?>
<asdf><reproduction_setup><linear_array number="34">
  <first><position x="2" y="1.4025"/><orientation azimuth="180"/></first>
  <second><position x="2" y="1.3175"/></second>
</linear_array></reproduction_setup></asdf>
ASD
    awk 'BEGIN {
        print "<?xml version=\"1.0\"?>\n<asdf><scene_setup>"
        for (i = 1; i <= 16; i++)
            printf "<source model=\"point\"><file>stem%d.wav</file><position x=\"%f\" y=\"6\"/></source>\n", i, 5 * (i - 0.5) / 16 - 2.5
        print "</scene_setup></asdf>"
    }' >sixteen.asd
}

# On a JACK server of its own with no hardware. It takes a second to load each file, and then rolls.
start_ssr() {
    local -x JACK_DEFAULT_SERVER=wfsmix-bench-$$ JACK_NO_AUDIO_RESERVATION=1 JACK_NO_START_SERVER=1
    jackd -n "$JACK_DEFAULT_SERVER" -r -d dummy -r 48000 -p 256 -P 34 >jack.log 2>&1 &
    background+=($!)
    jack_wait -w -t 10 >/dev/null 2>&1
    [ -p idle ] || mkfifo idle
    ssr-wfs.nox --no-ip-server --no-websocket-server --no-tracker --loop --setup=line.asd \
        --prefilter=/usr/share/ssr/impulse_responses/wfs_prefilters/wfs_prefilter_100_1800_48000.wav \
        sixteen.asd <>idle >ssr.log 2>&1 &
    background+=($!)
    for _ in $(seq 60); do
        sleep 1
        [ "$(jack_lsp 2>/dev/null | grep -c '^WFS-Renderer:in')" -lt 16 ] || break
    done
    sleep 2
    (timeout -k 1 0.3 jack_showtime || true) >transport.log 2>&1
    grep -q Rolling transport.log || { tail jack.log ssr.log >&2; return 1; }
}

# Both play at the same time, each woken once a period. Only the renderer's own process counts for the
# peer, not JACK or the ecasound processes that read its files; for wfsmix, everything does.
row_ssr() {
    make_stems 16
    write_scene 16 0 >sixteen.cfg
    write_ssr_files
    start_ssr
    printf 'pcm_type.simulated { lib "%s" }\npcm.card { type simulated ticks 1 }\n' \
        "$build/tests/libsimulated_card.so" >alsa.conf
    ALSA_CONFIG_PATH=$work/alsa.conf "$wfsmix" play sixteen.cfg -D card --period 256 --loop >log 2>&1 &
    background+=($!)
    sleep 1
    for _ in $(seq "$rounds"); do
        measure_running sixteen "${background[2]}" "${background[1]}"
    done
    stop_background
    report "16 objects on 34 speakers, period 256 / ssr-wfs: CPU" "<= 0.333" '$1 / $2' sixteen
    report "  share of a core" "" '$1' sixteen
}

row_crowd() {
    make_stems 128
    write_scene 128 16 >crowd.cfg
    printf 'version = 1;\nlines = ({ count = 64; spacing = 0.085; x = 0; y = 2; facing = 180; });\n' >line64.cfg
    for _ in $(seq "$rounds"); do
        "$build/bench/crowd" crowd.cfg ./line64.cfg >>crowd
    done
    report "128 objects, 16 moving, on 64 speakers: share of a core" "<= 0.5" '$1' crowd
    report "  slowest period in a thousand / 256 frames" "<= 1" '$2' crowd
}

row_knob() {
    make_stems 8
    for count in 3 8; do
        write_scene "$count" 0 >"band$count.cfg"
        for _ in $(seq "$rounds"); do
            measure "arrange$count" "$wfsmix" arrange "band$count.cfg" --to binaural-direct
        done
    done
    report "arranging three objects, seconds" "<= 1" '$1' arrange3
    report "arranging eight objects, seconds" "<= 3" '$1' arrange8
}
