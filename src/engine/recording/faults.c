#include "engine/recording/faults.h"

#include <stdio.h>

enum { MIN_WORKING_MICROPHONES = 4 };

/* One notice for all the microphones that are marked. Returns how many they are. */
static size_t report_marked(const Study *study, const bool *marked, const char *one,
                            const char *several, const char *outcome) {
    char list[MAX_MICROPHONES * sizeof ", 512"] = "";
    size_t count = 0;
    int used = 0;
    for (size_t i = 0; i < study->room.layout.count; i++)
        if (marked[i])
            used += snprintf(list + used, sizeof list - (size_t)used, "%s%d", count++ ? ", " : "",
                             study->room.layout.microphones[i].channel);
    if (count > 0)
        report_notice(study->reporter, "%s: the %s %s %s; %s", study->path,
                      count == 1 ? "microphone on channel" : "microphones on channels", list,
                      count == 1 ? one : several, outcome);
    return count;
}

static size_t report_state(const Study *study, MicrophoneState state, const char *one,
                           const char *several, const char *outcome) {
    bool marked[MAX_MICROPHONES];
    for (size_t i = 0; i < MAX_MICROPHONES; i++)
        marked[i] = study->room.states[i] == state;
    return report_marked(study, marked, one, several, outcome);
}

static void keep_working(Study *study) {
    const MicrophoneLayout *layout = &study->room.layout;
    study->working = *layout;
    study->working.count = 0;
    for (size_t i = 0; i < layout->count; i++)
        if (study->room.states[i] == MICROPHONE_WORKING)
            study->working.microphones[study->working.count++] = layout->microphones[i];
}

static bool are_enough(const MicrophoneLayout *working) {
    return working->count >= MIN_WORKING_MICROPHONES && microphones_give_distances(working);
}

/* Clipping microphones stay if they are the majority, or if the rest cannot do without them. */
static void leave_out_faulty(Study *study) {
    RoomMap *room = &study->room;
    const size_t useless =
        report_state(study, MICROPHONE_DEAD, "is dead", "are dead", "left out") +
        report_state(study, MICROPHONE_NOISY, "hears nothing like its neighbours",
                     "hear nothing like their neighbours", "left out");
    keep_working(study);
    const bool spared =
        are_enough(&study->working) && 2 * study->working.count >= room->layout.count - useless;
    report_state(study, MICROPHONE_CLIPPING, "clips", "clip",
                 spared ? "left out" : "used all the same, since too few others are left");
    for (size_t i = 0; !spared && i < room->layout.count; i++)
        if (room->states[i] == MICROPHONE_CLIPPING)
            room->states[i] = MICROPHONE_WORKING;
    keep_working(study);
}

bool faults_handle(Study *study, const Checkup *checkup, Error *error) {
    const MicrophoneLayout *layout = &study->room.layout;
    double trims[MAX_MICROPHONES];
    bool reversed[MAX_MICROPHONES] = {false};
    checkup_conclude(checkup, layout, study->room.states, trims);
    for (size_t i = 0; i < layout->count; i++) {
        study->channel_trims[layout->microphones[i].channel - 1] = (float)trims[i];
        reversed[i] = trims[i] < 0;
    }
    leave_out_faulty(study);
    report_marked(study, reversed, "is reversed in polarity", "are reversed in polarity",
                  "corrected");
    if (!are_enough(&study->working))
        return FAIL(error,
                    "%s: only %zu of %zu microphones work, and they span %.2f m; giving distances "
                    "takes at least %d over %g m",
                    study->path, study->working.count, layout->count,
                    microphones_span_m(&study->working), MIN_WORKING_MICROPHONES,
                    MIN_MICROPHONE_SPAN_M);
    antenna_init(&study->antenna, &study->working);
    return true;
}
