//! The `flythrough` look: flat shades from a VGA palette, painted from far to near.

mod order;
mod paints;

use glam::{Affine3A, DAffine3, DVec2, DVec3, Vec3};
use rastrum_raster::scanline::EdgeRule;
use rastrum_scene::retro::flythrough::{Ink, PaintKey, PaintOrder};
use rastrum_scene::{AlphaMode, LightKind, Mesh, Palette};

use crate::Blank;
use crate::census::{Holder, Placed};
use crate::draw::Placement;
use crate::facets::{Facet, FacetMesh};
use crate::frame::{Canvas, Frame};
use crate::lighting::KEY_LIGHT;
use crate::painter::{NativeRule, Paint, PaintList, Painter};
use crate::view::Lens;
use order::{Entry, Order};
pub(crate) use paints::Paints;

/// A viewing distance of 200, and 0.8 of that downwards for the tall pixels.
pub(crate) const LENS: Lens = Lens { focal: Some(DVec2::new(200.0, 160.0)), centre: DVec2::new(160.0, 100.0) };
/// *Black Art*'s near and far planes.
const NATIVE_RANGE: [f64; 2] = [100.0, 3000.0];
/// Both end rows and both end pixels are drawn, and the right edge starts half a pixel further right.
const EDGES: EdgeRule =
    EdgeRule { fills_last_row: true, step_bits: 32, columns: |left, right| left as i32..(right + 0.5) as i32 + 1 };

/// The way to *Black Art*'s light.
const BLACK_ART_LIGHT: DVec3 = DVec3::new(-0.913_913, 0.389_759, 0.113_369);
/// Where REND386's light is.
const REND386_LIGHT: DVec3 = DVec3::new(1000.0, 15_000.0, 5000.0);
/// REND386 had two lights at most.
const MOST_LAMPS: usize = 2;

#[derive(Default)]
pub(crate) struct Memory {
    objects: Vec<Object>,
    order: Order,
    painter: Painter,
}

/// A placed mesh that may be in view.
struct Object {
    mesh: usize,
    to_screen: Affine3A,
    /// In the mesh's space.
    lamps: [Lamp; MOST_LAMPS],
    /// In the mesh's space.
    eye: Vec3,
}

#[derive(Clone, Copy, Default)]
struct Lamp {
    /// The way to it; or with `is_near`, where it is.
    place: Vec3,
    is_near: bool,
    /// Its part of the light that is not ambient.
    share: f32,
}

impl Memory {
    pub fn draw(&mut self, frame: &Frame, canvas: &mut Canvas) -> Option<Blank> {
        let (scene, settings) = (frame.scene(), frame.settings);
        let palette = scene.environment.palette();
        let facets = frame.stage.facets(canvas.rasterizer.pool());
        let textured = frame.shows_textures();
        let paints =
            frame.stage.kept.paints[usize::from(textured)].get_or_init(|| Paints::new(scene, facets, textured));

        // The book's planes suit its own models, from an eye that is placed as its programs placed it.
        let is_as_in_book = settings.native && paints.is_black_art && settings.eye.is_some();
        let keeps_whole = is_as_in_book && settings.near.is_none() && settings.far.is_none();
        let mut frame = Frame { view: frame.view.clone(), ..*frame };
        if keeps_whole {
            [frame.view.near, frame.view.far] = NATIVE_RANGE.map(|distance| distance / frame.view.unit);
        }

        let any_culled = self.list(&frame, facets, &lamps(&frame, paints));
        let list =
            List { frame: &frame, facets, paints, palette, objects: &self.objects, entries: self.order.sorted() };
        let rule = NativeRule { edges: EDGES, snap: |x, y| [x as i32, y as i32], splits: true, keeps_whole };
        let any_drawn = self.painter.paint(&frame, canvas, &list, (palette.pixel(0), &rule), false);
        Frame::blank(any_drawn, !self.objects.is_empty(), any_culled)
    }

