//! Bounds on the heap.

/// Runs `work`, which must never hold more than `limit` bytes of the heap. With 0, it must not allocate at all.
#[track_caller]
pub fn at_most<T>(limit: usize, work: impl FnOnce() -> T) -> T {
    let mut result = None;
    let peak = allocation_counter::measure(|| result = Some(work())).bytes_max;
    assert!(peak <= limit as u64, "{peak} bytes were in use, and the bound is {limit}");
    result.expect("the work has run")
}
