//! numpy's `.npy` files: arrays of coefficients or points in, and records of roots out.

mod read;
mod write;

pub(super) use read::{Array, MAGIC, PREFIX_BYTES, dimensions, header_length, points, single_row};
pub(super) use write::{RECORD_BYTES, Spool, pad, record, write_header, write_row};
