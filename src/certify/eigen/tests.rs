//! The proofs against exact arithmetic, on guesses so poor that their bounds are nearly reached.

use num_complex::Complex64;
use rand_mt::Mt64;

use super::*;
use crate::Polynomial;
use crate::ball::float::pow2;
use crate::ball::oracle::{Exact, full_float};
use crate::ball::{Disc, Magnitude, Point};
use crate::matrix::{Block, FloatBalls, Floats, Matrix, RoundedPencil};

fn with_blocks<T>(rows: Vec<Vec<i64>>, task: impl FnOnce(&[&Block]) -> T) -> T {
    let f = Polynomial::from_matrix(Matrix::from_rows(rows).unwrap()).unwrap();
    task(&Vec::from_iter(f.determinant().unwrap().blocks()))
}

/// Entries of about 1/(8n), with low parts and a `radius` unless that is zero.
fn random_balls(rng: &mut Mt64, n: usize, is_complex: bool, radius: f64) -> FloatBalls {
    let entries: Vec<_> =
        (0..n * n).map(|_| full_float(rng, is_complex) / (8 * n) as f64).collect();
    let scaled = |by: f64| Floats::from_fn((n, n), is_complex, |i, j| entries[i * n + j] * by);
    let radii = Floats::from_fn((n, n), false, |_, _| radius.into());
    FloatBalls { high: scaled(1.0), rest: (radius > 0.0).then(|| (scaled(pow2(-55)), radii)) }
}

/// Row `i` of the matrix at the right end of all `balls`, times `x`.
fn corner_times(balls: &FloatBalls, i: usize, x: &[Complex64]) -> Exact {
    let parts = balls.rest.iter().flat_map(|(low, radii)| [low, radii]).chain([&balls.high]);
    let row = |part: &Floats| -> Exact {
        x.iter().enumerate().map(|(k, &x)| Exact::of(part.get(i, k)) * Exact::of(x)).sum()
    };
    parts.map(row).sum()
}

#[test]
fn residuals_hold_the_exact_ones() {
    let mut rng = Mt64::new(1);
    let mut pencil = with_blocks(vec![vec![1]], |blocks| blocks[0].rounded().unwrap());
    for _ in 0..400 {
        let n = 1 + rng.next_u32() as usize % 9;
        let [is_complex, has_b, cancels, short_a, short_x] =
            [(); 5].map(|()| rng.next_u32().is_multiple_of(2));
        let [a_radius, b_radius] = [(); 2].map(|()| [0.0, 0.0, 1e-9][rng.next_u32() as usize % 3]);
        let short = |z: Complex64| {
            Complex64::new((z.re * 4096.0).round(), (z.im * 4096.0).round()) / 4096.0
        };
        let x = (0..n).map(|_| full_float(&mut rng, is_complex));
        let x: Vec<_> = x.map(|z| if short_x { short(z) } else { z }).collect();
        let value = full_float(&mut rng, is_complex) / 8.0;
        pencil.a = random_balls(&mut rng, n, is_complex, a_radius);
        pencil.b = has_b.then(|| random_balls(&mut rng, n, is_complex, b_radius));
        for i in (0..n).filter(|_| cancels) {
            let times_x = |m: &Floats| (0..n).map(|k| m.get(i, k) * x[k]).sum::<Complex64>();
            let image = pencil.b.as_ref().map_or(x[i], |b| times_x(&b.high));
            let lacking = (value * image - times_x(&pencil.a.high)) / x[i];
            pencil.a.high.set(i, i, pencil.a.high.get(i, i) + lacking);
        }
        pencil.a.high.update(|_, _, z| if short_a { short(z) } else { z });
        let vectors = Floats::from_fn((n, n), is_complex, |i, _| x[i]);
        let residual =
            Residual::new(&pencil, &Eigenpairs { values: vec![value; n], vectors }).unwrap();
        for i in 0..n {
            let image = pencil.b.as_ref().map_or(Exact::of(x[i]), |b| corner_times(b, i, &x));
            if let Some((centre, errors)) = &residual.image {
                assert!(image.is_within(errors[i], Exact::of(centre.get(i, 0))));
            }
            let exact = corner_times(&pencil.a, i, &x) - image * Exact::of(value);
            assert!(
                exact.is_within(residual.radii.row(i)[0], Exact::of(residual.centre.get(i, 0)))
            );
        }
    }
}

