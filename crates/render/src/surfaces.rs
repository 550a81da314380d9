//! Shading with a depth buffer: colours and textures, lit at each vertex or each pixel.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::{self as raster, Batch, Colors, DrawState, Lanes, Opacity, Row, Shader, Shape, Texture};
use rastrum_scene::{Alpha, Material, TextureMap, Wrap};

use crate::census::{Holder, Placed};
use crate::cluster::{Cluster, Form, Vertices};
use crate::draw::{Draw, list_draws};
use crate::frame::{Canvas, Frame};
use crate::geometry::{Geometry, VertexShader};
use crate::lighting::{Rig, Surface};
use crate::stage::Meshes;
use crate::vector::{Vec3x16, saturate};
use crate::{Blank, Filter, Shading, Stage};

/// What a look decides, where the settings do not.
pub(crate) struct Style<'a> {
    pub background: [u8; 4],
    pub is_antialiased: bool,
    pub filter: Filter,
    /// One for each of the scene's images; none if textures are off.
    pub textures: &'a [Texture],
    /// The texels along a side of a shadow map.
    pub shadow_side: u32,
    /// Whether a dungeon's walls take the lamps' light instead of that which was worked out for them.
    pub lights_walls: bool,
    pub is_affine: fn(Holder) -> bool,
    /// Drawn after the scene's meshes.
    pub floor: Option<Placed>,
}

/// Memory that is kept from frame to frame.
#[derive(Default)]
pub(crate) struct Surfaces {
    pub rig: Rig,
    draws: Vec<Draw>,
    programs: Vec<Program>,
}

impl Surfaces {
    /// Draws the frame under the rig as it has been set up.
    pub fn draw(&mut self, frame: &Frame, canvas: &mut Canvas, style: &Style) -> Option<Blank> {
        let (&Frame { stage, settings, .. }, Self { rig, draws, programs }) = (frame, self);
        let meshes = stage.meshes(Form::for_shading(settings.shading), canvas.rasterizer.crew());
        list_draws(stage, meshes, &frame.view, frame.placed.iter().chain(&style.floor), draws);
        programs.clear();
        programs.extend(draws.iter().map(|draw| Program::new(draw, meshes, rig, frame, style)));
        if programs.iter().any(|program| program.lit != Lit::Nowhere) {
            rig.cast_shadows(frame, canvas, meshes, style.shadow_side);
        }

        let filter = settings.filter.unwrap_or(style.filter);
        let shader = &Shaders { stage, meshes, textures: style.textures, draws, programs, rig, filter };
        let viewport = frame.viewport(style.is_antialiased);
        let frustum = if programs.iter().all(|program| program.state.perspective) {
            frame.view.frustum()
        } else {
            frame.view.frustum().close()
        };
        let geometry = Geometry { meshes, draws, frustum, shader };
        let any_in_view = canvas.binner.bin(canvas.rasterizer, viewport, &geometry);
        let any_drawn = canvas.draw(frame, viewport, style.background, shader);
        Frame::blank(any_drawn, any_in_view, programs.iter().any(|program| program.state.cull_back))
    }
}

/// Where a draw is lit.
#[derive(Clone, Copy, PartialEq)]
enum Lit {
    Nowhere,
    /// At vertices, seen from straight ahead so that a highlight is the same all over a face.
    Faces,
    Vertices,
    Pixels,
}

/// How one draw is shaded, and which varyings that takes. Each `Option<usize>` is the first of its rows.
struct Program {
    state: DrawState,
    lit: Lit,
    has_colors: bool,
    union: u8,
    texture: Option<(TextureMap, usize)>,
    /// Red, green and blue: as lit, unless lighting is left to the pixels.
    color: Option<usize>,
    /// The same for the back of a face lit at its vertices.
    back_color: Option<usize>,
    alpha: Option<usize>,
    normal: Option<usize>,
    position: Option<usize>,
}

