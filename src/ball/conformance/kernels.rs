//! Checks each kernel of a backend against the generic one on far longer numbers.

use super::{Fault, Violation};
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, DyadicBall, Jet, Magnitude, Point};
use crate::kernels::{BufferPool, Laurent, UnitRoots, generic};

type Reference = ComplexBall<DyadicBall>;

/// More than a vector of points, so that some lanes are idle; and more terms than sectors.
const POINTS: usize = 11;
const TERMS: usize = 23;
const SECTORS: usize = 16;
const ORDERS: usize = 5;

/// A kernel may be this many bits wider than the generic one on the same backend.
const SLACK_BITS: i64 = 12;

/// The first kernel that fails, on exact operands or on the rims of wide ones.
pub(super) fn every_kernel<B: BallField>(bits: u32) -> Result<(), Violation> {
    let precision = B::FIXED_BITS.unwrap_or(bits);
    for (spread, blur) in [(0, None), (0, Some(20)), (30, None), (900, Some(30))] {
        let case = Case::<B>::new(precision, spread, blur);
        let check = std::panic::AssertUnwindSafe(|| case.check());
        let outcome = std::panic::catch_unwind(check).unwrap_or(Err(("a kernel", Fault::Panic)));
        outcome.map_err(|(operation, fault)| {
            let operands = Box::new((case.coefficients[0].to_disc(), case.points[0].to_disc()));
            Violation { operation, fault, bits, operands }
        })?;
    }
    Ok(())
}

