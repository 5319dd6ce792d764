#include "render/drive.h"

#include "base/numbers.h"
#include "render/wfs/aperture.h"
#include "render/wfs/audience.h"
#include "render/wfs/band_filters.h"
#include "scene/laws.h"

#include <string.h>

_Static_assert((int)DRIVE_TAPS == (int)FRACTIONAL_TAPS, "a drive's taps are the delay line's");
_Static_assert((int)DRIVE_EQUALISER_WEIGHTS == (int)EQUALISER_WEIGHTS, "and so are its weights");

/* The split lies this far above the aliasing frequency, which is that of grazing waves. */
#define SPLIT_OVER_ALIASING 1.1
#define LOWEST_SPLIT_HZ 200.0
#define HIGHEST_SPLIT_HZ 4000.0       /* above it a narrow aperture loses nothing, however dense */
#define HIGHEST_CROSSOVER_SHARE 0.3   /* of the rate */
#define COARSE_DELAY_SHARE (1.0 / 16) /* of the rate: the highest edge of a band that is coarse */
/* A focused source needs its outer speakers to play early. This much, against the array's distance,
 * serves the audience at any depth of focus. */
#define LEAD_SHARE 0.4
#define LEAST_LEAD_M 0.2
#define MOST_LEAD_M 2.0
#define LOW_LATENCY_LEAD_M 0.5
#define LOW_LATENCY_HORIZON_M 1.0 /* beyond the array's distance straight ahead */
/* Delay lines grow with the array; this is the radius of a stadium. */
#define FURTHEST_SPEAKER_M 300.0

struct Driver {
    Pool pool;
    Array array;
    int rate_hz;
    double frames_per_m;
    size_t latency_frames, span_frames, tail_frames;
    double horizon_frames;   /* the delay of a speaker that plays at the horizon */
    double split_lag_frames; /* what the subwoofers wait, since they bypass the split */
    ApertureSettings aperture;
    BandFilters filters;
    Audience *audience;
    Contour whole, built, live; /* with no mutes, the array's own, and the present ones */
    bool muted[MAX_SPEAKERS];
};

static double design_filters(Driver *driver) {
    BandFilters *filters = &driver->filters;
    const double rate_hz = driver->rate_hz, highest_hz = HIGHEST_CROSSOVER_SHARE * rate_hz;
    const double aliasing_hz = contour_aliasing_hz(&driver->whole, driver->array.sound_speed_m_s);
    const double split_hz = clamp(SPLIT_OVER_ALIASING * aliasing_hz, LOWEST_SPLIT_HZ,
                                  fmin(HIGHEST_SPLIT_HZ, highest_hz));
    const double subwoofer_hz = fmin(driver->array.crossover_hz, highest_hz);
    filters->band_count = subwoofer_hz > 0 ? BAND_COUNT : BAND_SUB;
    filters->split = crossover_design(split_hz, rate_hz);
    if (subwoofer_hz > 0)
        filters->subwoofer = crossover_design(subwoofer_hz, rate_hz);
    equaliser_init(&filters->equaliser, rate_hz, split_hz);
    const double edges_hz[BAND_COUNT] = {split_hz, rate_hz / 2, subwoofer_hz};
    for (int band = 0; band < BAND_COUNT; band++)
        filters->expansions[band] = edges_hz[band] <= COARSE_DELAY_SHARE * rate_hz
                                        ? delay_expansion_coarse()
                                        : delay_expansion_fine();
    driver->split_lag_frames = crossover_delay_frames(split_hz, rate_hz);
    return split_hz;
}

static double furthest_m(const Array *array, bool subwoofers) {
    double distance_m = 0;
    for (size_t i = 0; i < array->speaker_count; i++)
        if (array->speakers[i].subwoofer == subwoofers)
            distance_m = fmax(distance_m, point_length(array->speakers[i].position));
    return distance_m;
}

/* Every source reaches the seat at the same instant: the latency after it has entered, plus the way
 * from the array straight ahead. */
static void plan_timing(Driver *driver, bool low_latency) {
    const Array *array = &driver->array;
    const double ahead_m = driver->whole.count ? contour_cross(&driver->whole, 0).distance_m : 0;
    const double mains_m = fmax(furthest_m(array, false), ahead_m);
    const double lead_m =
        clamp(LEAD_SHARE * mains_m, LEAST_LEAD_M, low_latency ? LOW_LATENCY_LEAD_M : MOST_LEAD_M);
    const double full_m = fmax(mains_m + lead_m, furthest_m(array, true));
    const double horizon_m = low_latency ? fmin(full_m, ahead_m + LOW_LATENCY_HORIZON_M) : full_m;
    driver->aperture =
        (ApertureSettings){array->audience_width_m, array->audience_depth_m, horizon_m, lead_m};

    const double early_frames = (horizon_m - ahead_m) * driver->frames_per_m;
    driver->latency_frames = DELAY_REACH + 1 + (size_t)ceil(early_frames);
    driver->horizon_frames = (double)driver->latency_frames - early_frames;
    const double longest_frames = driver->horizon_frames + driver->split_lag_frames +
                                  (full_m + mains_m + LEAST_LEAD_M) * driver->frames_per_m;
    driver->span_frames = (size_t)ceil(longest_frames) + DELAY_REACH + 2;
    /* The subwoofers' crossover falls by 100 dB in about three periods. */
    const double decay_s =
        fmax(EQUALISER_DECAY_MS / 1000.0, array->crossover_hz > 0 ? 3.5 / array->crossover_hz : 0);
    driver->tail_frames = driver->span_frames + (size_t)ceil(decay_s * driver->rate_hz);
}

