//! Primitive assembly: from the program's vertices to the device's points, lines and triangles.

use rastrum_glide_core::error::Result;
use rastrum_glide_core::ffi::pointers::CArray;
use rastrum_voodoo::{DepthMode, Device, State, Vertex};
use zerocopy::TryFromBytes;

use crate::clipping::Clipper;
use crate::context::{Context, Geometry, Strip};
use crate::layout::{CoordinateSpace, Parameter, SourceVertex};
use crate::projection::Projection;

/// For a triangle's edges ab, bc and ca: whether each is smoothed.
pub type SmoothEdges = [bool; 3];

pub const NO_SMOOTH_EDGES: SmoothEdges = [false; 3];

/// How the vertices of an array are joined. Each discriminant is Glide's constant.
#[derive(Clone, Copy, PartialEq, TryFromBytes)]
#[repr(u8)]
#[expect(dead_code, reason = "some are only ever decoded from their constants")]
pub enum ArrayMode {
    Points,
    LineStrip,
    Lines,
    Polygon,
    TriangleStrip,
    TriangleFan,
    Triangles,
    ContinuedStrip,
    ContinuedFan,
}

/// Draws the primitives of one call.
pub struct Assembler<'a> {
    device: &'a mut Device,
    context: &'a mut Context,
    /// None in window coordinates.
    clipper: Option<Clipper>,
}

impl<'a> Assembler<'a> {
    #[inline]
    pub fn new(device: &'a mut Device, context: &'a mut Context) -> Self {
        let geometry = &context.geometry;
        let clipper = (geometry.space == CoordinateSpace::Clip).then(|| clipper(geometry, device.state()));
        Self { device, context, clipper }
    }

    /// The program's vertex at `address`.
    #[inline]
    pub fn read(&self, address: CArray<u8>) -> Result<SourceVertex> {
        let Geometry { layout, space, .. } = &self.context.geometry;
        layout.read(address, *space)
    }

    /// Draws an array of `count` vertices, given the `address` of each. Any that are left over draw nothing.
    pub fn array(&mut self, mode: ArrayMode, count: usize, address: impl Fn(usize) -> Result<CArray<u8>>) -> Result {
        let vertex = |assembler: &Self, index: usize| assembler.read(address(index)?);
        match mode {
            ArrayMode::Points => {
                for index in 0..count {
                    self.point(&vertex(self, index)?);
                }
            }
            ArrayMode::Lines | ArrayMode::LineStrip => {
                let step = if mode == ArrayMode::Lines { 2 } else { 1 };
                for last in (1..count).step_by(step) {
                    self.line([&vertex(self, last - 1)?, &vertex(self, last)?]);
                }
            }
            ArrayMode::Triangles => {
                let edges = [self.context.geometry.smooths_triangles; 3];
                for last in (2..count).step_by(3) {
                    self.triangle([&vertex(self, last - 2)?, &vertex(self, last - 1)?, &vertex(self, last)?], edges);
                }
            }
            _ => {
                if !matches!(mode, ArrayMode::ContinuedStrip | ArrayMode::ContinuedFan) {
                    self.context.strip = Strip::EMPTY;
                }
                let is_fan = !matches!(mode, ArrayMode::TriangleStrip | ArrayMode::ContinuedStrip);
                for index in 0..count {
                    self.extend_strip(vertex(self, index)?, is_fan);
                }
            }
        }
        Ok(())
    }

    pub fn point(&mut self, point: &SourceVertex) {
        increment(&mut self.context.counts.points);
        let Some([point]) = self.on_screen([point]) else { return };
        if self.context.geometry.smooths_points {
            self.device.smooth_point(&point);
        } else {
            self.device.point(&point);
        }
    }

    pub fn line(&mut self, ends: [&SourceVertex; 2]) {
        increment(&mut self.context.counts.lines);
        let cut = || match self.clipper.as_ref()?.cut(&ends)[..] {
            [from, to] => Some([from.vertex, to.vertex]),
            _ => None,
        };
        let Some([from, to]) = self.on_screen(ends).or_else(cut) else { return };
        if self.context.geometry.smooths_lines {
            self.device.smooth_line(&from, &to);
        } else {
            self.device.line(&from, &to);
        }
    }

    #[inline]
    pub fn triangle(&mut self, corners: [&SourceVertex; 3], edges: SmoothEdges) {
        increment(&mut self.context.counts.triangles);
        match self.on_screen(corners) {
            Some(corners) => self.fill(corners.each_ref(), edges),
            None => self.cut_triangle(corners, edges),
        }
    }

    /// Draws what is left of a triangle as a fan. Only what is left of its own edges is smoothed.
    fn cut_triangle(&mut self, corners: [&SourceVertex; 3], edges: SmoothEdges) {
        let Some(clipper) = &self.clipper else { return };
        let polygon = clipper.cut(&corners);
        let is_smooth = |shared: u8| (0..3).any(|edge| edges[edge] && shared & 1 << edge != 0);
        for rim in polygon.windows(2).skip(1) {
            let [a, b, c] = [&polygon[0], &rim[0], &rim[1]];
            let edges = [a.edges & b.edges, b.edges & c.edges, c.edges & a.edges].map(is_smooth);
            self.fill([&a.vertex, &b.vertex, &c.vertex], edges);
        }
    }

    /// Adds a vertex to the strip or fan. From the third on, each makes a triangle.
    fn extend_strip(&mut self, vertex: SourceVertex, is_fan: bool) {
        let Strip { shared: [older, newer], is_odd } = self.context.strip;
        if let (Some(older), Some(newer)) = (&older, &newer) {
            // Every second triangle of a strip is turned round, so that all face one way.
            let corners = if is_odd && !is_fan { [newer, older, &vertex] } else { [older, newer, &vertex] };
            self.triangle(corners, NO_SMOOTH_EDGES);
        }
        // A fan keeps its hub.
        let kept = if is_fan { older.or(newer) } else { newer };
        self.context.strip = Strip { shared: [kept, Some(vertex)], is_odd: !is_odd };
    }

    /// The primitive in window coordinates, unless it has to be cut.
    #[inline]
    fn on_screen<const N: usize>(&self, vertices: [&SourceVertex; N]) -> Option<[Vertex; N]> {
        match &self.clipper {
            Some(clipper) => clipper.accept(vertices),
            None => Some(vertices.map(|vertex| vertex.parameters)),
        }
    }

    #[inline]
    fn fill(&mut self, [a, b, c]: [&Vertex; 3], edges: SmoothEdges) {
        if edges == NO_SMOOTH_EDGES {
            self.device.triangle(a, b, c);
        } else {
            self.device.smooth_triangle(a, b, c, edges);
        }
    }
}

fn clipper(geometry: &Geometry, state: &State) -> Clipper {
    let layout = &geometry.layout;
    // Without coordinates of its own, TMU 1 gets TMU 0's as they are, whatever its texture.
    let second_tmu = usize::from(layout.has(Parameter::St1));
    let textures = [state.tmus[0].chain, state.tmus[second_tmu].chain];
    Clipper {
        projection: Projection::new(geometry.viewport, geometry.depth_range, textures),
        cuts_depth: layout.has(Parameter::Z) && matches!(state.depth_mode, DepthMode::Z | DepthMode::ZAgainstBias),
    }
}

fn increment(count: &mut u32) {
    *count = count.wrapping_add(1);
}
