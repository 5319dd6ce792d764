/* The tile kernels, in each instruction set, against their formulas with 2 by 2 matrices. */
#include "dsp/kernels/tiles.h"

#include "base/random.h"
#include "support/testing.h"

#include <complex.h>

enum { BINS = 11 * TILE_GROUP, COUNT = 3 };

static const double ANGLES_RAD[COUNT] = {0.3, 0.7, 1.1};

typedef struct Matrix {
    double a, b, d; /* [a b; b d] */
} Matrix;

typedef struct Pair {
    double left, right;
} Pair;

static Pair gains_of(size_t object) {
    return (Pair){cos(ANGLES_RAD[object]), sin(ANGLES_RAD[object])};
}

static Pair solve(Matrix m, Pair x) {
    const double determinant = m.a * m.d - m.b * m.b;
    return (Pair){(m.d * x.left - m.b * x.right) / determinant,
                  (m.a * x.right - m.b * x.left) / determinant};
}

static double dot(Pair x, Pair y) {
    return x.left * y.left + x.right * y.right;
}

static double quadratic(Matrix m, Pair x) {
    return m.a * x.left * x.left + 2 * m.b * x.left * x.right + m.d * x.right * x.right;
}

static Matrix matrix_at(Covariance in, size_t k) {
    return (Matrix){(in.power[k] + in.balance[k]) / 2.0, in.cross[k] / 2.0,
                    (in.power[k] - in.balance[k]) / 2.0};
}

static double smaller_eigenvalue(Matrix m) {
    return (m.a + m.d - hypot(m.a - m.d, 2 * m.b)) / 2;
}

static Matrix model_of(const double variances[COUNT], double floor) {
    Matrix m = {floor, 0, floor};
    for (size_t i = 0; i < COUNT; i++) {
        const Pair a = gains_of(i);
        m.a += variances[i] * a.left * a.left;
        m.b += variances[i] * a.left * a.right;
        m.d += variances[i] * a.right * a.right;
    }
    return m;
}

static Pan pan_at(double angle_rad) {
    return (Pan){cos(angle_rad), sin(angle_rad), cos(2 * angle_rad), sin(2 * angle_rad)};
}

static const Pans *trio(void) {
    static Pans pans = {.count = COUNT};
    for (size_t i = 0; i < COUNT; i++)
        pans.objects[i] = pan_at(ANGLES_RAD[i]);
    pans.middle = pan_at(0.7);
    pans.reach = cos(0.8);
    return &pans;
}

static Random dice;

/* With a margin on both sides. */
static float *random_row(double low, double high) {
    float *row = TEST_TAKE(float, BINS + 2 * TILE_GROUP);
    for (size_t k = 0; k < BINS + 2 * TILE_GROUP; k++)
        row[k] = random_between(&dice, low, high);
    return row + TILE_GROUP;
}

static Spectrum random_spectrum(void) {
    return (Spectrum){random_row(-1, 1), random_row(-1, 1)};
}

/* Every direction, and purities from 0 to 1. */
static Tiles random_tiles(void) {
    float **variances = TEST_TAKE(float *, COUNT);
    for (size_t i = 0; i < COUNT; i++)
        variances[i] = random_row(0.001, 1);
    const Covariance in = {random_row(0.5, 2), random_row(0, 0), random_row(0, 0)};
    for (size_t k = 0; k < BINS; k++) {
        const double length = in.power[k] * fmin(random_between(&dice, 0, 1.2), 1);
        const double angle_rad = random_between(&dice, 0, 2 * M_PI);
        in.balance[k] = length * cos(angle_rad);
        in.cross[k] = length * sin(angle_rad);
    }
    return (Tiles){in, random_row(0, 0.05), variances};
}

static float *copy_of(const float *row) {
    return memcpy(TEST_TAKE(float, BINS), row, BINS * sizeof *row);
}

#define FOR_EACH_ISA(isa) for (Isa isa = ISA_PLAIN; (isa) <= isa_best(); (isa)++)

TEST(covariance_and_power_are_products_of_the_bins) {
    FOR_EACH_ISA(isa) {
        const Spectrum mix[] = {random_spectrum(), random_spectrum()};
        const Tiles out = random_tiles();
        tile_kernels(isa)->covariance(out.covariance, mix, BINS);
        tile_kernels(isa)->power(out.floor, mix[0], BINS);
        for (size_t k = 0; k < BINS; k++) {
            const double complex l = CMPLX(mix[0].real[k], mix[0].imaginary[k]);
            const double complex r = CMPLX(mix[1].real[k], mix[1].imaginary[k]);
            const Matrix m = matrix_at(out.covariance, k);
            assert_near(m.a, creal(l * conj(l)), 1e-6);
            assert_near(m.b, creal(l * conj(r)), 1e-6);
            assert_near(m.d, creal(r * conj(r)), 1e-6);
            assert_near(out.floor[k], creal(l * conj(l)), 1e-6);
        }
    }
}

