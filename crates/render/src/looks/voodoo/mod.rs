//! The `voodoo` look: light at the vertices, then the same pixel pipeline that Glide programs get.

mod resolve;

use std::sync::{Arc, Mutex};

use glam::Vec3;
use rastrum_raster::cover::Triangle;
use rastrum_raster::tile::for_each_tile;
use rastrum_raster::{AlphaMode, Viewport, dispatch};
use rastrum_scene::{Image, MagFilter, Scene, TextureMap, TextureSlot, Wrap};
use rastrum_texels::File;
use rastrum_voodoo::pipeline::{Planes, Program, Source, Texture};
use rastrum_voodoo::{self as board, Blend, Combine, Compare, DepthMode, Mipmap, State, TmuVertex, Vertex, fog_table};

use crate::frame::{Canvas, Frame};
use crate::looks::modern;
use crate::surfaces::{self, Style, Surfaces};
use crate::{Blank, Filter, Fog, backdrop};
use resolve::Scratch;

/// Z has even steps, and is the finer until the far end is this many times as far as the near one.
const DEEPEST_FOR_Z: f64 = 8.0;
/// The w of the far end, where the near one is not at 1. The board's float ends at 65,536.
const FARTHEST_W: f64 = 50_000.0;

/// Each of the scene's images as the board holds it, and then, if it is a light map, as one.
pub(crate) type Textures = Vec<[Option<Arc<Texture>>; 2]>;

#[derive(Default)]
pub(crate) struct Memory {
    programs: Vec<Program>,
    /// For each draw.
    scales: Vec<Scales>,
    tiles: Vec<Mutex<Scratch>>,
}

/// From a draw's varyings to the board's ranges.
struct Scales {
    /// Of [`ColorQ15`](rastrum_raster::simd::ColorQ15).
    color: f32,
    /// For each unit: the row of its coordinates, and the s and t of one repeat.
    units: [Option<(usize, [f32; 2])>; 2],
}

/// From the rasteriser's 1/w to the board's depths.
struct Depths {
    mode: DepthMode,
    /// The distance at which the board's w is 1.
    unit: f64,
    range: [f64; 2],
    /// The scale and the offset that make Z.
    to_z: [f32; 2],
}

impl Memory {
    pub fn draw(&mut self, frame: &Frame, canvas: &mut Canvas, surfaces: &mut Surfaces) -> Option<Blank> {
        let (scene, [width, height]) = (frame.scene(), frame.size());
        let (style, viewport) =
            (Style { lights_pixels: false, ..modern::style(frame) }, Viewport { width, height, multisample: false });
        let mut frustum = frame.view.frustum();
        frustum.is_coarse = frame.settings.native;
        surfaces.rig.arrange(frame);
        let (shaders, any_in_view) = surfaces.bin(frame, canvas, &style, (viewport, frustum));

        let own_background = scene
            .environment
            .fog
            .map_or(style.background, |rastrum_scene::Fog { color: [red, green, blue], .. }| {
                [red, green, blue, u8::MAX]
            });
        let background = backdrop::prepare(frame, own_background, canvas.rasterizer.pool(), canvas.pixels);
        let depths = Depths::new(frame.depth_range());
        let (mut common, fog) = (State::default(), fog(frame, &depths));
        let [red, green, blue, _] = background.unwrap_or(own_background);
        (common.fog, common.fog_color) = (fog.map_or(board::Fog::Off, |_| board::Fog::Table), [red, green, blue]);
        (common.clip, common.depth_mode) = ([0, 0, width as u16, height as u16], depths.mode);
        common.depth_test = if depths.mode == DepthMode::Z { Compare::GreaterOrEqual } else { Compare::LessOrEqual };

        let textures = frame.stage.lasting.voodoo.get_or_init(|| textures(scene, canvas));
        self.programs.clear();
        self.scales.clear();
        for shading in shaders.programs {
            let mut maps = [(shading.texture, 0), (shading.details[TextureSlot::Occlusion as usize - 1], 1)]
                .into_iter()
                .filter_map(|(map, kind)| map.zip(textures[map?.0.image][kind].as_ref()));
            let units = [maps.next(), maps.next()];
            let state =
                state(common, shading.state.alpha_mode, units.map(|unit| Some(unit?.0.0)), frame.settings.filter);
            self.programs.push(Program::new(&state, &fog.unwrap_or([0; 64]), |unit| {
                Arc::clone(units[unit].expect("the state reads only the units that have maps").1)
            }));
            self.scales.push(Scales {
                color: if shading.texture.is_some() { 255.5 / 32_767.0 } else { 1.0 / 128.0 },
                units: units
                    .map(|unit| unit.map(|((_, row), texture)| (row, texture.chain().size(0).map(|side| side as f32)))),
            });
        }

        let planes = &|draw: usize, triangle: &Triangle<'_>, own: &mut Planes| {
            *own = planes(triangle, &shaders.programs[draw], &self.scales[draw], &depths)
        };
        let (source, set) = (
            &Source { bins: canvas.binner.bins(), programs: &self.programs, planes },
            canvas.rasterizer.instructions(),
        );
        let behind = (background, if depths.mode == DepthMode::Z { 0 } else { u16::MAX });
        let any_drawn = for_each_tile(
            canvas.rasterizer.pool(),
            &mut self.tiles,
            viewport,
            source.bins,
            background,
            canvas.pixels,
            |tile, place, rows| dispatch!(set, simd => tile.draw(simd, (set, source), behind, place, rows)),
        );
        shaders.blank(any_drawn, any_in_view)
    }
}

