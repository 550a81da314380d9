//! Which instruction sets get kernels for special cases.

use fearless_simd::Simd;

/// Whether the kernels for common states are compiled for `S`: true for all but SSE2 and SSE4.2.
///
/// Those two are the slowest to compile, since they unroll each operation over four registers, and few processors
/// stop at them. They run the general kernels, which give the same bytes. Test this in a `const` block, so that the
/// branch not taken is never instantiated.
pub(crate) const fn has_specialized_kernels<S: Simd>() -> bool {
    let is_x86 = cfg!(any(target_arch = "x86", target_arch = "x86_64"));
    let register_bits = 8 * size_of::<S::f32s>();
    !is_x86 || register_bits >= 256
}
