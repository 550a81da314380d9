//! The caller's memory that a frame is drawn into.

use std::fmt;

use crate::error::DrawError;

/// The buffers that one frame is drawn into: any of colour, depth, normals and ids.
///
/// Each has one item for each pixel, row by row, top row first, and all of it is overwritten.
///
/// Depth, normals and ids describe the nearest surface at each pixel's centre, as a depth buffer finds it. They do not
/// depend on anti-aliasing or on which other buffers are given, and the look changes them only by a native picture's
/// size and lens. A cut-out counts where it is solid, and a blended surface where its alpha is at least 64 of 255.
/// Backdrops, foregrounds, a look's own floor and the lines of [`Settings::edges`](crate::Settings::edges) do not
/// count.
#[derive(Default)]
#[must_use]
pub struct Buffers<'a> {
    pub(crate) color: Option<&'a mut [[u8; 4]]>,
    pub(crate) aovs: AovBuffers<'a>,
}

/// The buffers for arbitrary output variables (AOVs): what a pixel has besides its colour.
#[derive(Default)]
pub(crate) struct AovBuffers<'a> {
    pub depth: Option<&'a mut [f32]>,
    pub normals: Option<&'a mut [[f32; 3]]>,
    pub ids: Option<&'a mut [u32]>,
}

impl<'a> Buffers<'a> {
    /// No buffers. At least one must be added before a frame is drawn.
    pub fn new() -> Self {
        Self::default()
    }

    /// For the picture: red, green, blue and straight alpha.
    pub fn color(mut self, pixels: &'a mut [[u8; 4]]) -> Self {
        self.color = Some(pixels);
        self
    }

    /// For the distance ahead of the eye, along the camera's axis, in the model's units; infinite where nothing is.
    ///
    /// It has the precision of an `f32`, for vertices that are placed in the picture to 1/256 of a pixel.
    pub fn depth(mut self, depths: &'a mut [f32]) -> Self {
        self.aovs.depth = Some(depths);
        self
    }

    /// For the unit normal of the side that is seen, with x right, y up and z towards the eye; zero where nothing is.
    ///
    /// It is interpolated between the vertices' normals, or is the face's own under
    /// [`Shading::Flat`](crate::Shading::Flat). Normal maps do not change it. A line or a point that has no normal gets
    /// `[0.0, 0.0, 1.0]`.
    pub fn normals(mut self, normals: &'a mut [[f32; 3]]) -> Self {
        self.aovs.normals = Some(normals);
        self
    }

    /// For the number of the node that is seen, counted from 1; 0 where nothing is. That is its place in a model's list
    /// of nodes, or in a scene its handle's number. A dungeon's walls have the number after the greatest.
    pub fn ids(mut self, ids: &'a mut [u32]) -> Self {
        self.aovs.ids = Some(ids);
        self
    }

    /// Checks that there is a buffer, and that each has `needed` pixels.
    pub(crate) fn check(&self, needed: usize) -> Result<(), DrawError> {
        if self.color.is_none() && self.aovs.is_empty() {
            return Err(DrawError::NoBuffer);
        }
        let lengths = [
            ("buffer", length(&self.color)),
            ("depth buffer", length(&self.aovs.depth)),
            ("buffer of normals", length(&self.aovs.normals)),
            ("buffer of ids", length(&self.aovs.ids)),
        ];
        for (name, length) in lengths {
            if let Some(given) = length
                && given != needed
            {
                return Err(DrawError::Buffer { name, given, needed });
            }
        }
        Ok(())
    }
}

impl AovBuffers<'_> {
    /// The depth of a pixel where nothing is.
    pub const NO_DEPTH: f32 = f32::INFINITY;
    /// The id of a pixel where nothing is.
    pub const NO_ID: u32 = 0;

    pub fn is_empty(&self) -> bool {
        self.depth.is_none() && self.normals.is_none() && self.ids.is_none()
    }
}

/// Shows each buffer's length.
impl fmt::Debug for Buffers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Buffers")
            .field("color", &length(&self.color))
            .field("depth", &length(&self.aovs.depth))
            .field("normals", &length(&self.aovs.normals))
            .field("ids", &length(&self.aovs.ids))
            .finish()
    }
}

fn length<T>(buffer: &Option<&mut [T]>) -> Option<usize> {
    buffer.as_deref().map(<[T]>::len)
}
