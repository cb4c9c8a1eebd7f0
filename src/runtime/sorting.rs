//! Stable sorts that share one copy of the machine code. The standard library's sort is compiled
//! again for each call site, which is worth the build time only in an inner loop.

use std::cmp::Ordering;

pub(crate) trait Sorting<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    /// Computes each key once. This is the fastest of these sorts.
    fn order_by_integer(&mut self, key: impl Fn(&T) -> u64);
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let sources = sorted_indices(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(sources, &mut |a, b| self.swap(a, b));
    }

    fn order_by_integer(&mut self, key: impl Fn(&T) -> u64) {
        let sources = by_integers(self.len(), &|index| key(&self[index]));
        permute(sources, &mut |a, b| self.swap(a, b));
    }
}

#[inline(never)]
fn by_integers(count: usize, key: &dyn Fn(usize) -> u64) -> Vec<usize> {
    let mut keys: Vec<u128> =
        (0..count).map(|index| u128::from(key(index)) << 64 | index as u128).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as usize).collect()
}

/// The indices below `count`, sorted by `compare`. Equal items keep their order.
#[inline(never)]
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// Moves the item at `sources[k]` to position k, by following the cycles of the permutation.
#[inline(never)]
pub(crate) fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_sort() {
        for length in 0..70u32 {
            let mut ours: Vec<_> = (0..length).map(|k| ((k * k * 31 + length) % 11, k)).collect();
            let mut expected = ours.clone();
            let mut by_integer = ours.clone();
            ours.order_by_key(|pair| pair.0);
            by_integer.order_by_integer(|pair| pair.0.into());
            expected.sort_by_key(|pair| pair.0);
            assert_eq!([&ours, &by_integer], [&expected; 2]);
        }
    }
}
