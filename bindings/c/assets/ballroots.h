/* ballroots: the roots of polynomials with proof. Each answer is a disc known to hold a root.
 *
 * - A function that returns an int returns a status, and ballroots_last_error() explains any but BALLROOTS_OK.
 * - `im` of coefficients and points, `options`, `derivatives` and `row_status` may be NULL. Any other NULL is
 *   BALLROOTS_BAD_ARGUMENT, unless the function says otherwise.
 * - Text is UTF-8 and ends in NUL.
 * - Threads may share a handle as long as none changes or frees it.
 * - Each _free takes NULL too.
 */
#ifndef BALLROOTS_H
#define BALLROOTS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions may add failures. */
enum ballroots_status {
    BALLROOTS_OK = 0,
    /* The outputs are written and proven, but something is missing or has too few digits. */
    BALLROOTS_PARTIAL = 1,
    /* The polynomial, the region or an option is not valid. */
    BALLROOTS_BAD_INPUT = 2,
    /* A null or misaligned pointer, or a length or an index out of range. */
    BALLROOTS_BAD_ARGUMENT = 3,
    /* The outputs are written and hold their roots, but one is too large or too small for a double. */
    BALLROOTS_OUT_OF_RANGE = 4,
    /* The job would pass the option max-memory. */
    BALLROOTS_NO_MEMORY = 5,
    /* Cancelled or out of time before there was an answer. */
    BALLROOTS_STOPPED = 6,
    /* Floats on this thread do not round to nearest, or flush subnormal numbers to zero. */
    BALLROOTS_FLOAT_MODE = 7,
    /* A fault of this library. */
    BALLROOTS_INTERNAL = 8
};

const char *ballroots_version(void);

/* Why the last call on this thread that returned a status did not return BALLROOTS_OK, or "".
 * The text lasts until the next such call on this thread. */
const char *ballroots_last_error(void);

/* All roots to ten digits. There are degree + 1 coefficients, constant first. Each output has room for
 * `degree` values. Roots are repeated according to their multiplicity, and *found says how many were written. */
int ballroots_roots_f64(const double *re, const double *im, size_t degree,
                        double *root_re, double *root_im, double *radius, size_t *found);

/* The same for the eigenvalues of a matrix with order * order entries, by rows or by columns.
 * Each output has room for `order` values. */
int ballroots_eigenvalues_f64(const double *re, const double *im, size_t order,
                              double *root_re, double *root_im, double *radius, size_t *found);

/* ---- Cancellation ---- */

typedef struct ballroots_cancellation ballroots_cancellation;

ballroots_cancellation *ballroots_cancellation_new(void);
/* Stops every call whose options hold this token, now and later. Any thread or signal handler may call it. */
void ballroots_cancel(const ballroots_cancellation *token);
void ballroots_cancellation_free(ballroots_cancellation *token);

/* ---- Options ---- */

typedef struct ballroots_options ballroots_options;

ballroots_options *ballroots_options_new(void);
/* Names and values are those of the command line, such as "digits" and "50", "in" and "unit", or
 * "real" and "true". A timeout counts for each call by itself. */
int ballroots_options_set(ballroots_options *options, const char *name, const char *value);
/* The options keep their own reference, so the token may be freed first. */
int ballroots_options_set_cancellation(ballroots_options *options, const ballroots_cancellation *token);
void ballroots_options_free(ballroots_options *options);

/* ---- Polynomials ----
 * Lists have degree + 1 entries, constant first unless the option "order" says otherwise.
 * After a failure *poly is NULL. */

typedef struct ballroots_poly ballroots_poly;

/* A double is taken as the binary fraction that it is. */
int ballroots_poly_from_f64(const double *re, const double *im, size_t degree,
                            const ballroots_options *options, ballroots_poly **poly);
/* Text is exact: "0.1", "22/7", "1e-400", "sqrt(2)", or the ball "1.5+/-0.01". */
int ballroots_poly_from_strings(const char *const *re, const char *const *im, size_t degree,
                                const ballroots_options *options, ballroots_poly **poly);
/* An expression such as "x^5 - x - 1", or the content of any file that the command line reads.
 * A bare list such as "[1, -3, 2]" needs the option "order". The roots, counts and factors of a rational
 * function are those of its numerator in lowest terms.
 * Any other function, such as "s + 1 + 2exp(-s)", can be solved with the option "region", counted and
 * evaluated. Its degree is given as 0, and so is the number of its zeros outside a region. */
