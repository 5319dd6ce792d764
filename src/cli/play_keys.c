#include "cli/play_keys.h"

#include "base/numbers.h"
#include "cli/console.h"
#include "cli/keyboard.h"

#include <string.h>

enum { END_OF_INPUT = 4 /* Ctrl-D */ };

static const double SEEK_STEP_S = 5, GAIN_STEP_DB = 1, KNOB_STEP = 0.02;

static void show_keys(void) {
    for (const char *line = PLAY_KEYS_HELP; *line; line = strchr(line, '\n') + 1)
        console_say("%.*s", (int)strcspn(line, "\n"), line);
}

static void send_value(Engine *engine, CommandType type, double value) {
    engine_send(engine, &(Command){.type = type, .value = value}, 1);
}

static void choose_next_transition(Engine *engine, const EngineState *state) {
    static const char *const NAMES[] = {"gapless", "fade", "slide"};
    const size_t next = ((size_t)state->transition + 1) % COUNT_OF(NAMES);
    engine_send(engine, &(Command){.type = COMMAND_TRANSITION, .index = next}, 1);
    console_say("transition: %s", NAMES[next]);
}

bool play_keys_press(Engine *engine, int key) {
    EngineState state;
    engine_state(engine, &state);
    switch (key) {
    case 'q':
    case END_OF_INPUT:
        return false;
    case ' ':
        send_value(engine, COMMAND_PAUSE, !state.paused);
        break;
    case 'n':
    case '>':
    case KEY_PAGE_DOWN:
        send_value(engine, COMMAND_NEXT, 1);
        break;
    case 'p':
    case '<':
    case KEY_PAGE_UP:
        send_value(engine, COMMAND_PREVIOUS, 1);
        break;
    case KEY_LEFT:
    case KEY_RIGHT:
        if (state.seekable)
            send_value(engine, COMMAND_SEEK,
                       fmax(state.time_s + (key == KEY_LEFT ? -SEEK_STEP_S : SEEK_STEP_S), 0));
        break;
    case KEY_UP:
    case '+':
    case '=':
        send_value(engine, COMMAND_MASTER_GAIN, state.master_gain_db + GAIN_STEP_DB);
        break;
    case KEY_DOWN:
    case '-':
        send_value(engine, COMMAND_MASTER_GAIN, state.master_gain_db - GAIN_STEP_DB);
        break;
    case 'm':
        send_value(engine, COMMAND_PANIC, !state.panic);
        break;
    case 's':
        send_value(engine, COMMAND_PLAIN_STEREO, !state.plain_stereo);
        break;
    case '[':
    case ']':
        send_value(engine, COMMAND_KNOB,
                   clamp(state.knob + (key == '[' ? -KNOB_STEP : KNOB_STEP), 0, 1));
        break;
    case 'k':
        send_value(engine, COMMAND_KNOB, -1);
        break;
    case 'r':
        send_value(engine, COMMAND_RESET, 1);
        break;
    case 't':
        choose_next_transition(engine, &state);
        break;
    case '?':
    case 'h':
        show_keys();
        break;
    default:
        break;
    }
    return true;
}