    /// Finds the objects in view and their polygons that face the eye, and tells whether any did not.
    fn list(&mut self, frame: &Frame, facets: &[FacetMesh], lamps: &[Lamp; MOST_LAMPS]) -> bool {
        let (scene, mut any_culled) = (frame.scene(), false);
        self.objects.clear();
        self.order.clear();
        for &Placed { mesh, to_view, holder } in frame.placed {
            let node = if let Holder::Node(node) = holder { Some(&scene.nodes[node]) } else { None };
            let order: PaintOrder = node.and_then(|node| node.extensions.get().copied()).unwrap_or_default();
            let is_behind = node.is_some_and(|node| node.sorts_behind);
            let (placement, sphere) = (Placement::new(&frame.view, to_view), frame.stage.sphere(mesh));
            if placement.excludes(sphere) {
                continue;
            }
            let Placement { to_screen, eye, .. } = placement;
            let (object, first) = (self.objects.len() as u32, self.order.len());
            self.objects.push(Object { mesh, to_screen, lamps: lamps.map(|lamp| lamp.seen_from(&to_view)), eye });

            let distance = |at: Vec3| to_screen.transform_point3(at).z;
            let Mesh { polygons, positions, .. } = &*scene.meshes[mesh];
            // A detail is sorted with the polygon before it, on which it lies.
            let mut last = f32::NAN;
            for (facet, number) in facets[mesh].facets.iter().zip(0..) {
                let polygon = || polygons.get(facet.polygon as usize);
                if facet.height(eye) < 0.0 && frame.culls_back_of(&scene.materials[polygon().material as usize]) {
                    any_culled = true;
                    continue;
                }
                last = match order.key {
                    _ if scene.materials[polygon().material as usize].decal_layer > 0 && last.is_finite() => last,
                    _ if is_behind => f32::INFINITY,
                    PaintKey::Mean => distance(facet.centre),
                    PaintKey::Farthest => {
                        polygon().corners.iter().map(|&at| distance(positions[at as usize])).fold(f32::MIN, f32::max)
                    }
                };
                self.order.push(last, object, number);
            }
            if order.as_unit {
                self.order.unite(first, if is_behind { f32::INFINITY } else { distance(sphere.centre) });
            }
        }
        any_culled
    }
}

/// In view space: the light asked for, else the scene's, else the dialect's, else one that follows the camera.
fn lamps(frame: &Frame, paints: &Paints) -> [Lamp; MOST_LAMPS] {
    let view = &frame.view;
    let lamp = |place: DVec3, is_near| Lamp { place: place.as_vec3(), is_near, share: 1.0 };
    let mut lamps = [Lamp::default(); MOST_LAMPS];
    let own = frame.lights().map(|(light, _, to_view)| {
        let is_near = light.kind != LightKind::Directional;
        let place = if is_near { to_view.translation } else { to_view.matrix3.z_axis };
        Lamp { share: light.color.max_element(), ..lamp(place, is_near) }
    });
    lamps.iter_mut().zip(own).for_each(|(lamp, own)| *lamp = own);
    let total: f32 = lamps.iter().map(|lamp| lamp.share).sum();
    let only = match frame.asked_light() {
        Some(way) => lamp(way, false),
        None if total > 0.0 => return lamps.map(|lamp| Lamp { share: lamp.share / total, ..lamp }),
        None if paints.is_black_art => lamp(view.from_studio * BLACK_ART_LIGHT, false),
        None if paints.is_rend386 => lamp(view.from_studio * (REND386_LIGHT - view.eye) / view.unit, true),
        None => lamp(KEY_LIGHT.as_dvec3(), false),
    };
    [only, Lamp::default()]
}

impl Lamp {
    /// From view space to that of a mesh.
    fn seen_from(self, to_view: &DAffine3) -> Self {
        let (to_mesh, place) = (to_view.inverse(), self.place.as_dvec3());
        let place =
            if self.is_near { to_mesh.transform_point3(place) } else { to_mesh.transform_vector3(place).normalize() };
        Self { place: place.as_vec3(), ..self }
    }

