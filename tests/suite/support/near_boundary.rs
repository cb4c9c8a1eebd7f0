//! Polynomials with known roots on, beside and symmetric about the boundary of a region, and the
//! check of every claim about them. A case is made from bytes, so tests and the fuzzer share it.

use std::cmp::Ordering;

use ballroots::factor::{FactorError, Factorizer};
use ballroots::formats::OutputFormat;
use ballroots::{Backend, Method, Polynomial, Region, Solver};
use dashu_ratio::RBig;

use crate::support::answers::{assert_sound, claims, is_true_of, polynomial, pow10, printed};
use crate::support::rationals::{Gaussian, with_roots};

fn ratio(top: i32, bottom: i32) -> RBig {
    RBig::from(top) / RBig::from(bottom)
}

/// A line or a circle of a region.
#[derive(Clone, Debug)]
enum Edge {
    Vertical(RBig),
    Horizontal(RBig),
    Circle(Gaussian, RBig),
}

impl Edge {
    /// The point at `t` along the edge, moved across it by `level`.
    fn point(&self, t: &RBig, level: &RBig) -> Gaussian {
        match self {
            Self::Vertical(x) => Gaussian(x + level, t.clone()),
            Self::Horizontal(y) => Gaussian(t.clone(), y + level),
            Self::Circle(centre, radius) => {
                let scale = radius * (RBig::ONE + level) / (RBig::ONE + t.sqr());
                centre + &Gaussian(&scale * (RBig::ONE - t.sqr()), scale * t * RBig::from(2))
            }
        }
    }

    /// The level of the mirror image.
    fn mirrored(&self, level: &RBig) -> RBig {
        match self {
            Self::Circle(..) => RBig::ONE / (RBig::ONE + level) - RBig::ONE,
            _ => -level,
        }
    }

    fn sign(&self, z: &Gaussian) -> Ordering {
        match self {
            Self::Vertical(x) => z.0.cmp(x),
            Self::Horizontal(y) => z.1.cmp(y),
            Self::Circle(centre, radius) => (z - centre).norm().cmp(&radius.sqr()),
        }
    }
}

/// The text of a region, and its edges, each with the sign inside.
fn shape(choice: u8) -> (&'static str, Vec<(Edge, Ordering)>) {
    use Edge::{Circle, Horizontal, Vertical};
    use Ordering::{Equal, Greater, Less};
    let around_zero = |radius| Circle(Gaussian::default(), radius);
    let real_axis = || Horizontal(RBig::ZERO);
    match choice % 10 {
        0 => ("unit", vec![(around_zero(RBig::ONE), Less)]),
        1 => {
            let circle = Circle(Gaussian(ratio(1, 3), ratio(-1, 7)), ratio(5, 4));
            ("disc:1/3,-1/7,1.25", vec![(circle, Less)])
        }
        2 => {
            ("ring:0.5,2", vec![(around_zero(ratio(1, 2)), Greater), (around_zero(2.into()), Less)])
        }
        3 => ("left", vec![(Vertical(RBig::ZERO), Less)]),
        4 => ("right", vec![(Vertical(RBig::ZERO), Greater)]),
        5 => ("upper", vec![(real_axis(), Greater)]),
        6 => ("lower", vec![(real_axis(), Less)]),
        7 => {
            let sides = [(Vertical(ratio(-1, 3)), Greater), (Vertical(RBig::ONE), Less)];
            let levels = [(Horizontal(ratio(-2, 3)), Greater), (Horizontal(RBig::ONE), Less)];
            ("box:-1/3,1,-2/3,1", [sides, levels].concat())
        }
        8 => {
            let ends = [(Vertical(ratio(-2, 3)), Greater), (Vertical(RBig::ONE), Less)];
            ("interval:-2/3,1", [&ends[..], &[(real_axis(), Equal)]].concat())
        }
        _ => ("interval:-inf,inf", vec![(real_axis(), Equal)]),
    }
}

#[derive(Debug)]
pub struct Case {
    region: &'static str,
    edges: Vec<(Edge, Ordering)>,
    known: Vec<Gaussian>,
    is_written_as_product: bool,
    backend: Backend,
    method: Method,
    max_bits: Option<u32>,
    clusters: bool,
}

impl Case {
    pub const BYTES: usize = 20;

