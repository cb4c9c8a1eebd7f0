/* Calls every function of the header, with good arguments and with bad ones. It is also valid C++. */
#include <ballroots.h>
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                      \
    if (!(condition)) {                                                                       \
        fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, ballroots_last_error()); \
        exit(1);                                                                              \
    }
#define FAILS(call, status) CHECK((call) == (status) && *ballroots_last_error())

static int holds(double re, double im, double radius, long double true_re, long double true_im) {
    return hypotl(re - true_re, im - true_im) <= radius && radius < 1e-9;
}

static void doubles_in_and_out(void) {
    double re[3], im[3], radius[3];
    size_t found;
    const double double_root[] = {-2, 5, -4, 1};
    CHECK(!ballroots_roots_f64(double_root, NULL, 3, re, im, radius, &found) && found == 3 && !*ballroots_last_error());
    CHECK(re[0] == re[1] && holds(re[0], im[0], radius[0], 1, 0) && holds(re[2], im[2], radius[2], 2, 0));

    const double real_parts[] = {-1, 3, 0}, imaginary_parts[] = {-6, 0, 0};
    CHECK(!ballroots_roots_f64(real_parts, imaginary_parts, 2, re, im, radius, &found) && found == 1);
    CHECK(holds(re[0], im[0], radius[0], 1 / 3.0L, 2));
    CHECK(!ballroots_roots_f64(double_root, NULL, 0, re, im, radius, &found) && found == 0);

    const double zero[] = {0, 0}, not_finite[] = {NAN, 1}, far[] = {1e300, 1e-300};
    FAILS(ballroots_roots_f64(zero, NULL, 1, re, im, radius, &found), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_roots_f64(not_finite, NULL, 1, re, im, radius, &found), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_roots_f64(far, NULL, 1, re, im, radius, &found), BALLROOTS_OUT_OF_RANGE);
    FAILS(ballroots_roots_f64(NULL, NULL, 1, re, im, radius, &found), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_roots_f64(far, NULL, 1, re, NULL, radius, &found), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_roots_f64(far, NULL, 1, re, im, radius, NULL), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_roots_f64(far, NULL, SIZE_MAX, re, im, radius, &found), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_roots_f64(far, NULL, (size_t)1 << 30, re, im, radius, &found), BALLROOTS_BAD_ARGUMENT);

    fesetround(FE_UPWARD);
    FAILS(ballroots_roots_f64(double_root, NULL, 3, re, im, radius, &found), BALLROOTS_FLOAT_MODE);
    fesetround(FE_TONEAREST);
}

static void text_in_and_out(void) {
    ballroots_options *options = ballroots_options_new();
    CHECK(!ballroots_options_set(options, "digits", "40") && !ballroots_options_set(options, "order", "descending"));
    CHECK(!ballroots_options_set(options, "in", "right"));
    FAILS(ballroots_options_set(options, "digits", "many"), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_options_set(options, "colour", "red"), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_options_set(options, NULL, "1"), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_options_set(NULL, "digits", "1"), BALLROOTS_BAD_ARGUMENT);

    ballroots_poly *poly;
    ballroots_roots *roots;
    const char *parts[] = {"0.1", "0", "-0.2"}, *zeros[] = {"0", "0", "0"}, *re, *im, *radius;
    CHECK(!ballroots_poly_from_strings(parts, zeros, 2, options, &poly) && ballroots_poly_degree(poly) == 2);
    CHECK(!ballroots_solve(poly, options, &roots) && ballroots_roots_len(roots) == 1);
    CHECK(!ballroots_roots_get_decimal(roots, 0, &re, &im, &radius));
    CHECK(!strncmp(re, "1.41421356237309504880168872420969807856", 40) && !strcmp(im, "0") && atof(radius) < 2e-40);
    ballroots_root root;
    CHECK(!ballroots_roots_get(roots, 0, &root) && holds(root.re, root.im, root.radius * 1.01, sqrtl(2), 0));
    CHECK(root.multiplicity == 1 && root.is_real == 1 && !root.is_cluster);
    FAILS(ballroots_roots_get(roots, 1, &root), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_roots_get(NULL, 0, &root), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_roots_get_decimal(roots, 0, &re, NULL, &radius), BALLROOTS_BAD_ARGUMENT);
    ballroots_roots_free(roots);
    ballroots_poly_free(poly);

    const char *missing[] = {"1", NULL}, *opened[] = {"1", "2)*(3"};
    FAILS(ballroots_poly_from_strings(missing, NULL, 1, NULL, &poly), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_poly_from_strings(parts, opened, 1, NULL, &poly), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_poly_parse("[1, -3, 2]", NULL, &poly), BALLROOTS_BAD_INPUT);
    CHECK(strstr(ballroots_last_error(), "the option \"order\" as \"descending\""));
    FAILS(ballroots_poly_parse("x^2 +", NULL, &poly), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_solve(poly, NULL, &roots), BALLROOTS_BAD_ARGUMENT);
    CHECK(!poly && !roots && !ballroots_roots_len(roots) && !ballroots_poly_degree(poly));
    ballroots_roots_free(roots);
    ballroots_options_free(options);
}

