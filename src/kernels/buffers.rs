//! Memory that passes from one table to the next: fresh pages cost as much as a whole transform.

use std::ops::{Deref, DerefMut, Range};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::runtime::monitor::reserve_list;

/// The floats in a cache line.
const LINE: usize = 8;

/// The buffers that are not in use.
#[derive(Clone, Default)]
pub(crate) struct BufferPool(Arc<Mutex<Vec<Vec<f64>>>>);

impl BufferPool {
    /// `length` floats of any value, from the start of a cache line.
    pub(super) fn take(&self, length: usize) -> Floats {
        let needed = length + LINE;
        let mut buffers = self.idle();
        let fitting = (0..buffers.len()).filter(|&index| buffers[index].len() >= needed);
        let found = fitting.min_by_key(|&index| buffers[index].len());
        let found = found.map(|index| buffers.swap_remove(index));
        if found.is_none() {
            buffers.clear();
        }
        drop(buffers);
        let buffer = found.unwrap_or_else(|| {
            reserve_list::<f64>(needed);
            vec![0.0; needed]
        });
        let start = buffer.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
        Floats { buffer, range: start..start + length, home: self.clone() }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Vec<f64>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A buffer that goes back to its [`BufferPool`] when it is dropped.
pub(super) struct Floats {
    buffer: Vec<f64>,
    range: Range<usize>,
    home: BufferPool,
}

impl Deref for Floats {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.buffer[self.range.clone()]
    }
}

impl DerefMut for Floats {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.buffer[self.range.clone()]
    }
}

impl Drop for Floats {
    fn drop(&mut self) {
        self.home.idle().push(std::mem::take(&mut self.buffer));
    }
}