impl Depths {
    fn new(range @ [near, far]: [f64; 2]) -> Self {
        let scale = 65_000.0 / (near.recip() - far.recip());
        Self {
            to_z: [scale as f32, (256.0 - scale / far) as f32],
            mode: if far < near * DEEPEST_FOR_Z { DepthMode::Z } else { DepthMode::W },
            unit: near.max(far / FARTHEST_W),
            range,
        }
    }
}

/// The fog table, unless there is no fog.
fn fog(frame: &Frame, depths: &Depths) -> Option<[u8; 64]> {
    let [start, end] = match frame.settings.fog.or(frame.scene().environment.fog.map(|fog| Fog::Until(fog.distance)))? {
        Fog::Off => return None,
        Fog::Fitted => depths.range,
        Fog::Until(end) => [0.0, end / frame.view.unit],
    };
    let mut table = fog_table(|w| ((f64::from(w) * depths.unit - start) / (end - start)) as f32);
    // The board cannot interpolate a steeper rise.
    for entry in 1..table.len() {
        table[entry] = table[entry].min(table[entry - 1].saturating_add(63));
    }
    Some(table)
}

fn state(mut state: State, opacity: AlphaMode, maps: [Option<TextureMap>; 2], filter: Option<Filter>) -> State {
    let combine = if maps[0].is_some() { Combine::MODULATE } else { Combine::LOCAL };
    (state.color_combine, state.alpha_combine, state.writes_aux) = (combine, combine, opacity != AlphaMode::Blend);
    match opacity {
        AlphaMode::Opaque => {}
        AlphaMode::Mask(least) => (state.alpha_test, state.alpha_reference) = (Compare::GreaterOrEqual, least),
        AlphaMode::Blend => state.blend = [Blend::SourceAlpha, Blend::OneMinusSourceAlpha],
    }
    for (tmu, map) in state.tmus.iter_mut().zip(maps.iter().flatten()) {
        let is_sharp = filter.map_or(map.mag_filter == MagFilter::Nearest, |filter| filter == Filter::Nearest);
        (tmu.clamps, tmu.bilinear) = (map.wrap.map(|wrap| wrap == Wrap::Clamp), [!is_sharp; 2]);
        // The board takes the finer of two mipmaps; half a level of bias makes that the nearer.
        (tmu.mipmap, tmu.lod_bias) = if is_sharp { (Mipmap::Off, i8::MIN) } else { (Mipmap::Nearest, 2) };
        tmu.set_combine(Combine::LOCAL);
    }
    if maps[1].is_some() {
        state.tmus[0].set_combine(Combine::MODULATE);
        state.has_second_coordinates = true;
    }
    state
}

fn planes(triangle: &Triangle<'_>, shading: &surfaces::Program, scales: &Scales, depths: &Depths) -> Planes {
    let tints = shading.tints.unwrap_or_default()[usize::from(triangle.is_back_facing())];
    let mut corners = [Vertex::default(); 3];
    for (corner, vertex) in corners.iter_mut().enumerate() {
        let ([x, y, depth], varying) = (triangle.position(corner), |row| triangle.varying(corner, row));
        let channel = |row, shift: u32| f32::from((varying(row).to_bits() >> shift) as u16) * scales.color;
        let (r, g, b, a) = (channel(tints, 0), channel(tints + 1, 0), channel(tints, 16), channel(tints + 1, 16));
        let (ooz, oow) = (depth * depths.to_z[0] + depths.to_z[1], depth * depths.unit as f32);
        *vertex = Vertex { x, y, r, g, b, a, ooz, oow, ..*vertex };
        for (tmu, unit) in vertex.tmus.iter_mut().zip(scales.units) {
            if let Some((row, [s, t])) = unit {
                *tmu = TmuVertex { sow: varying(row) * s * oow, tow: varying(row + 1) * t * oow, oow };
            }
        }
    }
    let mut planes = Planes::new(corners.each_ref(), [corners[0].x, corners[0].y]);
    for set in (0..2).filter(|&set| scales.units[set].is_some()) {
        let sum: Vec3 =
            corners.iter().map(|corner| Vec3::new(corner.tmus[set].sow, corner.tmus[set].tow, corner.oow)).sum();
        planes.measure_from(set, [sum.x / sum.z, sum.y / sum.z]);
    }
    planes
}

fn textures(scene: &Scene, canvas: &mut Canvas) -> Textures {
    let mut uses: Vec<_> = scene.images.iter().map(|image| (&**image, [false; 2])).collect();
    for material in &scene.materials {
        for (kind, map) in [material.base_color_map(), material.map(TextureSlot::Occlusion)].into_iter().enumerate() {
            map.into_iter().for_each(|map| uses[map.image].1[kind] = true);
        }
    }
    canvas.rasterizer.pool().map(&uses, |&(image, [is_texture, is_light_map])| {
        let grey = |x, y| [image.pixel(x, y)[0], image.pixel(x, y)[0], image.pixel(x, y)[0], u8::MAX];
        [
            is_texture.then(|| texture(image.clone())),
            is_light_map.then(|| texture(Image::from_fn(image.width(), image.height(), grey))),
        ]
    })
}

fn texture(mut image: Image) -> Arc<Texture> {
    Arc::new(Texture::of(&File::from_picture(image.width(), image.height(), |width, height| {
        image = image.resized(width, height);
        image.pixels().to_vec()
    })))
}
