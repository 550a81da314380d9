//! The `spotlight` look: a palette's colours times ambient light and that of spots, which may overbrighten them.

use glam::{DAffine3, DVec2, DVec3, Vec3, Vec3Swizzles, Vec4};
use rastrum_pool::ThreadPool;
use rastrum_raster::texture::Texture;
use rastrum_scene::dungeon::{Dungeon, StartCell};
use rastrum_scene::{
    Cookie, Light, LightKind, Look, Material, Mesh, Palette, PaletteMatcher, Scene, Spot, camera_basis,
};

use crate::census::{Holder, Placed};
use crate::frame::{Canvas, Frame};
use crate::lighting::Law;
use crate::surfaces::{Style, Surfaces};
use crate::view::Lens;
use crate::{Blank, Filter, Stage};

/// Pixels' centres were at whole coordinates, which with the top-left rule is all of the original's fill rule.
pub(crate) const LENS: Lens = Lens { focal: None, centre: DVec2::new(160.5, 120.5) };
/// A light of 64 shows a texture's own colour.
const AMBIENT: f32 = 16.0 / 64.0;
/// In the middle of the round spot.
const BRIGHTEST: f32 = 57.6 / 64.0;
/// Walls more openings away than this had affine textures, as all meshes did.
const LAST_CORRECTED_LEVEL: u32 = 4;
/// Squares along a side of the floor.
const FLOOR_SQUARES: u32 = 24;

pub(crate) fn draw(frame: &Frame, canvas: &mut Canvas, surfaces: &mut Surfaces) -> Option<Blank> {
    let (stage, scene, rig) = (frame.stage, frame.scene(), &mut surfaces.rig);
    // The engine's own scenes have no normals. Other models would be flat shapes without theirs.
    let law = if scene.environment.look == Look::Spotlight { Law::Spotlight } else { Law::Plain };
    let ambient = frame.settings.ambient.or(frame.ambient().map(|own| own.max(AMBIENT))).unwrap_or(AMBIENT);
    let is_replaced = rig.reset(frame, law, ambient);
    for (light, node, to_view) in frame.lights().filter(|_| !is_replaced) {
        rig.add(frame, as_in_engine(light), to_view, node.extensions.get().map(|&StartCell(cell)| cell));
    }
    let is_bare = !is_replaced && !stage.has_lights();
    if is_bare {
        let (light, to_view) = own_spot(frame);
        rig.add(frame, light, to_view, None);
    }

    let floor = (is_bare && Dungeon::of(scene).is_none()).then(|| Placed {
        mesh: scene.meshes.len(),
        to_view: frame.view.from_scene * stage.floor().to_world,
        holder: Holder::Floor,
    });
    let is_affine: fn(Holder) -> bool =
        |holder| !matches!(holder, Holder::Floor | Holder::Cell(..=LAST_CORRECTED_LEVEL));
    let style = Style {
        background: [0, 0, 0, u8::MAX],
        is_antialiased: false,
        filter: Filter::Nearest,
        textures: stage.lasting.paletted.get_or_init(|| paletted(scene, canvas.rasterizer.pool())),
        shadow_side: if frame.settings.native {
            256
        } else {
            // A wider picture shows more, and no finer.
            (frame.view.size.min_element() as u32 * 2 / 3).clamp(384, 2048)
        },
        lights_walls: true,
        is_affine: if frame.settings.native { is_affine } else { |_| false },
        floor,
        quantity: None,
        lights_pixels: true,
    };
    surfaces.draw(frame, canvas, &style)
}

/// Its lights were white, and knew no cones.
fn as_in_engine(Light { mut kind, color, .. }: Light) -> Light {
    if let LightKind::Spot(spot @ Spot { cookie: Cookie::Cone, .. }) = &mut kind {
        spot.cookie = Cookie::Round;
    }
    Light::new(kind, Vec3::splat(color.max_element() * BRIGHTEST))
}

