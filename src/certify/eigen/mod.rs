//! Proofs about eigenvalues, straight from the matrix. `docs/eigenvalue-proofs.md` derives each.
//!
//! | claim | value |
//! |---|---|
//! | these discs share out the eigenvalues of a block | [`Share`] |
//! | this disc holds an eigenvalue | [`Eigenvalue`] |
//! | in this basis, a pencil is nearly diagonal | [`Basis`] |
//! | the eigenvalues with these indices lie between these bounds | [`Bracket`] |

mod basis;
mod hermitian;
mod long_product;
mod long_residual;
mod residual;
mod spectrum;
mod sturm;
#[cfg(test)]
mod tests;

pub(crate) use basis::Basis;
pub(crate) use hermitian::hermitian_shares;
pub(crate) use long_product::Digits;
pub(crate) use long_residual::{Checked, LongPencil, Pair};
pub(crate) use residual::{Eigenpairs, Residual};
pub(crate) use spectrum::{
    Eigenvalue, Share, entry_shares, roots_of, with_parted, without_added_zeros,
};
pub(crate) use sturm::{Bracket, LongSturm, Sturm, Tight};
