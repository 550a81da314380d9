//! One tile, from its list of triangles to its pixels.
//!
//! The board takes each pixel through every stage in turn. Here the work is reordered, with the same result:
//!
//! 1. [`cover`] rasterises each triangle and tests its depth at once (*early Z*). The surviving pixels of each block
//!    wait as a *stamp* in [`pending`].
//! 2. [`shade`] colours the stamps in batches, after those that a later opaque triangle hides have been dropped.
//!
//! A draw that may discard pixels by their colour cannot write depth first, so its depth test moves to the second step
//! (*late Z*). [`worker`] runs both steps in an order that keeps the two kinds of draw apart.

mod cover;
mod fast_path;
pub(crate) mod lfb;
mod pending;
mod planar_path;
pub(crate) mod program;
mod shade;
pub(crate) mod worker;
