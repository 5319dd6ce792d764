#include "render/wfs/audience.h"

#include "base/numbers.h"
#include "dsp/kernels/probe.h"
#include "render/wfs/aperture.h"

#define FIRST_STEP_HZ 12.5
/* The curve is level below this: with the cap, it keeps the bass without straining for it. */
#define LOWEST_CORRECTED_HZ 50.0
#define HIGHEST_CORRECTED_HZ 20000.0
#define MOST_BOOST_DB 9.0
/* Probed frequencies per octave: few where the speakers add coherently and the response is smooth,
 * and more from a third of the split on, where it is ragged. */
#define SMOOTH_DENSITY 4.0
#define RAGGED_DENSITY 12.0
/* The deviation of the Gaussian that smooths the power: about a third of an octave wide. */
#define SMOOTHING_OCTAVES 0.13
/* Speakers without a high band are left out once the low band has fallen to this. */
#define NEGLIGIBLE_SHARE 0.005

enum {
    MOST_PROBES = 128, /* RAGGED_DENSITY over ten octaves */
    LATTICE_STEP =
        7, /* of all lattices of 32 seats, the one that is most even in every direction */
};

typedef struct Probe {
    double frequency_hz, step_hz;
    bool widens;     /* the step doubles before it */
    float low, high; /* the magnitudes of the bands, which are in phase */
} Probe;

/* From one speaker to every seat. */
typedef struct Paths {
    float gains[PROBE_SEATS];
    SeatPhasors step; /* the phase at FIRST_STEP_HZ */
} Paths;

struct Audience {
    const ProbeKernels *kernels;
    double rate_hz;
    size_t speaker_count, probe_count;
    Point seats[PROBE_SEATS];
    Probe probes[MOST_PROBES];
    float smoothing[MOST_PROBES][EQUALISER_POINTS]; /* each probe's share in each point */
    Paths *paths;
    /* Scratch, for the speakers that play; those with a high band come first. */
    ProbeWave *waves;
    float low[MAX_SPEAKERS], high[MAX_SPEAKERS];
};

/* A lattice in which no two seats share a row or a column, so that none repeats another's paths. */
static void place_seats(Audience *audience, const Array *array) {
    for (int seat = 0; seat < PROBE_SEATS; seat++) {
        const int row = (seat * LATTICE_STEP + LATTICE_STEP / 2) % PROBE_SEATS;
        audience->seats[seat] =
            (Point){array->audience_width_m * (seat / (PROBE_SEATS - 1.0) - 0.5),
                    array->audience_depth_m * (row / (PROBE_SEATS - 1.0) - 0.5)};
    }
}

static void trace_paths(Audience *audience, const Array *array) {
    for (size_t n = 0; n < array->speaker_count; n++) {
        const Point speaker = array->speakers[n].position;
        const double closest_m = clamp(point_length(speaker), CLOSEST_SEAT_M / 10, CLOSEST_SEAT_M);
        Paths *paths = &audience->paths[n];
        for (int seat = 0; seat < PROBE_SEATS; seat++) {
            const double path_m = point_distance(speaker, audience->seats[seat]);
            const double phase = -2 * M_PI * FIRST_STEP_HZ * path_m / array->sound_speed_m_s;
            paths->gains[seat] = (float)(UNIT_DISTANCE_M / fmax(path_m, closest_m));
            paths->step.real[seat] = (float)cos(phase);
            paths->step.imaginary[seat] = (float)sin(phase);
        }
    }
}

static void choose_probes(Audience *audience, double split_hz) {
    const Crossover split = crossover_design(split_hz, audience->rate_hz);
    const double highest_hz = fmin(HIGHEST_CORRECTED_HZ, 0.45 * audience->rate_hz);
    Probe probe = {.step_hz = FIRST_STEP_HZ};
    while (probe.frequency_hz < highest_hz && audience->probe_count < MOST_PROBES) {
        const double density = probe.frequency_hz < split_hz / 3 ? SMOOTH_DENSITY : RAGGED_DENSITY;
        probe.widens = 2 * probe.step_hz * density <= probe.frequency_hz;
        probe.step_hz *= probe.widens ? 2 : 1;
        probe.frequency_hz += probe.step_hz;
        double complex low, high;
        crossover_response(&split, cexp(-2 * M_PI * I * probe.frequency_hz / audience->rate_hz),
                           &low, &high);
        probe.low = (float)cabs(low);
        probe.high = (float)cabs(high);
        audience->probes[audience->probe_count++] = probe;
    }
}

