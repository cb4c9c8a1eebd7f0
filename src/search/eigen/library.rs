//! Eigenvalues, eigenvectors and Hessenberg forms in doubles, from faer. They are only guesses.

use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors, EvdParams, SelfAdjointEvdParams};
use faer::linalg::householder;
use faer::linalg::qr::no_pivoting::factor::recommended_block_size;
use faer::traits::ComplexField;
use faer::{Auto, Conj, Mat, MatRef, Par};
use num_complex::Complex64;

use crate::certify::eigen::Eigenpairs;
use crate::matrix::{Conjugates, Floats};
use crate::runtime::monitor::{aside, reserve_list};

/// Up to this order the library takes a few milliseconds, and needs no thread of its own to be stoppable.
const QUICK_ORDER: usize = 128;

/// Above this order, divide and conquer is faster than the QR iteration on a symmetric matrix.
const DIVIDED_ORDER: usize = 32;

/// On several threads the library adds in another order, and an answer must not depend on their number.
const SERIAL: Par = Par::Seq;

/// `f64` or `Complex64`.
trait Entry: ComplexField + Copy + Into<Complex64> {}

impl<T: ComplexField + Copy + Into<Complex64>> Entry for T {}

/// Eigenvalues, and a column for each if vectors were asked for.
type Solved<T> = Option<(Vec<Complex64>, Mat<T>)>;

/// `None` if the iteration fails. A Hermitian matrix gets orthonormal vectors, and others any lengths.
pub(super) fn eigenpairs(matrix: Floats) -> Option<Eigenpairs> {
    fn pairs<T: Entry>(solved: Solved<T>) -> Option<Eigenpairs> {
        solved.map(|(values, vectors)| Eigenpairs { values, vectors: floats(&vectors) })
    }
    match (matrix.is_complex(), matrix.is_hermitian()) {
        (false, true) => pairs(stoppable(matrix, |a| hermitian(view(a).transpose()))),
        (true, true) => pairs(stoppable(matrix, |a| hermitian(joined(a).as_ref()))),
        (true, false) => pairs(stoppable(matrix, |a| complex(a, ComputeEigenvectors::Yes))),
        (false, false) => {
            let (values, folded) = stoppable(matrix, |a| real(a, ComputeEigenvectors::Yes))?;
            let columns = Conjugates::new(values.len(), |j| values[j].im != 0.0);
            let is_complex = values.iter().any(|z| z.im != 0.0);
            let entry = |i: usize, j: usize| columns.unfolded(j, |k| folded[(i, k)]);
            Some(Eigenpairs { vectors: Floats::from_fn(folded.shape(), is_complex, entry), values })
        }
    }
}

/// The conjugate eigenvalues of a real matrix stand side by side.
pub(super) fn eigenvalues(matrix: Floats) -> Option<Vec<Complex64>> {
    stoppable(matrix, |a| match a.is_complex() {
        true => Some(complex(a, ComputeEigenvectors::No)?.0),
        false => Some(real(a, ComputeEigenvectors::No)?.0),
    })
}

/// H and a unitary Q for which QHQ* is the `matrix`, of order 2 or more. Below its subdiagonal, H is
/// meant to be zero, and holds other numbers.
pub(super) fn hessenberg(matrix: Floats) -> Option<[Floats; 2]> {
    Some(match matrix.is_complex() {
        true => stoppable(matrix, |a| reduced(joined(a)))?.each_ref().map(floats),
        false => stoppable(matrix, |a| reduced(view(a).to_owned()))?.each_ref().map(floats),
    })
}

/// The `operation` may run on a thread that knows nothing of the call, so it must start no tasks.
fn stoppable<T: Send + 'static>(matrix: Floats, operation: fn(&Floats) -> T) -> T {
    reserve_list::<f64>(6 * (matrix.re.len() + matrix.im.len()));
    if matrix.rows <= QUICK_ORDER { operation(&matrix) } else { aside(matrix, operation) }
}

fn view(matrix: &Floats) -> MatRef<'_, f64> {
    MatRef::from_row_major_slice(&matrix.re, matrix.rows, matrix.columns)
}

fn joined(matrix: &Floats) -> Mat<Complex64> {
    Mat::from_fn(matrix.rows, matrix.columns, |i, j| matrix.get(i, j))
}

fn floats<T: Entry>(matrix: &Mat<T>) -> Floats {
    Floats::from_fn(matrix.shape(), !T::IS_REAL, |i, j| matrix[(i, j)].into())
}

