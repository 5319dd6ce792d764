#include "io/audio/ffmpeg.h"

#include "base/numbers.h"
#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* The file comes as standard input, so its name can pass for no option, address or format. It is
 * opened through /dev, because ffmpeg does not seek in "pipe:" and MP4 needs that. */
#define INPUT "file:/dev/stdin"

/* Formats that hold their audio themselves: no playlists, which would open other files. */
static const char FORMATS[] = "aac,ac3,aiff,ape,asf,au,avi,caf,dts,eac3,flac,matroska,mov,mp3,mpc,"
                              "mpc8,mpeg,mpegts,ogg,shn,tak,truehd,tta,w64,wav,wv";

/* clang-format off */
static const char *const COMMAND[] = {
    "ffmpeg", "-nostdin", "-hide_banner", "-nostats", "-loglevel", "level+info",
    "-protocol_whitelist", "file", "-format_whitelist", FORMATS, "-threads", "1", "-i", INPUT,
    "-map", "0:a:0", "-c:a", "pcm_f32le", "-f", "wav", "pipe:1", NULL,
};
/* clang-format on */

/* In a process group of its own, so that Ctrl-C is not mistaken for a broken file. Should this
 * program be killed, ffmpeg ends on its next write. Returns an errno. */
static int spawn(Ffmpeg *ffmpeg, int input, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ffmpeg->log, STDERR_FILENO);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    const int failure = posix_spawnp(&ffmpeg->process, COMMAND[0], &actions, &attributes,
                                     (char *const *)COMMAND, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

int ffmpeg_start(Ffmpeg *ffmpeg, int input) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    /* A file and not a pipe, which would stall the program when nobody reads it. */
    ffmpeg->log = memfd_create("ffmpeg-log", MFD_CLOEXEC);
    const int failure = ffmpeg->log < 0 ? errno : spawn(ffmpeg, input, ends[1]);
    close(ends[1]);
    if (!failure)
        return ends[0];
    if (ffmpeg->log >= 0)
        close(ffmpeg->log);
    close(ends[0]);
    *ffmpeg = (Ffmpeg){0};
    errno = failure;
    return -1;
}

/* A string to free(), or NULL. */
static char *read_log(const Ffmpeg *ffmpeg) {
    enum { MAX_LOG_BYTES = 1 << 20 };
    struct stat status;
    if (fstat(ffmpeg->log, &status) != 0)
        return NULL;
    const size_t bytes = min_size((size_t)status.st_size, MAX_LOG_BYTES);
    char *log = calloc(bytes + 1, 1);
    if (log && pread(ffmpeg->log, log, bytes, 0) < 0)
        log[0] = '\0';
    return log;
}

/* What follows the first `marker`; NULL if there is none, or no text. */
static char *after(char *text, const char *marker) {
    char *found = text ? strstr(text, marker) : NULL;
    return found ? found + strlen(marker) : NULL;
}

double ffmpeg_duration_s(const Ffmpeg *ffmpeg) {
    char *log = read_log(ffmpeg);
    char *text = after(log, "[info]   Duration: ");
    double duration_s = -1;
    if (text && isdigit((unsigned char)*text)) { /* HH:MM:SS.hh */
        long seconds = 0;
        for (int field = 0; field < 3; field++, text += *text != '\0')
            seconds = 60 * seconds + (strtol(text, &text, 10) & 0xffff);
        duration_s = (double)seconds + 0.01 * (double)strtol(text, NULL, 10);
    }
    free(log);
    return duration_s;
}

static void find_complaint(char *log, bool succeeded, char *complaint, size_t complaint_bytes) {
    /* Errors before decoding began are about pictures and tags, unless they were the end. */
    if (succeeded)
        log = after(log, "Stream mapping:");
    char *line = after(log, "[error] ");
    line = line ? line : after(log, "[fatal] ");
    const bool silent = after(log, "matches no streams") != NULL;
    if (line) {
        line[strcspn(line, "\n")] = '\0';
        line = after(line, INPUT ": ") ? after(line, INPUT ": ") : line;
    }
    text_copy_printable(complaint, complaint_bytes,
                        silent      ? "no audio stream"
                        : line      ? line
                        : succeeded ? ""
                                    : "no message");
}

static int reap(const Ffmpeg *ffmpeg) {
    int status = 0; /* stays so in a host program that reaps all children itself */
    while (waitpid(ffmpeg->process, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

bool ffmpeg_finish(Ffmpeg *ffmpeg, char *complaint, size_t complaint_bytes) {
    const int status = reap(ffmpeg);
    char *log = read_log(ffmpeg);
    find_complaint(log, status == 0, complaint, complaint_bytes);
    free(log);
    close(ffmpeg->log);
    *ffmpeg = (Ffmpeg){0};
    return status == 0;
}

void ffmpeg_stop(Ffmpeg *ffmpeg) {
    if (!ffmpeg->process)
        return;
    kill(ffmpeg->process, SIGKILL);
    reap(ffmpeg);
    close(ffmpeg->log);
    *ffmpeg = (Ffmpeg){0};
}
