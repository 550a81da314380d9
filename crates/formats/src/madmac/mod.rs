//! Source text for MADMAC, the Atari Jaguar's assembler, in which both pictures and models were kept.

pub(crate) mod assembler;
pub(crate) mod blitter;
mod expression;
pub(crate) mod symbols;
