//! Matrices of doubles, and their eigenvalues.

use ballroots::num_complex::Complex64;
use ballroots::{Matrix, Polynomial};
use ballroots_options::Options;

use crate::arrays::Discs;
use crate::options::Call;
use crate::pointers::{Input, Output};
use crate::poly::{Handle, Poly, make, width};
use crate::status::{Outcome, Status, bad_argument, guarded};

/// The library's limit, checked here before that many entries are read.
const MAX_ORDER: usize = 1 << 17;

/// So many matrices of this `order`, one after the other.
fn matrices(
    call: &Call,
    [re, im]: [&Input<f64>; 2],
    order: usize,
    count: usize,
) -> Outcome<Vec<Matrix>> {
    let length = order.checked_mul(order).and_then(|size| size.checked_mul(count));
    let length = length.filter(|_| order.saturating_mul(count.max(2) - 1) <= MAX_ORDER);
    let length = length.ok_or_else(|| bad_argument(format!("the order is above {MAX_ORDER}")))?;
    let (re, im) = (re.slice(length, "re")?, im.slice_or_null(length, "im")?);
    let matrix = |k: usize| {
        let entry = move |place: usize| Complex64::new(re[place], im.map_or(0.0, |im| im[place]));
        let row = move |i: usize| (0..order).map(move |j| entry((k * order + i) * order + j));
        call.read(|| call.options.reader.with_input_digits(Matrix::from_rows((0..order).map(row))?))
    };
    (0..count).map(matrix).collect()
}

fn matrix(call: &Call, parts: [&Input<f64>; 2], order: usize) -> Outcome<Matrix> {
    Ok(matrices(call, parts, order, 1)?.remove(0))
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_eigenvalues_f64(
    re: Input<f64>,
    im: Input<f64>,
    order: usize,
    root_re: Output<f64>,
    root_im: Output<f64>,
    radius: Output<f64>,
    found: Output<usize>,
) -> Status {
    guarded(|| {
        let (call, found) = (Call::new(None), found.starting_as(0, "found")?);
        let a = matrix(&call, [&re, &im], order)?;
        let discs = Discs::new(&[root_re, root_im, radius], order)?;
        let f = call.read(|| Polynomial::from_matrix(a))?;
        discs.fill_with_roots(&call.solve(|solver| solver.solve(&f))?, |count| found.set(count))
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_from_matrix_f64(
    re: Input<f64>,
    im: Input<f64>,
    order: usize,
    options: Option<&Options>,
    poly: Output<Handle>,
) -> Status {
    make(options, &poly, |call| {
        let a = matrix(call, [&re, &im], order)?;
        call.read(|| Polynomial::from_matrix(a)).map(Poly::from)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_from_pencil_f64(
    a_re: Input<f64>,
    a_im: Input<f64>,
    b_re: Input<f64>,
    b_im: Input<f64>,
    order: usize,
    options: Option<&Options>,
    poly: Output<Handle>,
) -> Status {
    make(options, &poly, |call| {
        let (a, b) = (matrix(call, [&a_re, &a_im], order)?, matrix(call, [&b_re, &b_im], order)?);
        call.read(|| Polynomial::from_pencil(a, b)).map(Poly::from)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_from_matrix_polynomial_f64(
    re: Input<f64>,
    im: Input<f64>,
    order: usize,
    degree: usize,
    options: Option<&Options>,
    poly: Output<Handle>,
) -> Status {
    make(options, &poly, |call| {
        let coefficients = matrices(call, [&re, &im], order, width(degree)?)?;
        call.read(|| Polynomial::from_matrix_polynomial(coefficients)).map(Poly::from)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_infinite(poly: Option<&Poly>) -> usize {
    poly.and_then(|poly| poly.parts().ok()?.0.infinite_eigenvalues()).unwrap_or(0)
}