static bool check_request(const RendererSettings *settings, const Array *array, Error *error) {
    if (settings->rate_hz < MIN_RATE_HZ || settings->rate_hz > MAX_RATE_HZ)
        return FAIL(error, "cannot render at %d Hz; the rate must be from %d to %d Hz",
                    settings->rate_hz, MIN_RATE_HZ, MAX_RATE_HZ);
    if (!array->speaker_count)
        return FAIL(error, "the array has no speakers");
    for (size_t i = 0; i < array->speaker_count; i++) {
        const double distance_m = point_length(array->speakers[i].position);
        if (!(distance_m <= FURTHEST_SPEAKER_M))
            return FAIL(error,
                        "the speaker on channel %d is %g m from the seat, and the limit is %g m; "
                        "positions are in metres",
                        array->speakers[i].channel, distance_m, FURTHEST_SPEAKER_M);
    }
    return true;
}

Driver *driver_create(const RendererSettings *settings, const Array *array, Error *error) {
    if (!check_request(settings, array, error))
        return NULL;
    Pool pool = {0};
    Driver *driver = POOL_TAKE(&pool, Driver, 1);
    if (driver) {
        driver->array = *array;
        driver->rate_hz = settings->rate_hz;
        driver->frames_per_m = settings->rate_hz / array->sound_speed_m_s;
        contour_init(&driver->whole, array);
        driver->live = driver->whole;
        driver_set_muted(driver, NULL);
        driver->built = driver->live;
        const double split_hz = design_filters(driver);
        plan_timing(driver, settings->low_latency);
        driver->audience =
            audience_create(array, settings->rate_hz, split_hz, &driver->filters.equaliser, &pool);
    }
    if (!driver || pool.failed) {
        pool_release(&pool);
        error_set(error, "out of memory");
        return NULL;
    }
    driver->pool = pool;
    return driver;
}

void driver_destroy(Driver *driver) {
    if (driver)
        pool_release(&driver->pool);
}

size_t driver_latency_frames(const Driver *driver) {
    return driver->latency_frames;
}

size_t driver_tail_frames(const Driver *driver) {
    return driver->tail_frames;
}

size_t driver_span_frames(const Driver *driver) {
    return driver->span_frames;
}

const BandFilters *driver_band_filters(const Driver *driver) {
    return &driver->filters;
}

Point driver_reach(const Driver *driver, Point position, bool plane) {
    if (!driver->built.count)
        return position;
    const Crossing crossing = contour_cross(&driver->built, point_azimuth(position));
    return contour_reach(&crossing, position, plane);
}

bool driver_set_muted(Driver *driver, const bool *muted) {
    bool changed = false;
    for (size_t i = 0; i < driver->array.speaker_count; i++) {
        const bool mute = muted ? muted[i] : driver->array.speakers[i].mute;
        changed |= mute != driver->muted[i];
        driver->muted[i] = mute;
    }
    if (changed)
        contour_without(&driver->live, &driver->whole, driver->muted);
    return changed;
}

static float delay_frames(const Driver *driver, double delay_m) {
    return (float)(driver->horizon_frames + delay_m * driver->frames_per_m);
}

/* Returns when the wave reaches the seat, as Aperture.arrival_m. */
static double place_mains(const Driver *driver, Drive *drive) {
    const Contour *contour = &driver->live;
    if (!contour->count)
        return driver->aperture.horizon_m;
    const Crossing crossing = contour_cross(contour, point_azimuth(drive->position));
    drive->position = contour_reach(&crossing, drive->position, drive->plane);
    Aperture aperture;
    aperture_compute(&driver->aperture, contour, &crossing,
                     drive->plane ? INFINITY : point_length(drive->position), &aperture);
    for (size_t i = 0; i < contour->count; i++) {
        const size_t speaker = contour->points[i].speaker;
        drive->gains[BAND_LOW][speaker] = (float)aperture.low[i];
        drive->gains[BAND_HIGH][speaker] = (float)aperture.high[i];
        drive->delay_frames[speaker] = delay_frames(driver, aperture.delay_m[i]);
    }
    return aperture.arrival_m;
}

/* All subwoofers play alike, in time with the mains at the seat. If all are muted, the mains take
 * their band back. */
