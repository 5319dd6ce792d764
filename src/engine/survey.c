#include "engine/survey.h"

#include "base/denormals.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "dsp/fft.h"

enum { SEGMENT_BLOCKS = SURVEY_FRAMES / BLOCK_FRAMES, SEGMENTS_PER_TRANSFORM = 3 };
/* Either takes some tenths of a second. */
static const double UPMIX_S = 60, STORED_OBJECT_S = 1000;

typedef struct Surveyor {
    Source *source;
    Fft *fft;
    float **segments; /* per object */
    float *window;
    float complex *bins;
    SourceBlock block;
} Surveyor;

static void add_block(Surveyor *surveyor, size_t place, Survey *survey) {
    const float *window = surveyor->window + place * BLOCK_FRAMES;
    for (size_t object = 0; object < survey->object_count; object++) {
        const float *samples = surveyor->block.signals[object];
        for (size_t i = 0; i < BLOCK_FRAMES; i++)
            surveyor->segments[object][place * BLOCK_FRAMES + i] =
                samples ? samples[i] * window[i] : 0;
        if (place + 1 < SEGMENT_BLOCKS)
            continue;
        fft_forward(surveyor->fft, surveyor->segments[object], surveyor->bins);
        for (size_t bin = 0; bin < SURVEY_BINS; bin++) {
            const double real = crealf(surveyor->bins[bin]),
                         imaginary = cimagf(surveyor->bins[bin]);
            survey->spectra[object][bin] += real * real + imaginary * imaginary;
        }
    }
}

static bool read_all(Surveyor *surveyor, const Reporter *reporter, Survey *survey, Error *error) {
    Source *source = surveyor->source;
    const size_t slot_count = source->scene.object_count;
    const double limit_s =
        source->upmixed ? UPMIX_S : STORED_OBJECT_S / (double)max_size(1, slot_count);
    const size_t block_count = (size_t)(limit_s * source->rate_hz / BLOCK_FRAMES);
    for (size_t i = 0; i < SURVEY_FRAMES; i++)
        surveyor->window[i] = (float)pow(sin(M_PI * (double)i / SURVEY_FRAMES), 2);
    survey->rate_hz = source->rate_hz;
    for (size_t i = 0; i < block_count; i++) {
        if (!source->read(source, &surveyor->block, error))
            return false;
        for (size_t slot = survey->object_count; slot < slot_count; slot++)
            if (surveyor->block.signals[slot])
                survey->object_count = slot + 1;
        if (i / SEGMENT_BLOCKS % SEGMENTS_PER_TRANSFORM == 0)
            add_block(surveyor, i % SEGMENT_BLOCKS, survey);
        if (surveyor->block.frames < BLOCK_FRAMES)
            break;
        if (i % 256 == 0 && !report_progress(reporter, "arranging", -1, error))
            return false;
    }
    return true;
}

bool survey_input(const char *input, const Settings *settings, const Reporter *reporter,
                  Survey *survey, Error *error) {
    Surveyor surveyor = {.source =
                             source_open(input, &(SourceRequest){.settings = settings}, error)};
    if (!surveyor.source)
        return false;
    Pool pool = {0};
    surveyor.segments = pool_take_rows(&pool, surveyor.source->scene.object_count, SURVEY_FRAMES);
    surveyor.window = POOL_TAKE(&pool, float, SURVEY_FRAMES);
    surveyor.bins = POOL_TAKE(&pool, float complex, SURVEY_BINS);
    bool done = !pool.failed || FAIL_MEMORY(error);
    surveyor.fft = done ? fft_create(SURVEY_FRAMES, error) : NULL;
    const FloatMode mode = denormals_flush();
    done = surveyor.fft && read_all(&surveyor, reporter, survey, error);
    denormals_restore(mode);
    if (surveyor.fft)
        fft_destroy(surveyor.fft);
    pool_release(&pool);
    surveyor.source->close(surveyor.source);
    return done;
}

/* A second-order high-pass at 38 Hz, and a shelf of 4 dB round 1.7 kHz. */
static double k_weight(double frequency_hz) {
    const double bass = pow(frequency_hz / 38, 2), treble = pow(frequency_hz / 1700, 4);
    return pow(bass / (1 + bass), 2) * (1 + 2.51 * treble) / (1 + treble);
}

double survey_loudness(const Survey *survey, size_t object) {
    double sum = 0;
    for (size_t bin = 0; bin < SURVEY_BINS; bin++)
        sum +=
            survey->spectra[object][bin] * k_weight((double)bin * survey->rate_hz / SURVEY_FRAMES);
    return sum;
}
