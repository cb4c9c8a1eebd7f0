//! Finds and evaluates the roots of polynomials with proof: each answer is a disc that is known
//! to hold a root.
//!
//! ```
//! use ballroots::{Backend, Polynomial, Solver};
//!
//! let f: Polynomial = "x^5 - x - 1".parse()?;
//! for root in &f.roots()? {
//!     println!("{root}");
//! }
//!
//! let roots = Solver::new().digits(100).backend(Backend::Astro).solve(&f)?;
//! assert!(roots.is_complete() && roots.len() == 5);
//! # Ok::<(), ballroots::Error>(())
//! ```
//!
//! A [`Polynomial`] is exact unless its coefficients are uncertain. A [`Solver`] holds the options
//! of a call, and returns [`Roots`]: disjoint discs, each with the number of roots in it. If the
//! solver reaches a limit on precision, time or memory, it returns a partial answer, and a
//! [`Shortfall`] gives the reason.
//!
//! A backend is an implementation of [`ball::BallField`]: hardware floats, big floats, or your own.
//! It rounds the coefficients, evaluates the polynomial and its Taylor coefficients, builds the
//! tables of the sector method, and takes Newton's steps and Kantorovich's test on them. [`arith`]
//! and [`factor::Factorizer::factor_with`] do their arithmetic on it too. The other searches and
//! proofs, such as Aberth's iteration, subdivision and the search of the real line, get values or
//! coefficients from the backend and compute in the library's own floats and big numbers.
//!
//! The library never prints, holds no global state, and runs in the caller's rayon pool, or on
//! [`Threads`] of its own.
//!
//! | feature | adds |
//! |---|---|
//! | `cli` (default) | the command line; a library user can turn it off |
//! | `matrix` (default) | eigenvectors from faer, which a dense [`Matrix`] above order 100 or so needs to be fast |
//! | `mpfr` | MPFR for the upper rungs; needs a C compiler and m4, and is LGPL |
//! | `serde` | the forms below |
//!
//! | with `serde` | form |
//! |---|---|
//! | [`Roots`], [`Root`], [`Values`], [`Count`], [`Radii`], [`factor::Factorization`] | the JSON of the command line; written only, since only a proof makes an answer |
//! | [`ball::Dyadic`], [`ball::Magnitude`], [`ball::Point`], [`ball::Disc`] | exact, with each number as text such as `-3*2^-10` |
//! | [`Number`], [`Polynomial`] | text, and a list of (power, text); only exact ones can be written |
//! | [`Region`] | text; read only |
//! | [`Backend`], [`Method`], [`Refinement`], [`factor::Method`] | the name in snake case |

// The layers, from the lowest. Each uses only those before it; `docs/architecture.md` has the table.

mod runtime;

pub mod ball;
mod exact;
pub mod kernels;

pub mod arith;
mod function;
mod matrix;
mod number;
mod piecewise;
mod poly;
mod region;

mod certify;

mod search;

mod plan;

mod batch;
pub mod factor;
pub mod quadrature;
mod solve;

pub mod formats;
mod parser;

#[cfg(feature = "cli")]
pub mod cli;

pub use certify::{Modulus, PointEstimate, RealAlgebraic, Root};
pub use function::{Analytic, Function};
pub use matrix::Matrix;
pub use num_complex;
pub use number::{Coefficient, Number};
pub use piecewise::{Outline, RingOutline};
pub use plan::{Backend, Backends, Method, Stage, StageKind};
pub use poly::{Basis, BlackBox, DynBlackBox, Polynomial, Recurrence, Spline};
pub use region::{Border, BorderShape, Region, Side};
pub use runtime::error::{Error, Limit};
pub use runtime::monitor::{Cancellation, Progress, floats_are_standard};
pub use runtime::shortfall::Shortfall;
pub use runtime::system::SystemMemory;
pub use runtime::threads::Threads;
pub use search::refine::Refinement;
pub use solve::{
    Approximation, Count, Doubles, Radii, RationalFunction, Roots, RowFault, Rows, Solver,
    SplineZeros, Unfinished, Values,
};
