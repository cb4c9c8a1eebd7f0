//! Eigenvalues and eigenvectors in doubles, from faer. They are only guesses.

use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors, SelfAdjointEvdParams};
use faer::{Auto, Mat, MatRef, Par};
use num_complex::Complex64;

use crate::certify::eigen::Eigenpairs;
use crate::matrix::Floats;
use crate::runtime::monitor::{aside, reserve_list};

/// Up to this order the library takes a few milliseconds, and needs no thread of its own to be stoppable.
const QUICK_ORDER: usize = 128;

/// Above this order, divide and conquer is faster than the QR iteration on a symmetric matrix.
const DIVIDED_ORDER: usize = 32;

/// On several threads the library adds in another order, and an answer must not depend on their number.
const SERIAL: Par = Par::Seq;

/// `None` if the iteration fails. The vectors have any lengths.
pub(super) fn eigenpairs(matrix: Floats) -> Option<Eigenpairs> {
    reserve_list::<f64>(6 * (matrix.re.len() + matrix.im.len()));
    if matrix.rows <= QUICK_ORDER { solve(&matrix) } else { aside(matrix, solve) }
}

fn solve(matrix: &Floats) -> Option<Eigenpairs> {
    let n = matrix.rows;
    let is_symmetric = || (0..n).all(|i| (0..i).all(|j| matrix.get(i, j) == matrix.get(j, i)));
    match matrix.is_complex() {
        true => complex(matrix),
        false if is_symmetric() => symmetric(matrix),
        false => real(matrix),
    }
}

fn view(matrix: &Floats) -> MatRef<'_, f64> {
    MatRef::from_row_major_slice(&matrix.re, matrix.rows, matrix.columns)
}

fn symmetric(matrix: &Floats) -> Option<Eigenpairs> {
    let n = matrix.rows;
    let (mut values, mut vectors) = (vec![0.0; n], Mat::zeros(n, n));
    let mut options = <SelfAdjointEvdParams as Auto<f64>>::auto();
    options.recursion_threshold = DIVIDED_ORDER;
    let room =
        evd::self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, SERIAL, options.into());
    evd::self_adjoint_evd(
        view(matrix).transpose(),
        DiagMut::from_slice_mut(&mut values),
        Some(vectors.as_mut()),
        SERIAL,
        MemStack::new(&mut MemBuffer::try_new(room).ok()?),
        options.into(),
    )
    .ok()?;
    Some(Eigenpairs {
        values: values.into_iter().map(Complex64::from).collect(),
        vectors: Floats::from_fn((n, n), false, |i, j| vectors[(i, j)].into()),
    })
}

fn real(matrix: &Floats) -> Option<Eigenpairs> {
    let n = matrix.rows;
    let (mut re, mut im, mut vectors) = (vec![0.0; n], vec![0.0; n], Mat::zeros(n, n));
    let (no, yes) = (ComputeEigenvectors::No, ComputeEigenvectors::Yes);
    let room = evd::evd_scratch::<f64>(n, no, yes, SERIAL, Default::default());
    evd::evd_real(
        view(matrix),
        DiagMut::from_slice_mut(&mut re),
        DiagMut::from_slice_mut(&mut im),
        None,
        Some(vectors.as_mut()),
        SERIAL,
        MemStack::new(&mut MemBuffer::try_new(room).ok()?),
        Default::default(),
    )
    .ok()?;
    // A conjugate pair takes two columns, for the real and the imaginary part of its first vector.
    let mut sources = Vec::with_capacity(n);
    while sources.len() < n {
        let j = sources.len();
        match im[j] != 0.0 && j + 1 < n {
            true => sources.extend([(j, j + 1, 1.0), (j, j + 1, -1.0)]),
            false => sources.push((j, j, 0.0)),
        }
    }
    let entry = |i: usize, j: usize| {
        let (re, im, sign) = sources[j];
        Complex64::new(vectors[(i, re)], sign * vectors[(i, im)])
    };
    Some(Eigenpairs {
        vectors: Floats::from_fn((n, n), im.iter().any(|&x| x != 0.0), entry),
        values: re.into_iter().zip(im).map(|(re, im)| Complex64::new(re, im)).collect(),
    })
}

fn complex(matrix: &Floats) -> Option<Eigenpairs> {
    let n = matrix.rows;
    let entries: Vec<Complex64> = (0..n * n).map(|place| matrix.get(0, place)).collect();
    let (mut values, mut vectors) = (vec![Complex64::ZERO; n], Mat::zeros(n, n));
    let (no, yes) = (ComputeEigenvectors::No, ComputeEigenvectors::Yes);
    let room = evd::evd_scratch::<Complex64>(n, no, yes, SERIAL, Default::default());
    evd::evd_cplx(
        MatRef::from_row_major_slice(&entries, n, n),
        DiagMut::from_slice_mut(&mut values),
        None,
        Some(vectors.as_mut()),
        SERIAL,
        MemStack::new(&mut MemBuffer::try_new(room).ok()?),
        Default::default(),
    )
    .ok()?;
    Some(Eigenpairs { values, vectors: Floats::from_fn((n, n), true, |i, j| vectors[(i, j)]) })
}
