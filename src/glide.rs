//! The Voodoo board that `libglide2x.so` drives, for Rust programs.
//!
//! ```
//! use rastrum::glide::{Buffer, Device, Vertex};
//!
//! let mut device = Device::new(640, 480).expect("the board has this size");
//! let red = |x, y| Vertex { x, y, r: 255.0, ..Vertex::default() };
//! device.triangle(&red(0.0, 0.0), &red(640.0, 0.0), &red(0.0, 480.0));
//! device.swap();
//! assert_eq!(device.pixels(Buffer::Front)[0], [255, 0, 0, 255]);
//! ```

pub use rastrum_voodoo::{
    Aspect, Blend, Buffer, Camera, Chain, Combine, Compare, Cull, DepthMode, Device, Dither, Factor, Fog, Format,
    Function, Levels, Local, Mipmap, Origin, Other, State, Statistics, TMU_BYTES, Tmu, TmuVertex, Vertex, fog_distance,
    fog_table,
};
