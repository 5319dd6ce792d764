/* Times the tile kernels on a frame of 512 bins with 6 objects. */
#include "base/denormals.h"
#include "base/random.h"
#include "bench/kernel_timer.h"
#include "dsp/kernels/tiles.h"

enum { BINS = 512, COUNT = 6, ROUNDS = 4 };

static Spectrum mix[2], objects[COUNT];
static float *variances[COUNT];
static Tiles tiles = {.variances = variances};
static Pans pans = {.count = COUNT, .middle = {0.707F, 0.707F, 0, 1}};
static Ballot ballot;

static float *take_row(void) {
    static _Alignas(64) float rows[32][BINS + 2 * TILE_GROUP];
    static size_t taken;
    Random random = {taken};
    float *row = rows[taken++] + TILE_GROUP;
    for (size_t k = 0; k < BINS; k++)
        row[k] = (float)random_between(&random, 0, 1);
    return row;
}

static void covariance(__attribute__((unused)) void *context, Isa isa) {
    tile_kernels(isa)->covariance(tiles.covariance, mix, BINS);
}

static void smooth(__attribute__((unused)) void *context, Isa isa) {
    const float *const rows[] = {variances[0], variances[1], variances[2]};
    tile_kernels(isa)->blur(variances[3], rows, (const float[]){0.3F, 0.4F, 0.3F}, BINS);
    tile_kernels(isa)->spread(variances[4], variances[3], 0, BINS);
}

static void vote(__attribute__((unused)) void *context, Isa isa) {
    tile_kernels(isa)->vote(&ballot, tiles.covariance, BINS);
}

static void set_floor(__attribute__((unused)) void *context, Isa isa) {
    tile_kernels(isa)->floor(&tiles, &pans, &(Diffusion){ballot.past, 0.8F, 0.01F, 0.08F}, 0, BINS);
}

static void fit(__attribute__((unused)) void *context, Isa isa) {
    tile_kernels(isa)->guess(&tiles, &pans, 0, BINS);
    tile_kernels(isa)->fit(&tiles, &pans, 0, BINS, ROUNDS);
}

static void sharpen(__attribute__((unused)) void *context, Isa isa) {
    tile_kernels(isa)->sharpen(&tiles, &pans, 1, 0, BINS);
}

static void filter(__attribute__((unused)) void *context, Isa isa) {
    tile_kernels(isa)->filter(objects, mix, &tiles, &pans, BINS);
}

int main(void) {
    (void)denormals_flush();
    for (size_t side = 0; side < 2; side++)
        mix[side] = (Spectrum){take_row(), take_row()};
    for (size_t i = 0; i < COUNT; i++) {
        const float angle_rad = 0.3F * (float)i;
        objects[i] = (Spectrum){take_row(), take_row()};
        variances[i] = take_row();
        pans.objects[i] =
            (Pan){cosf(angle_rad), sinf(angle_rad), cosf(2 * angle_rad), sinf(2 * angle_rad)};
    }
    tiles.covariance = (Covariance){take_row(), take_row(), take_row()};
    tiles.floor = take_row();
    ballot = (Ballot){take_row(), 0.8F, 0, take_row(), take_row(), take_row()};
    kernel_time("tiles: covariance of 512", covariance, NULL);
    kernel_time("tiles: blur and spread 512", smooth, NULL);
    kernel_time("tiles: vote with 512", vote, NULL);
    kernel_time("tiles: diffuse floor of 512", set_floor, NULL);
    kernel_time("tiles: fit 6 objects to 512 in 4 rounds", fit, NULL);
    kernel_time("tiles: sharpen 6 objects in 512", sharpen, NULL);
    kernel_time("tiles: filter 6 objects from 512", filter, NULL);
    return 0;
}