static void counts(void) {
    ballroots_poly *poly;
    ballroots_counts n;
    const double coefficients[] = {-1, 2, -1, 2};
    CHECK(!ballroots_poly_from_f64(coefficients, NULL, 3, NULL, &poly) && !ballroots_count(poly, "unit", NULL, &n));
    CHECK(n.inside == 1 && n.boundary == 2 && n.outside == 0 && n.undecided == 0);
    FAILS(ballroots_count(poly, "nowhere", NULL, &n), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_count(poly, NULL, NULL, &n), BALLROOTS_BAD_ARGUMENT);
    ballroots_poly_free(poly);
}

static int entry_holds(const ballroots_discs *discs, size_t index, long double re, long double im) {
    ballroots_disc disc;
    return !ballroots_discs_get(discs, index, &disc) && holds(disc.re, disc.im, disc.radius * 1.01, re, im);
}

static void values(void) {
    ballroots_poly *poly, *quotient;
    ballroots_disc value[2], slope[2];
    const double re[] = {3, 1}, im[] = {0, 2}, huge[] = {1e300};
    CHECK(!ballroots_poly_parse("x^2 - 2", NULL, &poly) && !ballroots_poly_parse("1/x", NULL, &quotient));
    CHECK(!ballroots_evaluate_f64(poly, re, im, 2, NULL, value, slope));
    CHECK(holds(value[0].re, value[0].im, value[0].radius, 7, 0) && holds(value[1].re, value[1].im, value[1].radius, -5, 4));
    CHECK(holds(slope[1].re, slope[1].im, slope[1].radius, 2, 4));
    CHECK(!ballroots_evaluate_f64(poly, re, NULL, 0, NULL, value, NULL));
    FAILS(ballroots_evaluate_f64(poly, huge, NULL, 1, NULL, value, NULL), BALLROOTS_OUT_OF_RANGE);
    FAILS(ballroots_evaluate_f64(quotient, re, NULL, 1, NULL, value, NULL), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_evaluate_f64(poly, re, NULL, 1, NULL, NULL, NULL), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_evaluate_f64(poly, re, NULL, SIZE_MAX, NULL, value, NULL), BALLROOTS_BAD_ARGUMENT);

    ballroots_options *options = ballroots_options_new();
    ballroots_discs *list, *slopes;
    const char *points[] = {"1/3", "pi"}, *ball[] = {"1+/-0.1"}, *bad[] = {"x"}, *digits, *zero, *radius;
    CHECK(!ballroots_options_set(options, "digits", "30"));
    CHECK(!ballroots_evaluate(poly, points, NULL, 2, options, &list, &slopes) && ballroots_discs_len(list) == 2);
    CHECK(entry_holds(list, 0, -17 / 9.0L, 0) && entry_holds(slopes, 0, 2 / 3.0L, 0));
    CHECK(!ballroots_discs_get_decimal(list, 1, &digits, &zero, &radius) && atof(radius) < 1e-29);
    CHECK(!strncmp(digits, "7.869604401089358618834490999", 29));
    FAILS(ballroots_discs_get(list, 2, value), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_discs_get_decimal(NULL, 0, &digits, &zero, &radius), BALLROOTS_BAD_ARGUMENT);
    ballroots_discs_free(list), ballroots_discs_free(slopes);
    FAILS(ballroots_evaluate(poly, ball, NULL, 1, options, &list, NULL), BALLROOTS_PARTIAL);
    CHECK(!ballroots_discs_get(list, 0, value) && fabs(value[0].re + 0.79) <= value[0].radius);
    ballroots_discs_free(list);
    FAILS(ballroots_evaluate(poly, bad, NULL, 1, NULL, &list, &slopes), BALLROOTS_BAD_INPUT);
    CHECK(!list && !slopes && !ballroots_discs_len(list));
    ballroots_options_free(options);
    ballroots_poly_free(poly), ballroots_poly_free(quotient);
}

