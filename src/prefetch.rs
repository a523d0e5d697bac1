//! Hints that let a network too large for the processor's cache run nearly as fast, node for node, as a small one.

const CACHE_LINE: usize = 64;

/// Starts loading the first `bytes` of `value`, and does not wait for them.
#[inline]
pub fn start_of<T>(value: &T, bytes: usize) {
    let start = std::ptr::from_ref(value).cast::<u8>();
    for offset in (0..bytes).step_by(CACHE_LINE).chain([bytes.saturating_sub(1)]) {
        branches::prefetch_read_data::<u8, 0>(start.wrapping_add(offset));
    }
}

/// Starts loading `value`.
#[inline]
pub fn whole<T>(value: &T) {
    start_of(value, size_of::<T>());
}
