//! Allocating, filling and prefetching the kernels' buffers.

use fearless_simd::prelude::*;

#[cfg(target_arch = "x86_64")]
use crate::simd::x86;

/// The bytes in a cache line.
const CACHE_LINE: usize = 64;

/// An array of `value`, built on the heap because it is too large to pass through the stack.
pub fn boxed_array<T: Clone, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].into_boxed_slice().try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}

/// Sets every vector of `blocks`. Given a plain `fill`, the compiler makes scatters of it, which are ten times slower.
#[inline(always)]
pub fn fill<T>(blocks: &mut [T], value: impl Copy + Into<T>) {
    let value = std::hint::black_box(value);
    for block in blocks {
        *block = value.into();
    }
}

/// Asks for `values` to be brought into the cache.
#[inline(always)]
pub fn prefetch<S: Simd, T>(simd: S, values: &[T]) {
    for line in 0..size_of_val(values).div_ceil(CACHE_LINE) {
        prefetch_at(simd, values.as_ptr().wrapping_byte_add(line * CACHE_LINE));
    }
}

/// Asks for the cache line at `address` to be brought into the cache. The address need not be valid.
#[inline(always)]
pub fn prefetch_at<S: Simd, T>(simd: S, address: *const T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = simd.level().as_sse4_2() {
        x86::prefetch(cpu, address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, address);
}
