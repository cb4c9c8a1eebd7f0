//! Functions of one variable that need not be polynomials, and the ways to enclose their values.
//!
//! | file | encloses |
//! |---|---|
//! | `series.rs`, `model.rs`, `lanes.rs` | the Taylor series on a disc, and what it leaves out |
//! | `range.rs` | the values on a wide set, across cuts and at branch points |
//! | `germ.rs` | the leading terms near a point or far out |
//! | `exact.rs` | the exact value at a point such as 0, 1/3 or π |

mod exact;
mod factors;
mod germ;
mod lanes;
mod model;
mod point;
mod program;
mod range;
mod series;
mod terms;
mod unrolled;

use std::fmt;
use std::sync::Arc;

pub(crate) use exact::{Exact, PointValue};
pub(crate) use factors::{Factor, Role};
pub(crate) use germ::Zone;
pub(crate) use lanes::InLanes;
pub(crate) use model::{Model, ORDER, Rung, SeriesOn, series_on};
pub(crate) use program::{Builder, Elementary, Node, Op, Program};
pub(crate) use range::Range;
pub(crate) use series::Sheet;

use crate::ball::Disc;
use crate::number::Exactness;
use crate::poly::Polynomial;
use crate::runtime::error::Error;

/// A function of one complex variable, whose zeros [`Solver::zeros`](crate::Solver::zeros) finds.
///
/// It is read from text, in which the variable may stand inside `exp`, `log`, `sqrt`, powers, and the
/// trigonometric and hyperbolic functions and their inverses. Branches are the principal ones. Cloning
/// is cheap.
///
/// ```
/// use ballroots::{Function, Solver};
///
/// let f: Function = "s + 1 + 2exp(-s)".parse()?;
/// let zeros = Solver::new().zeros(&f, &"box:-6,1,-100,100".parse()?)?;
/// assert!(zeros.is_complete() && zeros.len() == 32);
/// assert_eq!(Solver::new().count_zeros(&f, &"right".parse()?)?.inside, 0);
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Function(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    whole: Program,
    factors: Vec<Factor>,
    text: String,
}

/// A function of the caller's, given by its Taylor series. The proofs rest on its enclosures.
///
/// ```
/// use ballroots::ball::{ComplexBall, Disc, LimbBall};
/// use ballroots::{Analytic, Function, Solver};
///
/// /// e^z - 2
/// struct Doubling;
///
/// impl Analytic for Doubling {
///     fn taylor(&self, z: &Disc, terms: usize, bits: u32) -> Option<Vec<Disc>> {
///         let number = ComplexBall::<LimbBall>::from_f64;
///         let mut term = ComplexBall::from_disc(z, bits).exp(bits);
///         let mut series = vec![term.sub(&number(2.0), bits).to_disc()];
///         for order in 1..terms {
///             term = term.div(&number(order as f64), bits);
///             series.push(term.to_disc());
///         }
///         Some(series)
///     }
/// }
///
/// let zeros = Solver::new().zeros(&Function::new(Doubling), &"disc:0,0,10".parse()?)?;
/// assert!(zeros.is_complete() && zeros.len() == 3);
/// # Ok::<(), ballroots::Error>(())
/// ```
pub trait Analytic: Send + Sync + 'static {
    /// For each k below `terms`, a disc that holds f⁽ᵏ⁾(w)/k! for every w in `z`, computed with about
    /// `bits` bits. It must be `None` unless f is analytic on all of `z`, which may be wide.
    fn taylor(&self, z: &Disc, terms: usize, bits: u32) -> Option<Vec<Disc>>;

    /// Whether f is real at every real point where it is analytic. Only then are zeros proven real.
    fn is_real(&self) -> bool {
        false
    }
}

impl fmt::Debug for dyn Analytic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Analytic")
    }
}

impl Function {
    /// The function that `f` describes.
    pub fn new(f: impl Analytic) -> Self {
        let whole = Program::own(Arc::new(f));
        let factors = vec![Factor { program: whole.clone(), role: Role::Power(1) }];
        Self(Arc::new(Parts { whole, factors, text: "a function of the caller's".into() }))
    }

    /// The function that `result` stands for, which is shown as `text`.
    pub(crate) fn built(mut builder: Builder, result: Node, text: String) -> Result<Self, Error> {
        let factors = factors::of(&mut builder, result)?;
        Ok(Self(Arc::new(Parts { whole: builder.program(result), factors, text })))
    }

    /// xᵏ·f and that k, if f is sparse or an expression.
    pub(crate) fn of_polynomial(f: &Polynomial) -> Option<(Self, usize)> {
        let mut builder = Builder::default();
        let variable = builder.variable().ok()?;
        let (result, zeros) = match (f.sparse_terms(), f.expression()) {
            (Some(terms), _) => (builder.polynomial(terms, variable), 0),
            (_, Some((tree, zeros))) => (builder.unrolled(tree, variable), zeros),
            _ => return None,
        };
        Some((Self::built(builder, result.ok()?, String::new()).ok()?, zeros))
    }

    /// Whether some constant is a ball, so that this stands for many functions.
    pub fn has_tolerances(&self) -> bool {
        self.whole().exactness() == Exactness::Uncertain
    }

    pub(crate) fn whole(&self) -> &Program {
        &self.0.whole
    }

    /// Where they are all defined, the function is their product, times a constant that is not zero.
    pub(crate) fn factors(&self) -> &[Factor] {
        &self.0.factors
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.text)
    }
}