impl Program {
    fn new(draw: &Draw, meshes: Meshes, rig: &Rig, frame: &Frame, style: &Style) -> Self {
        let (mesh, material, settings) = (&meshes[draw.mesh], frame.stage.material(draw.material), frame.settings);
        let is_relit = style.lights_walls && matches!(draw.holder, Holder::Cell(_));
        let has_colors = mesh.has_colors && !is_relit;
        let lit = match settings.shading.unwrap_or(Shading::Smooth) {
            _ if (material.unlit && !is_relit) || draw.shape != Shape::Triangle => Lit::Nowhere,
            Shading::Wire | Shading::Unlit => Lit::Nowhere,
            Shading::Flat => Lit::Faces,
            Shading::Gouraud => Lit::Vertices,
            Shading::Smooth => Lit::Pixels,
        };
        let cull_back = frame.culls_back_of(material);
        let opacity = match material.alpha {
            Alpha::Opaque => Opacity::Opaque,
            Alpha::Cutout(least) => Opacity::Cutout((least * 255.0).ceil() as u8),
            Alpha::Blend => Opacity::Blend,
        };
        let map = material.texture.filter(|_| mesh.has_uvs && settings.textures != Some(false));

        let mut varyings = 0;
        let mut rows = |needed: bool, count: usize| {
            needed.then(|| {
                varyings += count;
                varyings - count
            })
        };
        let color = rows(lit != Lit::Pixels || has_colors, 3);
        let back_color = rows(matches!(lit, Lit::Faces | Lit::Vertices) && !cull_back, 3);
        let alpha = rows(has_colors && opacity != Opacity::Opaque, 1);
        let normal = rows(lit == Lit::Pixels, 3);
        let position = rows(lit == Lit::Pixels && rig.needs_positions(), 3);
        let texture = map.zip(rows(map.is_some(), 2));

        let pen = frame.pen() * if draw.shape == Shape::Point { 2.0 } else { 1.0 };
        let (mirrored, perspective) = (draw.placement.mirrored, !(style.is_affine)(draw.holder));
        let state = DrawState { opacity, depth_test: true, cull_back, mirrored, pen, perspective, varyings };
        Self { state, lit, has_colors, union: draw.union, texture, color, back_color, alpha, normal, position }
    }

    /// A colour from 0 to 1 as its varying holds it: ready to pack, or to tint a texture, with no more arithmetic.
    #[inline(always)]
    fn encode<S: Simd>(&self, value: f32x16<S>) -> f32x16<S> {
        match (self.lit, self.texture) {
            (Lit::Pixels, _) => saturate(value),
            // Half a step short of the top, since interpolation rounds.
            (_, Some(_)) => saturate(value) * (Colors::<S>::TINT_ONE - 0.5) + 0.25,
            (_, None) => to_byte(value),
        }
    }
}

/// The shaders of one frame.
struct Shaders<'a> {
    stage: &'a Stage,
    meshes: Meshes<'a>,
    textures: &'a [Texture],
    draws: &'a [Draw],
    /// One for each draw.
    programs: &'a [Program],
    rig: &'a Rig,
    filter: Filter,
}

impl VertexShader for Shaders<'_> {
    fn state(&self, draw: usize) -> DrawState {
        self.programs[draw].state
    }

    #[inline(never)]
    #[simd]
    fn varyings<S: Simd>(&self, simd: S, draw: usize, cluster: &Cluster, rows: &mut [Row]) {
        let (program, draw) = (&self.programs[draw], &self.draws[draw]);
        for quarter in 0..usize::from(cluster.quarters) {
            let vertices = self.meshes[draw.mesh].vertices(simd, cluster, quarter);
            self.shade_vertices(simd, program, draw, vertices, &mut Quarter { rows, quarter });
        }
    }
}

/// The varyings of sixteen vertices.
struct Quarter<'a> {
    rows: &'a mut [Row],
    quarter: usize,
}

impl Quarter<'_> {
    #[inline(always)]
    fn set<S: Simd, const N: usize>(&mut self, first: usize, values: [f32x16<S>; N]) {
        for (row, value) in self.rows[first..first + N].iter_mut().zip(values) {
            row[self.quarter] = value.into();
        }
    }

    #[inline(always)]
    fn set_color<S: Simd>(&mut self, first: usize, program: &Program, Vec3x16([red, green, blue]): Vec3x16<S>) {
        self.set(first, [program.encode(red), program.encode(green), program.encode(blue)]);
    }
}

