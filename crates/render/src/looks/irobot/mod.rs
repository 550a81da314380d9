//! The `irobot` look: flat shades in eight steps from 64 colours, with no depth buffer.

mod lists;
mod tree;

use std::sync::OnceLock;

use glam::{Affine3A, DAffine3, DVec2, DVec3, Vec3};
use rastrum_raster::scanline::EdgeRule;
use rastrum_scene::retro::irobot::DisplayList;
use rastrum_scene::retro::irobot::{Hues, LIGHT};
use rastrum_scene::retro::jaguar::{FLIP, ONE};
use rastrum_scene::{Asset, Mesh, Polygon, Scene};

use crate::census::Placed;
use crate::draw::Placement;
use crate::facets::FacetMesh;
use crate::frame::{Canvas, Frame};
use crate::painter::{NativeRule, Paint, PaintList, Painter};
use crate::view::Lens;
use crate::{Blank, Sort};
use lists::Walks;
use tree::Tree;

pub(crate) const LENS: Lens = Lens { focal: Some(DVec2::splat(256.0)), centre: DVec2::splat(128.0) };
const BACKGROUND: [u8; 4] = [0, 0, 0, u8::MAX];

/// Division goes towards the screen's centre. Edges step with 7 fraction bits, and a span leaves out its left end.
const RULE: NativeRule = NativeRule {
    edges: EdgeRule {
        fills_last_row: true,
        step_bits: 7,
        columns: |left, right| left.floor() as i32 + 1..right.floor() as i32 + 1,
    },
    // The factor keeps an exact quotient from rounding to just under itself.
    snap: |x, y| [x, y].map(|at| 128 + ((at - 128.0) * (1.0 + 2e-6)) as i32),
    splits: false,
    keeps_whole: false,
};

/// A polygon's entry of the palette if it is unlit, and the first of its ramp.
#[derive(Clone, Copy)]
struct Tint {
    plain: u8,
    ramp: u8,
}

impl Tint {
    fn of(scene: &Scene, mesh: &Mesh, polygon: Polygon, textured: bool) -> Self {
        let (hues, color) = (Hues::default(), scene.polygon_color(mesh, polygon, textured).truncate());
        Self { plain: hues.entry_for(color), ramp: hues.ramp_for(color) }
    }
}

/// What is made of a scene once.
#[derive(Default)]
pub(crate) struct Kept {
    tree: OnceLock<Option<Tree>>,
    /// For each facet of each mesh: without textures, and with their colours.
    tints: [OnceLock<Vec<Vec<Tint>>>; 2],
}

#[derive(Default)]
pub(crate) struct Memory {
    painter: Painter,
    walks: Walks,
    far_to_near: Vec<Placed>,
    objects: Vec<Object>,
    /// An object, and a facet of it.
    entries: Vec<(u32, u32)>,
    waiting: Vec<usize>,
}

/// A placed mesh, or the whole tree.
struct Object {
    mesh: usize,
    to_screen: Affine3A,
    /// In the mesh's space, as is the way to the light.
    eye: Vec3,
    light: Vec3,
}

impl Memory {
    pub fn draw(&mut self, frame: &Frame, canvas: &mut Canvas) -> Option<Blank> {
        let own_light = -FLIP.transform_vector3(LIGHT.as_dvec3() / ONE);
        let light = frame.asked_light().unwrap_or(own_light);
        let has_lists = frame.scene().meshes.first().is_some_and(|mesh| mesh.extensions.contains::<DisplayList>());
        let any_drawn = match has_lists && frame.settings.sort != Some(Sort::Depth) {
            true => self.draw_lists(frame, canvas, light),
            false => self.draw_meshes(frame, canvas, light),
        };
        frame.blank_among_placed(any_drawn)
    }

    fn draw_lists(&mut self, frame: &Frame, canvas: &mut Canvas, light: DVec3) -> bool {
        self.far_to_near.clear();
        self.far_to_near.extend(frame.placed);
        self.far_to_near.sort_unstable_by(|a, b| {
            (a.to_view.translation.z.total_cmp(&b.to_view.translation.z)).then(a.mesh.cmp(&b.mesh))
        });
        self.walks.clear();
        let travel = (FLIP.transform_vector3(-light) * ONE).round().as_i64vec3();
        for placed in &self.far_to_near {
            if let Some(list) = frame.scene().meshes[placed.mesh].extensions.get::<DisplayList>() {
                canvas.fault = canvas.fault.or(self.walks.add(frame, list, placed.to_view, travel).err());
            }
        }
        self.painter.paint(frame, canvas, &self.walks, (BACKGROUND, &RULE), false)
    }

