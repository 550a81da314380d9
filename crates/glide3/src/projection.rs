//! From clip coordinates to the screen: the divide by w, the viewport, the depth range and the textures' sizes.

use rastrum_voodoo::{Chain, TmuVertex, Vertex};

use crate::layout::SourceVertex;

/// The `ooz` of a depth of 1.
pub const MAX_DEPTH: f32 = 65_535.0;

/// The map from a coordinate between -1 and 1 to the board's units.
#[derive(Clone, Copy)]
pub struct Axis {
    pub center: f32,
    /// Half the range. It is negative for a range that runs backwards.
    pub radius: f32,
}

impl Axis {
    fn new(start: f32, length: f32) -> Self {
        Self { center: start + length / 2.0, radius: length / 2.0 }
    }

    fn map(self, coordinate: f32) -> f32 {
        coordinate * self.radius + self.center
    }
}

pub struct Projection {
    /// For x, y and Z.
    pub axes: [Axis; 3],
    /// For each set of texture coordinates, the board's s and t at the end of one repeat.
    repeats: [[f32; 2]; 2],
}

impl Projection {
    /// `viewport` is an x, a y, a width and a height. `textures` are what the two sets of texture coordinates address.
    pub fn new(viewport: [i32; 4], [near, far]: [f32; 2], textures: [Chain; 2]) -> Self {
        let [x, y, width, height] = viewport.map(|value| value as f32);
        let depth = Axis::new(MAX_DEPTH * near, MAX_DEPTH * (far - near));
        // The board's texture coordinates count the texels of level 0, whether or not a chain holds it.
        let repeats = textures.map(|chain| chain.size(0).map(|side| side as f32));
        Self { axes: [Axis::new(x, width), Axis::new(y, height), depth], repeats }
    }

    /// The vertex in window coordinates. Its colour alone is not divided.
    #[inline]
    pub fn project(&self, &SourceVertex { parameters, w }: &SourceVertex) -> Vertex {
        let [x_axis, y_axis, depth_axis] = self.axes;
        let oow = w.recip();
        let texture_coordinates = |set: usize| {
            let TmuVertex { sow: s, tow: t, oow: q } = parameters.tmus[set];
            let [s_repeat, t_repeat] = self.repeats[set];
            TmuVertex { sow: s * oow * s_repeat, tow: t * oow * t_repeat, oow: q * oow }
        };
        Vertex {
            // A true division puts a vertex on the viewport's edge exactly there.
            x: x_axis.map(parameters.x / w),
            y: y_axis.map(parameters.y / w),
            ooz: depth_axis.map(parameters.ooz / w),
            z: parameters.z * oow,
            oow: parameters.oow * oow,
            tmus: [0, 1].map(texture_coordinates),
            ..parameters
        }
    }
}
