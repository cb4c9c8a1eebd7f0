//! The fact that a polynomial is real, as a value.

use super::{Ledger, Root, components};
use crate::ball::Disc;
use crate::poly::Polynomial;
use crate::poly::evaluator::Evaluator;

/// Proof that every coefficient is real, so that the conjugate of a root is a root too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Real(());

impl Real {
    pub(crate) fn of(f: &dyn Evaluator) -> Option<Self> {
        f.is_real().then_some(Self(()))
    }

    pub(crate) fn of_polynomial(f: &Polynomial) -> Option<Self> {
        f.is_real().then_some(Self(()))
    }
}

/// For a `ledger` that has all roots. A disc beside the axis may have too little clearance of its own to be
/// proven real, but no root lies outside the discs. So any disc around it that meets no other is clear.
pub(super) fn with_real_roots_proven(ledger: Ledger, real: Real) -> Ledger {
    let is_open = |root: &Root| root.is_real().is_none() && !root.is_cluster();
    if !ledger.roots().iter().any(is_open) {
        return ledger;
    }
    let room = |root: &Root| match is_open(root) {
        true => {
            let radius = root.radius().add_up(root.centre().im.abs_upper()).mul_pow2(1);
            Disc { centre: root.centre().clone(), radius }
        }
        false => root.margin_disc(),
    };
    let rooms: Vec<Disc> = ledger.roots().iter().map(room).collect();
    let mut roots = ledger.into_roots();
    for group in components(&rooms) {
        if let [alone] = group[..] {
            roots[alone] = roots[alone].clone().clear_to(rooms[alone].radius).aligned(Some(real));
        }
    }
    Ledger::with_conjugates(roots, Some(real))
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::ball::{Magnitude, Point};

    #[test]
    fn a_disc_beside_the_axis_is_real_only_if_no_other_is_near_its_mirror_image() {
        let root = |re: f64, im: f64| {
            let centre = Point::from_complex(Complex64::new(re, im)).unwrap();
            Root::new(Disc { centre, radius: Magnitude::ONE }, Magnitude::from_f64(1.3), 1).unwrap()
        };
        let real = Real::of_polynomial(&"x".parse().unwrap()).unwrap();
        let ledger = Ledger::new(vec![root(0.0, 0.5), root(10.0, 1.0), root(12.0, -1.0)]);
        let proven = with_real_roots_proven(ledger, real);
        let realness: Vec<_> = proven.roots().iter().map(Root::is_real).collect();
        assert_eq!(realness, [Some(true), None, None]);
    }
}