int ballroots_poly_parse(const char *text, const ballroots_options *options, ballroots_poly **poly);
/* det(xI - A), whose roots are the eigenvalues of a matrix with order * order entries. */
int ballroots_poly_from_matrix_f64(const double *re, const double *im, size_t order,
                                   const ballroots_options *options, ballroots_poly **poly);
/* det(xB - A). Both are stored by rows, or both by columns, and B may be singular. */
int ballroots_poly_from_pencil_f64(const double *a_re, const double *a_im, const double *b_re, const double *b_im,
                                   size_t order, const ballroots_options *options, ballroots_poly **poly);
/* det(C0 + x C1 + x^2 C2 + ...), for degree + 1 matrices one after the other. */
int ballroots_poly_from_matrix_polynomial_f64(const double *re, const double *im, size_t order, size_t degree,
                                              const ballroots_options *options, ballroots_poly **poly);
/* How many eigenvalues of a pencil or a matrix polynomial are infinite. 0 for anything else, and for NULL. */
size_t ballroots_poly_infinite(const ballroots_poly *poly);
/* Leading zeros do not count. 0 for NULL. */
size_t ballroots_poly_degree(const ballroots_poly *poly);
void ballroots_poly_free(ballroots_poly *poly);

/* ---- Roots ---- */

typedef struct ballroots_roots ballroots_roots;

typedef struct ballroots_root {
    /* The radius covers the rounding of the centre too, so the discs of very close roots may overlap here. */
    double re, im, radius;
    size_t multiplicity;
    /* 1 or 0 if proven, else -1. */
    int is_real;
    /* 1 if the roots in the disc may differ. */
    int is_cluster;
} ballroots_root;

/* Disjoint discs for all roots, or those in the region of the options, by real and then imaginary part.
 * *roots is to be freed after BALLROOTS_OK and BALLROOTS_PARTIAL, and is NULL otherwise. */
int ballroots_solve(const ballroots_poly *poly, const ballroots_options *options, ballroots_roots **roots);
/* The number of discs. 0 for NULL. */
size_t ballroots_roots_len(const ballroots_roots *roots);
int ballroots_roots_get(const ballroots_roots *roots, size_t index, ballroots_root *root);
/* The disc in decimal, with all its digits. The texts last as long as `roots`. */
int ballroots_roots_get_decimal(const ballroots_roots *roots, size_t index,
                                const char **re, const char **im, const char **radius);
void ballroots_roots_free(ballroots_roots *roots);

/* ---- Counts ---- */

typedef struct ballroots_counts {
    size_t inside, boundary, outside, undecided;
} ballroots_counts;

/* Roots by their side of a region such as "unit" or "left", with their multiplicities. */
int ballroots_count(const ballroots_poly *poly, const char *region, const ballroots_options *options,
                    ballroots_counts *counts);

/* ---- Lists of discs ---- */

typedef struct ballroots_discs ballroots_discs;

/* The radius covers the rounding of the centre too. It is infinite if nothing is known. */
typedef struct ballroots_disc {
    double re, im, radius;
} ballroots_disc;

/* 0 for NULL. */
size_t ballroots_discs_len(const ballroots_discs *discs);
int ballroots_discs_get(const ballroots_discs *discs, size_t index, ballroots_disc *disc);
/* The disc in decimal, with all its digits. The texts last as long as `discs`. */
int ballroots_discs_get_decimal(const ballroots_discs *discs, size_t index,
                                const char **re, const char **im, const char **radius);
/* Only for the lists of ballroots_evaluate and ballroots_gauss. Those of factors belong to their ballroots_factors. */
void ballroots_discs_free(ballroots_discs *discs);

/* ---- Values ----
 * Discs that hold the values at `count` points, and those of the derivative unless `derivatives` is NULL.
 * A rational function is BALLROOTS_BAD_INPUT. */

/* Each output has room for `count` discs. */
int ballroots_evaluate_f64(const ballroots_poly *poly, const double *re, const double *im, size_t count,
                           const ballroots_options *options, ballroots_disc *values, ballroots_disc *derivatives);
/* The points are exact text, as in ballroots_poly_from_strings. *values and *derivatives are to be freed after
 * BALLROOTS_OK and BALLROOTS_PARTIAL, and are NULL otherwise. */
