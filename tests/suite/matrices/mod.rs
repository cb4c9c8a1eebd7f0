//! Eigenvalues of matrices, pencils and matrix polynomials.

mod against_polynomials;
mod behaviour;
mod oracle;
mod reading;
