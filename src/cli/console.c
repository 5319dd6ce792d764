#include "cli/console.h"

#include "base/clock.h"
#include "base/numbers.h"
#include "base/text.h"

#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    LINE_BYTES = 4096,
    BAR_COLUMNS = 30,
    /* After a signal, a job that is stuck, as on a silent pipe, is ended this much later. */
    GRACE_S = 5,
};

/* timeout(1) signals the program and then its group, which must not cut a fade-out short. */
static const double SAME_SIGNAL_S = 0.3;
static const double REDRAW_S = 0.1;
static const char ERASE_LINE[] = "\r\033[K";

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool is_quiet, is_interactive, status_shown;
static atomic_bool interrupted;
static _Atomic double interrupted_s = INFINITY;

/* The stage that the progress bar shows. */
static struct {
    char name[64];
    double began_s, first_share, last_share, drawn_s;
} bar;

static void on_signal(int number) {
    const double now_s = clock_now_s();
    if (!atomic_exchange(&interrupted, true)) {
        interrupted_s = now_s;
        alarm(GRACE_S);
    } else if (now_s - interrupted_s > SAME_SIGNAL_S) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void erase_status(void) {
    if (status_shown)
        fputs(ERASE_LINE, stderr);
    status_shown = false;
}

static void print_line(const char *prefix, const char *format, va_list arguments) {
    char raw[LINE_BYTES], line[LINE_BYTES];
    vsnprintf(raw, sizeof raw, format, arguments);
    text_copy_printable(line, sizeof line, raw);
    pthread_mutex_lock(&lock);
    erase_status();
    fprintf(stderr, "%s%s\n", prefix, line);
    pthread_mutex_unlock(&lock);
}

void console_warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line("wfsmix: ", format, arguments);
    va_end(arguments);
}

void console_say(const char *format, ...) {
    if (is_quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    print_line("", format, arguments);
    va_end(arguments);
}

static size_t terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

static void draw_status(const char *text) {
    char line[LINE_BYTES];
    text_copy_printable(line, sizeof line, text);
    const size_t columns = terminal_columns() - 1;
    size_t bytes = 0;
    for (size_t used = 0; line[bytes];) {
        /* Longer encodings include the scripts that take two columns. */
        const size_t length = max_size(1, text_character_bytes(line + bytes));
        used += length > 2 ? 2 : 1;
        if (used > columns)
            break;
        bytes += length;
    }
    fprintf(stderr, "\r%.*s\033[K", (int)bytes, line);
    status_shown = true;
}

void console_status(const char *format, ...) {
    if (!is_interactive)
        return;
    char text[LINE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&lock);
    draw_status(text);
    pthread_mutex_unlock(&lock);
}

void console_clear_status(void) {
    pthread_mutex_lock(&lock);
    erase_status();
    pthread_mutex_unlock(&lock);
}

static void draw_bar(double share, double elapsed_s) {
    char text[256], duration[32], fill[BAR_COLUMNS + 1] = "";
    if (share < 0) {
        snprintf(text, sizeof text, "%s, %s so far", bar.name,
                 text_duration(duration, sizeof duration, elapsed_s));
    } else {
        memset(fill, '=', (size_t)(share * BAR_COLUMNS));
        const double gained = share - bar.first_share;
        const bool known = gained > 0;
        text_duration(duration, sizeof duration,
                      known ? ceil(elapsed_s * (1 - share) / gained) : 0);
        snprintf(text, sizeof text, "%s [%-*s] %3d%%  %s%s", bar.name, BAR_COLUMNS, fill,
                 (int)(100 * share), known ? duration : "", known ? " left" : "");
    }
    draw_status(text);
}

static bool on_progress(void *context, const char *stage, double share) {
    (void)context;
    if (is_interactive) {
        const double now_s = clock_now_s();
        share = fmin(share, 1);
        pthread_mutex_lock(&lock);
        if (strncmp(stage, bar.name, sizeof bar.name - 1) != 0 || share < bar.last_share - 0.5) {
            snprintf(bar.name, sizeof bar.name, "%s", stage);
            bar.began_s = now_s;
            bar.first_share = fmax(share, 0);
        }
        bar.last_share = share;
        if (now_s - bar.drawn_s >= REDRAW_S) {
            bar.drawn_s = now_s;
            draw_bar(share, now_s - bar.began_s);
        }
        pthread_mutex_unlock(&lock);
    }
    return !console_interrupted();
}

static void on_notice(void *context, const char *message) {
    (void)context;
    console_warn("%s", message);
}

const Reporter *console_open(bool quiet) {
    static const Reporter reporter = {on_notice, on_progress, NULL};
    const char *terminal = getenv("TERM");
    is_quiet = quiet;
    is_interactive = !quiet && isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb"));
    static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof stop_signals / sizeof *stop_signals; i++) {
        struct sigaction before, action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
        /* Under nohup, a hang-up stays ignored. */
        sigaction(stop_signals[i], NULL, &before);
        if (stop_signals[i] != SIGHUP || before.sa_handler != SIG_IGN)
            sigaction(stop_signals[i], &action, NULL);
    }
    /* A closed pipe or a file size limit is then an error with a message. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    return &reporter;
}

bool console_is_interactive(void) {
    return is_interactive;
}

bool console_interrupted(void) {
    return atomic_load(&interrupted);
}

bool console_print_json(json_t *value, Error *error) {
    char *text = value ? json_dumps(value, JSON_INDENT(2) | JSON_REAL_PRECISION(12)) : NULL;
    json_decref(value);
    if (!text)
        return FAIL_MEMORY(error);
    console_clear_status();
    puts(text);
    free(text);
    return true;
}

json_t *console_json_text(const char *text) {
    json_t *exact = json_string(text);
    if (exact)
        return exact;
    char printable[LINE_BYTES];
    text_copy_printable(printable, sizeof printable, text);
    return json_string(printable);
}