int ballroots_evaluate(const ballroots_poly *poly, const char *const *re, const char *const *im, size_t count,
                       const ballroots_options *options, ballroots_discs **values, ballroots_discs **derivatives);

/* ---- Factors ---- */

typedef struct ballroots_factors ballroots_factors;

/* The polynomial as its leading coefficient times powers of monic factors. Those are linear, or with the option
 * "real" linear and quadratic. With the option "in" there are two, the region's first, and "boundary" says which
 * gets the roots on the boundary. *factors is to be freed after BALLROOTS_OK and BALLROOTS_PARTIAL, and is NULL
 * otherwise. */
int ballroots_factor(const ballroots_poly *poly, const ballroots_options *options, ballroots_factors **factors);
/* The same for `denominator`, with the partial fractions of `numerator` over it. If `numerator` was parsed from a
 * rational function, `denominator` is NULL. */
int ballroots_partial_fractions(const ballroots_poly *numerator, const ballroots_poly *denominator,
                                const ballroots_options *options, ballroots_factors **factors);

/* These give 0 or NULL for NULL, and for what the answer does not have. Each list of coefficients has the
 * constant first, and lasts as long as `factors`. */
size_t ballroots_factors_len(const ballroots_factors *factors);
/* A list of one disc. */
const ballroots_discs *ballroots_factors_leading(const ballroots_factors *factors);
const ballroots_discs *ballroots_factors_coefficients(const ballroots_factors *factors, size_t index);
size_t ballroots_factors_multiplicity(const ballroots_factors *factors, size_t index);
/* The numerator over the factor to this power, from 1 to its multiplicity. Over a linear factor it is the residue. */
const ballroots_discs *ballroots_factors_numerator(const ballroots_factors *factors, size_t index, size_t power);
/* What the partial fractions are added to. The list is empty if the numerator has the lower degree. */
const ballroots_discs *ballroots_factors_polynomial_part(const ballroots_factors *factors);
void ballroots_factors_free(ballroots_factors *factors);

/* ---- Gauss rules ---- */

/* Numbers are exact text, such as "-1/3" or "sqrt(pi)". What a rule does not need is NULL. */
typedef struct ballroots_quadrature {
    /* "legendre", "jacobi", "gegenbauer", "laguerre", "hermite", "chebyshev" or "chebyshev-u", with the
     * weight functions of scipy; or "moments", or "recurrence". */
    const char *family;
    /* The number of nodes. */
    size_t count;
    const char *alpha, *beta;
    /* The interval that takes the place of [-1, 1], for the weight (end - x)^alpha (x - start)^beta.
     * For moments and a recurrence, the ends that the variant fixes. */
    const char *start, *end;
    /* "radau" for a node at the left end, "radau-right", or "lobatto". */
    const char *variant;
    /* 2 * count moments, or a, b and c of p[k+1] = (a x + b) p[k] - c p[k-1] for each k below count. */
    const char *const *numbers;
    /* The integral of the weight function of a recurrence; NULL for 1. */
    const char *mass;
} ballroots_quadrature;

/* `count` ascending nodes and their weights, each within a unit of its last place. A weight below the
 * range of doubles is 0. Nothing is written, and the status is BALLROOTS_STOPPED, if the options keep
 * the call from that accuracy. */
int ballroots_gauss_f64(const ballroots_quadrature *request, const ballroots_options *options,
                        double *nodes, double *weights);

/* The rule to the digits of the options. *nodes and *weights are to be freed after BALLROOTS_OK and
 * BALLROOTS_PARTIAL, and are NULL otherwise. Both are empty if the call was stopped before it had all nodes. */
int ballroots_gauss(const ballroots_quadrature *request, const ballroots_options *options,
                    ballroots_discs **nodes, ballroots_discs **weights);

/* ---- Batches ---- */

/* `rows` polynomials of degree + 1 coefficients each, one after the other, in the order of the options.
 * Each row has `degree` places in each output: its roots, repeated according to their multiplicity, and then NaN.
 * `row_status` gets a status for each row. If some row's is not BALLROOTS_OK, the call's is BALLROOTS_PARTIAL. */
int ballroots_batch_f64(const double *re, const double *im, size_t rows, size_t degree,
                        const ballroots_options *options,
                        double *root_re, double *root_im, double *radius, int *row_status);

#ifdef __cplusplus
}
#endif

#endif
