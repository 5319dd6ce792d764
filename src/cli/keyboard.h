/* Single key presses from the terminal on standard input. The main thread only. */
#ifndef WFSMIX_CLI_KEYBOARD_H
#define WFSMIX_CLI_KEYBOARD_H

#include <stdbool.h>

/* Other keys are their ASCII codes. */
enum { KEY_NONE, KEY_UP = 256, KEY_DOWN, KEY_RIGHT, KEY_LEFT, KEY_PAGE_UP, KEY_PAGE_DOWN };

/* Whether standard input is a terminal. */
bool keyboard_is_there(void);

/* The terminal is left alone while the program is in the background or stopped. */
void keyboard_open(void);
void keyboard_close(void);

/* The next key, or KEY_NONE after `timeout_s` or a signal. */
int keyboard_read(double timeout_s);

#endif
