/* wfsmix arrange: the stops of the knob. */
#include "cli/console.h"
#include "cli/verbs.h"
#include "engine/knob.h"

#include <stdio.h>
#include <stdlib.h>

/* Up to here a double counts in ones. */
static const double MOST_EXACT_COUNT = 0x1p53;

static json_t *describe(const Knob *knob) {
    const Arrangements *found = &knob->arrangements;
    json_t *stops = json_array();
    for (size_t stop = 0; stop < found->stop_count; stop++) {
        json_t *places = json_array();
        for (size_t object = 0; object < found->object_count; object++) {
            const Point place = knob_stop(knob, object, stop);
            json_array_append_new(places, json_pack("{sf sf}", "x", place.x, "y", place.y));
        }
        json_array_append_new(stops, places);
    }
    json_t *count = found->candidate_count < MOST_EXACT_COUNT
                        ? json_integer((json_int_t)found->candidate_count)
                        : json_real(found->candidate_count);
    return json_pack("{so sf sf so}", "candidates", count, "diagonality", found->diagonality,
                     "random_diagonality", found->random_diagonality, "arrangements", stops);
}

static void print_table(const Knob *knob) {
    const Arrangements *found = &knob->arrangements;
    printf("knob ");
    for (size_t object = 0; object < found->object_count; object++)
        printf("  %12s", knob->names[object]);
    for (size_t stop = 0; stop < found->stop_count; stop++) {
        printf("\n%.3f", (double)stop / (double)(found->stop_count - 1));
        for (size_t object = 0; object < found->object_count; object++) {
            const Point place = knob_stop(knob, object, stop);
            printf("  %6.2f,%5.2f", place.x, place.y);
        }
    }
    printf("\nPositions are x,y in metres, chosen from %.*g candidates.\n"
           "Diagonality %.3f; random stops have %.3f, and 1 is the most.\n",
           found->candidate_count < 1e9 ? 9 : 3, found->candidate_count, found->diagonality,
           found->random_diagonality);
}

static bool run(const Invocation *invocation, Error *error) {
    const char *input = invocation->inputs[0];
    Knob *knob = knob_plan_input(input, &invocation->settings, invocation->reporter, error);
    if (!knob)
        return false;
    console_clear_status();
    if (knob->arrangements.object_count == 0)
        console_warn("%s: there are no objects, so the knob has nothing to move", input);
    else if (!invocation->json)
        print_table(knob);
    const bool done = !invocation->json || console_print_json(describe(knob), error);
    free(knob);
    return done;
}

const Verb verb_arrange = {
    .name = "arrange",
    .summary = "list the arrangements that the knob runs through",
    .usage = "SCENE [OPTIONS]",
    .description =
        "Chooses arrangements of a scene's objects that sound as different as can be, and\n"
        "orders them so that the objects travel least. --knob, in render and play, moves\n"
        "along them. Give the same --to, --array, --hrtf, --asv and --stops there as here.\n"
        "SCENE may also be a piece of music.",
    .examples = "# ten stops within the reference array's reach\n"
                "wfsmix arrange scene/\n"
                "# the experiment of Ohtani, Niwa and Takeda, on headphones\n"
                "wfsmix arrange trio/ --to binaural-direct --asv 1 --json",
    .min_inputs = 1,
    .max_inputs = 1,
    .json = true,
    .groups = GROUP_BIT(GROUP_ANALYSIS) | GROUP_BIT(GROUP_ARRAY) | GROUP_BIT(GROUP_RENDERING) |
              GROUP_BIT(GROUP_KNOB) | GROUP_BIT(GROUP_THREADS),
    .run = run,
};
