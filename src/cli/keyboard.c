#include "cli/keyboard.h"

#include "base/clock.h"

#include <poll.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>

enum { ESCAPE = 27, NO_BYTE = -1, LONGEST_SEQUENCE = 16 };

/* The bytes of one key's sequence arrive closer together than this, even over a network. */
static const double SEQUENCE_GAP_S = 0.03;

static struct termios usual_mode;
static bool is_open, has_terminal;
static volatile sig_atomic_t suspension_wanted;

static void on_suspend(int number) {
    (void)number;
    suspension_wanted = 1;
}

static void catch_suspension(void (*handler)(int)) {
    const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(SIGTSTP, &action, NULL);
}

static bool in_foreground(void) {
    return tcgetpgrp(STDIN_FILENO) == getpgrp();
}

static void take_terminal(void) {
    if (has_terminal || tcgetattr(STDIN_FILENO, &usual_mode) != 0)
        return;
    struct termios mode = usual_mode;
    mode.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    mode.c_cc[VMIN] = 0;
    mode.c_cc[VTIME] = 0;
    has_terminal = tcsetattr(STDIN_FILENO, TCSANOW, &mode) == 0;
}

static void return_terminal(void) {
    if (has_terminal && in_foreground())
        tcsetattr(STDIN_FILENO, TCSANOW, &usual_mode);
    has_terminal = false;
}

bool keyboard_is_there(void) {
    return isatty(STDIN_FILENO);
}

void keyboard_open(void) {
    is_open = true;
    catch_suspension(on_suspend);
}

void keyboard_close(void) {
    if (is_open)
        catch_suspension(SIG_DFL);
    return_terminal();
    is_open = false;
}

static void suspend(void) {
    suspension_wanted = 0;
    return_terminal();
    catch_suspension(SIG_DFL);
    raise(SIGTSTP);
    catch_suspension(on_suspend);
}

static int read_byte(double timeout_s) {
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    const struct timespec timeout = clock_timespec(timeout_s);
    unsigned char byte = 0;
    if (ppoll(&input, 1, &timeout, NULL) <= 0)
        return NO_BYTE;
    if (read(STDIN_FILENO, &byte, 1) == 1)
        return byte;
    clock_sleep(timeout_s); /* a terminal that has hung up is readable for ever */
    return NO_BYTE;
}

/* ESC [ or ESC O, then digits and semicolons, then a final byte (ECMA-48). */
static int read_sequence(void) {
    const int kind = read_byte(SEQUENCE_GAP_S);
    if (kind != '[' && kind != 'O')
        return KEY_NONE;
    const int first = read_byte(SEQUENCE_GAP_S);
    int last = first;
    for (int length = 0; last >= '0' && last <= ';' && length < LONGEST_SEQUENCE; length++)
        last = read_byte(SEQUENCE_GAP_S);
    if (last >= 'A' && last <= 'D')
        return KEY_UP + (last - 'A');
    if (last == '~' && (first == '5' || first == '6'))
        return first == '5' ? KEY_PAGE_UP : KEY_PAGE_DOWN;
    return KEY_NONE;
}

int keyboard_read(double timeout_s) {
    if (suspension_wanted)
        suspend();
    if (in_foreground())
        take_terminal();
    else
        has_terminal = false;
    if (!has_terminal) {
        clock_sleep(timeout_s);
        return KEY_NONE;
    }
    const int byte = read_byte(timeout_s);
    return byte == ESCAPE ? read_sequence() : byte == NO_BYTE ? KEY_NONE : byte;
}
