//! The module `ballroots._native`. The Python code around it gives it the shape that users see, and
//! `_native.pyi` has its types.

mod answers;
mod arrays;
mod call;
mod discs;
mod input;
mod matrices;
mod quadrature;
mod regions;
mod splines;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        arrays::{count_rows, float_roots, solve_rows},
        call::Call,
        discs::{Discs, enclose},
        input::{Function, read, read_numbers},
        matrices::{read_matrices, solve_matrices},
        quadrature::Quadrature,
        regions::borders,
        splines::spline_zeros,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and gives its exit status.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        let status = py.detach(|| ballroots::cli::run(arguments.into_iter()));
        // A failed write has been reported by then.
        let _ = std::io::stdout().flush();
        status
    }
}
