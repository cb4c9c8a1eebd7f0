//! numpy's `.npy` files: arrays of coefficients or points in, and records of roots out.

mod header;
mod read;
mod write;

pub(super) use header::{MAGIC, PREFIX_BYTES, header_length, write_header};
pub(super) use read::{Array, dimensions, matrix, points, single_row};
pub(super) use write::{RECORD_BYTES, Spool, pad, record, write_row};