impl Shaders<'_> {
    #[inline(always)]
    fn shade_vertices<S: Simd>(
        &self,
        simd: S,
        program: &Program,
        draw: &Draw,
        vertices: Vertices<'_, S>,
        out: &mut Quarter<'_>,
    ) {
        let material = self.stage.material(draw.material);
        let mut color = Vec3x16::splat(simd, material.color.truncate());
        if program.has_colors {
            let [red, green, blue, alpha] = vertices.color();
            color = color * Vec3x16([red, green, blue]);
            if let Some(row) = program.alpha {
                out.set(row, [program.encode(alpha * material.color.w)]);
            }
        }
        if let Some((map, row)) = &program.texture {
            out.set(*row, vertices.mapped_uv(&map.transform));
        }

        let normal = vertices.normal().rotated(&draw.placement.normals_to_view).normalized();
        let position = vertices.position().transformed(&draw.placement.to_view);
        if let Some(row) = program.normal {
            out.set(row, normal.0);
        }
        if let Some(row) = program.position {
            out.set(row, position.0);
        }
        let sight = if program.lit == Lit::Faces { Vec3x16::splat(simd, Vec3::NEG_Z) } else { position };
        for (row, normal) in [(program.color, normal), (program.back_color, -normal)] {
            let Some(row) = row else { continue };
            let shown = match program.lit {
                Lit::Faces | Lit::Vertices => self.rig.light(
                    simd,
                    material,
                    &Surface { position, normal, sight, color, union: program.union },
                    &self.stage.scene().images,
                ),
                Lit::Nowhere | Lit::Pixels => color,
            };
            out.set_color(row, program, shown);
        }
    }

    /// Finishes pixels whose light came from their vertices. With a texture, `colors` holds its texels.
    #[inline(never)]
    #[simd]
    fn blend_vertices<S: Simd>(
        &self,
        simd: S,
        program: &Program,
        material: &Material,
        batch: &Batch<'_>,
        colors: &mut [Lanes<i32>],
    ) {
        let front = program.color.unwrap_or_default();
        let back = program.back_color.unwrap_or(front);
        let constant_alpha = program.encode(f32x16::splat(simd, material.color.w));
        for (index, pixels) in colors.iter_mut().enumerate() {
            let fragment = batch.fragment(simd, index);
            let [red, green, blue] = fragment.varyings(if fragment.is_seen_from_behind() { back } else { front });
            let [alpha] = if let Some(row) = program.alpha { fragment.varyings(row) } else { [constant_alpha] };
            *pixels = match program.texture {
                Some(_) => Colors::unpack(pixels.load(simd)).tint([red, green, blue, alpha]).pack().into(),
                None => Colors::pack_floats([red, green, blue, alpha]).into(),
            };
        }
    }

    /// Lights each pixel. With a texture, `colors` holds its texels.
    #[inline(never)]
    #[simd]
    fn light_pixels<S: Simd>(
        &self,
        simd: S,
        program: &Program,
        material: &Material,
        batch: &Batch<'_>,
        colors: &mut [Lanes<i32>],
    ) {
        let (own_color, own_alpha) =
            (Vec3x16::splat(simd, material.color.truncate()), f32x16::splat(simd, material.color.w));
        for (index, pixels) in colors.iter_mut().enumerate() {
            let fragment = batch.fragment(simd, index);
            let mut color = if let Some(row) = program.color { Vec3x16(fragment.varyings(row)) } else { own_color };
            let [mut alpha] = if let Some(row) = program.alpha { fragment.varyings(row) } else { [own_alpha] };
            if program.texture.is_some() {
                let [red, green, blue, opacity] = Colors::unpack_floats(pixels.load(simd));
                let per_byte = f32x16::splat(simd, 1.0 / 255.0);
                (color, alpha) = (color * Vec3x16([red, green, blue]) * per_byte, alpha * opacity * per_byte);
            }
            let normal = Vec3x16(fragment.varyings(program.normal.unwrap_or_default())).normalized();
            let normal = if fragment.is_seen_from_behind() { -normal } else { normal };
            let position = if let Some(row) = program.position { Vec3x16(fragment.varyings(row)) } else { normal };
            let Vec3x16([red, green, blue]) = self.rig.light(
                simd,
                material,
                &Surface { position, normal, sight: position, color, union: program.union },
                &self.stage.scene().images,
            );
            *pixels = Colors::pack_floats([to_byte(red), to_byte(green), to_byte(blue), to_byte(alpha)]).into();
        }
    }
}

impl Shader for Shaders<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let program = &self.programs[batch.draw as usize];
        let material = self.stage.material(self.draws[batch.draw as usize].material);
        if let Some((map, row)) = &program.texture {
            let filter = match self.filter {
                Filter::Nearest => raster::Filter::Nearest,
                Filter::Bilinear => raster::Filter::Bilinear,
                Filter::Trilinear => raster::Filter::Trilinear,
            };
            let wrap = map.wrap.map(|wrap| match wrap {
                Wrap::Repeat => raster::Wrap::Repeat,
                Wrap::Clamp => raster::Wrap::Clamp,
            });
            self.textures[map.image].sample(simd, batch, *row, (filter, wrap), colors);
        }
        match program.lit {
            Lit::Pixels => self.light_pixels(simd, program, material, batch, colors),
            _ => self.blend_vertices(simd, program, material, batch, colors),
        }
    }
}

/// A colour from 0 to 1 as the number whose whole part is its nearest byte.
#[inline(always)]
fn to_byte<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    saturate(value) * 255.0 + 0.5
}