static void prepare_smoothing(Audience *audience, const Equaliser *equaliser) {
    const Probe *probes = audience->probes;
    const double highest_hz = 0.9 * probes[audience->probe_count - 1].frequency_hz;
    for (int point = 0; point < EQUALISER_POINTS; point++) {
        const double centre_hz =
            clamp(equaliser->frequencies_hz[point], LOWEST_CORRECTED_HZ, highest_hz);
        double shares[MOST_PROBES], total = 0;
        for (size_t i = 0; i < audience->probe_count; i++) {
            const double away = log2(probes[i].frequency_hz / centre_hz) / SMOOTHING_OCTAVES;
            const double width = probes[i].step_hz / probes[i].frequency_hz;
            shares[i] = fabs(away) < 5 ? width * exp(-away * away / 2) : 0;
            total += shares[i];
        }
        for (size_t i = 0; i < audience->probe_count; i++)
            audience->smoothing[i][point] = (float)(shares[i] / total / PROBE_SEATS);
    }
}

Audience *audience_create(const Array *array, double rate_hz, double split_hz,
                          const Equaliser *equaliser, Pool *pool) {
    Audience *audience = POOL_TAKE(pool, Audience, 1);
    Paths *paths = POOL_TAKE(pool, Paths, array->speaker_count);
    ProbeWave *waves = POOL_TAKE(pool, ProbeWave, array->speaker_count);
    if (!audience || !paths || !waves)
        return NULL;
    audience->kernels = probe_kernels(isa_best());
    audience->rate_hz = rate_hz;
    audience->speaker_count = array->speaker_count;
    audience->paths = paths;
    audience->waves = waves;
    place_seats(audience, array);
    trace_paths(audience, array);
    choose_probes(audience, split_hz);
    prepare_smoothing(audience, equaliser);
    return audience;
}

/* What undoes, at each seat, the level that an ideal source has there against the reference seat.
 * The limits are for seats next to a focus. */
static void weigh_seats(const Audience *audience, const Drive *drive, float weights[PROBE_SEATS]) {
    for (int seat = 0; seat < PROBE_SEATS; seat++)
        weights[seat] = drive->plane
                            ? 1
                            : (float)clamp(point_distance(audience->seats[seat], drive->position) /
                                               point_length(drive->position),
                                           0.5, 1.5);
}

static void start_wave(ProbeWave *restrict wave, const Paths *restrict paths,
                       const float *restrict seat_weights, float phase) {
    const float real = cosf(phase), imaginary = sinf(phase);
    for (int seat = 0; seat < PROBE_SEATS; seat++) {
        wave->pressure.real[seat] = paths->gains[seat] * seat_weights[seat];
        wave->pressure.imaginary[seat] = 0;
        wave->step.real[seat] =
            paths->step.real[seat] * real - paths->step.imaginary[seat] * imaginary;
        wave->step.imaginary[seat] =
            paths->step.real[seat] * imaginary + paths->step.imaginary[seat] * real;
    }
}

/* Appends the speakers that have a high band, or those that have only a low one; returns the count.
 */
static size_t start_waves(Audience *audience, const Drive *drive, const float *seat_weights,
                          bool with_high, size_t count) {
    const float phase_per_frame = (float)(-2 * M_PI * FIRST_STEP_HZ / audience->rate_hz);
    for (size_t n = 0; n < audience->speaker_count; n++) {
        const float low = drive->gains[BAND_LOW][n], high = drive->gains[BAND_HIGH][n];
        if (with_high ? high == 0 : high != 0 || low == 0)
            continue;
        start_wave(&audience->waves[count], &audience->paths[n], seat_weights,
                   phase_per_frame * drive->delay_frames[n]);
        audience->low[count] = low;
        audience->high[count++] = high;
    }
    return count;
}

void audience_correction(Audience *audience, const Drive *drive,
                         float log_gains[EQUALISER_POINTS]) {
    float seat_weights[PROBE_SEATS], powers[EQUALISER_POINTS] = {0};
    weigh_seats(audience, drive, seat_weights);
    const size_t high_count = start_waves(audience, drive, seat_weights, true, 0);
    const size_t all_count = start_waves(audience, drive, seat_weights, false, high_count);
    for (size_t i = 0; i < audience->probe_count; i++) {
        const Probe probe = audience->probes[i];
        const size_t count = probe.low < NEGLIGIBLE_SHARE ? high_count : all_count;
        float weights[MAX_SPEAKERS];
#pragma omp simd
        for (size_t n = 0; n < count; n++)
            weights[n] = probe.low * audience->low[n] + probe.high * audience->high[n];
        if (probe.widens)
            audience->kernels->widen(audience->waves, count);
        const float power = audience->kernels->advance(audience->waves, weights, count);
        for (int point = 0; point < EQUALISER_POINTS; point++)
            powers[point] += power * audience->smoothing[i][point];
    }
    const float least_power = (float)gain_from_db(-2 * MOST_BOOST_DB);
    for (int point = 0; point < EQUALISER_POINTS; point++)
        log_gains[point] = -0.5F * logf(powers[point] > least_power ? powers[point] : least_power);
}
