//! `ballroots generate`.

use super::run;

fn coefficients(family: &str, degree: &str) -> String {
    let text = run(&["generate", family, degree], "").complete();
    text.rsplit_once(';').unwrap().1.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn classical_families_have_their_known_coefficients() {
    assert_eq!(coefficients("wilkinson", "4"), "24 -50 35 -10 1");
    assert_eq!(coefficients("chebyshev", "5"), "0 5 0 -20 0 16");
    assert_eq!(coefficients("laguerre", "3"), "6 -18 9 -1");
    assert_eq!(coefficients("exponential", "4"), "24 24 12 4 1");
    assert_eq!(coefficients("mandelbrot", "4"), "1 1 2 5 6 6 4 1");
    assert_eq!(coefficients("mignotte", "4"), "-2 65536 -536870912 0 1");
}

/// The expected values come from Python's `random` and `math.lgamma`, and FLINT's resultant.
#[test]
fn random_families_agree_with_python() {
    assert_eq!(coefficients("hyperbolic", "6"), "-33 61 231 195 -49 15 222");
    assert_eq!(
        coefficients("elliptic", "2"),
        "-33.00000000000000e0 86.26702730475877e0 231.00000000000000e0"
    );
    assert_eq!(
        coefficients("flat", "2"),
        "-33.00000000000000e0 61.00000000000000e0 1633.41666454092501e-1"
    );
    assert_eq!(
        coefficients("resultant", "4"),
        "3404071521 -5303744740 4095396918 339914205 7276375"
    );
    assert_eq!(
        coefficients("multiple", "8"),
        "199123687664614779 -573287557565042179 -961666616842195885 162102199008263615 1138179958567010035 -707635606697214893 -1167776737206427538 1356474395467159044 -355676368422894504"
    );
}

#[test]
fn impossible_sizes_are_refused() {
    run(&["generate", "flat", "0"], "").refused("at least 1");
    run(&["generate", "flat", "99999999999"], "").refused("on the degree");
    run(&["generate", "wilkinson", "1000000"], "").refused("1 GiB");
}