static void place_bass(const Driver *driver, double arrival_m, Drive *drive) {
    const Array *array = &driver->array;
    float *gains = drive->gains[BAND_SUB];
    bool any = false;
    for (size_t i = 0; i < array->speaker_count; i++) {
        if (!array->speakers[i].subwoofer || driver->muted[i])
            continue;
        const double delay_m = fmax(arrival_m - point_length(array->speakers[i].position), 0);
        drive->delay_frames[i] = delay_frames(driver, delay_m) + (float)driver->split_lag_frames;
        gains[i] = 1;
        any = true;
    }
    if (!any)
        memcpy(gains, drive->gains[BAND_LOW], array->speaker_count * sizeof *gains);
    double heard = 0;
    for (size_t i = 0; i < array->speaker_count; i++)
        if (gains[i] != 0)
            heard += gains[i] * UNIT_DISTANCE_M /
                     fmax(point_length(array->speakers[i].position), CLOSEST_SEAT_M);
    for (size_t i = 0; heard > 0 && i < array->speaker_count; i++)
        gains[i] /= (float)heard;
}

void drive_place(const Driver *driver, const Voice *voice, Drive *drive) {
    const size_t count = driver->array.speaker_count;
    for (int band = 0; band < BAND_COUNT; band++)
        memset(drive->gains[band], 0, count * sizeof(float));
    for (size_t i = 0; i < count; i++)
        drive->delay_frames[i] = (float)driver->latency_frames;
    drive->position = voice->position;
    drive->plane = voice->plane;
    const double arrival_m = place_mains(driver, drive);
    if (driver->filters.band_count > BAND_SUB)
        place_bass(driver, arrival_m, drive);
    drive->level = drive->plane ? 1
                                : (float)distance_gain(point_length(drive->position),
                                                       voice->reference_distance_m);
}

void drive_equalise(Driver *driver, Drive *drive) {
    float log_gains[EQUALISER_POINTS] = {0};
    if (driver->live.count)
        audience_correction(driver->audience, drive, log_gains);
    equaliser_fit(&driver->filters.equaliser, log_gains, drive->equaliser);
}

void drive_band_responses(const Driver *driver, const Drive *drive, double frequency_hz,
                          double complex responses[BAND_COUNT]) {
    const BandFilters *filters = &driver->filters;
    const double complex unit_delay = cexp(-2 * M_PI * I * frequency_hz / driver->rate_hz);
    double complex mains = 1;
    responses[BAND_SUB] = 0;
    if (filters->band_count > BAND_SUB)
        crossover_response(&filters->subwoofer, unit_delay, &responses[BAND_SUB], &mains);
    mains *= equaliser_response(&filters->equaliser, drive->equaliser, unit_delay);
    crossover_response(&filters->split, unit_delay, &responses[BAND_LOW], &responses[BAND_HIGH]);
    responses[BAND_LOW] *= mains;
    responses[BAND_HIGH] *= mains;
}

void drive_band_impulses(const Driver *driver, const Drive *drive,
                         float *const impulses[BAND_COUNT], size_t frames) {
    const BandFilters *filters = &driver->filters;
    CrossoverState subwoofer = {0}, split = {0};
    EqualiserState equaliser = {0};
    for (size_t frame = 0; frame < frames; frame++) {
        float mains = frame == 0;
        impulses[BAND_SUB][frame] = 0;
        if (filters->band_count > BAND_SUB)
            crossover_advance(&filters->subwoofer, &subwoofer, mains, &impulses[BAND_SUB][frame],
                              &mains);
        mains = equaliser_advance(&filters->equaliser, drive->equaliser, &equaliser, mains);
        crossover_advance(&filters->split, &split, mains, &impulses[BAND_LOW][frame],
                          &impulses[BAND_HIGH][frame]);
    }
}

size_t drive_taps(const Driver *driver, const Drive *drive, Band band, size_t speaker,
                  float taps[DRIVE_TAPS]) {
    const size_t first_frame = delay_expansion_filter(&driver->filters.expansions[band],
                                                      drive->delay_frames[speaker], taps);
    for (int i = 0; i < DRIVE_TAPS; i++)
        taps[i] *= drive->gains[band][speaker];
    return first_frame;
}

void drive_responses(const Driver *driver, const Drive *drive, double frequency_hz,
                     double complex *responses) {
    const double complex exponent = -2 * M_PI * I * frequency_hz / driver->rate_hz;
    double complex bands[BAND_COUNT], delays[DRIVE_TAPS];
    drive_band_responses(driver, drive, frequency_hz, bands);
    for (int i = 0; i < DRIVE_TAPS; i++)
        delays[i] = cexp(exponent * i);
    for (size_t speaker = 0; speaker < driver->array.speaker_count; speaker++) {
        double complex sum = 0;
        size_t first_frame = 0;
        for (Band band = 0; band < BAND_COUNT; band++) {
            if (drive->gains[band][speaker] == 0)
                continue;
            float taps[DRIVE_TAPS];
            first_frame = drive_taps(driver, drive, band, speaker, taps);
            double complex delayed = 0;
            for (int i = 0; i < DRIVE_TAPS; i++)
                delayed += taps[i] * delays[i];
            sum += bands[band] * delayed;
        }
        responses[speaker] = drive->level * sum * cexp(exponent * (double)first_frame);
    }
}