    pub fn new(bytes: [u8; Self::BYTES]) -> Self {
        let [region, edge, place, flags, backend, method, cap, count, roots @ ..] = bytes;
        let (region, edges) = shape(region);
        // These places include the corners of the box, and the ends of the interval. At the round
        // one, discs tend to have the same centre.
        let t = if place % 2 == 0 { RBig::ZERO } else { ratio(i32::from(place % 7) - 3, 3) };
        let edge = &edges[usize::from(edge) % edges.len()].0;
        let mut known = Vec::new();
        for &[kind, digits, copies] in roots.as_chunks().0.iter().take(1 + usize::from(count % 4)) {
            let gap = pow10(-15 - i64::from(digits % 46));
            let along = &t + &gap * RBig::from(i32::from(kind / 6 % 4 == 0));
            let levels = match kind % 6 {
                0 => vec![RBig::ZERO],
                1 => vec![gap],
                2 => vec![-gap],
                3 => vec![edge.mirrored(&gap), gap],
                _ => vec![-&gap, RBig::ZERO, gap],
            };
            for level in &levels {
                let copies = 1 + usize::from(copies % 4 == 0);
                known.extend(std::iter::repeat_n(edge.point(&along, level), copies));
            }
        }
        known.extend((flags & 1 == 1).then(|| Gaussian(ratio(-7, 5), ratio(1, 2))));
        let unreal = known.iter().filter(|z| flags & 2 == 2 && !z.1.is_zero());
        known.extend(unreal.map(|z| Gaussian(z.0.clone(), -&z.1)).collect::<Vec<_>>());

        let backends = [
            Backend::F64,
            Backend::Dd,
            Backend::Limbs,
            Backend::Astro,
            Backend::Inari,
            Backend::Mpfr,
        ];
        let methods = [Method::Sectors, Method::Aberth, Method::Subdivision];
        Self {
            region,
            edges,
            known,
            is_written_as_product: flags & 0b1_0100 != 0,
            backend: backends.get(usize::from(backend % 8)).copied().unwrap_or_default(),
            method: methods.get(usize::from(method % 6)).copied().unwrap_or_default(),
            max_bits: (cap % 3 == 0).then_some(53 + 2 * u32::from(cap)),
            clusters: flags & 8 == 8,
        }
    }

    pub fn with_default_options(self) -> Self {
        Self { backend: Backend::Auto, method: Method::Auto, max_bits: None, ..self }
    }

    /// `Less` is inside, and `Equal` on the boundary.
    fn side(&self, z: &Gaussian) -> Ordering {
        let of_edge = |(edge, inside): &(Edge, Ordering)| match edge.sign(z) {
            sign if sign == *inside => Ordering::Less,
            Ordering::Equal => Ordering::Equal,
            _ => Ordering::Greater,
        };
        self.edges.iter().map(of_edge).max().unwrap()
    }

    fn roots_on(&self, side: Ordering) -> Vec<Gaussian> {
        self.known.iter().filter(|z| self.side(z) == side).cloned().collect()
    }

    fn polynomial(&self) -> Polynomial {
        if !self.is_written_as_product {
            return polynomial(&with_roots(&self.known));
        }
        // A conjugate pair is written as one real factor.
        let mut factors = String::new();
        let mut rest = self.known.clone();
        while let Some(z) = rest.pop() {
            let conjugate = Gaussian(z.0.clone(), -&z.1);
            factors += &match rest.iter().position(|other| *other == conjugate && z != conjugate) {
                Some(index) => format!("((x - ({}))^2 + {})", rest.remove(index).0, z.1.sqr()),
                None => format!("(x - ({}) - ({})*i)", z.0, z.1),
            };
        }
        factors.parse().unwrap()
    }

    /// Every claim is true, and with no limit on the precision nothing is left undecided.
    pub fn check(&self) {
        let (f, region) = (self.polynomial(), self.region.parse::<Region>().unwrap());
        let solver = Solver::new().backend(self.backend).method(self.method);
        let solver = self.max_bits.into_iter().fold(solver, Solver::max_bits);
        let is_unlimited = self.max_bits.is_none()
            && ![Backend::F64, Backend::Dd, Backend::Inari].contains(&self.backend);
        let sides = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|s| self.roots_on(s));

        // A build may lack the backend.
        let Ok(count) = solver.count(&f, &region) else { return };
        for (proven, known) in [count.inside, count.boundary, count.outside].iter().zip(&sides) {
            assert!(*proven <= known.len(), "{count:?}");
        }
        assert!(count.is_complete() || !is_unlimited, "{count:?}");

        let solver = solver.region(region);
        let roots = solver.clone().clusters(self.clusters).solve(&f).unwrap();
        let claims = claims(&roots);
        assert_sound(&claims, &self.known);
        assert!(roots.is_complete() || !is_unlimited, "{:?}", roots.shortfall());
        for z in self.known.iter().filter(|_| roots.is_complete()) {
            assert_eq!(claims.iter().any(|claim| claim.holds(z)), self.side(z).is_le(), "{z:?}");
        }
        for (line, claim) in printed(&roots, OutputFormat::Text).lines().zip(&claims) {
            assert!(self.known.iter().all(|z| !claim.holds(z) || is_true_of(line, z)), "{line}");
        }

        match Factorizer::new(solver).factor(&f) {
            Err(FactorError::RootOnBoundary(_)) => assert!(!sides[1].is_empty()),
            answer => {
                let answer = answer.unwrap();
                assert!(answer.is_complete() || !is_unlimited, "{:?}", answer.shortfall());
                assert!(answer.factors().is_empty() || sides[1].is_empty());
                for (factor, roots) in answer.factors().iter().zip([&sides[0], &sides[2]]) {
                    let (exact, discs) = (with_roots(roots), factor.coefficients());
                    assert_eq!(exact.len(), discs.len());
                    assert!(exact.iter().zip(discs).all(|(c, disc)| c.is_in(disc)));
                }
            }
        }
    }
}
