//! Why a picture cannot be drawn.

use rastrum_raster::MAX_SIDE;
use rastrum_raster::simd::Simd;
use rastrum_scene::Look;

/// A request that makes no picture.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// A side of the picture is zero or too long.
    #[error("a picture of {0}x{1} pixels cannot be drawn: each side must be from 1 to {MAX_SIDE}")]
    Size(u32, u32),
    /// A setting is outside its range.
    #[error("{0}")]
    Setting(&'static str),
    /// The look has no original to be native to.
    #[error("the {} look has no native screen; choose another with --look", .0.name())]
    NotNative(Look),
    /// No camera has the name asked for.
    #[error("no camera is named {0:?}; the model has {names}", names = listed(.1))]
    Camera(String, Vec<String>),
    /// There is nothing to draw into.
    #[error("there is no buffer to draw into; give one for colour, depth, normals or ids")]
    NoBuffer,
    /// A buffer is not the picture's size.
    #[error("the {name} holds {given} pixels, but the picture has {needed}")]
    Buffer {
        /// Which buffer it is.
        name: &'static str,
        /// The pixels in the buffer.
        given: usize,
        /// The pixels in the picture.
        needed: usize,
    },
    /// The triangles in view do not fit in memory.
    #[error("the triangles in view need more memory than there is")]
    OutOfMemory,
    /// The processor lacks the instructions asked for.
    #[error("this processor has no {}; `auto` picks the best that it has", .0.name())]
    Unavailable(Simd),
}

fn listed(names: &[String]) -> String {
    if names.is_empty() { "none".into() } else { format!("{names:?}") }
}
