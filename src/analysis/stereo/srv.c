/* Kamado, Hirata, Saruwatari and Shikano, "Object-based stereo up-mixer for wave field synthesis
 * based on spatial information clustering". Equation numbers are the paper's. */
#include "analysis/stereo/frame_sizes.h"
#include "analysis/stereo/method.h"
#include "analysis/stereo/overlap.h"
#include "base/denormals.h"
#include "base/numbers.h"
#include "dsp/kernels/clusters.h"
#include "scene/laws.h"

#include <complex.h>
#include <string.h>

enum {
    FRAME_FRAMES = 8192,
    /* The paper leaves sections open. These are 11 s; a short last one reaches back as far. */
    SECTION_HOPS = 128,
    MOST_ROUNDS = 20,
    PAPER_OBJECT_COUNT = 3,
    /* Bins are about 6 Hz at every rate, so this leaves only ultrasound to the ambience. */
    MOST_GROUPS = FRAME_FRAMES / 2 / CLUSTER_BINS + 1,
    MEDIAN_STEPS_PER_DEG = 100,
    MEDIAN_STEPS = 60 * MEDIAN_STEPS_PER_DEG + 1,
};

/* The tiles of CLUSTER_BINS bins over a section; frame f is at f % SECTION_HOPS. */
typedef struct Group {
    Points tiles[SECTION_HOPS];
    Labels labels[SECTION_HOPS];
} Group;

/* One cluster in one bin. Its signal is left L + right R (Eq. 14). */
typedef struct Srv {
    float complex left, right;
    float amplitude; /* summed over its tiles */
    int median_step; /* its direction */
} Srv;

typedef struct SrvMethod {
    Method method;
    Pool pool;
    const ClusterKernels *kernels;
    int thread_count;
    size_t count, bins, group_count;
    int64_t hop;
    int64_t frame, section_end; /* the next frame to give out, and the first not clustered */
    Stft *stft;
    Points *starts; /* per object */
    Group *groups;
    Srv *srvs; /* [bin][object] */
    Layout layout;
    Spectrum *mix, *objects;
    size_t slots[MAX_OBJECTS];
    Overlap overlap;
} SrvMethod;

static void destroy(Method *method) {
    SrvMethod *srv = (SrvMethod *)method;
    stft_destroy(srv->stft);
    pool_release(&srv->pool);
}

static float complex bin_of(Spectrum spectrum, size_t bin) {
    return spectrum.real[bin] + I * spectrum.imaginary[bin];
}

static void analyze_frame(SrvMethod *srv, int64_t frame) {
    analyze_mix(srv->stft, &srv->method.feed.mix, (frame - 1) * srv->hop, srv->mix, srv->bins);
}

static void store_tiles(SrvMethod *srv, int64_t frame) {
    const Spectrum l = srv->mix[0], r = srv->mix[1];
    for (size_t group = 0; group < srv->group_count; group++) {
        Points *tiles = &srv->groups[group].tiles[frame % SECTION_HOPS];
#pragma omp simd
        for (size_t k = 0; k < CLUSTER_BINS; k++) {
            const size_t bin = group * CLUSTER_BINS + k;
            const float a = l.real[bin], b = l.imaginary[bin];
            const float c = r.real[bin], d = r.imaginary[bin];
            tiles->x[k] = a * a + b * b - c * c - d * d;
            tiles->y[k] = 2 * (a * c + b * d);
            tiles->z[k] = 2 * (b * c - a * d);
        }
    }
}

/* An SRV's phase is free. Making its product with its own moduli real keeps a panned source's
 * phase, so that its bins add up to the right signal. */
static Srv srv_from_point(float x, float y, float z) {
    const float left = sqrtf(fmaxf(1 + x, 0) / 2), right = sqrtf(fmaxf(1 - x, 0) / 2);
    const float across = sqrtf(y * y + z * z);
    const float complex twist = across > 0 ? (y + I * z) / across : 1;
    const float complex along = left * left + right * right * conjf(twist);
    const float complex turn = cabsf(along) > 0 ? along / cabsf(along) : 1;
    const double azimuth_deg = pan_azimuth((PanGains){left, right}, STEREO_WIDTH_DEG); /* Eq. 18 */
    return (Srv){.left = left * turn,
                 .right = right * twist * turn,
                 .median_step =
                     (int)lround((azimuth_deg + STEREO_WIDTH_DEG) * MEDIAN_STEPS_PER_DEG)};
}

