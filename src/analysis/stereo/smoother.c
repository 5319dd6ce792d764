#include "analysis/stereo/smoother.h"

static const float CENTRED_WEIGHTS[] = {0.3F, 0.4F, 0.3F};
static const float CAUSAL_WEIGHTS[] = {0.15F, 0.3F, 0.55F};

Smoother smoother_make(Pool *pool, size_t row_count, size_t bins, bool causal) {
    Smoother smoother = {.kernels = tile_kernels(isa_best()),
                         .weights = causal ? CAUSAL_WEIGHTS : CENTRED_WEIGHTS,
                         .bins = bins};
    /* Each row has zeros on both sides, where the average reads past its ends. */
    for (size_t age = 0; age < 3; age++)
        smoother.frames[age] = pool_take_rows(pool, row_count, TILE_GROUP + bins + 1);
    return smoother;
}

void smoother_turn(Smoother *smoother) {
    float **oldest = smoother->frames[0];
    smoother->frames[0] = smoother->frames[1];
    smoother->frames[1] = smoother->frames[2];
    smoother->frames[2] = oldest;
}

static float *row_of(const Smoother *smoother, size_t frame, size_t row) {
    return smoother->frames[frame][row] + TILE_GROUP;
}

float *smoother_newest(const Smoother *smoother, size_t row) {
    return row_of(smoother, 2, row);
}

void smoother_average(const Smoother *smoother, size_t row, float *out) {
    const float *const rows[] = {row_of(smoother, 0, row), row_of(smoother, 1, row),
                                 row_of(smoother, 2, row)};
    smoother->kernels->blur(out, rows, smoother->weights, smoother->bins);
}

void smoother_covariance(Smoother *smoother, const Spectrum mix[2], Covariance out) {
    smoother_turn(smoother);
    const Covariance newest = {smoother_newest(smoother, 0), smoother_newest(smoother, 1),
                               smoother_newest(smoother, 2)};
    smoother->kernels->covariance(newest, mix, smoother->bins);
    smoother_average(smoother, 0, out.power);
    smoother_average(smoother, 1, out.balance);
    smoother_average(smoother, 2, out.cross);
}

Covariance covariance_make(Pool *pool, size_t bins) {
    return (Covariance){POOL_TAKE(pool, float, bins), POOL_TAKE(pool, float, bins),
                        POOL_TAKE(pool, float, bins)};
}
