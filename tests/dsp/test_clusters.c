/* The cluster kernels, in each instruction set, against the paper's formulas on complex vectors. */
#include "dsp/kernels/clusters.h"

#include "base/random.h"
#include "support/testing.h"

#include <complex.h>

enum { FRAMES = 24, COUNT = 3 };

typedef struct Stereo {
    double complex left, right;
} Stereo;

static Stereo random_stereo(Random *random) {
    double parts[4];
    for (size_t i = 0; i < 4; i++)
        parts[i] = random_normal(random);
    return (Stereo){CMPLX(parts[0], parts[1]), CMPLX(parts[2], parts[3])};
}

static double norm(Stereo x) {
    return hypot(cabs(x.left), cabs(x.right));
}

static Stereo unit(Stereo x) {
    return (Stereo){x.left / norm(x), x.right / norm(x)};
}

static double complex product(Stereo a, Stereo b) {
    return conj(a.left) * b.left + conj(a.right) * b.right;
}

static void set_point(Points *points, size_t k, Stereo x) {
    points->x[k] = creal(x.left * conj(x.left) - x.right * conj(x.right));
    points->y[k] = 2 * creal(x.left * conj(x.right));
    points->z[k] = 2 * cimag(x.left * conj(x.right));
}

static Stereo tiles[CLUSTER_BINS][FRAMES], srvs[CLUSTER_BINS][COUNT];
static Points points[FRAMES], centres[COUNT];

static void draw(uint64_t seed) {
    Random random = {seed};
    for (size_t k = 0; k < CLUSTER_BINS; k++) {
        for (size_t frame = 0; frame < FRAMES; frame++)
            set_point(&points[frame], k, tiles[k][frame] = random_stereo(&random));
        for (size_t i = 0; i < COUNT; i++)
            set_point(&centres[i], k, srvs[k][i] = unit(random_stereo(&random)));
    }
}

/* Eq. 9, with the modulus that the print lacks. */
static double sin_distance(Stereo x, Stereo srv) {
    return norm(x) * sqrt(1 - pow(cabs(product(x, srv)) / norm(x), 2));
}

TEST(a_tile_joins_the_srv_at_the_least_sin_distance) {
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        draw(1);
        Labels labels[FRAMES];
        cluster_kernels(isa)->assign(labels, points, FRAMES, centres, COUNT);
        for (size_t k = 0; k < CLUSTER_BINS; k++) {
            for (size_t frame = 0; frame < FRAMES; frame++) {
                const Stereo x = tiles[k][frame], chosen = srvs[k][(size_t)labels[frame].of[k]];
                for (size_t i = 0; i < COUNT; i++)
                    assert_at_most(sin_distance(x, chosen), sin_distance(x, srvs[k][i]) + 1e-5);
            }
        }
    }
}

/* Of every other frame's tiles, by the power method. */
static Stereo first_singular_vector(const Stereo *row, size_t first_frame) {
    Stereo vector = {1, 1};
    for (int round = 0; round < 500; round++) {
        Stereo next = {0};
        for (size_t frame = first_frame; frame < FRAMES; frame += 2) {
            next.left += row[frame].left * product(row[frame], vector);
            next.right += row[frame].right * product(row[frame], vector);
        }
        vector = unit(next);
    }
    return vector;
}

TEST(an_srv_becomes_its_clusters_first_singular_vector_or_stays_if_that_is_empty) {
    Labels labels[FRAMES];
    Points wanted[COUNT];
    draw(2);
    for (size_t k = 0; k < CLUSTER_BINS; k++) {
        for (size_t frame = 0; frame < FRAMES; frame++)
            labels[frame].of[k] = (frame + k) % 2;
        for (size_t i = 0; i < COUNT; i++)
            set_point(&wanted[i], k,
                      i < 2 ? first_singular_vector(tiles[k], (i + k) % 2) : srvs[k][i]);
    }
    for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
        draw(2);
        cluster_kernels(isa)->update(centres, COUNT, labels, points, FRAMES);
        for (size_t i = 0; i < COUNT; i++) {
            for (size_t k = 0; k < CLUSTER_BINS; k++) {
                assert_near(centres[i].x[k], wanted[i].x[k], 1e-4);
                assert_near(centres[i].y[k], wanted[i].y[k], 1e-4);
                assert_near(centres[i].z[k], wanted[i].z[k], 1e-4);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tile_joins_the_srv_at_the_least_sin_distance),
        cmocka_unit_test(
            an_srv_becomes_its_clusters_first_singular_vector_or_stays_if_that_is_empty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
