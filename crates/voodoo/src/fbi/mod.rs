//! The stages of the frame buffer interface (FBI), each as a function of one block.
//!
//! In the board's order they are the [`stipple`], [`color_combine`], the chroma key and the alpha test ([`discard`]),
//! the [`depth`] test, [`fog`] and the alpha [`blend`]. Each is a small value made from the state, once for a draw.

pub(crate) mod blend;
pub(crate) mod color_combine;
mod comparison;
pub(crate) mod depth;
pub(crate) mod discard;
pub(crate) mod fog;
pub(crate) mod stipple;