/// A symmetric matrix that is not far from diagonal, and its eigenvalues: a diagonal one between two
/// multiples of a reflection.
fn reflected(rng: &mut Mt64) -> (Vec<Vec<i64>>, Vec<i64>) {
    let n = 2 + rng.next_u32() as usize % 3;
    let mut v: Vec<_> = (0..n).map(|_| 1 + i64::from(rng.next_u32() % 3)).collect();
    v[rng.next_u32() as usize % n] += i64::from(rng.next_u32() % 40);
    let mut diagonal: Vec<_> = (0..n).map(|_| i64::from(rng.next_u32() % 100)).collect();
    diagonal.sort_unstable();
    let square: i64 = v.iter().map(|x| x * x).sum();
    let h = |i: usize, j: usize| square * i64::from(i == j) - 2 * v[i] * v[j];
    let entry = |i, j| (0..n).map(|k| h(i, k) * diagonal[k] * h(k, j)).sum();
    let rows = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    (rows, diagonal.iter().map(|d| d * square * square).collect())
}

fn diagonal_guess(pencil: &RoundedPencil) -> (Eigenpairs, Residual) {
    let values = (0..pencil.order()).map(|i| pencil.a.high.get(i, i)).collect();
    let pairs = Eigenpairs { values, vectors: Floats::identity(pencil.order()) };
    let residual = Residual::new(pencil, &pairs).unwrap();
    (pairs, residual)
}

fn assert_shared_out(shares: &[Share], eigenvalues: &[i64]) {
    let holds = |share: &Share, x: i64| Exact::of(x as f64).is_in(share.disc());
    assert!(eigenvalues.iter().all(|&x| shares.iter().any(|share| holds(share, x))));
    for share in shares {
        assert!(eigenvalues.iter().filter(|&&x| holds(share, x)).count() >= share.count());
    }
}

#[test]
fn unit_vectors_for_eigenvectors_still_give_true_discs() {
    let (mut rng, mut hermitian_proofs) = (Mt64::new(2), 0);
    for _ in 0..3000 {
        let (rows, eigenvalues) = reflected(&mut rng);
        with_blocks(rows, |blocks| {
            let [block] = blocks else { return };
            let (n, pencil) = (block.order(), block.rounded().unwrap());
            let (pairs, residual) = diagonal_guess(&pencil);
            if let Some(shares) = hermitian_shares(block, &pairs, &residual, pencil.shift) {
                assert_shared_out(&shares, &eigenvalues);
                hermitian_proofs += 1;
            }
            let basis = Basis::new(&pairs, residual, Floats::identity(n), pencil.shift).unwrap();
            assert_shared_out(basis.shares(), &eigenvalues);
        });
    }
    assert!(hermitian_proofs > 500);
}

fn point(x: f64) -> Point {
    Point::from_complex(x.into()).unwrap()
}