TEST(blur_and_spread_are_weighted_means) {
    const float weights[] = {0.1F, 0.3F, 0.6F};
    FOR_EACH_ISA(isa) {
        const float *rows[] = {random_row(0, 1), random_row(0, 1), random_row(0, 1)};
        float *blurred = random_row(0, 0), *spread = random_row(0, 0);
        tile_kernels(isa)->blur(blurred, rows, weights, BINS);
        tile_kernels(isa)->spread(spread, rows[0], TILE_GROUP, BINS);
        for (int k = 0; k < BINS; k++) {
            double over_tiles = 0, over_bins = 0;
            for (size_t i = 0; i < 3; i++)
                over_tiles += weights[i] * (rows[i][k - 1] + 2 * rows[i][k] + rows[i][k + 1]) / 4;
            for (int step = -SPREAD_REACH; step <= SPREAD_REACH; step++)
                over_bins += rows[0][k + step] / (2 * SPREAD_REACH + 1);
            assert_near(blurred[k], over_tiles, 1e-6);
            assert_near(spread[k], k < TILE_GROUP ? 0 : over_bins, 1e-6);
        }
    }
}

TEST(a_tile_votes_for_its_principal_direction_by_the_tangent_law) {
    FOR_EACH_ISA(isa) {
        const Covariance in = random_tiles().covariance;
        const float *past = random_row(0, 2);
        const Ballot ballot = {copy_of(past),    0.75F,           0.1F, random_row(0, 0),
                               random_row(0, 0), random_row(0, 0)};
        tile_kernels(isa)->vote(&ballot, in, BINS);
        for (size_t k = 0; k < BINS; k++) {
            const Matrix m = matrix_at(in, k);
            const double power = m.a + m.d, purity = 1 - 2 * smaller_eigenvalue(m) / power;
            const double angle_rad = atan2(2 * fabs(m.b), m.a - m.d) / 2;
            const double azimuth_deg = atan(tan(M_PI / 6) * tan(angle_rad - M_PI / 4)) * 180 / M_PI;
            const double weight =
                sqrt(power) * pow(power / (power + past[k] + 0.1), 4) / (PURITY_LIMIT - purity);
            assert_near(ballot.azimuths_deg[k], m.b < 0 ? 60 - azimuth_deg : azimuth_deg, 0.001);
            assert_near(ballot.weights[k] / weight, 1, 0.003);
            assert_near(ballot.broad_weights[k], sqrt(power) * pow(purity, 16), 1e-5);
            assert_near(ballot.past[k], 0.75 * past[k] + 0.25 * power, 1e-6);
        }
    }
}

TEST(the_floor_is_reverberation_plus_what_lies_outside_the_objects) {
    FOR_EACH_ISA(isa) {
        const Tiles tiles = random_tiles();
        const float *past = random_row(0, 2);
        const Diffusion diffusion = {copy_of(past), 0.75F, 0.05F, 0.4F};
        const float under = tile_kernels(isa)->floor(&tiles, trio(), &diffusion, 0, BINS);
        int wanted_under = 0;
        for (size_t k = 0; k < BINS; k++) {
            const Matrix m = matrix_at(tiles.covariance, k);
            const double power = m.a + m.d, along = 2 * quadratic(m, gains_of(1)) / power - 1;
            const double stray = fmax(cos(0.8) - STRAY_MARGIN - along, 0);
            const double impurity = 2 * smaller_eigenvalue(m) / power;
            const double most = power * impurity * fmin(impurity / CLEAR_IMPURITY, 1);
            wanted_under += smaller_eigenvalue(m) < 0.05 * past[k];
            assert_near(tiles.floor[k], fmin(0.4 * past[k], most) + stray * stray * power / 4,
                        1e-5);
            assert_near(diffusion.past[k], 0.75 * past[k] + 0.25 * power, 1e-6);
        }
        assert_int_equal(under, wanted_under);
    }
}

static void fit_directly(double variances[COUNT], Matrix m, double floor, int rounds) {
    const double power = m.a + m.d;
    double sum = FIT_FLOOR * power;
    for (size_t i = 0; i < COUNT; i++) {
        variances[i] = power * (pow(2 * quadratic(m, gains_of(i)) / power, 2) + FIT_FLOOR);
        sum += variances[i];
    }
    for (size_t i = 0; i < COUNT; i++)
        variances[i] *= fmax(power - 2 * floor, LEAST_DIRECT_SHARE * power) / sum;
    for (int round = 0; round < rounds; round++) {
        const Matrix model = model_of(variances, floor + FIT_FLOOR * power);
        for (size_t i = 0; i < COUNT; i++) {
            const Pair u = solve(model, gains_of(i));
            variances[i] *= quadratic(m, u) / dot(u, gains_of(i));
        }
    }
}