/// For a scene with no lights: a lamp above the flyer's shoulder in a dungeon, else one high to the camera's left.
fn own_spot(frame: &Frame) -> (Light, DAffine3) {
    let view = &frame.view;
    let (place, aim, opening) = match Dungeon::of(frame.scene()) {
        Some(dungeon) => {
            let offset = DVec3::new(-0.02, 0.02, 0.0) * dungeon.cell_size() / view.unit;
            (offset, offset - DVec3::Z, 1.9)
        }
        None => {
            let bounds = frame.stage.outline().bounds;
            let (middle, up) = (view.from_scene.transform_point3(bounds.centre()), view.from_studio * DVec3::Y);
            let way = (up * 1.1 + DVec3::new(-0.75, 0.0, 0.0) + DVec3::X.cross(up) * 0.75).normalize_or(up);
            (middle + way * 4.0 * bounds.radius() / view.unit, middle, 0.85)
        }
    };
    let kind = LightKind::Spot(Spot { outer_angle: opening, inner_angle: 0.0, cookie: Cookie::Round });
    let to_view = DAffine3::from_mat3_translation(camera_basis((place - aim).normalize_or(DVec3::Z), DVec3::Y), place);
    (Light::new(kind, Vec3::splat(1.3 * BRIGHTEST)), to_view)
}

/// The scene's images in 256 colours that they all share.
fn paletted(scene: &Scene, pool: &ThreadPool) -> Vec<Texture> {
    if scene.images.is_empty() {
        return Vec::new();
    }
    let palette = Palette::for_colors(scene.images.iter().flat_map(|image| image.colors()), 256);
    let mut matcher = PaletteMatcher::new(&palette, 256);
    let mut images = scene.images.clone();
    for pixel in images.iter_mut().flat_map(|image| image.make_mut().pixels_mut()) {
        let index = matcher.index([pixel[0], pixel[1], pixel[2]]);
        pixel[..3].copy_from_slice(&palette.0[usize::from(index)]);
    }
    pool.map(&images, |image| Texture::new(image.width() as usize, image.pixels()))
}

/// A chequered floor that fades into the dark, for a model's shadow to fall on.
pub(crate) struct Floor {
    pub mesh: Mesh,
    pub material: Material,
    to_world: DAffine3,
}

impl Floor {
    pub fn under(stage: &Stage) -> Self {
        let mut mesh = Mesh::default();
        for square in 0..FLOOR_SQUARES * FLOOR_SQUARES {
            let (column, row, first) = (square % FLOOR_SQUARES, square / FLOOR_SQUARES, 4 * square);
            let color = if (column + row) % 2 == 0 { Vec3::new(0.74, 0.66, 0.54) } else { Vec3::new(0.42, 0.45, 0.56) };
            for [right, down] in [[0, 0], [0, 1], [1, 1], [1, 0]] {
                let [x, z] = [column + right, row + down].map(|at| 2.0 * at as f32 / FLOOR_SQUARES as f32 - 1.0);
                mesh.positions.push(Vec3::new(x, 0.0, z));
                mesh.colors
                    .push((color * (1.6 - 1.6 * Vec3::new(x, 0.0, z).xz().length()).clamp(0.0, 1.0)).extend(1.0));
            }
            mesh.polygons.push(&[0, 1, 2, 3].map(|corner| first + corner), stage.scene().materials.len() as u32);
        }
        let bounds = stage.outline().bounds;
        // A little lower than the model, which may have a flat base.
        let place = bounds.centre().with_y(bounds.min.y - bounds.radius() * 2e-3);
        let to_world = DAffine3::from_translation(place) * DAffine3::from_scale(DVec3::splat(bounds.radius() * 3.0));
        Self {
            mesh,
            material: Material { base_color: Vec4::ONE, double_sided: false, ..Material::default() },
            to_world,
        }
    }
}
