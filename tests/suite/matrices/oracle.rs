//! Matrices of exact rationals, and their determinants by elimination and interpolation.

use ballroots::{Matrix, Polynomial, Root, Roots, Solver};
use dashu_ratio::RBig;

use crate::support::answers::{number, polynomial};
use crate::support::rationals::{Gaussian, exact_product, rational_bound};

pub type Exact = Vec<Vec<Gaussian>>;

pub fn integer(n: i64) -> Gaussian {
    Gaussian(n.into(), RBig::ZERO)
}

pub fn square(order: usize, mut entry: impl FnMut(usize, usize) -> Gaussian) -> Exact {
    (0..order).map(|i| (0..order).map(|j| entry(i, j)).collect()).collect()
}

pub fn identity(order: usize) -> Exact {
    square(order, |i, j| integer((i == j).into()))
}

pub fn negated(a: &Exact) -> Exact {
    square(a.len(), |i, j| -&a[i][j])
}

pub fn matrix(a: &Exact) -> Matrix {
    Matrix::from_rows(a.iter().map(|row| row.iter().map(number))).unwrap()
}

fn determinant(mut a: Exact) -> Gaussian {
    let (zero, mut product) = (Gaussian::default(), integer(1));
    for k in 0..a.len() {
        let Some(pivot) = (k..a.len()).find(|&i| a[i][k] != zero) else { return zero };
        a.swap(k, pivot);
        product = &if pivot == k { product } else { -&product } * &a[k][k];
        let (upper, lower) = a.split_at_mut(k + 1);
        for row in lower.iter_mut().filter(|row| row[k] != zero) {
            let factor = &row[k] / &upper[k][k];
            row.iter_mut().zip(&upper[k]).skip(k).for_each(|(x, y)| *x = &*x - &(&factor * y));
        }
    }
    product
}

/// The ascending coefficients of det(C₀ + xC₁ + …) without leading zeros, by Newton's interpolation.
pub fn coefficients(matrices: &[Exact]) -> Vec<Gaussian> {
    let order = matrices[0].len();
    let value = |x: usize| {
        let horner = |i: usize, j: usize| {
            matrices.iter().rev().fold(integer(0), |sum, c| &(&sum * &integer(x as i64)) + &c[i][j])
        };
        determinant(square(order, horner))
    };
    let mut differences: Vec<Gaussian> = (0..=order * (matrices.len() - 1)).map(value).collect();
    for gap in 1..differences.len() {
        for k in (gap..differences.len()).rev() {
            differences[k] = &(&differences[k] - &differences[k - 1]) / &integer(gap as i64);
        }
    }
    let mut all = vec![integer(0)];
    for (node, difference) in differences.iter().enumerate().rev() {
        all = exact_product(&all, &[integer(-(node as i64)), integer(1)]);
        all[0] = &all[0] + difference;
    }
    while all.pop_if(|c| *c == Gaussian::default()).is_some() {}
    all
}

pub fn characteristic(a: &Exact) -> Polynomial {
    polynomial(&coefficients(&[negated(a), identity(a.len())]))
}

/// The roots of `f`, in discs far narrower than any that they are compared with.
pub fn reference(f: &Polynomial) -> Roots {
    let roots = Solver::new().digits(150).solve(f).unwrap();
    assert!(roots.is_complete());
    roots
}

/// Each disc holds as many of the `known` roots as it claims, and is right about their kind.
#[track_caller]
pub fn assert_agrees(found: &[Root], known: &Roots) {
    for root in found {
        let is_inside = |other: &&Root| {
            let offset = &Gaussian::of(&root.disc().centre) - &Gaussian::of(&other.disc().centre);
            offset.norm() <= (rational_bound(root.radius()) + rational_bound(other.radius())).sqr()
        };
        let inside: Vec<&Root> = known.iter().filter(is_inside).collect();
        let count: usize = inside.iter().map(|other| other.multiplicity()).sum();
        assert_eq!(count, root.multiplicity(), "{root:?}");
        assert!(root.is_cluster() || inside.len() == 1, "{root:?}");
        let contradicts =
            |other: &&Root| root.is_real().zip(other.is_real()).is_some_and(|(a, b)| a != b);
        assert!(!inside.iter().any(contradicts), "{root:?}");
    }
}

/// Numbers without pattern that are the same in every run.
pub struct Random(pub u64);

impl Random {
    /// An integer from −`most` to `most`.
    pub fn within(&mut self, most: i64) -> i64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 20) as i64 % (2 * most + 1) - most
    }

    pub fn index(&mut self, count: usize) -> usize {
        (self.within(1 << 30) + (1 << 30)) as usize % count
    }

    pub fn entry(&mut self, most: i64, is_complex: bool) -> Gaussian {
        Gaussian(self.within(most).into(), self.within(if is_complex { most } else { 0 }).into())
    }

    /// A double from −1 to 1.
    pub fn double(&mut self) -> f64 {
        self.within(1 << 40) as f64 / (1u64 << 40) as f64
    }
}
