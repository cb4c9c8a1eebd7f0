//! What users of matrices rely on: stability, structure, limits and reasons.

use std::f64::consts::TAU;
use std::time::Duration;

use ballroots::ball::{AstroBall, ComplexBall};
use ballroots::num_complex::Complex64;
use ballroots::{Backend, Error, Limit, Matrix, Number, Polynomial, Shortfall, Solver, Threads};

use super::oracle::Random;

fn of_entries(order: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix {
    Matrix::from_rows((0..order).map(|i| (0..order).map(|j| entry(i, j)).collect::<Vec<_>>()))
        .unwrap()
}

fn random(order: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut random = Random(seed);
    (0..order).map(|_| (0..order).map(|_| random.double()).collect()).collect()
}

fn determinant(
    rows: impl IntoIterator<Item: IntoIterator<Item: ballroots::Coefficient>>,
) -> Polynomial {
    Polynomial::from_matrix(Matrix::from_rows(rows).unwrap()).unwrap()
}

/// The stiffness, damping and mass matrices of a chain of masses on springs.
fn springs(masses: usize, damping: f64) -> [Matrix; 3] {
    let stiffness = |i: usize, j: usize| [2.0, -1.0, 0.0][i.abs_diff(j).min(2)];
    [
        of_entries(masses, stiffness),
        of_entries(masses, |i, j| damping * stiffness(i, j)),
        of_entries(masses, |i, j| f64::from(i == j) * (1.0 + (i % 3) as f64)),
    ]
}

fn sides(f: &Polynomial, region: &str) -> [usize; 4] {
    let count = Solver::new().count(f, &region.parse().unwrap()).unwrap();
    [count.inside, count.boundary, count.outside, count.undecided]
}

#[test]
fn damped_springs_are_stable_and_undamped_ones_are_on_the_boundary() {
    let chain =
        |masses, damping| Polynomial::from_matrix_polynomial(springs(masses, damping)).unwrap();
    assert_eq!(sides(&chain(30, 0.01), "left"), [60, 0, 0, 0]);
    assert_eq!(sides(&chain(12, 0.0), "left"), [0, 24, 0, 0]);
}

#[test]
fn a_long_laplacian_has_the_eigenvalues_of_its_formula() {
    // The ends are free, so zero is one of them, and the next lose five digits to the largest.
    let n = 600;
    let edges = (1..n).flat_map(|i| [(i, i, 1), (i - 1, i - 1, 1), (i, i - 1, -1), (i - 1, i, -1)]);
    let f = Polynomial::from_matrix(Matrix::from_entries(n, edges).unwrap()).unwrap();
    let roots = Solver::new().digits(13).solve(&f).unwrap();
    assert!(roots.is_complete() && roots.len() == n && roots[0].radius().is_zero());
    assert!(roots.stages().iter().all(|stage| !stage.method.starts_with("charpoly")));
    for (k, root) in roots.iter().enumerate() {
        let expected = 4.0 * (TAU * k as f64 / (4 * n) as f64).sin().powi(2);
        assert!((root.to_complex().re - expected).abs() <= 2e-13 * expected, "{k}");
        assert_eq!(root.is_real(), Some(true));
    }
}

#[test]
fn a_triangular_matrix_needs_no_algebra_for_its_repeated_entries() {
    let a = of_entries(300, |i, j| if i == j { (i % 3) as f64 / 10.0 } else { f64::from(i < j) });
    let roots = Solver::new().digits(60).solve(&Polynomial::from_matrix(a).unwrap()).unwrap();
    assert!(roots.is_complete() && roots.len() == 3);
    assert!(roots.iter().all(|root| root.multiplicity() == 100 && !root.is_cluster()));
    assert_eq!(roots[1].to_complex().re, 0.1);
}

#[test]
fn entries_of_any_size_and_constants_are_taken_as_they_are() {
    let roots = determinant([["1e-4000", "2e-9000"], ["3e1000", "-4e-4000"]]).roots().unwrap();
    assert!(roots.is_complete());
    assert!(
        roots[0].to_string().starts_with("-5.000000000")
            && roots[0].to_string().ends_with("e-4000"),
        "{}",
        roots[0]
    );
    let rotation = determinant([["sqrt(3)/2", "-1/2"], ["1/2", "sqrt(3)/2"]]);
    let roots = Solver::new().digits(40).solve(&rotation).unwrap();
    assert!(roots.is_complete());
    assert!(
        roots[1].to_string().starts_with("0.866025403784438646763723170752936183471"),
        "{}",
        roots[1]
    );
    let defective = determinant([["pi + 1", "1"], ["-1", "pi - 1"]]).roots().unwrap();
    assert!(
        defective.is_complete() && defective[0].multiplicity() == 2 && defective[0].is_cluster()
    );
}

#[test]
fn an_earlier_answer_is_refined() {
    let rough = determinant(random(12, 3)).roots().unwrap();
    let sharp = Solver::new().digits(60).refine(&rough).unwrap();
    assert!(sharp.is_complete() && sharp.len() == 12);
    assert!(rough.iter().zip(&sharp).all(|(a, b)| a.disc().surely_contains(b.disc())));
}

#[test]
fn caps_and_stops_give_their_reasons() {
    let f = determinant(random(20, 1));
    let reason = |solver: Solver| solver.solve(&f).unwrap().shortfall();
    assert_eq!(
        reason(Solver::new().digits(40).backend(Backend::F64)),
        Some(Shortfall::FixedPrecision)
    );
    assert_eq!(reason(Solver::new().digits(100).max_bits(128)), Some(Shortfall::MaxBits));
    assert_eq!(reason(Solver::new().timeout(Duration::ZERO)), Some(Shortfall::Timeout));
    let small = Solver::new().max_memory(30_000);
    assert!(matches!(small.solve(&f), Err(Error::Memory { .. })));
    assert!(matches!(small.count(&f, &"unit".parse().unwrap()), Err(Error::Memory { .. })));
}

#[test]
fn past_exact_algebra_a_multiple_eigenvalue_is_a_cluster_with_the_reason() {
    // Two equal blocks, whose tiny entry makes the exact coefficients too long.
    let block = |first: usize| {
        let beside = (1..40).flat_map(|i| [(i, i - 1, "1"), (i - 1, i, "1")]);
        let diagonal = (0..40).map(|i| (i, i, "1e-900000"));
        beside.chain(diagonal).map(move |(i, j, x)| (first + i, first + j, x))
    };
    let f = Polynomial::from_matrix(Matrix::from_entries(80, block(0).chain(block(40))).unwrap())
        .unwrap();
    let roots = f.roots().unwrap();
    assert_eq!(roots.shortfall(), Some(Shortfall::LargeMatrix));
    assert!(
        roots.len() == 40 && roots.iter().all(|root| root.is_cluster() && root.multiplicity() == 2)
    );
    assert!(Solver::new().clusters(true).solve(&f).unwrap().is_complete());
    assert_eq!(sides(&f, "left"), [40, 0, 40, 0]);
}

#[test]
fn what_has_no_eigenvalues_is_refused() {
    let message = |result: Result<Matrix, Error>| result.unwrap_err().to_string();
    assert!(message(Matrix::from_rows([[1, 2, 3], [4, 5, 6]])).contains("2 x 3"));
    assert!(message(Matrix::from_rows([vec![1, 2], vec![3]])).contains("row 2"));
    assert!(message(Matrix::from_entries(2, [(0, 2, 1)])).contains("outside"));
    assert_eq!(Matrix::from_rows([[f64::NAN]]).unwrap_err(), Error::NotFinite);
    assert_eq!(
        Matrix::from_entries(1 << 40, [(0, 0, 1)]).unwrap_err(),
        Error::Limit(Limit::MatrixOrder)
    );
    let cycle =
        Matrix::from_entries(9000, (0..9000).map(|i| (i, (i + 1) % 9000, Number::ONE))).unwrap();
    assert_eq!(Polynomial::from_matrix(cycle).unwrap_err(), Error::Limit(Limit::DenseOrder));

    let pencil = |a: [[&str; 2]; 2], b: [[&str; 2]; 2]| {
        Polynomial::from_pencil(Matrix::from_rows(a).unwrap(), Matrix::from_rows(b).unwrap())
    };
    let singular = pencil([["1", "2"], ["2", "4"]], [["1", "1"], ["2", "2"]]);
    assert!(singular.unwrap_err().to_string().contains("zero for every x"));
    let unknown = pencil([["1", "2"], ["3", "4"]], [["1", "1"], ["1", "1+/-0.1"]]);
    assert!(unknown.unwrap_err().to_string().contains("may be singular"));
    let constrained = pencil([["1+/-0.001", "2"], ["3", "4"]], [["1", "0"], ["0", "0"]]).unwrap();
    assert_eq!(
        (constrained.infinite_eigenvalues(), sides(&constrained, "left")),
        (Some(1), [1, 0, 0, 0])
    );
}

#[test]
#[cfg_attr(not(feature = "matrix"), ignore = "needs the feature `matrix`")]
fn large_dense_matrices_get_their_digits_from_eigenvectors() {
    // The tiny diagonal makes the exact coefficients long, and the trace is known from it.
    let (a, tiny) = (random(70, 2), 2f64.powi(-800));
    for weight in [0.0, 1.0] {
        let entry = |i: usize, j: usize| if i == j { tiny } else { a[i][j] + weight * a[j][i] };
        let f = Polynomial::from_matrix(of_entries(70, entry)).unwrap();
        let roots = Solver::new().digits(30).solve(&f).unwrap();
        assert!(roots.is_complete() && roots.len() == 70);
        let methods: Vec<_> = roots.stages().iter().map(|stage| stage.method).collect();
        assert_eq!(methods, ["eigenvectors", "matrix-digits"]);
        let balls = roots.iter().map(|root| ComplexBall::<AstroBall>::from_disc(root.disc(), 256));
        let trace = balls.fold(ComplexBall::zero(), |sum, ball| sum.add(&ball, 256));
        assert!(trace.sub(&ComplexBall::from_f64(70.0 * tiny), 256).abs_lower().is_zero());
    }
}

#[test]
#[cfg_attr(not(feature = "matrix"), ignore = "needs the feature `matrix`")]
fn a_large_circulant_has_the_eigenvalues_of_its_formula_on_any_number_of_threads() {
    let (n, parts) = (200, random(200, 4));
    for weight in [0.0, 1.0] {
        let term = |k: usize| Complex64::new(parts[0][k % n], weight * parts[1][k % n]);
        let f = determinant((0..n).map(|i| (0..n).map(move |j| term(n + j - i))));
        let [roots, shared] = [1, 3].map(|count| Threads::new(count).run(|| f.roots().unwrap()));
        assert!(roots.is_complete() && roots.len() == n && roots.stages().len() == 1);
        assert!(roots.iter().zip(&shared).all(|(a, b)| a.disc() == b.disc()));
        for j in 0..n {
            let turn = |k: usize| Complex64::cis(TAU * (j * k % n) as f64 / n as f64);
            let expected: Complex64 = (0..n).map(|k| term(k) * turn(k)).sum();
            assert!(roots.iter().any(|root| (root.to_complex() - expected).norm() < 1e-12), "{j}");
        }
    }
}

#[test]
#[cfg_attr(not(feature = "matrix"), ignore = "needs the feature `matrix`")]
fn a_skew_symmetric_matrix_of_odd_order_needs_no_algebra_for_its_zero() {
    let a = random(41, 6);
    let f = Polynomial::from_matrix(of_entries(41, |i, j| a[i][j] - a[j][i])).unwrap();
    let roots = f.roots().unwrap();
    assert!(roots.is_complete() && roots.stages().len() == 1);
    assert_eq!(roots.iter().filter(|root| root.disc().abs_upper().is_zero()).count(), 1);
}

#[test]
fn a_multiple_eigenvalue_is_not_parted() {
    // The rank is two, and the tiny entry makes the exact coefficients long.
    let a = of_entries(6, |i, j| if i + j == 0 { 2f64.powi(-1000) } else { 1.0 });
    let roots = Polynomial::from_matrix(a).unwrap().roots().unwrap();
    assert!(roots.is_complete());
    assert!(roots.iter().map(|root| root.multiplicity()).eq([1, 4, 1]));
}