static void describe_clusters(const SrvMethod *srv, const Group *group, const Points *centres,
                              Srv *srvs) {
    for (size_t k = 0; k < CLUSTER_BINS; k++)
        for (size_t i = 0; i < srv->count; i++)
            srvs[k * srv->count + i] =
                srv_from_point(centres[i].x[k], centres[i].y[k], centres[i].z[k]);
    for (size_t frame = 0; frame < SECTION_HOPS; frame++) {
        const Points *tiles = &group->tiles[frame];
        for (size_t k = 0; k < CLUSTER_BINS; k++) {
            const size_t i = (size_t)group->labels[frame].of[k];
            const float power = tiles->x[k] * centres[i].x[k] + tiles->y[k] * centres[i].y[k] +
                                tiles->z[k] * centres[i].z[k];
            srvs[k * srv->count + i].amplitude += power > 0 ? sqrtf(power) : 0;
        }
    }
}

/* Eqs. 10 to 13, until no centre moves. */
static void cluster_group(SrvMethod *srv, size_t index) {
    Group *group = &srv->groups[index];
    const size_t count = srv->count, bytes = count * sizeof(Points);
    Points centres[MAX_OBJECTS], before[MAX_OBJECTS];
    memcpy(centres, srv->starts, bytes);
    for (int round = 1;; round++) {
        srv->kernels->assign(group->labels, group->tiles, SECTION_HOPS, centres, count);
        if (round == MOST_ROUNDS)
            break;
        memcpy(before, centres, bytes);
        srv->kernels->update(centres, count, group->labels, group->tiles, SECTION_HOPS);
        if (memcmp((const void *)before, (const void *)centres, bytes) == 0)
            break;
    }
    describe_clusters(srv, group, centres, &srv->srvs[index * CLUSTER_BINS * count]);
}

/* The median over bins, weighted by amplitude. A silent object stays where it is. */
static void locate_object(SrvMethod *srv, size_t object) {
    double weights[MEDIAN_STEPS] = {0}, total = 0;
    for (size_t bin = 0; bin < srv->bins; bin++) {
        const Srv *in_bin = &srv->srvs[bin * srv->count + object];
        weights[in_bin->median_step] += in_bin->amplitude;
        total += in_bin->amplitude;
    }
    if (!(total > 0))
        return;
    size_t step = 0;
    for (double below = weights[0]; below < total / 2 && step + 1 < MEDIAN_STEPS;)
        below += weights[++step];
    srv->layout.azimuths_deg[object] = (double)step / MEDIAN_STEPS_PER_DEG - STEREO_WIDTH_DEG;
}

static void cluster_section(SrvMethod *srv) {
    Feed *feed = &srv->method.feed;
    const int64_t first = srv->section_end;
    srv->section_end += SECTION_HOPS;
    feed_fill(feed, srv->section_end * srv->hop);
    for (int64_t frame = first;
         frame < srv->section_end && !feed_ends_by(feed, (frame - 1) * srv->hop); frame++) {
        analyze_frame(srv, frame);
        store_tiles(srv, frame);
    }
#pragma omp parallel num_threads(srv->thread_count)
    {
        const FloatMode mode = denormals_flush();
#pragma omp for schedule(dynamic, 8)
        for (size_t group = 0; group < srv->group_count; group++)
            cluster_group(srv, group);
        denormals_restore(mode);
    }
    for (size_t object = 0; object < srv->count; object++)
        locate_object(srv, object);
    while (timeline_end(&srv->method.timeline) < srv->section_end * srv->hop)
        timeline_append(&srv->method.timeline, &srv->layout);
}

