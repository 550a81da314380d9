//! From a `<mesh>` to a scene's mesh.
//!
//! A mesh is made of primitives, such as `<triangles>`, with one material each. A primitive's corner has an index for
//! each offset of its inputs, and each different set of indices becomes a vertex.

use glam::{DVec3, DVec4, Vec2, Vec3, Vec4};
use rastrum_scene::Mesh;

use super::accessor::{Accessor, index_offset, index_stride, required_source, source_of};
use super::document::Element;
use super::holes;
use crate::base::error::Error;
use crate::base::weld::Welder;
use crate::model::origin::localized;

/// Further sets of texture coordinates in a primitive are ignored.
const MAX_UV_SETS: usize = 8;
/// About the memory of a vertex, apart from its texture coordinates.
const VERTEX_BYTES: usize = 48;
/// About the memory of the polygons to which one corner gives rise.
const CORNER_BYTES: usize = 8;

/// A mesh, with what a controller needs to know of it.
pub(super) struct Geometry {
    pub mesh: Mesh,
    /// What has been subtracted from the positions.
    pub origin: DVec3,
    /// Each vertex's index among the file's positions, by which skins and morph targets address it.
    pub position_indices: Vec<u32>,
}

/// The primitives of a `<mesh>`, but for those that have no indices.
pub(super) fn primitives(mesh: Element) -> impl Iterator<Item = Element> {
    const NAMES: [&str; 7] = ["triangles", "polylist", "polygons", "tristrips", "trifans", "lines", "linestrips"];
    let is_list = |child: Element| matches!(child.name(), "p" | "ph");
    mesh.children().filter(move |child| NAMES.contains(&child.name()) && child.children().any(is_list))
}

/// The positions of a `<mesh>`.
pub(super) fn positions(mesh: Element) -> Result<Accessor, Error> {
    let vertices = mesh.child("vertices").ok_or_else(|| mesh.fault("there is no <vertices>"))?;
    Accessor::of(required_source(vertices, "POSITION")?, 3)
}

/// Builds `mesh`, whose [`primitives`] get `materials` in turn.
pub(super) fn build(mesh: Element, materials: impl IntoIterator<Item = u32>) -> Result<Geometry, Error> {
    let mut builder = Builder::default();
    builder.mesh.name = mesh.parent().label();
    for (primitive, material) in primitives(mesh).zip(materials) {
        builder.add_primitive(primitive, material)?;
    }
    builder.finish(mesh)
}

/// One attribute of a primitive's vertices.
struct Input {
    accessor: Accessor,
    /// Which of a corner's indices is this one's.
    offset: usize,
}

impl Input {
    fn at<const N: usize>(&self, corner: &[u32], defaults: [f64; N]) -> Option<[f64; N]> {
        self.accessor.components(corner[self.offset], defaults)
    }
}

/// The attributes of a primitive's vertices.
pub(super) struct Inputs {
    /// The number of indices in a corner.
    stride: usize,
    position: Input,
    normal: Option<Input>,
    color: Option<Input>,
    uvs: Vec<Input>,
    /// The number by which a material's binding knows each of `uvs`.
    pub uv_set_numbers: Vec<usize>,
}

impl Inputs {
    pub fn of(primitive: Element) -> Result<Self, Error> {
        let mesh = primitive.parent();
        let mut inputs = Self {
            stride: index_stride(primitive)?,
            position: Input { accessor: positions(mesh)?, offset: 0 },
            normal: None,
            color: None,
            uvs: Vec::new(),
            uv_set_numbers: Vec::new(),
        };
        for input in primitive.children_named("input") {
            if input.has("semantic", "VERTEX") {
                inputs.position.offset = index_offset(input)?;
            } else {
                inputs.add(input, index_offset(input)?)?;
            }
        }
        // The inputs of `<vertices>` share the position's index.
        for input in mesh.child("vertices").into_iter().flat_map(|vertices| vertices.children_named("input")) {
            inputs.add(input, inputs.position.offset)?;
        }
        Ok(inputs)
    }

