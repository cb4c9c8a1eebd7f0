/* cc roots.c $(pkg-config --cflags --libs ballroots) */
#include <ballroots.h>
#include <stdio.h>

static int in_doubles(void) {
    const double coefficients[] = {-1, -1, 0, 0, 0, 1};
    double re[5], im[5], radius[5];
    size_t found;
    int status = ballroots_roots_f64(coefficients, NULL, 5, re, im, radius, &found);
    for (size_t k = 0; k < found; k++) printf("%.17g %+.17gi within %.17g\n", re[k], im[k], radius[k]);
    return status;
}

static int to_fifty_digits(void) {
    ballroots_options *options = ballroots_options_new();
    ballroots_poly *poly = NULL;
    ballroots_roots *roots = NULL;

    int status = ballroots_options_set(options, "digits", "50");
    if (!status) status = ballroots_options_set(options, "in", "right");
    if (!status) status = ballroots_poly_parse("x^5 - x - 1", options, &poly);
    if (!status) status = ballroots_solve(poly, options, &roots);
    for (size_t k = 0; !status && k < ballroots_roots_len(roots); k++) {
        const char *re, *im, *radius;
        status = ballroots_roots_get_decimal(roots, k, &re, &im, &radius);
        if (!status) printf("(%s, %s) within %s\n", re, im, radius);
    }

    ballroots_roots_free(roots);
    ballroots_poly_free(poly);
    ballroots_options_free(options);
    return status;
}

int main(void) {
    if (in_doubles() || to_fifty_digits()) {
        fprintf(stderr, "%s\n", ballroots_last_error());
        return 1;
    }
    return 0;
}
