# shellcheck shell=bash
# Measuring commands and printing ratios. A measurement is a line of numbers in a file of its own name.

# measure NAME COMMAND...: appends wall seconds, CPU seconds and peak MiB.
measure() {
    local name=$1 TIMEFORMAT='%3R %3U %3S'
    shift
    { time /usr/bin/time -o memory -f %M "$@" >log 2>&1 </dev/null; } 2>spent || { cat log >&2; return 1; }
    awk -v kib="$(cat memory)" '{ print $1, $2 + $3, kib / 1024 }' spent >>"$name"
    rm -rf out out.wav
}

# report LABEL GOAL EXPRESSION NAME...: the expression is awk's, over the named files side by side.
# A goal is such as "<= 0.6"; an empty one makes the figure information only.
report() {
    local label=$1 goal=$2 expression=$3
    shift 3
    paste -d ' ' "$@" | awk "{ print $expression }" | sort -g | awk -v label="$label" -v goal="$goal" '
        { values[NR] = $1 }
        END {
            median = (values[int((NR + 1) / 2)] + values[int(NR / 2) + 1]) / 2
            split(goal, bound, " ")
            met = bound[1] == ">=" ? median >= bound[2] : median <= bound[2]
            printf "%-58s %7.3f  %6.3f - %-6.3f %s%s\n", label, median, values[1], values[NR], goal,
                goal == "" ? "" : met ? "  met" : "  SHORT"
        }'
}

background=()

stop_background() {
    local i
    for ((i = ${#background[@]} - 1; i >= 0; i--)); do
        kill "${background[i]}" 2>/dev/null || true
        timeout 3 tail -s 0.1 --pid="${background[i]}" -f /dev/null || kill -KILL "${background[i]}" || true
        wait "${background[i]}" 2>/dev/null || true
    done
    background=()
}

# Of all its threads, also those that have ended.
cpu_ticks() {
    awk '{ print $14 + $15 }' "/proc/$1/stat"
}

# measure_running NAME PROCESS PROCESS: appends the CPU seconds per second of each, over the same time.
measure_running() {
    local first second began=$EPOCHREALTIME
    first=$(cpu_ticks "$2") second=$(cpu_ticks "$3")
    sleep 10
    echo "$(($(cpu_ticks "$2") - first)) $(($(cpu_ticks "$3") - second)) $began $EPOCHREALTIME $(getconf CLK_TCK)" |
        awk '{ ticks = ($4 - $3) * $5; print $1 / ticks, $2 / ticks }' >>"$1"
}