/* Eq. 22: each tile goes to its cluster's object alone. */
static void mask_frame(SrvMethod *srv) {
    for (size_t i = 0; i < srv->count; i++) {
        memset(srv->objects[i].real, 0, srv->bins * sizeof(float));
        memset(srv->objects[i].imaginary, 0, srv->bins * sizeof(float));
    }
    for (size_t bin = 0; bin < srv->bins; bin++) {
        const Labels *labels = &srv->groups[bin / CLUSTER_BINS].labels[srv->frame % SECTION_HOPS];
        const size_t object = (size_t)labels->of[bin % CLUSTER_BINS];
        const Srv *in_bin = &srv->srvs[bin * srv->count + object];
        const float complex value =
            in_bin->left * bin_of(srv->mix[0], bin) + in_bin->right * bin_of(srv->mix[1], bin);
        srv->objects[object].real[bin] = crealf(value);
        srv->objects[object].imaginary[bin] = cimagf(value);
    }
}

static void advance(Method *method) {
    SrvMethod *srv = (SrvMethod *)method;
    if (srv->frame == srv->section_end)
        cluster_section(srv);
    analyze_frame(srv, srv->frame);
    mask_frame(srv);
    overlap_add(&srv->overlap, srv->stft, srv->objects, srv->slots, srv->count);
    srv->frame++;
}

/* The paper's three start vectors are (cos a, sin a) for a of 30, 45 and 60 degrees, or of 0, 45
 * and 90. Any other number is spread over the same span. */
static void set_starts(SrvMethod *srv, SrvStart start) {
    const double span_rad = start == SRV_START_WIDE ? M_PI / 2 : M_PI / 6;
    for (size_t i = 0; i < srv->count; i++) {
        const double share = srv->count > 1 ? (double)i / (double)(srv->count - 1) : 0.5;
        const double angle_rad = M_PI / 4 + (share - 0.5) * span_rad;
        for (size_t k = 0; k < CLUSTER_BINS; k++) {
            srv->starts[i].x[k] = (float)cos(2 * angle_rad);
            srv->starts[i].y[k] = (float)sin(2 * angle_rad);
        }
        srv->slots[i] = i;
        srv->layout.present[i] = true;
        srv->layout.azimuths_deg[i] =
            pan_azimuth((PanGains){cos(angle_rad), sin(angle_rad)}, STEREO_WIDTH_DEG);
    }
}

static bool prepare(SrvMethod *srv, const SeparatorSettings *settings, StereoInput input,
                    Error *error) {
    Method *method = &srv->method;
    Pool *pool = &srv->pool;
    const size_t size = frames_at_rate(FRAME_FRAMES, settings->rate_hz), hop = size / 2;
    srv->kernels = cluster_kernels(isa_best());
    srv->thread_count = settings->thread_count;
    srv->count = settings->object_count ? settings->object_count : PAPER_OBJECT_COUNT;
    srv->hop = (int64_t)hop;
    srv->group_count = min_size(hop / CLUSTER_BINS + 1, MOST_GROUPS);
    srv->bins = min_size(hop + 1, srv->group_count * CLUSTER_BINS);
    method->feed = feed_make(pool, input, (SECTION_HOPS + 4) * hop, size);
    method->objects = tape_make(pool, srv->count, hop, 0);
    method->timeline = timeline_make(pool, SECTION_HOPS / 2 + 2, size);
    srv->starts = POOL_TAKE(pool, Points, srv->count);
    srv->groups = POOL_TAKE(pool, Group, srv->group_count);
    srv->srvs = POOL_TAKE(pool, Srv, srv->group_count * CLUSTER_BINS * srv->count);
    srv->mix = stft_take_spectra(pool, 2, srv->bins);
    srv->objects = stft_take_spectra(pool, srv->count, hop + 1);
    srv->overlap = overlap_make(pool, &method->objects, hop);
    if (pool->failed)
        return FAIL_MEMORY(error);
    set_starts(srv, settings->start);
    srv->stft = stft_create(size, hop, WINDOW_HANN, error);
    return srv->stft != NULL;
}

Method *srv_create(const SeparatorSettings *settings, StereoInput input, Error *error) {
    SrvMethod *srv = POOL_NEW_OWNER(SrvMethod, error);
    if (!srv)
        return NULL;
    srv->method.advance = advance;
    srv->method.destroy = destroy;
    if (prepare(srv, settings, input, error))
        return &srv->method;
    destroy(&srv->method);
    return NULL;
}
