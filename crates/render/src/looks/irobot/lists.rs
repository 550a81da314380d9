//! Walking display lists, as the mathbox did.

use std::ops::Range;

use glam::{DAffine3, DVec3, I64Vec3, Vec3};
use rastrum_scene::Triangulator;
use rastrum_scene::retro::irobot::{DisplayList, Fault, View};
use rastrum_scene::retro::jaguar::{FLIP, ONE};

use crate::frame::Frame;
use crate::painter::{Paint, PaintList};

/// What the walks of one frame drew, in screen space before division.
#[derive(Default)]
pub(super) struct Walks {
    corners: Vec<Vec3>,
    primitives: Vec<(Range<usize>, [u8; 3])>,
    points: Vec<I64Vec3>,
    on_screen: Vec<Vec3>,
    triangulator: Triangulator,
    numbers: Vec<u32>,
}

impl Walks {
    pub fn clear(&mut self) {
        self.corners.clear();
        self.primitives.clear();
    }

    /// `to_view` is that of the list's mesh, and `light` the way in which light travels in the mathbox's camera space.
    pub fn add(&mut self, frame: &Frame, list: &DisplayList, to_view: DAffine3, light: I64Vec3) -> Result<(), Fault> {
        let to_camera = FLIP * to_view * DAffine3::from_scale(DVec3::splat(list.scale)) * FLIP;
        let unit = to_camera.matrix3.x_axis.length();
        // Bounded, so that products fit in 64 bits.
        let whole = |vector: DVec3| (vector / unit).clamp_length_max(1e12).round().as_i64vec3();
        let view = View {
            rotation: [0, 1, 2].map(|row| whole(to_camera.matrix3.row(row) * ONE)),
            position: whole(to_camera.translation),
            light,
        };
        let to_screen = frame.view.to_screen * FLIP.matrix3;
        let on_screen = |&point: &I64Vec3| match frame.settings.native {
            true => (to_screen * view.place(point).as_dvec3() * unit).as_vec3(),
            false => (to_screen * to_camera.transform_point3(point.as_dvec3())).as_vec3(),
        };

        let Self { corners, primitives, points, on_screen: placed, triangulator, numbers } = self;
        list.walk(&view, points, |stroke| {
            let hues = &list.memory.hues;
            let color = if stroke.is_shaded { hues.color(stroke.color) } else { hues.plain_color(stroke.color) };
            placed.clear();
            placed.extend(stroke.points.iter().map(on_screen));
            let mut add = |places: &mut dyn Iterator<Item = usize>| {
                let first = corners.len();
                corners.extend(places.map(|place| placed[place % placed.len()]));
                primitives.push((first..corners.len(), color));
            };
            for mut piece in stroke.pieces(list.memory.has_open_lines) {
                if piece.len() > 2 && frame.is_wire() {
                    piece.for_each(|place| add(&mut (place..place + 2)));
                } else if piece.len() > 3 && !frame.settings.native {
                    // Some of the game's polygons are said not to be convex.
                    numbers.clear();
                    numbers.extend(0..piece.len() as u32);
                    triangulator
                        .triangulate(placed, numbers)
                        .iter()
                        .for_each(|triangle| add(&mut triangle.iter().map(|&at| at as usize)));
                } else {
                    add(&mut piece);
                }
            }
        })
    }
}

impl PaintList for Walks {
    fn len(&self) -> usize {
        self.primitives.len()
    }

    #[inline(always)]
    fn primitives(&self, index: usize, mut paint: impl FnMut(&[Vec3], Paint)) {
        let (corners, color) = &self.primitives[index];
        paint(&self.corners[corners.clone()], Paint { color: *color, stippled: false });
    }
}
