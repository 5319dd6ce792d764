/* Usage: soak [HOURS]
 *
 * Lets the program loop a playlist for 24 hours of sound, on a simulated card that has no clock and
 * fails every few minutes, and watches its memory, file handles and threads. What could leak comes
 * with tracks and faults, not with samples, so the array is small and the rate low. */
#include "base/clock.h"
#include "base/numbers.h"
#include "support/card.h"
#include "support/running.h"
#include "support/scratch.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { RATE_HZ = 8000, HOUR_FRAMES = 3600 * RATE_HZ, FAULTS_PER_HOUR = 12, QUARTERS = 4 };

/* The first quarter is left for the allocator to settle. Beyond that, this is a leak. */
static const double MOST_GROWTH_MIB = 1;
static const double GLANCE_S = 0.02, PATIENCE_S = 600;

static const char *const FAULTS[] = {"xrun", "suspend", "eio", "unplug"};

typedef struct Range {
    double least, most;
} Range;

typedef struct Usage {
    Range memory_mib, handles, threads;
} Usage;

static const Usage NO_USAGE = {{INFINITY, 0}, {INFINITY, 0}, {INFINITY, 0}};

static void widen(Range *range, double value) {
    *range = (Range){fmin(range->least, value), fmax(range->most, value)};
}

static double count_entries(pid_t process, const char *name) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%ld/%s", (long)process, name);
    DIR *folder = opendir(path);
    double count = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    if (folder)
        closedir(folder);
    return count;
}

/* 0 once the process has ended. */
static double resident_mib(pid_t process) {
    char line[256];
    snprintf(line, sizeof line, "/proc/%ld/status", (long)process);
    FILE *status = fopen(line, "r");
    double kib = 0;
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, "VmRSS:", strlen("VmRSS:")) == 0)
            kib = strtod(line + strlen("VmRSS:"), NULL);
    if (status)
        fclose(status);
    return kib / 1024;
}

static Sound at_rate(Sound sound, int rate_hz) {
    sound.rate_hz = rate_hz;
    return sound;
}

/* About a minute: an up-mix, a moving scene, a missing file, and a track at another rate. */
static void write_show(void) {
    const Sound mix = sound_silence(2, 30 * RATE_HZ, RATE_HZ);
    sound_add_panned(mix, sound_noise(5, 0.05, 1), 0, -20);
    sound_add_panned(mix, sound_tone(2000, 5, 0.1), 0, 15);
    scratch_sound("mix.wav", mix);
    scratch_sound("mono.wav", at_rate(sound_noise(4, 0.05, 2), 11025));
    scratch_scene("scene.cfg",
                  "objects = ({ file = \"mono.wav\";"
                  "  path = ({ t = 0; x = -2; y = 5; }, { t = 9; x = 2; y = 5; }); });");
    scratch_write("show.m3u", "mix.wav\nscene.cfg\nmissing.wav\nmono.wav\n");
    scratch_write("array.cfg", "version = 1;\nlines = ({ count = 4; spacing = 0.5; x = 0; y = 2;"
                               " facing = 180; first_channel = 1; });\n");
}

/* Each hour ends with a stall, which tells the time. */
static void define_card(void) {
    char keys[1024];
    int used = snprintf(keys, sizeof keys,
                        "channels 4 rate %d format S16_LE clock none record 0 refusals 1 cycle %d "
                        "faults \"",
                        RATE_HZ, HOUR_FRAMES);
    for (int i = 1; i < FAULTS_PER_HOUR; i++)
        used += snprintf(keys + used, sizeof keys - (size_t)used, "%s@%d ",
                         FAULTS[i % COUNT_OF(FAULTS)], HOUR_FRAMES / FAULTS_PER_HOUR * i);
    snprintf(keys + used, sizeof keys - (size_t)used, "stall@%d\"", HOUR_FRAMES);
    card_define("card", keys);
}

/* False if the program ends or gets nowhere. */
static bool watch_until(pid_t player, size_t hour, Usage *usage) {
    const char *log = scratch_path("card.log");
    double news_s = clock_now_s();
    for (off_t log_bytes = 0; clock_now_s() - news_s < PATIENCE_S; clock_sleep(GLANCE_S)) {
        const double memory_mib = resident_mib(player);
        if (memory_mib == 0)
            return false;
        widen(&usage->memory_mib, memory_mib);
        widen(&usage->handles, count_entries(player, "fd"));
        widen(&usage->threads, count_entries(player, "task"));
        struct stat status;
        if (stat(log, &status) != 0 || status.st_size == log_bytes)
            continue;
        log_bytes = status.st_size;
        news_s = clock_now_s();
        if (card_events("card", "stall", NULL) >= hour)
            return true;
    }
    return false;
}

static bool is_flat(const Usage *early, const Usage *late) {
    return late->memory_mib.most <= early->memory_mib.most + MOST_GROWTH_MIB &&
           late->handles.least <= early->handles.least + 1 &&
           late->threads.least <= early->threads.least + 1;
}

int main(int count, char **arguments) {
    const size_t hours = max_size(count > 1 ? strtoul(arguments[1], NULL, 10) : 24, QUARTERS);
    write_show();
    define_card();
    const double began_s = clock_now_s();
    const pid_t player = program_start(LIST("wfsmix", "play", "show.m3u", "--loop", "--transition",
                                            "slide", "--array", "array.cfg", "-D", "card",
                                            "--priority", "0", "--threads", "1", "--quiet"));
    printf("Soak: least and most in each part\nhours    faults  memory MiB    handles  threads\n");
    Usage usages[QUARTERS];
    bool alive = true;
    for (size_t part = 0; alive && part < QUARTERS; part++) {
        const size_t hour = hours * (part + 1) / QUARTERS;
        Usage *usage = &usages[part];
        *usage = NO_USAGE;
        alive = watch_until(player, hour, usage);
        size_t faults = card_events("card", "stall", NULL);
        for (size_t i = 0; i < COUNT_OF(FAULTS); i++)
            faults += card_events("card", FAULTS[i], NULL);
        printf("%2zu-%-4zu  %6zu  %5.1f-%-5.1f  %4.0f-%-3.0f %4.0f-%.0f\n", hours * part / QUARTERS,
               hour, faults, usage->memory_mib.least, usage->memory_mib.most, usage->handles.least,
               usage->handles.most, usage->threads.least, usage->threads.most);
        fflush(stdout);
    }
    kill(player, SIGTERM);
    const Outcome outcome = program_finish(player);
    if (!alive || outcome.status != 0) {
        printf("The program stopped playing (status %d):\n%s", outcome.status, outcome.err);
        return 1;
    }
    const bool flat = is_flat(&usages[1], &usages[QUARTERS - 1]);
    printf("%s, in %.0f s\n", flat ? "Flat" : "GROWING", clock_now_s() - began_s);
    return !flat;
}
