//! The rasteriser against a scalar reference, on seeded random pictures and on small ones that can be read.
//!
//! Every picture is drawn at each SIMD level, on 1, 2 or 7 threads, and must be the same on all.

mod anisotropy;
mod aovs;
mod coverage;
mod depth_only;
mod float_target;
mod map_rows;
mod mipmaps;
mod picture;
mod points;
mod reference;
mod shading;
mod srgb;
mod strategies;
mod textures;
mod threads;