static void factors(void) {
    ballroots_options *options = ballroots_options_new();
    ballroots_poly *poly, *quotient;
    ballroots_factors *found;
    CHECK(!ballroots_poly_parse("3(x - 2)^2 (x^2 + 1)", NULL, &poly));
    CHECK(!ballroots_factor(poly, NULL, &found) && ballroots_factors_len(found) == 3);
    CHECK(entry_holds(ballroots_factors_leading(found), 0, 3, 0) && ballroots_factors_multiplicity(found, 2) == 2);
    CHECK(entry_holds(ballroots_factors_coefficients(found, 0), 0, 0, 1));
    CHECK(!ballroots_factors_coefficients(found, 3) && !ballroots_factors_multiplicity(found, 3));
    CHECK(!ballroots_factors_numerator(found, 0, 1) && !ballroots_factors_polynomial_part(found));
    ballroots_factors_free(found);

    CHECK(!ballroots_options_set(options, "real", "true") && !ballroots_factor(poly, options, &found));
    CHECK(ballroots_factors_len(found) == 2 && ballroots_discs_len(ballroots_factors_coefficients(found, 0)) == 3);
    ballroots_factors_free(found);
    CHECK(!ballroots_options_set(options, "real", "false") && !ballroots_options_set(options, "in", "unit"));
    FAILS(ballroots_factor(poly, options, &found), BALLROOTS_BAD_INPUT);
    CHECK(!found && !strstr(ballroots_last_error(), "--") && !ballroots_factors_len(found) && !ballroots_factors_leading(found));
    CHECK(!ballroots_options_set(options, "boundary", "inside") && !ballroots_factor(poly, options, &found));
    CHECK(entry_holds(ballroots_factors_coefficients(found, 1), 1, -4, 0));
    ballroots_factors_free(found);

    /* x - 4 + 12/(x + 2) - 8/(x + 2)^2 */
    CHECK(!ballroots_poly_parse("x^3/(x + 2)^2", NULL, &quotient) && !ballroots_partial_fractions(quotient, NULL, NULL, &found));
    CHECK(entry_holds(ballroots_factors_numerator(found, 0, 1), 0, 12, 0) && entry_holds(ballroots_factors_numerator(found, 0, 2), 0, -8, 0));
    CHECK(entry_holds(ballroots_factors_polynomial_part(found), 0, -4, 0) && !ballroots_factors_numerator(found, 0, 0));
    ballroots_factors_free(found);
    CHECK(!ballroots_partial_fractions(poly, poly, NULL, &found) && entry_holds(ballroots_factors_polynomial_part(found), 0, 1, 0));
    ballroots_factors_free(found);
    FAILS(ballroots_partial_fractions(quotient, poly, NULL, &found), BALLROOTS_BAD_INPUT);
    FAILS(ballroots_partial_fractions(poly, NULL, NULL, &found), BALLROOTS_BAD_ARGUMENT);
    FAILS(ballroots_factor(NULL, NULL, &found), BALLROOTS_BAD_ARGUMENT);
    ballroots_options_free(options);
    ballroots_poly_free(poly), ballroots_poly_free(quotient);
}

static void batches(void) {
    /* More rows than one buffer holds: k + x, and a zero row near the end. */
    const size_t rows = 200000, bad = rows - 2;
    double *in = (double *)calloc(5 * rows, sizeof *in), *re = in + 2 * rows, *im = re + rows, *radius = im + rows;
    int *status = (int *)calloc(rows, sizeof *status);
    for (size_t k = 0; k < rows; k++) in[2 * k] = k == bad ? 0 : k + 1.0, in[2 * k + 1] = k != bad;
    FAILS(ballroots_batch_f64(in, NULL, rows, 1, NULL, re, im, radius, status), BALLROOTS_PARTIAL);
    CHECK(strstr(ballroots_last_error(), "row 199998") && status[bad] == BALLROOTS_BAD_INPUT && isnan(re[bad]));
    for (size_t k = 0; k < rows; k++) CHECK(k == bad || (!status[k] && fabs(re[k] + (k + 1.0)) <= radius[k] && im[k] == 0));

    const double imaginary_parts[] = {2, 0, 3, 0};
    CHECK(!ballroots_batch_f64(in, imaginary_parts, 2, 1, NULL, re, im, radius, NULL));
    CHECK(holds(re[0], im[0], radius[0], -1, -2) && holds(re[1], im[1], radius[1], -2, -3));
    CHECK(!ballroots_batch_f64(in, NULL, 0, 1, NULL, re, im, radius, NULL));
    FAILS(ballroots_batch_f64(in, NULL, SIZE_MAX, 1, NULL, re, im, radius, NULL), BALLROOTS_BAD_ARGUMENT);

    ballroots_options *options = ballroots_options_new();
    CHECK(!ballroots_options_set(options, "input-digits", "5"));
    FAILS(ballroots_batch_f64(in, NULL, 1, 1, options, re, im, radius, NULL), BALLROOTS_BAD_INPUT);
    ballroots_options_free(options);
    free(in), free(status);
}