fn hermitian<T: Entry>(matrix: MatRef<T>) -> Solved<T> {
    let n = matrix.nrows();
    let (mut values, mut vectors) = (vec![T::zero_impl(); n], Mat::zeros(n, n));
    let mut options = <SelfAdjointEvdParams as Auto<T>>::auto();
    options.recursion_threshold = DIVIDED_ORDER;
    let room =
        evd::self_adjoint_evd_scratch::<T>(n, ComputeEigenvectors::Yes, SERIAL, options.into());
    evd::self_adjoint_evd(
        matrix,
        DiagMut::from_slice_mut(&mut values),
        Some(vectors.as_mut()),
        SERIAL,
        MemStack::new(&mut MemBuffer::try_new(room).ok()?),
        options.into(),
    )
    .ok()?;
    Some((values.into_iter().map(T::into).collect(), vectors))
}

/// Without vectors to update, the QR iteration is a fifth faster with about √n shifts at a time than with
/// the library's own choice.
fn options(wanted: ComputeEigenvectors) -> EvdParams {
    extern "C" fn root_of_order(order: usize, _: usize) -> usize {
        order.isqrt()
    }
    let mut options = <EvdParams as Auto<f64>>::auto();
    if wanted == ComputeEigenvectors::No {
        options.schur.recommended_shift_count = root_of_order;
        options.schur.recommended_deflation_window = root_of_order;
    }
    options
}

/// Room for the vectors of a matrix of order `n` if they are `wanted`, and for the work.
fn room<T: Entry>(n: usize, wanted: ComputeEigenvectors) -> Option<(Mat<T>, MemBuffer)> {
    let work =
        evd::evd_scratch::<T>(n, ComputeEigenvectors::No, wanted, SERIAL, options(wanted).into());
    let columns = if wanted == ComputeEigenvectors::Yes { n } else { 0 };
    Some((Mat::zeros(n, columns), MemBuffer::try_new(work).ok()?))
}

/// The vectors come [folded](Conjugates).
fn real(matrix: &Floats, wanted: ComputeEigenvectors) -> Solved<f64> {
    let (mut re, mut im) = (vec![0.0; matrix.rows], vec![0.0; matrix.rows]);
    let (mut vectors, mut work) = room(matrix.rows, wanted)?;
    evd::evd_real(
        view(matrix),
        DiagMut::from_slice_mut(&mut re),
        DiagMut::from_slice_mut(&mut im),
        None,
        (wanted == ComputeEigenvectors::Yes).then_some(vectors.as_mut()),
        SERIAL,
        MemStack::new(&mut work),
        options(wanted).into(),
    )
    .ok()?;
    Some((re.into_iter().zip(im).map(|(re, im)| Complex64::new(re, im)).collect(), vectors))
}

fn complex(matrix: &Floats, wanted: ComputeEigenvectors) -> Solved<Complex64> {
    let mut values = vec![Complex64::ZERO; matrix.rows];
    let (mut vectors, mut work) = room(matrix.rows, wanted)?;
    evd::evd_cplx(
        joined(matrix).as_ref(),
        DiagMut::from_slice_mut(&mut values),
        None,
        (wanted == ComputeEigenvectors::Yes).then_some(vectors.as_mut()),
        SERIAL,
        MemStack::new(&mut work),
        options(wanted).into(),
    )
    .ok()?;
    Some((values, vectors))
}

fn reduced<T: Entry>(mut matrix: Mat<T>) -> Option<[Mat<T>; 2]> {
    let n = matrix.nrows();
    let block = recommended_block_size::<T>(n - 1, n - 1);
    let (mut factors, mut q) = (Mat::zeros(block, n - 1), Mat::identity(n, n));
    let reducing =
        evd::hessenberg::hessenberg_in_place_scratch::<T>(n, block, SERIAL, Default::default());
    let applying = householder::apply_block_householder_sequence_on_the_right_in_place_scratch::<T>(
        n, block, n,
    );
    let mut work = MemBuffer::try_new(reducing.or(applying)).ok()?;
    let work = MemStack::new(&mut work);
    evd::hessenberg::hessenberg_in_place(
        matrix.as_mut(),
        factors.as_mut(),
        SERIAL,
        work,
        Default::default(),
    );
    householder::apply_block_householder_sequence_on_the_right_in_place_with_conj(
        matrix.submatrix(1, 0, n - 1, n - 1),
        factors.as_ref(),
        Conj::No,
        q.submatrix_mut(1, 1, n - 1, n - 1),
        SERIAL,
        work,
    );
    Some([matrix, q])
}
