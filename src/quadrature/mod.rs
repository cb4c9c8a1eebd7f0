//! Gauss rules of quadrature, with every node and every weight in a proven disc.
//!
//! A [`Gauss`] says which rule is wanted, [`Solver::gauss`](crate::Solver::gauss) computes it, and
//! the answer is a [`Rule`].
//!
//! ```
//! use ballroots::Solver;
//! use ballroots::quadrature::{Ends, Gauss, Weight};
//!
//! let lobatto = Gauss::new(Weight::legendre(), 5)?.on([0, 1])?.fixing(Ends::Both)?;
//! let rule = Solver::new().digits(30).gauss(&lobatto)?;
//! let [nodes, weights] = rule.to_doubles();
//! assert_eq!((nodes[0], nodes[2], weights[0]), (0.0, 0.5, 0.05));
//! # Ok::<(), ballroots::Error>(())
//! ```

mod answer;
mod climb;
mod ends;
mod moments;
mod request;

pub use answer::Rule;
pub use request::{Ends, Gauss, Weight};
