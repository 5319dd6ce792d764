#include "io/audio/ffmpeg.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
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

/* Copies the rest of the first line of the log that holds `marker`. */
static bool find_in_log(const Ffmpeg *ffmpeg, const char *marker, char *rest, size_t rest_bytes) {
    struct stat status;
    char *log = fstat(ffmpeg->log, &status) == 0 ? calloc((size_t)status.st_size + 1, 1) : NULL;
    char *found =
        log && pread(ffmpeg->log, log, (size_t)status.st_size, 0) > 0 ? strstr(log, marker) : NULL;
    if (found) {
        found += strlen(marker);
        found[strcspn(found, "\n")] = '\0';
        const bool names_input = strncmp(found, INPUT ": ", strlen(INPUT ": ")) == 0;
        text_copy_printable(rest, rest_bytes, found + (names_input ? strlen(INPUT ": ") : 0));
    }
    free(log);
    return found != NULL;
}

double ffmpeg_duration_s(const Ffmpeg *ffmpeg) {
    char text[32];
    long hours, minutes, seconds, hundredths;
    if (!find_in_log(ffmpeg, "[info]   Duration: ", text, sizeof text) ||
        sscanf(text, "%4ld:%2ld:%2ld.%2ld", &hours, &minutes, &seconds, &hundredths) != 4)
        return -1;
    return (double)(3600 * hours + 60 * minutes + seconds) + 0.01 * (double)hundredths;
}

static int reap(const Ffmpeg *ffmpeg) {
    int status = 0; /* stays so in a host program that reaps all children itself */
    while (waitpid(ffmpeg->process, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

bool ffmpeg_finish(Ffmpeg *ffmpeg, char *complaint, size_t complaint_bytes) {
    const int status = reap(ffmpeg);
    if (find_in_log(ffmpeg, "matches no streams", complaint, complaint_bytes))
        snprintf(complaint, complaint_bytes, "no audio stream");
    else if (!find_in_log(ffmpeg, "[error] ", complaint, complaint_bytes) &&
             !find_in_log(ffmpeg, "[fatal] ", complaint, complaint_bytes))
        snprintf(complaint, complaint_bytes, "%s", status ? "it ended without a message" : "");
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