    fn add(&mut self, input: Element, offset: usize) -> Result<(), Error> {
        input.document.check_budget()?;
        let read = |default_stride: usize| match source_of(input) {
            Ok(source) => Accessor::of(source, default_stride).map(|accessor| Some(Input { accessor, offset })),
            Err(_) => {
                input.warn("normals, colours or texture coordinates are left out, since their source is missing");
                Ok(None)
            }
        };
        match input.attribute("semantic").as_deref() {
            Some("NORMAL") if self.normal.is_none() => self.normal = read(3)?,
            Some("COLOR") if self.color.is_none() => self.color = read(3)?,
            Some("TEXCOORD" | "UV") if self.uvs.len() < MAX_UV_SETS => {
                if let Some(uvs) = read(2)? {
                    self.uv_set_numbers.push(input.integer("set").ok().flatten().unwrap_or(self.uvs.len()));
                    self.uvs.push(uvs);
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub fn has_colors(&self) -> bool {
        self.color.is_some()
    }
}

/// A mesh in the making. An attribute is only as long as the last vertex that has it, until the mesh is finished.
#[derive(Default)]
struct Builder {
    mesh: Mesh,
    points: Vec<DVec3>,
    position_indices: Vec<u32>,
    uv_sets: Vec<Vec<Vec2>>,
}

impl Builder {
    fn add_primitive(&mut self, primitive: Element, material: u32) -> Result<(), Error> {
        let inputs = Inputs::of(primitive)?;
        self.uv_sets.resize(self.uv_sets.len().max(inputs.uvs.len()), Vec::new());

        let mut lists = Vec::new();
        for list in primitive.descendants().filter(|element| matches!(element.name(), "p" | "h")) {
            lists.push((list, list.indices()?));
        }
        let first_vertex = self.points.len() as u32;
        let mut welder = Welder::default();
        let mut runs: Vec<Run> = Vec::new();
        for (list, indices) in &lists {
            let vertices = self.add_vertices(*list, indices, &inputs, &mut welder, first_vertex)?;
            match runs.last_mut() {
                Some(run) if list.name() == "h" => run.holes.push(vertices),
                _ => runs.push(Run { vertices, holes: Vec::new() }),
            }
        }

        if primitive.name() == "polylist" {
            let vertices: Vec<u32> = runs.into_iter().flat_map(|run| run.vertices).collect();
            return self.add_polylist(primitive, &vertices, material);
        }
        for mut run in runs {
            if !run.holes.is_empty() {
                self.cut_holes(primitive, &mut run)?;
            }
            self.add_run(primitive, &run.vertices, material);
        }
        Ok(())
    }

    /// The vertex for each corner in the `indices` of `list`. The welder counts from `first_vertex`.
    fn add_vertices<'a>(
        &mut self,
        list: Element,
        indices: &'a [u32],
        inputs: &Inputs,
        welder: &mut Welder<&'a [u32]>,
        first_vertex: u32,
    ) -> Result<Vec<u32>, Error> {
        if !indices.len().is_multiple_of(inputs.stride) {
            let cause = format_args!("{} indices do not make corners of {} each", indices.len(), inputs.stride);
            return Err(list.fault(cause));
        }
        let mut vertices = Vec::new();
        for corner in indices.chunks_exact(inputs.stride) {
            let mut added = Ok(());
            vertices.push(first_vertex + welder.index(corner, || added = self.add_vertex(list, corner, inputs)));
            added?;
        }
        list.document.spend(vertices.len() * CORNER_BYTES)?;
        Ok(vertices)
    }

    fn add_vertex(&mut self, list: Element, corner: &[u32], inputs: &Inputs) -> Result<(), Error> {
        list.document.spend(VERTEX_BYTES + inputs.uvs.len() * size_of::<Vec2>())?;
        let vertex = self.points.len();
        let index = corner[inputs.position.offset];
        let point = inputs.position.at(corner, [0.0; 3]);
        self.points.push(point.ok_or_else(|| list.fault(format_args!("there is no position {index}")))?.into());
        self.position_indices.push(index);

        let attribute = |input: &Input, defaults: [f64; 4]| {
            let value = input.at(corner, defaults);
            if value.is_none() && corner[input.offset] != u32::MAX {
                list.warn("the index of a normal, a colour or a texture coordinate is out of range");
            }
            DVec4::from(value.unwrap_or(defaults)).as_vec4()
        };
        if let Some(input) = &inputs.normal {
            self.mesh.normals.resize(vertex, Vec3::ZERO);
            self.mesh.normals.push(attribute(input, [0.0; 4]).truncate());
        }
        if let Some(input) = &inputs.color {
            self.mesh.colors.resize(vertex, Vec4::ONE);
            self.mesh.colors.push(attribute(input, [1.0; 4]).max(Vec4::ZERO).min(Vec4::ONE));
        }
        for (input, uvs) in inputs.uvs.iter().zip(&mut self.uv_sets) {
            let st = attribute(input, [0.0; 4]);
            uvs.resize(vertex, Vec2::ZERO);
            uvs.push(Vec2::new(st.x, 1.0 - st.y));
        }
        Ok(())
    }

    fn add_polylist(&mut self, primitive: Element, mut vertices: &[u32], material: u32) -> Result<(), Error> {
        let counts = primitive.child("vcount").ok_or_else(|| primitive.fault("there is no <vcount>"))?;
        for count in counts.indices()? {
            let corners = vertices.split_off(..count as usize);
            self.mesh
                .polygons
                .push(corners.ok_or_else(|| counts.fault("more corners are counted than given"))?, material);
        }
        if !vertices.is_empty() {
            counts.warn("corners beyond those that <vcount> counts are left out");
        }
        Ok(())
    }

    /// Makes the holes of `run` a part of its outline.
    fn cut_holes(&self, primitive: Element, run: &mut Run) -> Result<(), Error> {
        // The corners are numbered afresh, since the mesh has no `f32` positions yet.
        let mut vertices = Vec::new();
        let mut renumber = |ring: &Vec<u32>| -> Vec<u32> {
            vertices.extend_from_slice(ring);
            (vertices.len() - ring.len()..vertices.len()).map(|corner| corner as u32).collect()
        };
        let mut outline = renumber(&run.vertices);
        let holes = run.holes.iter().map(renumber).collect();
        let points: Vec<DVec3> = vertices.iter().map(|&vertex| self.points[vertex as usize]).collect();
        let (positions, _origin) = localized(&points);
        holes::bridge(primitive.document, &positions, &mut outline, holes)?;
        run.vertices = outline.into_iter().map(|corner| vertices[corner as usize]).collect();
        Ok(())
    }

    fn add_run(&mut self, primitive: Element, vertices: &[u32], material: u32) {
        let mut push = |corners: &[u32]| self.mesh.polygons.push(corners, material);
        match primitive.name() {
            name @ ("triangles" | "lines") => {
                let shapes = vertices.chunks_exact(if name == "lines" { 2 } else { 3 });
                if !shapes.remainder().is_empty() {
                    primitive.warn("a triangle or a line that lacks a corner is left out");
                }
                shapes.for_each(push);
            }
            "linestrips" => vertices.windows(2).for_each(push),
            "trifans" => {
                for edge in vertices.windows(2).skip(1) {
                    push(&[vertices[0], edge[0], edge[1]]);
                }
            }
            "tristrips" => {
                for (number, corners) in vertices.windows(3).enumerate() {
                    let odd = number % 2;
                    push(&[corners[odd], corners[1 - odd], corners[2]]);
                }
            }
            _ => push(vertices),
        }
    }

    fn finish(self, element: Element) -> Result<Geometry, Error> {
        let Self { mut mesh, points, position_indices, mut uv_sets } = self;
        let count = points.len();
        let (positions, origin) = localized(&points);
        mesh.positions = positions;
        if !mesh.normals.is_empty() {
            mesh.normals.resize(count, Vec3::ZERO);
        }
        if !mesh.colors.is_empty() {
            mesh.colors.resize(count, Vec4::ONE);
        }
        uv_sets.retain(|uvs| !uvs.is_empty());
        for uvs in &mut uv_sets {
            element.document.spend((count - uvs.len()) * size_of::<Vec2>())?;
            uvs.resize(count, Vec2::ZERO);
        }
        let mut uv_sets = uv_sets.into_iter();
        mesh.uvs = uv_sets.next().unwrap_or_default();
        mesh.extra_uvs = uv_sets.collect();
        Ok(Geometry { mesh, origin, position_indices })
    }
}

/// The vertices of one `<p>`: a polygon, a strip, a fan, or any number of triangles or lines.
struct Run {
    vertices: Vec<u32>,
    holes: Vec<Vec<u32>>,
}