    fn draw_meshes(&mut self, frame: &Frame, canvas: &mut Canvas, light: DVec3) -> bool {
        let (stage, scene, textured) = (frame.stage, frame.scene(), usize::from(frame.shows_textures()));
        let wants_tree = frame.settings.sort != Some(Sort::Depth);
        let tree = wants_tree.then(|| stage.kept.irobot.tree.get_or_init(|| Tree::new(stage)).as_ref()).flatten();
        let (meshes, facets, tints) = match tree {
            Some(tree) => (
                std::slice::from_ref(&tree.mesh),
                std::slice::from_ref(&tree.facets),
                std::slice::from_ref(&tree.tints[textured]),
            ),
            None => {
                let facets = stage.facets(canvas.rasterizer.pool());
                (
                    &scene.meshes[..],
                    facets,
                    &stage.kept.irobot.tints[textured].get_or_init(|| tints(scene, facets, textured == 1))[..],
                )
            }
        };

        let Self { objects, entries, waiting, .. } = self;
        objects.clear();
        entries.clear();
        let object = |mesh: usize, to_view: DAffine3| {
            let Placement { to_screen, eye, .. } = Placement::new(&frame.view, to_view);
            Object { mesh, to_screen, eye, light: to_view.inverse().transform_vector3(light).normalize().as_vec3() }
        };
        let shows = |&Object { mesh, eye, .. }: &Object, number: u32| {
            let facet = &facets[mesh].facets[number as usize];
            let material = || &scene.materials[meshes[mesh].polygons.get(facet.polygon as usize).material as usize];
            facet.height(eye) >= 0.0 || !frame.culls_back_of(material())
        };
        if let Some(tree) = tree {
            objects.push(object(0, frame.view.from_scene * DAffine3::from_translation(tree.origin)));
            tree.walk(objects[0].eye.as_dvec3(), waiting, |facet| {
                entries.extend(shows(&objects[0], facet).then_some((0, facet)))
            });
        } else {
            for placed in frame.placed.iter().filter(|placed| frame.may_show(placed)) {
                let (object, number) = (object(placed.mesh, placed.to_view), objects.len() as u32);
                entries.extend(
                    (0..facets[placed.mesh].facets.len() as u32)
                        .filter(|&facet| shows(&object, facet))
                        .map(|facet| (number, facet)),
                );
                objects.push(object);
            }
        }
        let list = List { frame, meshes, facets, tints, objects, entries };
        self.painter.paint(frame, canvas, &list, (BACKGROUND, &RULE), tree.is_none())
    }
}

fn tints(scene: &Scene, facets: &[FacetMesh], textured: bool) -> Vec<Vec<Tint>> {
    let of_mesh = |(mesh, facets): (&Asset<Mesh>, &FacetMesh)| {
        let mut last = None;
        let tint = |facet: &crate::facets::Facet| {
            let polygon = mesh.polygons.get(facet.polygon as usize);
            let color = scene.polygon_color(mesh, polygon, textured);
            last = last.filter(|&(known, _)| known == color);
            last.get_or_insert_with(|| (color, Tint::of(scene, mesh, polygon, textured))).1
        };
        facets.facets.iter().map(tint).collect()
    };
    scene.meshes.iter().zip(facets).map(of_mesh).collect()
}

struct List<'a> {
    frame: &'a Frame<'a>,
    meshes: &'a [Asset<Mesh>],
    facets: &'a [FacetMesh],
    tints: &'a [Vec<Tint>],
    objects: &'a [Object],
    entries: &'a [(u32, u32)],
}

impl PaintList for List<'_> {
    fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    fn primitives(&self, index: usize, mut paint: impl FnMut(&[Vec3], Paint)) {
        let (object, number) = (&self.objects[self.entries[index].0 as usize], self.entries[index].1 as usize);
        let (mesh, facets, settings) = (&self.meshes[object.mesh], &self.facets[object.mesh], self.frame.settings);
        let (facet, tint) = (&facets.facets[number], self.tints[object.mesh][number]);
        let is_unlit = self.frame.scene().materials[mesh.polygons.get(facet.polygon as usize).material as usize].unlit;
        let entry = if is_unlit || facet.normal == Vec3::ZERO || self.frame.is_unlit() {
            tint.plain
        } else {
            let light = facet.normal.dot(object.light) * facet.height(object.eye).signum();
            let ambient = settings.ambient.unwrap_or(0.0);
            tint.ramp + (((ambient + (1.0 - ambient) * light.max(0.0)) * 8.0) as u8).min(7)
        };
        let color = Paint { color: Hues::default().color(entry), stippled: false };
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

impl Kept {
    /// A scene that its caller moves is drawn by depth from then on, as an animated one is.
    pub fn forget_places(&mut self) {
        self.tree = OnceLock::from(None);
    }
}
