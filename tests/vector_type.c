/* Checks each operation of the vector type against its scalar definition. Prints the width. */
#include <stdio.h>

#include "exponent.h"
#include "singles.h"
#include "transpose.h"

static int failures;

static void expect(const char *what, double found, double wanted) {
    if (found != wanted && !(isnan(found) && isnan(wanted))) {
        printf("%s is %a, not %a\n", what, found, wanted);
        failures++;
    }
}

#define EACH_LANE(found, wanted) \
    do { \
        double out[WIDTH]; \
        store(out, found, WIDTH); \
        for (int i = 0; i < WIDTH; i++) expect(#found, out[i], wanted); \
    } while (0)

static void check_lanes(const double *p, const double *q) {
    vec a = load(p, WIDTH), b = load(q, WIDTH);
    EACH_LANE(vadd(a, b), p[i] + q[i]);
    EACH_LANE(vsub(a, b), p[i] - q[i]);
    EACH_LANE(vmul(a, b), p[i] * q[i]);
    EACH_LANE(vdiv(a, b), p[i] / q[i]);
    EACH_LANE(vfma(a, b, lane_numbers()), p[i] * q[i] + i);
    EACH_LANE(vabs(a), fabs(p[i]));
    EACH_LANE(vmin(a, b), p[i] < q[i] ? p[i] : q[i]);
    EACH_LANE(vmax(a, b), p[i] > q[i] ? p[i] : q[i]);
    EACH_LANE(if_greater(a, b, splat(1), splat(2)), p[i] > q[i] ? 1 : 2);
    EACH_LANE(if_positive(a, b, splat(2)), p[i] > 0 ? q[i] : 2);
}

static void check_tails(const double *p) {
    for (int left = 1; left <= WIDTH + 1; left++) {
        double target[WIDTH + 1] = {0};
        EACH_LANE(load_or(p, left, -9), i < left ? p[i] : -9);
        store(target, load(p, WIDTH), left);
        for (int i = 0; i <= WIDTH; i++) expect("store", target[i], i < left && i < WIDTH ? p[i] : 0);
    }
}

static void check_reductions(const double *p) {
    double sums[4] = {0}, found[4], least = p[0], most = p[0];
    for (int i = 0; i < WIDTH; i++) {
        for (int k = 0; k < 4; k++) sums[k] += p[i + k];
        least = fmin(least, p[i]), most = fmax(most, p[i]);
    }
    expect("sum_of", sum_of(load(p, WIDTH)), sums[0]);
    expect("min_of", min_of(load(p, WIDTH)), least);
    expect("max_of", max_of(load(p, WIDTH)), most);
    float narrow[2 * WIDTH];
    store_narrowed(narrow, load(p, WIDTH));
    store_narrowed(narrow + WIDTH, load(p + WIDTH, WIDTH));
    singles a = load_singles(narrow), cubes = fma_singles(a, fma_singles(a, a, zero_singles()), a);
    double wanted = 0;
    for (int i = 0; i < 2 * WIDTH; i++) wanted += p[i] * p[i] * p[i] + p[i];
    expect("singles", sum_of(widened_sum(cubes)), wanted);
    four_sums(found, load(p, WIDTH), load(p + 1, WIDTH), load(p + 2, WIDTH), load(p + 3, WIDTH));
    for (int k = 0; k < 4; k++) expect("four_sums", found[k], sums[k]);
}

static void check_exponents(const double *p, int shift) {
    vec a = vmul(load(p, WIDTH), splat(ldexp(1, shift)));
    EACH_LANE(exponent_of(a), ilogb(p[i]) + shift);
    EACH_LANE(mantissa_of(a), ldexp(p[i], -ilogb(p[i])));
    EACH_LANE(nearest_power_of_16(a), exp2(4 * floor((ilogb(p[i]) + shift + 2) / 4.0)));
}

static void check_transpose(void) {
    vec rows[WIDTH];
    for (int k = 0; k < WIDTH; k++) rows[k] = vadd(lane_numbers(), splat(10 * k));
    transpose_vectors(rows);
    for (int k = 0; k < WIDTH; k++) EACH_LANE(rows[k], 10 * i + k);
}

int main(void) {
    /* Few bits each, so that sums and products are exact. */
    const double odd[] = {1.5, NAN, -2, 0, INFINITY, 3, -INFINITY, -0.25, 1.5, NAN, 0, 7, -1, 2, 5, 4};
    const double plain[] = {3, 0.25, 17, 1, 9.5, 4, 0.75, 20, 2, 6,
                            0.5, 31, 8, 5, 1.75, 16, 7, 1.5, 11, 13};
    for (int k = 0; k < 64; k++) check_lanes(odd + k / 8, odd + k % 8);
    for (int k = 0; k < 5; k++) check_reductions(plain + k);
    for (int shift = -999; shift < 999; shift += 37) check_exponents(plain, shift);
    check_tails(plain);
    check_transpose();
    printf("%d\n", WIDTH);
    return failures > 0;
}