type Outcome = Result<(), (&'static str, Fault)>;

struct Case<B> {
    coefficients: Vec<ComplexBall<B>>,
    points: Vec<ComplexBall<B>>,
    bits: u32,
    reference_bits: u32,
}

impl<B: BallField> Case<B> {
    /// Numbers that fill the precision, within 2^±`spread` of 1, with radii `blur` bits below them.
    fn new(bits: u32, spread: i64, blur: Option<i64>) -> Self {
        let ratio = |a: i64, b: i64| {
            let [a, b] = [a, b].map(|n| DyadicBall::enclose(&n.into(), 64));
            a.div(&b, bits).midpoint()
        };
        let ball = |k: usize| {
            let k = k as i64;
            let centre = Point { re: ratio(k * k % 19 - 9, 7), im: ratio(k * 5 % 13 - 6, 11) };
            let centre = centre.mul_pow2(k * k * 37 % (2 * spread + 1) - spread);
            let radius = blur.map_or(Magnitude::ZERO, |blur| centre.abs_upper().mul_pow2(-blur));
            ComplexBall::from_point(&centre, bits).without_radius().widen(radius)
        };
        Self {
            coefficients: (0..TERMS).map(ball).collect(),
            points: (TERMS..TERMS + POINTS).map(ball).collect(),
            bits,
            reference_bits: 2 * bits + 64,
        }
    }

    fn check(&self) -> Outcome {
        let (Self { coefficients: f, points, .. }, bits, long) =
            (self, self.bits, self.reference_bits);
        let [exact_f, exact_points] = [f, points].map(|balls| self.on_rims(balls));

        for with_slope in [false, true] {
            let flat = |jets: Vec<Jet<ComplexBall<B>>>| -> Vec<_> {
                let parts = jets.into_iter().map(|jet| [jet.value, jet.slope]);
                parts
                    .flat_map(|parts| parts.into_iter().take(1 + usize::from(with_slope)))
                    .collect()
            };
            let got = flat(B::horner(f, points, with_slope, bits));
            let orders = 1 + usize::from(with_slope);
            self.sound(
                "horner",
                &got,
                &generic::taylor(&exact_f, &exact_points, orders, long).concat(),
            )?;
            if !with_slope {
                self.narrow("horner", &got, &flat(generic::horner(f, points, false, bits)))?;
            }
        }

        let exact = generic::taylor(&exact_f, &exact_points, ORDERS, long).concat();
        self.sound("taylor", &B::taylor(f, points, ORDERS, bits).concat(), &exact)?;

        for exponent in [0, 1, 37] {
            let got = B::powers(points, exponent, bits);
            self.sound("powers", &got, &generic::powers(&exact_points, exponent, long))?;
            self.narrow("powers", &got, &generic::powers(points, exponent, bits))?;
        }
        self.check_terms()?;
        [true, false].into_iter().try_for_each(|real| self.check_table(real))
    }

    /// The real parts of the coefficients near 1, as a ring has them, with their radii.
    fn terms(&self) -> Vec<B> {
        let term = |c: &ComplexBall<B>| {
            let (re, _, scale) = c.parts();
            let shift = -c.abs_upper().parts().1;
            re.mul_pow2(scale + shift).widen(c.radius().mul_pow2(shift))
        };
        self.coefficients.iter().map(term).collect()
    }

    fn check_terms(&self) -> Outcome {
        let terms = self.terms();
        let ball = |x: &B| ComplexBall::new(x.clone(), B::zero());
        let exact = self.on_rims(&terms.iter().map(ball).collect::<Vec<_>>());

        let scaled: Vec<_> = terms.iter().cloned().zip(-5..).collect();
        let mut products = Vec::new();
        B::scaled_products(&scaled, &scaled[1..], &scaled[2], self.bits, &mut products);
        let expected = exact.array_windows().zip(-5..).map(|([a, b], scale)| {
            let product = a.mul(b, self.reference_bits).mul(&exact[2], self.reference_bits);
            product.mul_pow2(2 * scale + 1 - 3)
        });
        let products: Vec<_> = products.iter().map(ball).collect();
        self.sound("scaled_products", &products, &expected.collect::<Vec<_>>())?;

        let (size, radius) = B::size_and_radius(&terms);
        let sum_down = |sizes: &mut dyn Iterator<Item = Magnitude>| {
            sizes.fold(Magnitude::ZERO, Magnitude::add_down)
        };
        let is_sound = size >= sum_down(&mut exact.iter().map(Reference::abs_lower))
            && radius >= sum_down(&mut terms.iter().map(B::radius));
        is_sound.then_some(()).ok_or(("size_and_radius", Fault::Unsound))
    }

    fn check_table(&self, real: bool) -> Outcome {
        let re = self.terms();
        let im: Vec<B> = re.iter().rev().filter(|_| !real).cloned().collect();
        let long = |terms: &[B]| -> Vec<_> {
            terms.iter().map(|x| DyadicBall::enclose(&x.midpoint(), self.reference_bits)).collect()
        };
        let (got, error) = table(&re, &im, self.bits);
        let (exact, _) = table(&long(&re), &long(&im), self.reference_bits);
        for (got, exact) in got.iter().zip(&exact) {
            let excess = |(got, exact)| self.distance(got, exact).sub_down(got.radius());
            let total =
                got.iter().zip(exact).map(excess).fold(Magnitude::ZERO, Magnitude::add_down);
            // Each coefficient of a function that is below ε on the unit disc is below ε too.
            if got.len() != ORDERS || total > error.times_up(ORDERS as f64) {
                return Err(("sector_table", Fault::Unsound));
            }
            let width = Magnitude::sum_up(got.iter().map(ComplexBall::radius)).add_up(error);
            if width > Magnitude::pow2(2 * SLACK_BITS - i64::from(self.bits)) {
                return Err(("sector_table", Fault::TooWide));
            }
        }
        Ok(())
    }

    /// A point of each ball, nearly as far from zero along the real axis as it can be.
    fn on_rims(&self, balls: &[ComplexBall<B>]) -> Vec<Reference> {
        let on_rim = |ball: &ComplexBall<B>| {
            let Disc { centre: Point { re, im }, radius } = ball.to_disc();
            let offset = Dyadic::from_magnitude(radius);
            let offset = if re.is_negative() { -&offset } else { offset };
            Reference::from_point(&Point { re: re.add_exact(&offset), im }, self.reference_bits)
        };
        balls.iter().map(on_rim).collect()
    }

    /// At most the distance from the centre of `got` to the number in `exact`.
    fn distance(&self, got: &ComplexBall<B>, exact: &Reference) -> Magnitude {
        let centre = Reference::from_point(&got.centre(), self.reference_bits);
        centre.sub(exact, self.reference_bits).abs_lower()
    }

    fn sound(&self, kernel: &'static str, got: &[ComplexBall<B>], exact: &[Reference]) -> Outcome {
        let holds = |(got, exact)| self.distance(got, exact) <= got.radius();
        let is_sound = got.len() == exact.len() && got.iter().zip(exact).all(holds);
        is_sound.then_some(()).ok_or((kernel, Fault::Unsound))
    }

    fn narrow(
        &self,
        kernel: &'static str,
        got: &[ComplexBall<B>],
        plain: &[ComplexBall<B>],
    ) -> Outcome {
        let is_narrow = |(got, plain): (&ComplexBall<B>, &ComplexBall<B>)| {
            let last_place = plain.abs_upper().mul_pow2(-i64::from(self.bits));
            got.radius() <= plain.radius().add_up(last_place).mul_pow2(SLACK_BITS)
        };
        got.iter().zip(plain).all(is_narrow).then_some(()).ok_or((kernel, Fault::TooWide))
    }
}

/// The rows of the table of these terms, which are below 2, and its error.
fn table<B: BallField>(re: &[B], im: &[B], bits: u32) -> (Vec<Vec<ComplexBall<B>>>, Magnitude) {
    // No power is past ±12, and (1 − 1/10)^-12 < 4.
    let growth = Magnitude::from_f64(4.0);
    let laurent = Laurent {
        re,
        im,
        lowest_power: -10,
        reach: 0.1,
        orders: ORDERS,
        sectors: SECTORS,
        wanted: None,
        unit_roots: &UnitRoots::new(SECTORS, bits),
        stop: &|| false,
        mass: Magnitude::sum_up(re.iter().chain(im).map(B::abs_upper)).mul_up(growth),
        growth,
        buffers: &BufferPool::default(),
    };
    let table = B::sector_table(&laurent, bits);
    ((0..SECTORS).map(|sector| table.coefficients(sector)).collect(), table.error())
}
