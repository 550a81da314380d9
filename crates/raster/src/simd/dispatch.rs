//! Choosing an instruction set at run time.

use fearless_simd::Level;

/// Which vector instructions to draw with. The picture is the same with all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// The fastest that this processor has.
    #[default]
    Auto,
    /// AVX-512, as on Ice Lake and Zen 4.
    Avx512,
    /// AVX2.
    Avx2,
    /// SSE4.2.
    Sse4,
    /// Arm's NEON.
    Neon,
    /// Only what every processor of its architecture has: SSE2 on x86-64.
    Scalar,
}

impl Simd {
    const FASTEST_FIRST: [Self; 5] = [Self::Avx512, Self::Avx2, Self::Sse4, Self::Neon, Self::Scalar];

    /// Whether this processor has these instructions.
    pub fn is_available(self) -> bool {
        InstructionSet::new(self).is_some()
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Sse4 => "sse4",
            Self::Neon => "neon",
            Self::Scalar => "scalar",
        }
    }
}

/// Proof that the processor has an instruction set, for [`dispatch!`](crate::dispatch).
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    simd: Simd,
    level: Level,
}

impl InstructionSet {
    /// The instruction set asked for, if this processor has it.
    pub fn new(simd: Simd) -> Option<Self> {
        let level = match simd {
            Simd::Auto => return Self::available().next(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Simd::Avx512 => Level::Avx512(Level::new().as_avx512()?),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Simd::Avx2 => Level::Avx2(Level::new().as_avx2()?),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Simd::Sse4 => Level::Sse4_2(Level::new().as_sse4_2()?),
            #[cfg(target_arch = "aarch64")]
            Simd::Neon => Level::Neon(Level::new().as_neon()?),
            Simd::Scalar => Level::baseline(),
            _ => return None,
        };
        Some(Self { simd, level })
    }

    /// Every instruction set that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Simd::FASTEST_FIRST.into_iter().filter_map(Self::new)
    }

    /// Which instruction set this is; never [`Simd::Auto`].
    pub fn simd(self) -> Simd {
        self.simd
    }

    /// The level whose token the kernels are generic over.
    pub fn level(self) -> Level {
        self.level
    }
}

/// Evaluates `$call` with `$simd` bound to the token of an [`InstructionSet`]. The callee must be `#[simd]`.
///
/// [`Simd::Scalar`] runs the architecture's baseline kernels: a set that works lane by lane is three times as slow to
/// compile as any other, and no processor that has a baseline would choose it.
#[macro_export]
macro_rules! dispatch {
    ($set:expr, $simd:ident => $call:expr) => {
        ::fearless_simd::dispatch!($set.level(), $simd => $call)
    };
}
