#include "io/catalogue/fingerprint.h"

#include "base/random.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { PIECE_BYTES = 65536 };

/* SplitMix64's step is one-to-one, so a change within a single word always shows. */
static uint64_t absorb(uint64_t hash, uint64_t word) {
    return random_bits(&(Random){hash ^ word});
}

uint64_t fingerprint_bytes(const void *bytes, size_t count) {
    enum { LANES = 4 }; /* which the processor works on side by side */
    uint64_t lanes[LANES] = {0}, words[LANES], hash = count;
    for (size_t done = 0; done < count; done += sizeof words) {
        if (count - done >= sizeof words) {
            memcpy(words, (const char *)bytes + done, sizeof words);
        } else {
            memset(words, 0, sizeof words);
            memcpy(words, (const char *)bytes + done, count - done);
        }
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] = absorb(lanes[lane], words[lane]);
    }
    for (int lane = 0; lane < LANES; lane++)
        hash = absorb(hash, lanes[lane]);
    return hash;
}

bool fingerprint_file(const char *path, uint64_t *fingerprint, Error *error) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(error, "%s: cannot open: %s", path, strerror(errno));
    char piece[PIECE_BYTES];
    *fingerprint = 0;
    for (size_t count; (count = fread(piece, 1, sizeof piece, file)) > 0;)
        *fingerprint = absorb(*fingerprint, fingerprint_bytes(piece, count));
    const bool read = !ferror(file) || FAIL(error, "%s: cannot read: %s", path, strerror(errno));
    fclose(file);
    return read;
}

bool fingerprint_status(const char *path, uint64_t *fingerprint, Error *error) {
    struct stat status;
    if (stat(path, &status) != 0)
        return FAIL(error, "%s: cannot open: %s", path, strerror(errno));
    /* Tag editors can keep the size and put the modification time back, but not the change time. */
    const int64_t facts[] = {status.st_size,        status.st_mtim.tv_sec,  status.st_mtim.tv_nsec,
                             status.st_ctim.tv_sec, status.st_ctim.tv_nsec, (int64_t)status.st_ino};
    *fingerprint = fingerprint_bytes(facts, sizeof facts);
    return true;
}