TEST(the_fit_is_the_multiplicative_update) {
    FOR_EACH_ISA(isa) {
        for (int rounds = 0; rounds <= 4; rounds++) {
            const Tiles tiles = random_tiles();
            tile_kernels(isa)->guess(&tiles, trio(), 0, BINS);
            tile_kernels(isa)->fit(&tiles, trio(), 0, BINS, rounds);
            for (size_t k = 0; k < BINS; k++) {
                double wanted[COUNT];
                fit_directly(wanted, matrix_at(tiles.covariance, k), tiles.floor[k], rounds);
                for (size_t i = 0; i < COUNT; i++)
                    assert_near(tiles.variances[i][k], wanted[i], 0.01 * wanted[i] + 1e-4);
            }
        }
    }
}

TEST(sharpening_in_full_squares_the_variances_and_keeps_their_sum) {
    FOR_EACH_ISA(isa) {
        const Tiles tiles = random_tiles();
        const float *v[] = {copy_of(tiles.variances[0]), copy_of(tiles.variances[1]),
                            copy_of(tiles.variances[2])};
        tile_kernels(isa)->sharpen(&tiles, trio(), 0, 0, BINS);
        tile_kernels(isa)->sharpen(&tiles, trio(), 1, 0, BINS);
        for (size_t k = 0; k < BINS; k++) {
            const double sum = v[0][k] + v[1][k] + v[2][k];
            const double squares = pow(v[0][k], 2) + pow(v[1][k], 2) + pow(v[2][k], 2);
            for (size_t i = 0; i < COUNT; i++)
                assert_near(tiles.variances[i][k], pow(v[i][k], 2) * sum / squares, 1e-5);
        }
    }
}

TEST(the_filter_is_the_multichannel_wiener_filter) {
    FOR_EACH_ISA(isa) {
        const Tiles tiles = random_tiles();
        const Spectrum mix[] = {random_spectrum(), random_spectrum()};
        const Spectrum out[] = {random_spectrum(), random_spectrum(), random_spectrum()};
        tile_kernels(isa)->filter(out, mix, &tiles, trio(), BINS);
        for (size_t k = 0; k < BINS; k++) {
            const double v[] = {tiles.variances[0][k], tiles.variances[1][k],
                                tiles.variances[2][k]};
            const double total = v[0] + v[1] + v[2] + 2 * tiles.floor[k];
            const Matrix model = model_of(v, tiles.floor[k] + FILTER_FLOOR * total);
            const Pair real = {mix[0].real[k], mix[1].real[k]};
            const Pair imaginary = {mix[0].imaginary[k], mix[1].imaginary[k]};
            for (size_t i = 0; i < COUNT; i++) {
                const Pair u = solve(model, gains_of(i));
                assert_near(out[i].real[k], v[i] * dot(u, real), 1e-4);
                assert_near(out[i].imaginary[k], v[i] * dot(u, imaginary), 1e-4);
            }
        }
    }
}

TEST(silent_tiles_give_silent_objects) {
    FOR_EACH_ISA(isa) {
        const TileKernels *kernels = tile_kernels(isa);
        const Spectrum silence = {random_row(0, 0), random_row(0, 0)}, mix[] = {silence, silence};
        const Spectrum out[] = {random_spectrum(), random_spectrum(), random_spectrum()};
        const Tiles tiles = random_tiles();
        kernels->covariance(tiles.covariance, mix, BINS);
        kernels->floor(&tiles, trio(), &(Diffusion){random_row(0, 0), 0.5F, 0.1F, 0.1F}, 0, BINS);
        kernels->guess(&tiles, trio(), 0, BINS);
        kernels->fit(&tiles, trio(), 0, BINS, 4);
        kernels->sharpen(&tiles, trio(), 1, 0, BINS);
        kernels->filter(out, mix, &tiles, trio(), BINS);
        for (size_t i = 0; i < COUNT; i++)
            for (size_t k = 0; k < BINS; k++)
                assert_true(out[i].real[k] == 0 && out[i].imaginary[k] == 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(covariance_and_power_are_products_of_the_bins),
        cmocka_unit_test(blur_and_spread_are_weighted_means),
        cmocka_unit_test(a_tile_votes_for_its_principal_direction_by_the_tangent_law),
        cmocka_unit_test(the_floor_is_reverberation_plus_what_lies_outside_the_objects),
        cmocka_unit_test(the_fit_is_the_multiplicative_update),
        cmocka_unit_test(sharpening_in_full_squares_the_variances_and_keeps_their_sum),
        cmocka_unit_test(the_filter_is_the_multichannel_wiener_filter),
        cmocka_unit_test(silent_tiles_give_silent_objects),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