#[test]
fn poor_long_pairs_still_give_true_discs() {
    let (mut rng, mut proofs) = (Mt64::new(3), 0);
    for _ in 0..1500 {
        let (rows, eigenvalues) = reflected(&mut rng);
        let mut one_of = |choices: &[f64]| choices[rng.next_u32() as usize % choices.len()];
        let (bits, length) = (one_of(&[6.0, 100.0]) as u32, one_of(&[0.5625, 0.75, 1.0, 1.25]));
        let offset = one_of(&[0.0, 0.0, 0.25, -0.5]);
        with_blocks(rows, |blocks| {
            let [block] = blocks else { return };
            let (n, pencil) = (block.order(), block.rounded().unwrap());
            let (first, residual) = diagonal_guess(&pencil);
            let basis = Basis::new(&first, residual, Floats::identity(n), pencil.shift).unwrap();
            let pair = |column: usize| Pair {
                column,
                value: point(first.values[column].re + offset),
                vector: (0..n).map(|i| point(if i == column { length } else { 0.0 })).collect(),
            };
            let pairs: Vec<_> = (0..n).map(pair).collect();
            let long = LongPencil::new(&pencil, &basis, bits).unwrap();
            for checked in [long.check(&basis, &first, &pairs), long.check_hermitian(block, &pairs)]
            {
                for found in checked.eigenvalues.into_iter().flatten() {
                    assert!(eigenvalues.iter().any(|&x| Exact::of(x as f64).is_in(found.disc())));
                    proofs += 1;
                }
            }
        });
    }
    assert!(proofs > 5000);
}

#[test]
fn long_discs_hold_for_the_ends_of_the_balls() {
    for (a, b, ends) in [("3+/-0.125", "2", [1.4375, 1.5625]), ("3", "2+/-0.125", [1.4118, 1.6])] {
        let [a, b] = [a, b].map(|entry| Matrix::from_rows([[entry]]).unwrap());
        let f = Polynomial::from_pencil(a, b).unwrap();
        let pencil = f.determinant().unwrap().blocks().next().unwrap().rounded().unwrap();
        let value = 1.5 * pow2(-pencil.shift);
        let first = Eigenpairs { values: vec![value.into()], vectors: Floats::identity(1) };
        let residual = Residual::new(&pencil, &first).unwrap();
        let inverse = residual.image(&first).approximate_inverse();
        let basis = Basis::new(&first, residual, inverse, pencil.shift).unwrap();
        let pairs = [Pair { column: 0, value: point(value), vector: vec![point(1.0)] }];
        let checked = LongPencil::new(&pencil, &basis, 100).unwrap().check(&basis, &first, &pairs);
        for disc in [basis.shares()[0].disc(), checked.eigenvalues[0].as_ref().unwrap().disc()] {
            assert!(ends.iter().all(|&end| Exact::of(end).is_in(disc)));
        }
    }
}

fn disc(centre: f64, radius: f64) -> Disc {
    Disc { centre: point(centre), radius: Magnitude::from_f64(radius) }
}

#[test]
fn an_eigenvalue_that_is_found_twice_is_not_counted_twice() {
    with_blocks(vec![vec![5, 2], vec![2, 5]], |blocks| {
        let parted = |centres: [f64; 2]| {
            with_parted(
                blocks[0],
                Vec::new(),
                centres.map(|x| Eigenvalue::new(disc(x, 0.5))).to_vec(),
            )
        };
        assert!(parted([3.0, 7.0]).is_some());
        assert!(parted([2.75, 3.25]).is_none());
    });
}

#[test]
fn a_share_covers_the_rounding_of_its_centre() {
    let share = Share::simple(0, [1.0.into(), pow2(-200).into()], 0.0, 0);
    assert!((Exact::of(1.0) + Exact::of(pow2(-200))).is_in(share.disc()));
}

#[test]
fn a_clearance_stops_short_of_the_next_disc() {
    let shares = [disc(1.0, 0.001), disc(2.0, 0.25)].map(|disc| Share::new(disc, 1, None));
    let roots = roots_of(shares.to_vec(), 2, false);
    assert!(roots[0].clearance() <= Magnitude::from_f64(0.75));
}

#[test]
fn the_error_of_sturms_counts_covers_the_radii_on_the_diagonal() {
    let rows = [["5+/-0.125", "2"], ["2", "5+/-0.125"]];
    let f = Polynomial::from_matrix(Matrix::from_rows(rows).unwrap()).unwrap();
    let sturm = Sturm::new(f.determinant().unwrap().blocks().next().unwrap()).unwrap();
    assert!(sturm.error() * pow2(sturm.shift()) >= 0.125);
}
