/* wfsmix plot: checks the request, and hands it to the picture that it names. */
#include "cli/plot/pictures.h"
#include "cli/verbs.h"
#include "engine/inputs.h"
#include "engine/playlist.h"

#include <string.h>

#define FIELD(name) offsetof(PlotOptions, name)

static const Option plot_options[] = {
    {"azimuth", 0, OPTION_NUMBER, FIELD(azimuth_deg), "DEG", NULL, -360, 360,
     "the object's direction; it stands --distance away (default: 15)"},
    {"at", 0, OPTION_POSE, FIELD(at), "X,Y", NULL, 0, 0, "or its position in metres"},
    {"plane", 0, OPTION_FLAG, FIELD(plane), NULL, NULL, 0, 0, "a plane wave from that direction"},
    {"frequency", 0, OPTION_NUMBER, FIELD(frequency_hz), "HZ", NULL, 20, 20000,
     "of the field (default: 800), or the middle of an octave for the direction (default: 300 to "
     "1300)"},
    {0},
};

typedef struct Kind {
    const char *name;
    Picture *draw;
    const char *input; /* what it takes, as the help names it; NULL for a picture of one object */
} Kind;

static const Kind kinds[] = {
    {"field", picture_field, NULL},       {"direction", picture_direction, NULL},
    {"response", picture_response, NULL}, {"pan", picture_pan, "MIX"},
    {"knob", picture_knob, "SCENE"},      {"room", picture_room, "RECORDING"},
};

static const Kind *find_kind(const char *name, Error *error) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(name, kinds[i].name) == 0)
            return &kinds[i];
    error_set_usage(
        error, "'%s' is no picture; first say which: field, direction, response, pan, knob or room",
        name);
    return NULL;
}

static bool check_request(const Kind *kind, const Invocation *invocation, Error *error) {
    const PlotOptions *options = invocation->own;
    if (kind->input && invocation->input_count < 2)
        return FAIL_USAGE(error, "the input is missing: wfsmix plot %s %s -o FILE", kind->name,
                          kind->input);
    if (!kind->input && invocation->input_count > 1)
        return FAIL_USAGE(error,
                          "plot %s reads no input; name the array with --array, and place the "
                          "object with --azimuth or --at",
                          kind->name);
    if (!isnan(options->azimuth_deg) && !isnan(options->at.position.x))
        return FAIL_USAGE(error, "--azimuth and --at both place the object; leave one out");
    return !kind->input || inputs_spare(invocation->inputs + 1, 1, &invocation->settings,
                                        invocation->output, error);
}

static bool run(const Invocation *invocation, Error *error) {
    PlotRequest request = {.settings = &invocation->settings,
                           .options = invocation->own,
                           .reporter = invocation->reporter};
    const Kind *kind = find_kind(invocation->inputs[0], error);
    if (!kind || !figure_format_of(invocation->output, &request.format, error) ||
        !check_request(kind, invocation, error))
        return false;
    if (kind->input) {
        request.input = invocation->inputs[1];
        playlist_track_name(request.title, sizeof request.title, request.input);
    }
    Figure *figure = kind->draw(&request, error);
    return figure && figure_finish(figure, invocation->output, error);
}

const Verb verb_plot = {
    .name = "plot",
    .summary = "draw a sound field, a response, or what was found in a recording",
    .usage = "PICTURE [INPUT] -o FILE [OPTIONS]",
    .description = "Draws one of these pictures, as PNG or SVG by the ending of FILE:\n"
                   "\n"
                   "  field            an object's wave field at one frequency\n"
                   "  direction        its direction error over the room, beside plain stereo's\n"
                   "  response         its frequency response at the seat of --listener\n"
                   "  pan MIX          a stereo mix's pan histogram, with the objects found\n"
                   "  knob SCENE       the ways that the objects take as the knob turns\n"
                   "  room RECORDING   where the microphones of --mics find sources\n"
                   "\n"
                   "The first three show what the renderer makes of --array, in a free field.",
    .examples = "# wave fronts of a source in front of the speakers\n"
                "wfsmix plot field --at 0.3,1.2 --frequency 1200 -o focus.png\n"
                "# which seats of your own layout hear the right direction\n"
                "wfsmix plot direction --array hall.cfg --azimuth -20 -o hall.svg\n"
                "# the timbre half a metre to the right\n"
                "wfsmix plot response --listener 0.5,0 -o response.png\n"
                "# where the instruments of a record are panned\n"
                "wfsmix plot pan song.flac -o pan.png",
    .min_inputs = 1,
    .max_inputs = 2,
    .output = OUTPUT_REQUIRED,
    .groups = GROUP_BIT(GROUP_ANALYSIS) | GROUP_BIT(GROUP_ARRAY) | GROUP_BIT(GROUP_RENDERING) |
              GROUP_BIT(GROUP_KNOB) | GROUP_BIT(GROUP_THREADS),
    .own = {{plot_options, 0, "The object"}},
    .own_bytes = sizeof(PlotOptions),
    .run = run,
};
