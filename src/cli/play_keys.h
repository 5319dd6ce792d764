/* What the terminal's keys do while playing. */
#ifndef WFSMIX_CLI_PLAY_KEYS_H
#define WFSMIX_CLI_PLAY_KEYS_H

#include "engine/engine.h"

/* For the help text and the key `?`. */
#define PLAY_KEYS_HELP                                                                             \
    "  space   pause           n, p         next, previous track\n"                                \
    "  m       mute            left, right  5 s back, on\n"                                        \
    "  s       plain stereo    up, down     1 dB louder, softer (also +, -)\n"                     \
    "  t       transition      [, ]         turn the knob (k: off)\n"                              \
    "  r       reset objects   q            quit\n"

/* Acts on a key from keyboard_read(); false if it means to quit. */
bool play_keys_press(Engine *engine, int key);

#endif
