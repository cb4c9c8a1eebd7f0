//! Each bound against exact arithmetic, on input so poor that the bound is nearly reached.

use num_complex::Complex64;
use rand_mt::Mt64;

use super::rounded::is_invertible;
use super::*;
use crate::ball::float::pow2;
use crate::ball::oracle::{Exact, full_float};

fn random(rng: &mut Mt64, n: usize, is_complex: bool) -> Floats {
    let entries: Vec<_> = (0..n * n).map(|_| full_float(rng, is_complex)).collect();
    Floats::from_fn((n, n), is_complex, |i, j| entries[i * n + j])
}

fn exact_entry(a: &Floats, b: &Floats, i: usize, j: usize) -> Exact {
    (0..a.columns).map(|k| Exact::of(a.get(i, k)) * Exact::of(b.get(k, j))).sum()
}

#[test]
fn bounds_cover_what_floats_lose() {
    assert!(modulus_up(Complex64::new(3e-200, 4e-200)) >= 5e-200);
    let lost_terms = std::iter::repeat_n(pow2(-54), 1024);
    assert!(sum_up([1.0].into_iter().chain(lost_terms)) >= 1.0 + pow2(-44));
}

#[test]
fn products_stay_within_their_error() {
    let mut rng = Mt64::new(1);
    for n in 1..10 {
        let (a, b) = (random(&mut rng, n, n % 2 == 0), random(&mut rng, n, n % 3 == 0));
        let (a_sizes, b_sizes) = (a.moduli(), b.moduli());
        let (product, sizes) = (a.product(&b), a_sizes.product_up(&b_sizes));
        for (i, j) in (0..n * n).map(|place| (place / n, place % n)) {
            let size = sizes.row(i)[j];
            assert!(exact_entry(&a_sizes, &b_sizes, i, j).re <= Exact::of(size).re);
            let computed = Exact::of(product.get(i, j));
            assert!(exact_entry(&a, &b, i, j).is_within(product_error(n) * size, computed));
        }
    }
}

#[test]
fn a_poor_inverse_still_encloses_the_solution() {
    for (n, excess, shortfall) in
        (1..5).flat_map(|n| [(n, 0.0, 0.5), (n, 0.25, 1.0), (n, 0.25, 0.75)])
    {
        let matrix = |entry: &(dyn Fn(usize, usize) -> f64 + Sync)| {
            Floats::from_fn((n, n), false, |i, j| entry(i, j).into())
        };
        let w = matrix(&|i, j| if i == j { 64.0 } else { i as f64 - 1.0 });
        let solution = matrix(&|i, j| (1 + i + 2 * j) as f64);
        let centre = matrix(&|i, j| w.row(i)[j] * (1.0 + excess));
        let errors: Vec<f64> = w.row_sums().into_iter().map(|sum| sum * excess).collect();
        let mut guess = centre.approximate_inverse();
        guess.update_real(|_, _, x| x * shortfall);
        let inverse = Inverse::checked(guess, &centre, &errors).unwrap();
        let (found, radii) = inverse.solve(&w.product(&solution), Floats::zeros(n, n, false));
        for (place, &x) in solution.re.iter().enumerate() {
            assert!(Exact::of(x).is_within(radii.re[place], Exact::of(found.re[place])));
        }
    }
}

#[test]
fn balls_around_a_singular_matrix_are_not_invertible() {
    let with_corner = |corner| Matrix::from_rows([["1", "1"], ["1", corner]]).unwrap();
    assert!(is_invertible(&with_corner("1.25+/-0.01")));
    assert!(!is_invertible(&with_corner("1.25+/-0.25")));
}

#[test]
fn the_error_of_a_row_covers_its_rounding_to_doubles() {
    let third = Matrix::from_rows([["1/3"]]).unwrap();
    let pencil = RoundedPencil::new(&third, None, true).unwrap();
    let thrice = Exact::of(pencil.a.high.get(0, 0)) * Exact::of(3.0);
    assert!(thrice.is_within(3.0 * pencil.a.row_errors()[0], Exact::of(pow2(-pencil.shift))));
}

#[test]
fn characteristic_coefficients_cover_the_products_of_radii() {
    let matrix = Matrix::from_rows([["0+/-1", "0+/-1"], ["0+/-1", "0+/-1"]]).unwrap();
    let f = crate::Polynomial::from_matrix(matrix).unwrap();
    let constant = f.coefficients::<crate::ball::DyadicBall>(64).unwrap()[0].to_disc();
    assert!(Exact::of(2.0).is_in(&constant));
}
