//! Writes roots as records of `root` (complex128) and `radius` (float64).

use std::io::{self, Write};

use num_complex::Complex64;

use super::header::write_header;
use crate::certify::Root;
use crate::solve::{Roots, each_as_doubles};

pub(crate) const RECORD_BYTES: usize = 24;

impl Roots {
    /// Writes an `.npy` file with one record of `root` (complex128) and `radius` (float64) for each
    /// unit of the degree: each root as often as it counts, as [`Root::to_doubles`] gives it, and then NaN.
    ///
    /// Returns whether all roots are within the range of doubles.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_npy(&self, out: &mut dyn Write) -> io::Result<bool> {
        write_header(&[self.degree()], out)?;
        write_row(self, self.degree(), out)
    }
}

#[inline]
pub(crate) fn record(centre: Complex64, radius: f64) -> [u8; RECORD_BYTES] {
    let mut record = [0; _];
    record.copy_from_slice([centre.re, centre.im, radius].map(f64::to_le_bytes).as_flattened());
    record
}

/// Writes `count` records of NaN.
pub(crate) fn pad(count: usize, out: &mut dyn Write) -> io::Result<()> {
    let padding = record(Complex64::new(f64::NAN, f64::NAN), f64::NAN);
    (0..count).try_for_each(|_| out.write_all(&padding))
}

/// Writes `width` records, and says whether all `roots` are within the range of doubles.
pub(crate) fn write_row(roots: &[Root], width: usize, out: &mut dyn Write) -> io::Result<bool> {
    let (mut outcome, mut free) = (Ok(()), width);
    let is_in_range = each_as_doubles(roots, &mut |centre, radius| {
        if outcome.is_ok() && free > 0 {
            (outcome, free) = (out.write_all(&record(centre, radius)), free - 1);
        }
    });
    outcome.and_then(|()| pad(free, out)).map(|()| is_in_range)
}

/// Holds rows of records, each after its length, until the shape of their array is known.
pub(crate) struct Spool {
    bytes: Vec<u8>,
    capacity: u64,
}

impl Spool {
    /// One that stays within `memory` bytes, though it doubles as it grows.
    pub(crate) fn new(memory: Option<u64>) -> Self {
        Self { bytes: Vec::new(), capacity: memory.map_or(u64::MAX, |bytes| bytes / 2) }
    }

    /// Writes what must stand before a row of `width` records on its way to a spool.
    pub(crate) fn start_row(width: usize, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&(width as u32).to_le_bytes())
    }

    fn rows(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.bytes[..];
        std::iter::from_fn(move || {
            let width = u32::from_le_bytes(*rest.split_off(..4)?.first_chunk()?);
            rest.split_off(..width as usize * RECORD_BYTES)
        })
    }

    /// Writes the whole file, with each row padded to the longest.
    pub(crate) fn write_array(&self, out: &mut dyn Write) -> io::Result<()> {
        let width = self.rows().map(|row| row.len() / RECORD_BYTES).max().unwrap_or(0);
        write_header(&[self.rows().count(), width], out)?;
        self.rows().try_for_each(|row| {
            out.write_all(row).and_then(|()| pad(width - row.len() / RECORD_BYTES, out))
        })
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.bytes.len() + bytes.len()) as u64 > self.capacity
            || self.bytes.try_reserve(bytes.len()).is_err()
        {
            let message =
                "the array does not fit in memory: write json or csv, or read from an .npy file";
            return Err(io::Error::new(io::ErrorKind::OutOfMemory, message));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