static void gauss_rules(void) {
    ballroots_quadrature request = {"legendre", 3, NULL, NULL, "0", "6", "lobatto", NULL, NULL};
    double x[3], w[3];
    CHECK(!ballroots_gauss_f64(&request, NULL, x, w) && x[0] == 0 && x[1] == 3 && w[1] == 4 && w[2] == 1);
    request.family = "hermite";
    FAILS(ballroots_gauss_f64(&request, NULL, x, w), BALLROOTS_BAD_INPUT);
    request.family = "moments";
    FAILS(ballroots_gauss_f64(&request, NULL, x, w), BALLROOTS_BAD_ARGUMENT);

    const char *const moments[] = {"1", "1/3"};
    const char *texts[3];
    const ballroots_quadrature own = {"moments", 1, NULL, NULL, NULL, NULL, NULL, moments, NULL};
    ballroots_options *options = ballroots_options_new();
    ballroots_discs *nodes, *weights;
    ballroots_disc weight;
    CHECK(!ballroots_options_set(options, "digits", "30") && !ballroots_gauss(&own, options, &nodes, &weights));
    CHECK(ballroots_discs_len(nodes) == 1 && !ballroots_discs_get(weights, 0, &weight));
    CHECK(holds(weight.re, weight.im, weight.radius, 1, 0));
    CHECK(!ballroots_discs_get_decimal(nodes, 0, &texts[0], &texts[1], &texts[2]));
    CHECK(!strncmp(texts[0], "0.33333333333333333333333333333", 31));
    ballroots_discs_free(nodes), ballroots_discs_free(weights);
    ballroots_options_free(options);
}

static void matrices(void) {
    const double a[] = {2, 1, -1, 4}, b[] = {1, 0, 0, 0}, undamped[] = {4, 0, 1};
    double re[2], im[2], radius[2];
    size_t found;
    ballroots_poly *poly;
    ballroots_counts sides;
    CHECK(!ballroots_eigenvalues_f64(a, NULL, 2, re, im, radius, &found) && found == 2);
    CHECK(re[0] == re[1] && im[0] == 0 && re[0] - radius[0] <= 3 && 3 <= re[0] + radius[0]);
    FAILS(ballroots_eigenvalues_f64(a, NULL, (size_t)-1, re, im, radius, &found), BALLROOTS_BAD_ARGUMENT);
    CHECK(!ballroots_poly_from_matrix_f64(a, b, 2, NULL, &poly) && ballroots_poly_degree(poly) == 2);
    ballroots_poly_free(poly);
    CHECK(!ballroots_poly_from_pencil_f64(a, NULL, b, NULL, 2, NULL, &poly));
    CHECK(ballroots_poly_degree(poly) == 1 && ballroots_poly_infinite(poly) == 1);
    ballroots_poly_free(poly);
    CHECK(!ballroots_poly_from_matrix_polynomial_f64(undamped, NULL, 1, 2, NULL, &poly));
    CHECK(!ballroots_count(poly, "left", NULL, &sides) && sides.boundary == 2);
    ballroots_poly_free(poly);
}

static void *cancel(void *token) {
    ballroots_cancel((ballroots_cancellation *)token);
    return NULL;
}

static void cancellation(void) {
    ballroots_options *options = ballroots_options_new();
    ballroots_cancellation *token = ballroots_cancellation_new();
    ballroots_poly *poly;
    ballroots_roots *roots;
    pthread_t other;
    CHECK(!ballroots_options_set(options, "digits", "1000000") && !ballroots_options_set_cancellation(options, token));
    CHECK(!ballroots_poly_parse("iterate(x*p^2 + 1, 1, 12)", options, &poly));
    CHECK(!pthread_create(&other, NULL, cancel, token));
    FAILS(ballroots_solve(poly, options, &roots), BALLROOTS_PARTIAL);
    CHECK(roots && !pthread_join(other, NULL));
    ballroots_cancellation_free(token);
    ballroots_roots_free(roots);
    ballroots_poly_free(poly);
    ballroots_options_free(options);
}

static void functions(void) {
    ballroots_options *options = ballroots_options_new();
    ballroots_poly *poly;
    ballroots_roots *roots;
    ballroots_counts counts;
    CHECK(!ballroots_poly_parse("s + 1 + 4exp(-s)", options, &poly));
    FAILS(ballroots_solve(poly, options, &roots), BALLROOTS_BAD_INPUT);
    CHECK(!ballroots_options_set(options, "region", "box:-6,1,-10,10"));
    CHECK(!ballroots_solve(poly, options, &roots) && ballroots_roots_len(roots) == 4);
    CHECK(!ballroots_count(poly, "right", NULL, &counts) && counts.inside == 2);
    ballroots_roots_free(roots);
    ballroots_poly_free(poly);
    ballroots_options_free(options);
}

int main(void) {
    CHECK(*ballroots_version());
    doubles_in_and_out();
    text_in_and_out();
    counts();
    values();
    factors();
    batches();
    gauss_rules();
    matrices();
    cancellation();
    functions();
    return 0;
}
