#include "io/sofa.h"

#include "base/text.h"
#include "base/watchdog.h"
#include "io/sofa_grid.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define CONVENTION "SimpleFreeFieldHRIR"
#define DEFAULT_NAME "the default HRTF set"

enum { LOWEST_RATE_HZ = 4000, HIGHEST_RATE_HZ = 768000 };
/* Sound travels 343 m in this time; a longer delay is damage, or not in samples. */
static const double LONGEST_DELAY_S = 1;
/* On some damaged files libmysofa 1.3 loops for ever. A sound one takes it 0.1 s per megabyte. */
static const double PARSING_LIMIT_S = 3, PARSING_LIMIT_S_PER_MB = 3, DEFAULT_SIZE_MB = 1.2;

typedef struct Parsing {
    const char *path;
    SofaFile *file;
    int code;
} Parsing;

/* libmysofa has one error for all that it cannot parse; the first bytes tell more. */
static bool check_container(const char *path, double *size_mb, Error *error) {
    struct stat status;
    if (stat(path, &status) != 0)
        return FAIL(error, "%s", strerror(errno));
    if (!S_ISREG(status.st_mode))
        return FAIL(error, "is %s; name a .sofa file",
                    S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    *size_mb = (double)status.st_size / 1e6;
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(error, "%s", strerror(errno));
    char magic[4] = {0};
    const size_t bytes = fread(magic, 1, sizeof magic, file);
    (void)fclose(file);
    if (bytes == 0)
        return FAIL(error, "the file is empty");
    if (memcmp(magic, "CDF", 3) == 0)
        return FAIL(error, "netCDF-3 is not SOFA's container; convert it with nccopy -k netCDF-4");
    if (memcmp(magic, "\x89HDF", 4) != 0)
        return FAIL(error, "not a SOFA file: it does not begin like netCDF-4");
    return true;
}

static const char *load_failure(int code) {
    switch (code) {
    case MYSOFA_NO_MEMORY:
        return "too large for libmysofa, or damaged";
    case MYSOFA_UNSUPPORTED_FORMAT:
        return "damaged, or stored in a way that libmysofa cannot read; fetch it again, or "
               "rewrite it with nccopy";
    default:
        return "cut off, damaged, or a netCDF file that is not SOFA; fetch or export it again";
    }
}

static void parse(void *context) {
    Parsing *parsing = context;
    parsing->file = mysofa_load(parsing->path, &parsing->code);
}

static SofaFile *load(const char *path, Error *error) {
    double size_mb = DEFAULT_SIZE_MB;
    if (path && !check_container(path, &size_mb, error))
        return NULL;
    /* To libmysofa a lone dash is the standard input. */
    Parsing parsing = {.path = path && strcmp(path, "-") == 0 ? "./-" : path};
    if (!watchdog_run(parse, &parsing, sizeof parsing,
                      PARSING_LIMIT_S + PARSING_LIMIT_S_PER_MB * size_mb))
        parsing.code = MYSOFA_INVALID_FORMAT;
    if (parsing.file && parsing.code == MYSOFA_OK)
        return parsing.file;
    mysofa_free(parsing.file);
    if (!path && parsing.code == ENOENT)
        error_set(error, "not found; install libmysofa's default.sofa, or name a file with --hrtf");
    else
        error_set(error, "%s", load_failure(parsing.code));
    return NULL;
}

static bool check_convention(const SofaFile *file, Error *error) {
    const char *convention = sofa_attribute(file->attributes, "SOFAConventions");
    if (strcmp(convention, CONVENTION) == 0)
        return true;
    char shown[64];
    text_copy_printable(shown, sizeof shown, *convention ? convention : "not stated");
    return FAIL(error, "its SOFA convention is %s; use a file of the convention " CONVENTION,
                shown);
}

/* Not mysofa_check(), which refuses published sets over details that do not matter here. */
static bool check_shapes(const SofaFile *file, Error *error) {
    if (file->R != EAR_COUNT)
        return FAIL(error, "it has %u receivers, and a head has 2", file->R);
    const size_t responses = (size_t)file->M * EAR_COUNT;
    if (!file->DataIR.values || file->DataIR.elements == 0)
        return FAIL(error, "Data.IR is missing, or not in double precision as SOFA demands");
    if (file->DataIR.elements != responses * file->N)
        return FAIL(error, "Data.IR has %u values, not %u x 2 x %u", file->DataIR.elements, file->M,
                    file->N);
    const SofaArray *delays = &file->DataDelay;
    if (delays->values && delays->elements != EAR_COUNT && delays->elements != responses)
        return FAIL(error, "Data.Delay has %u values, neither 2 nor %u x 2", delays->elements,
                    file->M);
    return true;
}

static bool read_rate(const SofaFile *file, double *rate_hz, Error *error) {
    const SofaArray *rates = &file->DataSamplingRate;
    if (!rates->values || rates->elements == 0)
        return FAIL(error, "Data.SamplingRate is missing");
    *rate_hz = rates->values[0];
    if (!(*rate_hz >= LOWEST_RATE_HZ && *rate_hz <= HIGHEST_RATE_HZ))
        return FAIL(error, "Data.SamplingRate is %g Hz, outside %d to %d", *rate_hz, LOWEST_RATE_HZ,
                    HIGHEST_RATE_HZ);
    for (size_t i = 1; i < rates->elements; i++)
        if (rates->values[i] != rates->values[0])
            return FAIL(error, "its measurements differ in Data.SamplingRate; resample them");
    return true;
}

static bool copy_ear(HrtfSet *set, HrtfMeasurement *measurement, Ear ear, const SofaFile *file,
                     size_t index, Error *error) {
    const size_t row = index * EAR_COUNT + ear;
    float *response = POOL_TAKE(&set->pool, float, set->frames);
    if (!response)
        return FAIL_MEMORY(error);
    bool silent = true;
    for (size_t frame = 0; frame < set->frames; frame++) {
        response[frame] = file->DataIR.values[row * set->frames + frame];
        if (!isfinite(response[frame]))
            return FAIL(error, "Data.IR of measurement %zu is not finite", index + 1);
        silent &= response[frame] == 0;
    }
    if (silent)
        return FAIL(error, "Data.IR of measurement %zu is silent", index + 1);
    measurement->responses[ear] = response;
    const SofaArray *delays = &file->DataDelay;
    const double delay_frames = delays->values ? delays->values[row % delays->elements] : 0;
    measurement->delays_s[ear] = delay_frames / set->rate_hz;
    if (!(fabs(measurement->delays_s[ear]) <= LONGEST_DELAY_S))
        return FAIL(error, "Data.Delay of measurement %zu is %g samples, not within %g s",
                    index + 1, delay_frames, LONGEST_DELAY_S);
    return true;
}

/* Older tools placed the first receiver on the right although it holds the left ear. So that
 * position is believed only if the first receiver is also the louder for sounds from the right. */
static bool right_ear_comes_first(const HrtfSet *set, const SofaFile *file) {
    const SofaArray *receivers = &file->ReceiverPosition;
    if (!receivers->values || receivers->elements < 6 || sofa_point(receivers, 0).left >= 0)
        return false;
    double evidence = 0;
    for (size_t i = 0; i < set->measurement_count; i++) {
        const HrtfMeasurement *measurement = &set->measurements[i];
        double excess = 0;
        for (size_t frame = 0; frame < set->frames; frame++)
            excess +=
                pow(measurement->responses[0][frame], 2) - pow(measurement->responses[1][frame], 2);
        evidence += excess * sin(radians(measurement->azimuth_deg));
    }
    return evidence > 0;
}

static void swap_ears(HrtfSet *set) {
    for (size_t i = 0; i < set->measurement_count; i++) {
        const HrtfMeasurement old = set->measurements[i];
        set->measurements[i] = (HrtfMeasurement){old.azimuth_deg,
                                                 {old.responses[1], old.responses[0]},
                                                 {old.delays_s[1], old.delays_s[0]}};
    }
}

static bool fill_set(HrtfSet *set, const SofaFile *file, Error *error) {
    SofaRing ring;
    if (!check_convention(file, error) || !check_shapes(file, error) ||
        !read_rate(file, &set->rate_hz, error) || !sofa_find_ring(file, &ring, error))
        return false;
    set->frames = file->N;
    set->measurement_count = ring.count;
    set->measurements = POOL_TAKE(&set->pool, HrtfMeasurement, ring.count);
    if (!set->measurements)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < ring.count; i++) {
        set->measurements[i].azimuth_deg = ring.members[i].azimuth_deg;
        for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
            if (!copy_ear(set, &set->measurements[i], ear, file, ring.members[i].index, error))
                return false;
    }
    if (right_ear_comes_first(set, file))
        swap_ears(set);
    return true;
}

static HrtfSet *convert(const SofaFile *file, Error *error) {
    HrtfSet *set = POOL_NEW_OWNER(HrtfSet, error);
    if (!set)
        return NULL;
    if (fill_set(set, file, error))
        return set;
    sofa_free(set);
    return NULL;
}

HrtfSet *sofa_read(const char *path, Error *error) {
    SofaFile *file = load(path, error);
    HrtfSet *set = file ? convert(file, error) : NULL;
    mysofa_free(file);
    if (!set)
        error_prefix(error, "%s", path ? path : DEFAULT_NAME);
    return set;
}

void sofa_free(HrtfSet *set) {
    if (set)
        pool_release(&set->pool);
}
