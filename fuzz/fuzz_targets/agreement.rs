//! Two sets of options on one polynomial whose roots are not known, up to the degrees at which
//! sectors and the search of a region alone take over.

#![no_main]

use arbitrary::{Arbitrary, Unstructured};
use ballroots::{Polynomial, Root, Roots, Side};
use ballroots_fuzz::answers::polynomial;
use ballroots_fuzz::inputs::{Complex, Options, Shape, some};
use ballroots_fuzz::rationals::{Gaussian, pow2};
use dashu_ratio::RBig;

#[derive(Arbitrary, Debug)]
struct Case {
    options: [Options; 2],
    shape: Option<Shape>,
    /// The degree is the length of `terms`, or twice this if the options are quick.
    long: Option<u8>,
    /// Fills the coefficients that `terms` leaves open, unless it is zero.
    seed: u8,
    /// How the filled coefficients fall off, as a power of two.
    slope: i8,
    curve: u8,
    #[arbitrary(with = |bytes: &mut Unstructured| some(bytes, 12))]
    terms: Vec<(u16, Complex)>,
}

impl Case {
    fn polynomial(&self) -> Polynomial {
        let long = self.long.filter(|_| self.options.iter().all(|options| options.is_quick()));
        let length = 1 + long.map_or(self.terms.len(), |half| 2 * usize::from(half));
        let mut state = i64::from(self.seed);
        let mut fill = |k: i64| {
            state = state * 48271 % 0x7fff_ffff;
            let height = k * i64::from(self.slope) / 32 - k * k * i64::from(self.curve) / 8192;
            Gaussian(RBig::from(state % 257 - state % 101) * pow2(height), RBig::ZERO)
        };
        let mut coefficients: Vec<Gaussian> = (0..length as i64).map(&mut fill).collect();
        for (power, c) in &self.terms {
            coefficients[usize::from(*power) % length] = c.value();
        }
        if coefficients[length - 1] == Gaussian::default() {
            coefficients[length - 1].0 = RBig::ONE;
        }
        polynomial(&coefficients)
    }
}

/// The discs of `roots` that meet `root` hold at least as many roots as it does.
fn accounts_for(roots: &Roots, root: &Root) -> bool {
    let near = roots.iter().filter(|other| !other.disc().surely_misses(root.disc()));
    near.map(Root::multiplicity).sum::<usize>() >= root.multiplicity()
}

fn check(case: &Case) {
    let (f, region) = (case.polynomial(), case.shape.and_then(Shape::region));
    let all = case.options[0].solver().solve(&f).unwrap();
    let wanted = region.iter().cloned().fold(case.options[1].solver(), ballroots::Solver::region);
    let wanted = wanted.solve(&f).unwrap();
    case.options[0].assert_excused(all.shortfall());
    case.options[1].assert_excused(wanted.shortfall());

    if all.iter().map(Root::multiplicity).sum::<usize>() == f.degree() {
        assert!(wanted.iter().all(|root| accounts_for(&all, root)));
    }
    if wanted.is_complete() {
        let is_wanted = |root: &&Root| {
            region.as_ref().is_none_or(|region| region.side(root.disc()) == Side::Inside)
        };
        assert!(all.iter().filter(is_wanted).all(|root| accounts_for(&wanted, root)));
    }
}

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |case: Case| check(&case));