    fn on(&self, point: Vec3, normal: Vec3) -> f32 {
        let way = if self.is_near { (self.place - point).normalize_or_zero() } else { self.place };
        normal.dot(way).max(0.0) * self.share
    }
}

struct List<'a> {
    frame: &'a Frame<'a>,
    facets: &'a [FacetMesh],
    paints: &'a Paints,
    palette: &'a Palette,
    objects: &'a [Object],
    entries: &'a [Entry],
}

impl List<'_> {
    #[inline(always)]
    fn paint(&self, object: &Object, number: usize, facet: &Facet) -> Paint {
        let scene = self.frame.scene();
        let mesh = &scene.meshes[object.mesh];
        let polygon = mesh.polygons.get(facet.polygon as usize);
        let material = &scene.materials[polygon.material as usize];
        let light = if material.unlit || self.frame.is_unlit() || polygon.corners.len() < 3 {
            1.0
        } else {
            // The originals show the front's shade on both sides.
            let is_turned = material.extensions.get::<Ink>().copied().is_none() && facet.height(object.eye) < 0.0;
            let (normal, point) =
                (if is_turned { -facet.normal } else { facet.normal }, mesh.positions[polygon.corners[0] as usize]);
            object.lamps[0].on(point, normal) + object.lamps[1].on(point, normal)
        };
        let ambient = self.frame.ambient();
        let index = match material.extensions.get::<Ink>().copied() {
            Some(ink) => shade(ink, light, ambient),
            None => self.paints.ramp(object.mesh, number)[ramp_step(light, ambient.unwrap_or(0.25))],
        };
        Paint {
            color: self.palette.0[usize::from(index)],
            stippled: material.alpha_mode == AlphaMode::Blend && material.base_color.w < 0.75,
        }
    }
}

impl PaintList for List<'_> {
    fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    fn primitives(&self, index: usize, mut paint: impl FnMut(&[Vec3], Paint)) {
        let (object, number) = (&self.objects[self.entries[index].object as usize], self.entries[index].facet as usize);
        let (mesh, facets) = (&self.frame.scene().meshes[object.mesh], &self.facets[object.mesh]);
        let facet = &facets.facets[number];
        let color = self.paint(object, number, facet);
        facets.primitives(
            mesh,
            facet,
            &object.to_screen,
            self.frame.is_wire(),
            #[inline(always)]
            |corners| paint(corners, color),
        );
    }
}

/// The palette entry of `ink` under `light`, from 0 to 1, by its own engine's rule.
fn shade(ink: Ink, light: f32, ambient: Option<f32>) -> u8 {
    match ink {
        Ink::Solid(index) => index,
        Ink::Ramp { darkest } => {
            darkest.saturating_sub((ambient.map_or(6.0, |level| level * 15.0) + 15.0 * light).min(15.0) as u8)
        }
        Ink::Hue { hue, brightness } => {
            let (direct, ambient) = ((128.0 * light) as u32, ambient.map_or(76, |level| (level * 128.0) as u32));
            let level = ((direct * (128 - ambient)) >> 7) + ambient;
            match (level * u32::from(brightness)) >> 11 {
                0 => 0,
                step => hue << 4 | step.min(15) as u8,
            }
        }
    }
}

/// Which of a fitted ramp's 16 steps `light` reaches.
fn ramp_step(light: f32, ambient: f32) -> usize {
    (((ambient + (1.0 - ambient) * light) * 16.0) as usize).min(15)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rend386_shades_follow_its_formula() {
        let red = |brightness, light| shade(Ink::Hue { hue: 1, brightness }, light, None);
        assert_eq!([red(255, 1.0), red(255, 0.0), red(128, 0.5), red(15, 1.0)], [0x1F, 0x19, 0x16, 0]);
    }
}
